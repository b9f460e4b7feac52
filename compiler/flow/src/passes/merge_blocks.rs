//! Removes needless jumps.
//!
//! A jump to an empty block goes on to where that block jumps, and a block that only one jump reaches is appended to the
//! block of that jump:
//!
//! ```text
//! b1: v1 = tag(v0); jump b2
//! b2: jump b3                  =>   b1: v1 = tag(v0); return(v1)
//! b3: return(v1)
//! ```
//!
//! Neither step touches a block with parameters, so every use stays below its definition. Fewer joins also mean fewer
//! functions after `heap-frames`.

use crate::edit::reorder;
use crate::{BlockId, Function};

pub(super) fn run(function: &mut Function) {
    if skip_empty_blocks(function) {
        reorder(function);
    }
    if append_successors(function) {
        reorder(function);
    }
}

/// Each of the two steps gives whether it changed anything.
fn skip_empty_blocks(function: &mut Function) -> bool {
    let mut has_changed = false;
    // From the end, so that each jump in a chain finds the next one already shortened.
    for index in (0..function.blocks.len()).rev() {
        if let Some(next) = plain_target(function, index).filter(|next| *next > index)
            && let Some(target) = function.blocks[next].jump_target().filter(|target| *target != next)
            && function.blocks[next].instructions.is_empty()
        {
            let jump = function.blocks[next].exit.clone();
            function.blocks[index].end(jump, [target]);
            has_changed = true;
        }
    }
    has_changed
}

fn append_successors(function: &mut Function) -> bool {
    let (predecessors, mut has_changed) = (function.predecessors(), false);
    for index in 0..function.blocks.len() {
        while let Some(next) = plain_target(function, index).filter(|next| predecessors[*next].len() == 1) {
            let (next, block) = (std::mem::take(&mut function.blocks[next]), &mut function.blocks[index]);
            block.is_cold |= next.is_cold && block.instructions.is_empty();
            block.instructions.extend(next.instructions);
            block.end(next.exit, next.successors);
            has_changed = true;
        }
    }
    has_changed
}

/// Where a block jumps, if it passes no arguments.
fn plain_target(function: &Function, block: BlockId) -> Option<BlockId> {
    function.blocks[block].jump_target().filter(|_| function.blocks[block].exit.operands.is_empty())
}
