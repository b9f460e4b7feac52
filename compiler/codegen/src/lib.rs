//! Machine code from the translated program, by Cranelift.
//!
//! The pinned register holds the allocation pointer. Values that live across a call are kept in one stack slot, whose stack
//! maps tell the collector where they are.

mod arithmetic;
mod calls;
mod constants;
mod foreign;
mod function;
mod jit;
mod memory;
mod platform;
mod registers;
mod slots;

pub use jit::{Executable, Listing, Options, compile, list, sizes};
