//! What `test`, `bench`, `repl` and `--watch` need: child processes, since they must outlive a program, and timing.

pub mod capture;
pub mod checkpoint;
pub mod child;
pub mod measure;
