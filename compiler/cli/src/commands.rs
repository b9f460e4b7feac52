//! What each command does.

use std::path::Path;

use clap::CommandFactory;
use tancho_codegen::Listing;
use tancho_ide::Ide;
use tancho_infer::{Module, Workspace};

use crate::arguments::{Arguments, Command, CompileOptions, Format, Input, Phase, Run};
use crate::diagnostics::{self, FAILURE, Status, internal_error, note, print};
use crate::json::Extra;
use crate::pipeline::{self, Errors, Timings};
use crate::{bench, build, doc, explain, fmt, json, lsp, profile, projects, repl, test, watch, why};

pub type Loaded = Result<Module, Errors>;

pub fn execute(command: Command) -> Status {
    match command {
        Command::Run(arguments) => {
            let input = arguments.entry.input()?;
            with_input(&input, arguments.watch, |workspace, loaded, timings| {
                run(&arguments, &input.file, workspace, loaded, timings)
            })
        }
        Command::Build(arguments) => build::run(&arguments),
        Command::Check { entry, watch, deny_warnings, format } => {
            with_input(&entry.input()?, watch, |workspace, loaded, _| check(workspace, loaded, deny_warnings, format))
        }
        Command::Types { input, all, format } => {
            with_input(&input, false, |workspace, loaded, _| types(workspace, loaded, all, format))
        }
        Command::Why { input, name, effect } => {
            let (workspace, root) = pipeline::open(&input)?;
            why::show(workspace, root, &name, effect.as_deref())
        }
        Command::Lsp { search, stdio: _ } => lsp::serve(search.include),
        Command::Explain { input } => explain::show(&input),
        Command::Repl(arguments) => repl::run(&arguments),
        Command::Test(arguments) => test::run(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Profile(arguments) => profile::run(&arguments),
        Command::Doc(arguments) => doc::run(&arguments),
        Command::Fmt { paths, check } => fmt::run(&paths, check),
        Command::New { name } => projects::new(&name),
        Command::Add(arguments) => projects::add(&arguments),
        Command::Fetch { update } => projects::fetch(update),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "tancho", &mut script);
            print(String::from_utf8_lossy(&script))
        }
        Command::Dump { phase, input, options } => dump(phase, &input, options),
    }
}

fn with_input(input: &Input, repeats: bool, action: impl Fn(&Workspace, Loaded, Timings) -> Status) -> Status {
    if repeats {
        return watch::repeat(input, action);
    }
    let (mut timings, workspace) = (Timings::start(), pipeline::workspace(input));
    let loaded = pipeline::load(workspace, &input.file);
    timings.finish("load");
    action(workspace, loaded, timings)
}

fn check(workspace: &Workspace, loaded: Loaded, denies_warnings: bool, format: Format) -> Status {
    let outcome = loaded.and_then(|root| pipeline::require_none(workspace.check_program(root)).map(|()| root));
    let warnings = outcome.as_ref().map(|root| Ide::new(workspace).program_warnings(*root)).unwrap_or_default();
    match format {
        Format::Text => {
            outcome.map_err(|errors| errors.print(workspace))?;
            diagnostics::report(workspace, &warnings);
        }
        Format::Json => json::show(workspace, outcome.err(), Extra::Warnings(&warnings))?,
    }
    if denies_warnings && !warnings.is_empty() { Err(FAILURE) } else { Ok(()) }
}

fn types(workspace: &Workspace, loaded: Loaded, all: bool, format: Format) -> Status {
    match (pipeline::checked(workspace, loaded).map(|root| workspace.types(root, all)), format) {
        (Ok(types), Format::Text) => {
            print(types.iter().map(|(name, ty)| format!("{name}: {ty}\n")).collect::<String>())
        }
        (Ok(types), Format::Json) => json::show(workspace, None, Extra::Types(&types)),
        (Err(errors), Format::Text) => Err(errors.print(workspace)),
        (Err(errors), Format::Json) => json::show(workspace, Some(errors), Extra::Types(&[])),
    }
}

fn dump(phase: Phase, input: &Input, options: CompileOptions) -> Status {
    let (workspace, root) = pipeline::open(input)?;
    let (program, timings) = (pipeline::linked(workspace, root)?, &mut Timings::start());
    if let Phase::Core = phase {
        return print(pipeline::optimized(program, options, timings)?);
    }
    let translated = pipeline::translated(program, options, false, timings)?;
    let listing = match phase {
        Phase::Core | Phase::Cps => return print(translated),
        Phase::Flow => return print(pipeline::lowered(translated, options)?),
        Phase::Clif => Listing::Clif,
        Phase::Asm => Listing::Assembly,
    };
    print(
        tancho_codegen::list(&pipeline::lowered(translated, options)?, options.into(), listing)
            .map_err(internal_error)?,
    )
}

fn run(arguments: &Run, file: &Path, workspace: &Workspace, loaded: Loaded, mut timings: Timings) -> Status {
    let Run { execution, interpret, stats, .. } = *arguments;
    let root = pipeline::checked(workspace, loaded).map_err(|errors| errors.print(workspace))?;
    let program = pipeline::linked(workspace, root)?;
    timings.finish("infer");
    let words = [file.into()].into_iter().chain(arguments.arguments.iter().cloned());
    let settings = execution.settings(words.collect());
    if interpret {
        pipeline::require_no_c(workspace, &program)?;
        tancho_interpret::run(&program, &settings);
        return Ok(());
    }
    let executable = pipeline::compiled(workspace, program, execution.options, stats, &mut timings)?;
    let code_bytes = executable.code.len();
    executable.run(&settings);
    timings.finish("run");
    if stats {
        timings
            .phases
            .iter()
            .for_each(|(phase, time)| note(format_args!("{phase:<18}{:>14.2} ms", time.as_secs_f64() * 1e3)));
        let heap = tancho_runtime::heap::statistics();
        let counts = [
            ("code bytes", code_bytes),
            ("bytes allocated", heap.allocated_bytes),
            ("minor collections", heap.minor_collections),
            ("major collections", heap.major_collections),
            ("captures", heap.captures),
        ];
        counts.iter().for_each(|(name, count)| note(format_args!("{name:<18}{count:>14}")));
    }
    Ok(())
}
