//! The `tancho` command.

mod arguments;
mod bench;
mod build;
mod commands;
mod diagnostics;
mod doc;
mod explain;
mod files;
mod fmt;
mod json;
mod koka;
mod lsp;
mod output;
mod pipeline;
mod profile;
mod projects;
mod repl;
mod selection;
mod test;
mod watch;
mod why;

use std::process::ExitCode;

use tancho_runtime::platform::budget::{self, Part};

use crate::arguments::Arguments;

/// The passes recur over terms, which may nest as deep as the parser allows. Only the part in use takes memory.
const COMPILER_STACK: usize = 1 << 30;

#[global_allocator]
static ALLOCATOR: tancho_runtime::process::Allocator = tancho_runtime::process::Allocator;

pub fn main() -> ExitCode {
    budget::tune_malloc();
    // Where `tancho-host` is missing, an executable is a copy of this one.
    if tancho_runtime::standalone::run_attached() {
        return ExitCode::SUCCESS;
    }
    std::panic::set_hook(Box::new(|panic| std::process::exit(diagnostics::internal_error(panic).into())));
    let work = || if koka::is_own_name() { koka::run() } else { commands::execute(Arguments::of_process().command) };
    let compiler = std::thread::Builder::new().stack_size(Part::CompilerStack.stack(COMPILER_STACK)).spawn(work);
    match compiler.map(|thread| thread.join()) {
        Ok(Ok(Ok(()))) => ExitCode::SUCCESS,
        Ok(Ok(Err(status))) => ExitCode::from(status),
        Ok(Err(_)) => ExitCode::from(tancho_runtime::process::INTERNAL_ERROR),
        Err(error) => ExitCode::from(diagnostics::error(format_args!("out of memory: {error}"))),
    }
}
