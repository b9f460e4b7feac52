//! Restoring the shape that [`Function::blocks`] promises, after a pass has added or redirected edges.

use crate::{Block, BlockId, Function};

/// Drops the blocks that cannot be reached, puts a block on each edge from a branch to a join, and sorts the blocks.
pub(crate) fn reorder(function: &mut Function) {
    let mut order = reverse_postorder(&function.blocks);
    if split_critical_edges(function, &order) {
        order = reverse_postorder(&function.blocks);
    }
    if order.len() == function.blocks.len() && order.is_sorted() {
        return;
    }
    let mut places = vec![0; function.blocks.len()];
    order.iter().enumerate().for_each(|(place, block)| places[*block] = place);
    function.blocks = order.iter().map(|block| std::mem::take(&mut function.blocks[*block])).collect();
    function.blocks.iter_mut().flat_map(|block| &mut block.successors).for_each(|next| *next = places[*next]);
}

fn reverse_postorder(blocks: &[Block]) -> Vec<BlockId> {
    let (mut order, mut seen, mut pending) = (Vec::new(), vec![false; blocks.len()], vec![(0, false)]);
    while let Some((block, is_done)) = pending.pop() {
        if is_done {
            order.push(block);
        } else if !std::mem::replace(&mut seen[block], true) {
            pending.push((block, true));
            pending.extend(blocks[block].successors.iter().map(|successor| (*successor, false)));
        }
    }
    order.reverse();
    order
}

/// Gives whether there were any.
fn split_critical_edges(function: &mut Function, reached: &[BlockId]) -> bool {
    let mut entries = vec![0; function.blocks.len()];
    reached.iter().flat_map(|block| &function.blocks[*block].successors).for_each(|next| entries[*next] += 1);
    for &block in reached {
        for index in 0..function.blocks[block].successors.len() {
            let target = function.blocks[block].successors[index];
            if entries[target] > 1 && function.blocks[block].jump_target().is_none() {
                let is_cold = function.blocks[block].is_cold || function.blocks[target].is_cold;
                function.blocks[block].successors[index] =
                    function.add_block(Block { is_cold, ..Block::jump(target, []) });
            }
        }
    }
    function.blocks.len() > entries.len()
}
