//! What each command does.

use tancho_codegen::Listing;

use crate::arguments::{Command, Phase, Run};
use crate::diagnostics::{self, Status, internal_error, print};
use crate::pipeline::{self, Timings};

pub fn execute(command: Command) -> Status {
    let timings = &mut Timings::start();
    match command {
        Command::Run(arguments) => run(arguments, timings),
        Command::Check { input } => {
            let (workspace, root) = pipeline::open(&input, timings)?;
            diagnostics::require_none(
                workspace,
                if workspace.has_main(root) { workspace.check_main(root) } else { Vec::new() },
            )
        }
        Command::Types { input, all } => {
            let (workspace, root) = pipeline::open(&input, timings)?;
            print(workspace.types(root, all).iter().map(|(name, ty)| format!("{name}: {ty}\n")).collect::<String>())
        }
        Command::Why { input, name, effect } => {
            let (workspace, root) = pipeline::open(&input, timings)?;
            crate::why::show(workspace, root, &name, effect.as_deref())
        }
        Command::Dump { phase, input, options } => {
            let program = pipeline::inferred(&input, timings)?;
            let listing = match phase {
                Phase::Core => return print(pipeline::optimized(program, options, timings)?),
                Phase::Cps => return print(pipeline::translated(program, options, false, timings)?),
                Phase::Clif => Listing::Clif,
                Phase::Asm => Listing::Assembly,
            };
            print(
                tancho_codegen::list(&pipeline::translated(program, options, false, timings)?, options.into(), listing)
                    .map_err(internal_error)?,
            )
        }
    }
}

fn run(Run { input, options, limits, interpret, stats, mut arguments }: Run, timings: &mut Timings) -> Status {
    arguments.insert(0, input.file.display().to_string());
    let (program, settings) = (pipeline::inferred(&input, timings)?, limits.settings(arguments, options));
    if interpret {
        tancho_interpret::run(&program, &settings);
        return Ok(());
    }
    let executable = tancho_codegen::compile(&pipeline::translated(program, options, stats, timings)?, options.into())
        .map_err(internal_error)?;
    timings.finish("generate");
    let code_bytes = executable.code_bytes;
    executable.run(&settings);
    timings.finish("run");
    if stats {
        timings.phases.iter().for_each(|(phase, time)| eprintln!("{phase:<18}{:>14.2} ms", time.as_secs_f64() * 1e3));
        let heap = tancho_runtime::heap::statistics();
        let counts = [
            ("code bytes", code_bytes),
            ("bytes allocated", heap.allocated_bytes),
            ("minor collections", heap.minor_collections),
            ("major collections", heap.major_collections),
            ("captures", heap.captures),
        ];
        counts.iter().for_each(|(name, count)| eprintln!("{name:<18}{count:>14}"));
    }
    Ok(())
}
