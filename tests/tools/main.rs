//! The commands around `run`, each driven as a process.

mod bench;
mod c;
#[path = "../common/mod.rs"]
mod common;
mod dialogue;
mod editor;
mod explain;
mod interface;
mod json;
mod messages;
mod pipes;
mod reference;
mod repl;
mod servers;
mod settings;
mod signals;
mod source_files;
mod stray_bytes;
mod streams;
mod tasks;
mod terminal;
mod test;
mod warnings;
mod watch;
mod zones;
