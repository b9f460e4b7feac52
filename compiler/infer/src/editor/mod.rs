//! What an editor, a prompt or a reference page asks about names. All of it works on a module with errors.

mod completion;
mod describe;
mod hints;
mod symbols;

pub use describe::Description;
pub use symbols::{Category, Declared};
