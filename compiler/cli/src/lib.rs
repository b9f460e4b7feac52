//! The `tancho` command.

mod arguments;
mod bench;
mod commands;
mod diagnostics;
mod explain;
mod files;
mod json;
mod lsp;
mod pipeline;
mod repl;
mod selection;
mod test;
mod watch;
mod why;

use std::process::ExitCode;

use tancho_runtime::platform::budget::{self, Part};

/// The passes recur over terms, which may nest as deep as the parser allows. Only the part in use takes memory.
const COMPILER_STACK: usize = 1 << 30;

#[global_allocator]
static ALLOCATOR: tancho_runtime::process::Allocator = tancho_runtime::process::Allocator;

pub fn main() -> ExitCode {
    let arguments = arguments::Arguments::of_process();
    std::panic::set_hook(Box::new(|panic| std::process::exit(diagnostics::internal_error(panic).into())));
    budget::tune_malloc();
    let compiler = std::thread::Builder::new()
        .stack_size(Part::CompilerStack.stack(COMPILER_STACK))
        .spawn(|| commands::execute(arguments.command));
    match compiler.map(|thread| thread.join()) {
        Ok(Ok(Ok(()))) => ExitCode::SUCCESS,
        Ok(Ok(Err(status))) => ExitCode::from(status),
        Ok(Err(_)) => ExitCode::from(tancho_runtime::process::INTERNAL_ERROR),
        Err(error) => ExitCode::from(diagnostics::error(format_args!("out of memory: {error}"))),
    }
}
