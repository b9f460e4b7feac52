//! Flow: the form of a program between the CPS translation and Cranelift.
//!
//! A program is a set of first-order functions in static single assignment (SSA) form, where blocks have parameters in
//! the place of φ-nodes. It knows objects, the heap and calls, and nothing of types, effects or handlers.
//!
//! ```text
//! function @length(v0) -> value
//!   jump b1(v0, 0)
//! b1(v1, v2):
//!   if word/is-immediate(v1) -> b2, b3
//! b2:
//!   return(v2)
//! b3:
//!   v3 = load(v1, 1)
//!   v4 = int/add(v2, 1)
//!   jump b1(v3, v4)
//! ```
//!
//! [`Op`] lists the instructions, [`passes::PASSES`] the passes, and [`verify`] the rules that both must keep.

mod analysis;
mod edit;
mod ir;
pub mod parallel;
pub mod passes;
mod text;
mod verify;

pub use edit::construct_ssa;
pub use ir::*;
pub use tancho_common::{Operator, Rep};
pub use text::parse;
pub use verify::{Stage, verify};
