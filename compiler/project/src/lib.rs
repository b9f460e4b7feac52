//! What a project needs beyond its Koka sources.

pub mod c;
mod files;
pub mod settings;

pub use files::source_files;
