//! Marks the blocks that are expected to run rarely: those that call a cold primitive, that never end, or that lead
//! only to such blocks. A call of a function that only throws is followed by such an end.
//!
//! ```text
//! b2: v2 = runtime vector/array(v0); jump b3(v2)   =>   b2: cold
//!                                                           v2 = runtime vector/array(v0); jump b3(v2)
//! ```
//!
//! The mark changes no meaning. Cold blocks are laid out last, later passes move work into them, and their calls of
//! primitives leave the registers of the hot path alone.

use crate::{Function, Instruction, Op};

pub(super) fn run(function: &mut Function) {
    let is_rare = |step: &Instruction| match step.op {
        Op::Runtime(primitive) => primitive.properties.is_cold,
        op => matches!(op, Op::Unreachable),
    };
    function.blocks.iter_mut().for_each(|block| block.is_cold = block.is_cold || block.steps().any(is_rare));
    let mut is_cold: Vec<bool> = function.blocks.iter().map(|block| block.is_cold).collect();
    for (index, block) in function.blocks.iter().enumerate().rev() {
        is_cold[index] |= !block.successors.is_empty() && block.successors.iter().all(|next| is_cold[*next]);
    }
    // If that is all of the function, no part of it is rarer than another.
    if !is_cold[0] {
        function.blocks.iter_mut().zip(is_cold).for_each(|(block, is_cold)| block.is_cold = is_cold);
    }
    function.blocks[0].is_cold = false;
}
