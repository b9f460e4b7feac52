//! The runtime's side of the boundary to C. The other side is Tancho's `kklib.h`.
//!
//! C never sees an address in the moving heap, only [`handles`]. It reaches this module through the functions that
//! [`crate::libraries`] gives it.

pub(crate) mod calls;
pub(crate) mod faults;
mod finalizers;
pub(crate) mod handles;
pub(crate) mod table;
pub(crate) mod views;
