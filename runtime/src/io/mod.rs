//! The standard streams, and text from outside the program.

pub mod input;
pub(crate) mod output;
pub(crate) mod qutf8;
pub(crate) mod text_buffer;

pub use output::is_output_closed;
