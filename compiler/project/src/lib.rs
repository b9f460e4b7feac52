//! What a project needs beyond its Koka sources.

pub mod c;
mod files;
pub mod packages;
pub mod settings;
pub mod template;

pub use files::source_files;
