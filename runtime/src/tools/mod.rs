//! Child processes for the commands that must outlive a program: `test`, `bench`, `repl` and `--watch`.

pub mod capture;
pub mod checkpoint;
pub mod child;
