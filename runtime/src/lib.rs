//! What generated code runs on: values, the heap, the handler stack and the primitives.
//!
//! A process runs one program on one thread, so the state is global (see [`state`]). Only generated code starts a
//! collection, at a call that has a stack map. A primitive may therefore hold values without rooting them.

pub mod abi;
mod c;
pub mod control;
mod events;
pub mod heap;
pub mod io;
pub mod libraries;
pub mod platform;
pub mod primitives;
pub mod process;
mod regex;
mod state;
pub mod tools;
pub mod value;
