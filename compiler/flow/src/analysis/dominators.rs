//! The dominator tree, after "A Simple, Fast Dominance Algorithm" (Cooper, Harvey and Kennedy, 2001).
//!
//! A block dominates another if every path from the entry to that one passes it. Every loop has a single entry, so one
//! pass in reverse postorder is enough, and it can ignore the jumps that close loops.

use smallvec::SmallVec;

use super::Predecessors;
use crate::BlockId;

pub(crate) struct Dominators {
    /// The immediate dominator of each block. The entry is its own.
    pub parents: Vec<BlockId>,
    /// Each block's place in a preorder of the tree, and the number of blocks that it dominates.
    places: Vec<usize>,
    sizes: Vec<usize>,
}

impl Dominators {
    pub fn new(predecessors: &Predecessors) -> Dominators {
        let count = predecessors.len();
        let mut tree = Dominators { parents: vec![0; count], places: vec![0; count], sizes: vec![1; count] };
        for (block, predecessors) in predecessors.iter().enumerate() {
            // With the latest first, the end of a long chain of tests climbs the tree only once.
            let earlier = predecessors.iter().rev().copied().filter(|each| *each < block);
            tree.parents[block] = earlier.reduce(|a, b| tree.common(a, b)).unwrap_or(0);
        }
        (1..count).rev().for_each(|block| tree.sizes[tree.parents[block]] += tree.sizes[block]);
        let mut taken = vec![1; count];
        for block in 1..count {
            let parent = tree.parents[block];
            tree.places[block] = tree.places[parent] + taken[parent];
            taken[parent] += tree.sizes[block];
        }
        tree
    }

    /// The last block that dominates both.
    pub fn common(&self, mut a: BlockId, mut b: BlockId) -> BlockId {
        while a != b {
            (a, b) = (a.min(b), self.parents[a.max(b)]);
        }
        a
    }

    pub fn dominates(&self, above: BlockId, block: BlockId) -> bool {
        (self.places[above]..self.places[above] + self.sizes[above]).contains(&self.places[block])
    }

    /// The blocks, each directly followed by those that it dominates.
    pub fn preorder(&self) -> Vec<BlockId> {
        let mut order = vec![0; self.places.len()];
        self.places.iter().enumerate().for_each(|(block, place)| order[*place] = block);
        order
    }

    /// The dominance frontier of each block: the joins where its dominance ends.
    pub fn frontiers(&self, predecessors: &Predecessors) -> Vec<SmallVec<[BlockId; 2]>> {
        let mut frontiers: Vec<SmallVec<[BlockId; 2]>> = vec![SmallVec::new(); predecessors.len()];
        for (join, predecessors) in predecessors.iter().enumerate() {
            for mut block in predecessors.iter().copied() {
                while block != self.parents[join] && frontiers[block].last() != Some(&join) {
                    frontiers[block].push(join);
                    block = self.parents[block];
                }
            }
        }
        frontiers
    }
}
