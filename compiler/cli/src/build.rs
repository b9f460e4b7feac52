//! `tancho build`: a stand-alone executable.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use tancho_codegen::{Image, Options, Processor};
use tancho_core::Program;
use tancho_runtime::libraries::Linkage;
use tancho_runtime::platform::system;
use tancho_runtime::standalone;

use crate::arguments::{Build, Execution};
use crate::diagnostics::{self, Status, internal_error};
use crate::output::{self, Output};
use crate::pipeline::{self, Timings};
use crate::projects;

/// The runtime without the compiler, which is installed beside `tancho`.
const HOST: &str = "tancho-host";
const EXECUTABLE_MAGIC: [u8; 4] = *b"\x7fELF";

pub fn run(arguments: &Build) -> Status {
    let input = arguments.entry.input()?;
    let (workspace, root) = pipeline::open(&input)?;
    let program = pipeline::linked(workspace, root)?;
    let path = arguments.output.clone().map_or_else(|| default_output(arguments, &input.file), Ok)?;
    let output = Output::new(workspace, &path)?;
    let c = pipeline::load_c(workspace, &program, &Default::default())?;
    let processor = if arguments.native { Processor::This } else { Processor::Any };
    write(&compiled(program, c, arguments.execution, processor)?, &output)?;
    diagnostics::note(format_args!("built {}", path.display()));
    Ok(())
}

/// The name of the file or of the project. The user did not choose it, so only an executable may be lost there.
fn default_output(arguments: &Build, file: &Path) -> Status<PathBuf> {
    let mut path = PathBuf::from(file.file_stem().unwrap_or_default());
    if arguments.entry.file.is_none() {
        let project = projects::current()?;
        path = project.folder.join(project.name.map_or(path, PathBuf::from));
    }
    let is_executable = || {
        let mut start = [0; EXECUTABLE_MAGIC.len()];
        File::open(&path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == EXECUTABLE_MAGIC
    };
    if path.exists() && !(path.is_file() && is_executable()) {
        return Err(output::refuse(&path, "it is there already and is not an executable, so choose a name with `-o`"));
    }
    Ok(path)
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

/// Appends the program to the host, or else to a copy of Tancho itself.
pub fn write(program: &standalone::Program<'static>, output: &Output) -> Status {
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
    output.write(&executable, true)
}
