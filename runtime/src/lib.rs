//! What generated code runs on: values, the heap, the handler stack and the primitives.
//!
//! Each module uses only those above it in this table.
//!
//! | Module | Job |
//! |---|---|
//! | `current` | Finds the state of the program that a thread runs. |
//! | [`platform`] | All that depends on the processor or the operating system. |
//! | [`value`] | The layout of values. |
//! | [`io`] | The standard streams, and ending the process with a message. |
//! | [`heap`] | Allocation and the collector. |
//! | [`control`] | The handler stack, and running its finalizers after a signal. |
//! | `backtrace` | Says where a program failed. |
//! | [`profile`] | Samples where it spends time and memory. |
//! | `events` | The event loop. |
//! | `regex` | Regular expressions. |
//! | `c` | Handles, by which C holds values, and calls to and from C. |
//! | `tasks` | Runs pure tasks on other cores. |
//! | [`primitives`] | The Rust functions that generated code calls. |
//! | [`libraries`] | Loads C libraries, and gives them the runtime's functions. |
//! | `state` | The state of a program, which has a part for each of these. |
//! | [`process`] | Starts a program. |
//! | [`abi`] | All that the code generator relies on. |
//! | [`standalone`] | Saves a compiled program in an executable, and starts it from there. |
//! | [`tools`] | Child processes and timing, for the commands. |
//!
//! Objects move only during a collection, and that starts only at a call of generated code that has a stack map. So a
//! primitive may hold values without rooting them, until it returns.

#![warn(clippy::undocumented_unsafe_blocks)]

pub mod abi;
mod backtrace;
mod c;
pub mod control;
mod current;
mod events;
pub mod heap;
pub mod io;
pub mod libraries;
pub mod platform;
pub mod primitives;
pub mod process;
pub mod profile;
mod regex;
pub mod standalone;
mod state;
mod tasks;
pub mod tools;
pub mod value;
