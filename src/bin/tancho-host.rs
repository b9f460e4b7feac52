//! The runtime without the compiler. `tancho build` appends a program to a copy of it.

use std::process::ExitCode;

use tancho_runtime::{process, standalone};

#[global_allocator]
static ALLOCATOR: process::Allocator = process::Allocator;

fn main() -> ExitCode {
    tancho_runtime::platform::budget::tune_malloc();
    if !standalone::run_attached() {
        process::fail("error: this is the part of an executable that `tancho build` starts from, and has no program");
    }
    ExitCode::SUCCESS
}
