//! The runtime's side of the boundary to C. The other side is Tancho's `kklib.h`.
//!
//! C never sees an address in the moving heap, only [`handles`]. It reaches the runtime through the table of functions
//! in [`crate::libraries`], so the binary exports no symbol.

pub(crate) mod calls;
pub(crate) mod faults;
mod finalizers;
pub(crate) mod handles;
pub(crate) mod views;

pub(crate) use calls::{finish, resume};
