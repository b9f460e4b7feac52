//! Machine code from flow, by Cranelift.
//!
//! [`generate`] lowers each function to Cranelift's form, compiles it, and lays the results out as an [`Image`], which has
//! no address in it. [`Image::load`] then puts that in memory, or [`Image::save`] readies it for a file. It expects
//! flow on which all passes have run.

mod compile;
mod data;
mod image;
mod load;
mod lower;
mod platform;
mod positions;
mod save;
mod sites;

pub use compile::{Listing, Options, generate, list};
pub use image::{FunctionCode, Image};
pub use load::Executable;
pub use platform::Processor;
pub use positions::Positions;
