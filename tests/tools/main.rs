//! The commands around `run`, each driven as a process.

mod bench;
mod c;
#[path = "../common/mod.rs"]
mod common;
mod dialogue;
mod editor;
mod explain;
mod interface;
mod messages;
mod pipes;
mod reference;
mod repl;
mod servers;
mod settings;
mod source_files;
mod stray_bytes;
mod tasks;
mod terminal;
mod test;
mod watch;
mod zones;
