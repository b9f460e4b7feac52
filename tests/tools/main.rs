//! The commands around `run`, each driven as a process.

mod bench;
#[path = "../common/mod.rs"]
mod common;
mod dialogue;
mod explain;
mod interface;
mod reference;
mod repl;
mod terminal;
mod test;
mod watch;
