//! Marks the blocks that are expected to run rarely: those that call a cold primitive, or that never end.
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
    function.blocks[0].is_cold = false;
}
