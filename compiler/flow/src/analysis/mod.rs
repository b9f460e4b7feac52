//! Facts about a function's graph of blocks.

mod dominators;
mod liveness;
mod prediction;

pub(crate) use dominators::Dominators;
pub(crate) use liveness::Liveness;
use smallvec::SmallVec;

use crate::{BlockId, Function};

pub(crate) type Predecessors = Vec<SmallVec<[BlockId; 2]>>;

impl Function {
    /// For each block, in order.
    pub(crate) fn predecessors(&self) -> Predecessors {
        let mut predecessors = vec![SmallVec::new(); self.blocks.len()];
        for (index, block) in self.blocks.iter().enumerate() {
            block.successors.iter().for_each(|successor| predecessors[*successor].push(index));
        }
        predecessors
    }

    /// For each block, whether it is the header of a loop.
    pub(crate) fn loop_headers(&self) -> Vec<bool> {
        let mut is_header = vec![false; self.blocks.len()];
        for (index, block) in self.blocks.iter().enumerate() {
            block.successors.iter().for_each(|successor| is_header[*successor] |= *successor <= index);
        }
        is_header
    }
}
