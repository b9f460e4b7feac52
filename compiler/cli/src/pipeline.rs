//! The phases in order, from a file to machine code.

use std::ffi::OsString;
use std::io;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use tancho_codegen::{Executable, Image, Options, Processor};
use tancho_core::{Definition, Program, Signatures};
use tancho_flow as flow;
use tancho_flow::passes::{self, Failure};
use tancho_infer::{Module, Report, Workspace};
use tancho_project::c::Flags;
use tancho_project::source_files;
use tancho_runtime::libraries::Linkage;
use tancho_runtime::process::{self, Settings};
use tancho_syntax::Diagnostic;

use crate::arguments::{CompileOptions, Execution, Input};
use crate::diagnostics::{self, Status, internal_error};
use crate::files::Disk;

/// The time of each phase so far.
pub struct Timings {
    last: Instant,
    pub phases: Vec<(&'static str, Duration)>,
}

impl Timings {
    pub fn start() -> Timings {
        Timings { last: Instant::now(), phases: Vec::new() }
    }

    pub fn finish(&mut self, phase: &'static str) {
        self.phases.push((phase, self.last.elapsed()));
        self.last = Instant::now();
    }
}

/// Why a file cannot be used.
pub enum Errors {
    /// With a message.
    Unreadable(PathBuf, String),
    Reports(Vec<Report>),
}

impl Errors {
    pub fn print(self, workspace: &Workspace) -> u8 {
        match self {
            Errors::Unreadable(_, message) => diagnostics::error(message),
            Errors::Reports(reports) => diagnostics::report(workspace, &reports),
        }
    }
}

pub fn unreadable(path: &Path, error: &io::Error) -> String {
    format!("cannot read {}: {error}", path.display())
}

/// The source files in a folder, or else the one file of this name.
pub fn files_at(path: &Path) -> Status<Vec<PathBuf>> {
    let files = if path.is_dir() { source_files(path).collect() } else { Ok(vec![path.to_owned()]) };
    files.map_err(|error| diagnostics::error(unreadable(path, &error)))
}

/// Freeing it would only take time.
pub fn workspace(input: &Input) -> &'static mut Workspace {
    Box::leak(Box::new(Workspace::new(Box::new(Disk), input.search.include.clone())))
}

/// Loads a file, or else a module of that name.
pub fn load(workspace: &mut Workspace, file: &Path) -> Result<Module, Errors> {
    workspace.open(file).or_else(|error| {
        let name = file.to_str().filter(|_| file.extension().is_none());
        let module = name.and_then(|name| workspace.open_module(name));
        module.ok_or_else(|| Errors::Unreadable(file.to_owned(), unreadable(file, &error)))
    })
}

pub fn require_none(reports: Vec<Report>) -> Result<(), Errors> {
    if reports.is_empty() { Ok(()) } else { Err(Errors::Reports(reports)) }
}

pub fn checked(workspace: &Workspace, loaded: Result<Module, Errors>) -> Result<Module, Errors> {
    loaded.and_then(|root| require_none(workspace.check(root)).map(|()| root))
}

/// Loads the input, and reports its errors.
pub fn open(input: &Input) -> Status<(&'static Workspace, Module)> {
    let workspace = workspace(input);
    let loaded = load(workspace, &input.file);
    Ok((workspace, checked(workspace, loaded).map_err(|errors| errors.print(workspace))?))
}

pub fn linked(workspace: &Workspace, root: Module) -> Status<Program> {
    workspace.link(root).map_err(|reports| diagnostics::report(workspace, &reports))
}

pub fn optimized(mut program: Program, options: CompileOptions, timings: &mut Timings) -> Status<Program> {
    let signatures = options.verify.then(|| Signatures::of(&program));
    let mut inspect = |pass: &str, definition: &Definition| {
        signatures
            .iter()
            .try_for_each(|each| each.check(definition))
            .map_err(|problem| format!("after {pass}, {problem}"))
    };
    program.definitions.iter().try_for_each(|definition| inspect("inference", definition)).map_err(internal_error)?;
    tancho_optimize::prepare(&mut program);
    program
        .definitions
        .iter()
        .try_for_each(|definition| inspect("clause classification", definition))
        .map_err(internal_error)?;
    if options.optimize > 0 {
        tancho_optimize::optimize(&mut program, &mut inspect).map_err(internal_error)?;
    }
    timings.finish("optimize");
    Ok(program)
}

pub fn translated(
    program: Program,
    options: CompileOptions,
    counts_captures: bool,
    timings: &mut Timings,
) -> Status<flow::Program> {
    let program = optimized(program, options, timings)?;
    tancho_cps::translate(&program, counts_captures).map_err(diagnostics::error)
}

/// Runs the passes over flow.
pub fn lowered(mut program: flow::Program, options: CompileOptions) -> Status<flow::Program> {
    match passes::run_all(&mut program, options.optimize > 0, options.verify) {
        Ok(()) => Ok(program),
        Err(Failure::Invalid(problem)) => Err(internal_error(problem)),
        Err(Failure::TooLarge(function)) => {
            let (name, most) = (function.split(' ').next().unwrap_or_default(), tancho_cps::MOST_CAPTURED);
            Err(diagnostics::error(format!(
                "`{name}` has a closure that keeps more than {most} values, which is the limit"
            )))
        }
    }
}

/// Takes a lowered program to machine code in memory.
pub fn machine_code(program: &flow::Program, options: CompileOptions) -> Status<Executable> {
    tancho_codegen::generate(program, options.into()).and_then(Image::load).map_err(internal_error)
}

/// The same from a translated program, in a process that compiles no other. Freeing the program would only take time.
pub fn executable(program: flow::Program, options: CompileOptions, timings: &mut Timings) -> Status<Executable> {
    let program = ManuallyDrop::new(lowered(program, options)?);
    timings.finish("translate");
    machine_code(&program, options).inspect(|_| timings.finish("generate"))
}

/// Compiles and loads the C that a program calls, if it has any.
pub fn load_c(workspace: &Workspace, program: &Program, flags: &Flags) -> Status<Option<Linkage>> {
    let loaded = program.foreign.as_ref().map(|foreign| tancho_project::c::load(foreign, flags)).transpose();
    loaded.map_err(|(module, error)| diagnostics::report(workspace, &workspace.reports_in(module, *error)))
}

/// The interpreter has no heap in common with C.
pub fn require_no_c(workspace: &Workspace, program: &Program) -> Status {
    let Some(first) = program.foreign.as_ref().and_then(|foreign| foreign.externs.first()) else { return Ok(()) };
    let error = Diagnostic::new(first.span, format!("`{}` calls C, which the interpreter cannot do", first.name));
    Err(diagnostics::report(workspace, &workspace.reports_in(first.module, error)))
}

pub fn compiled(
    workspace: &Workspace,
    program: Program,
    options: CompileOptions,
    counts_captures: bool,
    timings: &mut Timings,
) -> Status<Executable> {
    if program.foreign.is_some() {
        load_c(workspace, &program, &Flags::default())?;
        timings.finish("load C");
    }
    executable(translated(program, options, counts_captures, timings)?, options, timings)
}

impl Execution {
    pub fn settings(self, arguments: Vec<OsString>) -> Settings {
        let max_heap = self.max_heap.unwrap_or_else(process::default_heap);
        Settings { arguments, max_stack: self.max_stack, max_heap, stress: self.options.stress_collector }
    }
}

impl From<CompileOptions> for Options {
    fn from(options: CompileOptions) -> Options {
        Options {
            optimize: options.optimize > 0,
            verify: options.verify,
            stress: options.stress_collector,
            processor: Processor::This,
        }
    }
}
