//! The standard streams, files, text from outside the program, and ending the process with a message.

pub(crate) mod exit;
pub(crate) mod files;
pub mod input;
pub(crate) mod output;
mod packed;
pub(crate) mod qutf8;
pub(crate) mod reading;
pub(crate) mod text_buffer;

pub use files::replace as replace_file;
pub use output::is_output_closed;
pub use packed::Packed;
