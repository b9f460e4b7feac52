//! The standard streams, text from outside the program, and ending the process with a message.

pub(crate) mod exit;
pub mod input;
pub(crate) mod output;
pub(crate) mod qutf8;
pub(crate) mod text_buffer;

pub use output::is_output_closed;
