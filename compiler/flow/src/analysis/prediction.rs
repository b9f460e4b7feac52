//! Guesses which way each branch goes, after "Branch Prediction for Free" (Ball and Larus, 1993).
//!
//! The code generator puts the likely successor next, so that a round of a loop takes only the jump that closes it.

use crate::{BlockId, Function, Op, Operator};

/// What is guessed of one block.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Prediction {
    /// If it ends in a test, the successor that runs more often.
    pub likely: Option<BlockId>,
    /// Whether it is in the arm of an `if x == y` without an `else`, in a loop. The loop is better off not jumping over it.
    pub is_detour: bool,
}

impl Function {
    /// For each block, the number of loops around it.
    fn loop_depths(&self) -> Vec<usize> {
        let (predecessors, is_header) = (self.predecessors(), self.loop_headers());
        // The header of the next loop around each block, and the outermost one that is known so far.
        let mut parents: Vec<Option<BlockId>> = vec![None; self.blocks.len()];
        let mut outermost: Vec<BlockId> = (0..self.blocks.len()).collect();
        for header in (0..self.blocks.len()).rev().filter(|block| is_header[*block]) {
            let mut pending: Vec<BlockId> = predecessors[header].to_vec();
            while let Some(mut block) = pending.pop() {
                while outermost[block] != block {
                    outermost[block] = outermost[outermost[block]];
                    block = outermost[block];
                }
                if block > header {
                    (parents[block], outermost[block]) = (Some(header), header);
                    pending.extend(&predecessors[block]);
                }
            }
        }
        let mut depths: Vec<usize> = Vec::with_capacity(self.blocks.len());
        for (parent, is_header) in parents.into_iter().zip(is_header) {
            depths.push(parent.map_or(0, |parent| depths[parent]) + usize::from(is_header));
        }
        depths
    }

    /// For each block.
    pub fn predict(&self) -> Vec<Prediction> {
        let (depths, predecessors) = (self.loop_depths(), self.predecessors());
        let mut predictions = vec![Prediction::default(); self.blocks.len()];
        for (index, block) in self.blocks.iter().enumerate() {
            let follows_detour = |before: &BlockId| predictions[*before].is_detour;
            predictions[index].is_detour |= index > 0 && predecessors[index].iter().all(follows_detour);
            let (Op::If(test), &[yes, no]) = (block.exit.op, block.successors.as_slice()) else { continue };
            // A loop goes on, a match finds an object, two numbers differ, and a short round beats a long one.
            let is_equality = matches!(test, Operator::WordEqual | Operator::IntEqual | Operator::Int64Equal);
            let closes_loop = |next: BlockId| self.blocks[next].jump_target().is_some_and(|header| header <= index);
            let is_short = |next: BlockId| !is_equality && test != Operator::WordIsImmediate && closes_loop(next);
            let rank = |next: BlockId| (!self.blocks[next].is_cold, depths[next], is_short(next));
            let likely = if rank(yes) > rank(no) { yes } else { no };
            predictions[index].likely = Some(likely);
            let only_joins = self.blocks[no].instructions.is_empty() && self.blocks[no].jump_target() > Some(no);
            predictions[yes].is_detour = is_equality && likely == no && depths[no] > 0 && only_joins;
        }
        predictions
    }
}

#[test]
fn a_loop_is_expected_to_go_on_without_its_detour() {
    let text = "function @f(v0) -> value
          jump b1
        b1:
          if word/less(v0, 9) -> b2, b6
        b2:
          if word/equal(v0, 0) -> b3, b4
        b3:
          store(v0, 0, 1)
          jump b5
        b4:
          jump b5
        b5:
          jump b1
        b6:
          return(v0)";
    let function = crate::parse(text).unwrap().functions.remove(0).unwrap();
    assert_eq!(function.loop_depths(), [0, 1, 1, 1, 1, 1, 0]);
    let predictions = function.predict();
    assert_eq!([1, 2].map(|block| predictions[block].likely), [Some(2), Some(4)]);
    assert_eq!((0..7).filter(|block| predictions[*block].is_detour).collect::<Vec<BlockId>>(), [3]);
}
