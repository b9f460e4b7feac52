//! `tancho build`: a stand-alone executable.

use std::io::Read;
use std::path::{Path, PathBuf};

use tancho_codegen::{Image, Options, Processor};
use tancho_core::Program;
use tancho_infer::{Sources, Workspace};
use tancho_runtime::libraries::Linkage;
use tancho_runtime::platform::system;
use tancho_runtime::standalone;

use crate::arguments::{Build, Execution};
use crate::diagnostics::{self, Status, internal_error};
use crate::files::Disk;
use crate::pipeline::{self, Timings};
use crate::projects;

/// The runtime without the compiler, which is installed beside `tancho`.
const HOST: &str = "tancho-host";

pub fn run(arguments: &Build) -> Status {
    let input = arguments.entry.input()?;
    let (workspace, root) = pipeline::open(&input)?;
    let program = pipeline::linked(workspace, root)?;
    let own_name = || PathBuf::from(input.file.file_stem().unwrap_or_default());
    let output = match (&arguments.output, &arguments.entry.file) {
        (Some(output), _) => output.clone(),
        (None, Some(_)) => own_name(),
        (None, None) => {
            projects::current().map(|project| project.folder.join(project.name.map_or_else(own_name, Into::into)))?
        }
    };
    let c = pipeline::load_c(workspace, &program, &Default::default())?;
    let processor = if arguments.native { Processor::This } else { Processor::Any };
    write(workspace, &compiled(program, c, arguments.execution, processor)?, &output)?;
    diagnostics::note(format_args!("built {}", output.display()));
    Ok(())
}

/// The program's C has been loaded.
pub fn compiled(
    program: Program,
    c: Option<Linkage>,
    execution: Execution,
    processor: Processor,
) -> Status<standalone::Program<'static>> {
    let Execution { options, max_stack, max_heap } = execution;
    let flow = pipeline::lowered(pipeline::translated(program, options, false, &mut Timings::start())?, options)?;
    let image = tancho_codegen::generate(&flow, Options { processor, ..options.into() }).and_then(Image::save);
    Ok(standalone::Program {
        image: image.map_err(internal_error)?,
        c,
        max_stack,
        max_heap,
        stress: options.stress_collector,
    })
}

/// Replaces the output all at once, or not at all.
pub fn write(workspace: &Workspace, program: &standalone::Program<'static>, output: &Path) -> Status {
    let refuse = |reason: &dyn std::fmt::Display| {
        diagnostics::error(format_args!("cannot write {}: {reason}", output.display()))
    };
    let is_source = output.extension().is_some_and(|extension| extension == "kk");
    if is_source || workspace.files().any(|file| file == Disk.identity(output)) {
        return Err(refuse(&"that is the name of a source file, so choose another with `-o`"));
    }
    let beside = std::env::current_exe().and_then(|own| std::fs::read(own.with_file_name(HOST)));
    let executable = match beside.ok().and_then(|host| program.attached_to(host)) {
        Some(executable) => executable,
        None => {
            let mut own = Vec::new();
            let read = system::own_file().and_then(|mut file| file.read_to_end(&mut own));
            read.map_err(|error| diagnostics::error(format_args!("cannot read Tancho's own file: {error}")))?;
            program.attached_to(own).ok_or_else(|| internal_error("Tancho's own file has no label for a program"))?
        }
    };
    let folder = output.parent().map_or(Ok(()), std::fs::create_dir_all);
    folder.and_then(|()| tancho_runtime::io::replace_file(output, &executable, true)).map_err(|error| refuse(&error))
}
