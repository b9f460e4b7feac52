//! Room for each allocation, and a poll on each path that needs one.

use tancho_runtime::primitives::Allocation;

use super::{Verdict, require};
use crate::{Block, BlockId, Function, Op};

pub(super) fn check(function: &Function) -> Verdict {
    function.blocks.iter().enumerate().try_for_each(|(id, block)| check_room(id, block))?;
    check_polls(function)
}

/// The allocations after a `reserve` fill its room exactly, before the next safepoint and before the block ends.
fn check_room(id: BlockId, block: &Block) -> Verdict {
    let mut room = 0;
    for (index, step) in block.steps().enumerate() {
        require(
            room == 0 || !(step.op.is_safepoint() || step.op.is_exit()),
            id,
            index,
            "reserved room is left unfilled",
        )?;
        match step.op {
            Op::Reserve(words) => room = words,
            Op::Allocate(_) => {
                require(room > step.operands.len(), id, index, "an allocation has no room")?;
                room -= 1 + step.operands.len();
            }
            _ => {}
        }
    }
    Ok(())
}

/// What the runtime allocates is bounded only if a heap check follows on every path.
fn check_polls(function: &Function) -> Verdict {
    let (mut at_start, is_header) = (vec![Allocation::Nothing; function.blocks.len()], function.loop_headers());
    for (id, block) in function.blocks.iter().enumerate() {
        let (mut unchecked, mut is_awaited) = (at_start[id], false);
        for (index, step) in block.steps().enumerate() {
            if let Op::Reserve(_) = step.op {
                (unchecked, is_awaited) = (Allocation::Nothing, false);
            }
            require(!is_awaited, id, index, "a poll must follow the last instruction at once")?;
            let calls = matches!(step.op, Op::Call | Op::Enter);
            require(!calls || unchecked < Allocation::Any, id, index, "a poll must come before the call")?;
            (unchecked, is_awaited) = (unchecked.max(function.allocation(step)), step.op.needs_poll_at_once());
        }
        let (is_clean, end) = (unchecked == Allocation::Nothing, block.instructions.len());
        require(is_clean || !block.exit.op.leaves_function(), id, end, "a poll must come before the function ends")?;
        for &next in &block.successors {
            require(is_clean || !is_header[next], id, end, "a poll must come before a round of the loop")?;
            at_start[next] = at_start[next].max(unchecked);
        }
    }
    Ok(())
}
