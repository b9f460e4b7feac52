//! The commands around `run`, each driven as a process.

mod bench;
mod c;
#[path = "../common/mod.rs"]
mod common;
mod dialogue;
mod doc;
mod editor;
mod executables;
mod explain;
mod fmt;
mod interface;
mod json;
mod koka;
mod messages;
mod packages;
mod pipes;
mod profile;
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
