//! `tancho profile`: runs a program, and says where its time and memory went.

mod stacks;
mod tables;

use std::io;
use std::path::Path;

use inferno::flamegraph;
use stacks::Stacks;
use tancho_core::{Expr, Program, SourcePosition};
use tancho_runtime::profile::Recording;
use tancho_runtime::tools::child;

use crate::arguments::Profile;
use crate::diagnostics::{self, Status, internal_error, note};
use crate::output::Output;
use crate::pipeline::{self, Timings};

/// The status is the program's.
pub fn run(arguments: &Profile) -> Status {
    let (input, options) = (arguments.entry.input()?, arguments.execution.options);
    let (workspace, root) = pipeline::open(&input)?;
    let output = Output::new(workspace, &arguments.output)?;
    let mut program = pipeline::linked(workspace, root)?;
    pipeline::load_c(workspace, &program, &Default::default())?;
    tancho_optimize::prepare(&mut program);
    let instruments = tancho_optimize::instrument::instrument(&mut program);
    let program = pipeline::optimized(program, options, &mut Timings::start())?;
    let flow = pipeline::lowered(tancho_cps::translate(&program, false).map_err(diagnostics::error)?, options)?;
    let mut image = tancho_codegen::generate(&flow, options.into()).map_err(internal_error)?;
    let failed = |error: io::Error| diagnostics::error(format_args!("cannot profile the program: {error}"));
    let (positions, recording) =
        (std::mem::take(&mut image.positions), Recording::prepare(instruments.counters).map_err(failed)?);
    let executable = image.load().map_err(internal_error)?;
    let code = executable.code.clone();
    let words = [input.file.clone().into()].into_iter().chain(arguments.arguments.iter().cloned());
    let ending =
        child::run(|| (executable.run(&arguments.execution.settings(words.collect())), 0).1).map_err(failed)?;

    let stacks = Stacks::of(&recording.samples().map_err(failed)?, code, &positions);
    note(format_args!(
        "\n{}{}",
        tables::functions(&stacks),
        tables::handlers(&instruments, recording, &remaining_handlers(&program))
    ));
    if stacks.total().time > 0 {
        output.write(&flame_graph(&stacks, &input.file).map_err(failed)?, false)?;
        note(format_args!("The flame graph is in {}.", arguments.output.display()));
    }
    diagnostics::status_of(ending)
}

/// The places of the handlers that the optimizer has not compiled away.
fn remaining_handlers(program: &Program) -> Vec<&SourcePosition> {
    let mut places = Vec::new();
    for definition in &program.definitions {
        definition.body.for_each(&mut |expr| match expr {
            Expr::Handle(handler) if !handler.is_vacant => places.push(&handler.place),
            _ => {}
        });
    }
    places
}

/// The text of an SVG file.
fn flame_graph(stacks: &Stacks, program: &Path) -> io::Result<Vec<u8>> {
    let mut options = flamegraph::Options::default();
    (options.title, options.count_name) = (format!("Processor time of {}", program.display()), "µs".to_owned());
    options.deterministic = true;
    let (lines, mut picture) = (stacks.folded(), Vec::new());
    flamegraph::from_lines(&mut options, lines.iter().map(String::as_str), &mut picture)?;
    Ok(picture)
}
