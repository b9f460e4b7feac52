//! Koka's command line, which Tancho takes when it is started through a link named `koka`.

mod flags;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Instant;

use flags::{Flags, Mode};
use tancho_codegen::Processor;
use tancho_infer::{Module, Workspace};
use tancho_runtime::tools::child;

use crate::arguments::{CompileOptions, DEFAULT_STACK, Execution, Input, Repl, SIZES, Search};
use crate::diagnostics::{self, Status, misuse, note, print};
use crate::output::Output;
use crate::pipeline::{self, Timings};
use crate::{build, lsp, repl};

/// The latest release of Koka whose programs Tancho is meant to run. Scripts and editors read it.
const KOKA_VERSION: &str = "3.2.9";
const HELP: &str = "\
This is Tancho, with Koka's command line.

Usage: koka [FLAGS] FILE... [-- ARGS]

  -e, --execute        Compile and run
  -c, --compile        Only make an executable (the default)
  -l, --library        Only check
  -o, --output=FILE    Where the executable goes
  -i, --include=DIRS   Also look for modules there
  -O, --optimize=N     Every level optimizes in full, and a negative one not at all
  -v, --verbose=N      With 0, do not say what was created
  -p, --prompt         Start the REPL, as without a file
  --builddir=DIR       Where the executable goes without -o (.koka)
  --stack=SIZE         The size of the stack
  --cc=COMMAND, --ccopts=WORDS, --cclinkopts=WORDS, --ccincdir=DIRS, --cclibdir=DIRS, --cclib=NAMES, --cclibpath=FILES
                       For the program's own C
  --language-server --lsstdio
  --version

Koka's other flags are accepted if they mean nothing here, and else refused by name.
";

pub fn is_own_name() -> bool {
    std::env::args_os().next().is_some_and(|own| Path::new(&own).file_name().is_some_and(|name| name == "koka"))
}

/// The flags that the environment adds. Koka reads each variable in small letters or in capitals.
fn standing_flags() -> Vec<OsString> {
    let variable = |name: &str| std::env::var(name).or_else(|_| std::env::var(name.to_uppercase())).unwrap_or_default();
    let (options, build_folder) = (variable("koka_options"), variable("koka_build_dir"));
    let build_flag = (!build_folder.is_empty()).then(|| format!("--builddir={build_folder}").into());
    options.split_whitespace().map(OsString::from).chain(build_flag).collect()
}

pub fn run() -> Status {
    let words = standing_flags().into_iter().chain(std::env::args_os().skip(1));
    let flags = Flags::parse(words.collect()).map_err(misuse)?;
    match flags.mode {
        Mode::Help => print(HELP),
        Mode::Version => print(format_args!(
            "Koka {KOKA_VERSION} (Tancho {})\n\nversion: {KOKA_VERSION}\n",
            env!("CARGO_PKG_VERSION")
        )),
        Mode::LanguageServer if flags.uses_stdio => lsp::serve(flags.include),
        Mode::LanguageServer => Err(misuse("Tancho cannot honour `--language-server` without `--lsstdio`")),
        Mode::Compiler if !flags.files.is_empty() => flags.files.iter().try_for_each(|file| flags.compile(file)),
        Mode::Compiler | Mode::Prompt => flags.prompt(),
    }
}

impl Flags {
    fn execution(&self) -> Execution {
        let options =
            CompileOptions { optimize: u8::from(!self.is_unoptimized), verify: false, stress_collector: false };
        let max_stack = self.stack.map_or(DEFAULT_STACK, |size| size.clamp(*SIZES.start(), *SIZES.end()));
        Execution { options, max_stack, max_heap: None }
    }

    /// A file may lack its `.kk`, and lie in an included folder.
    fn input(&self, written: &Path) -> Input {
        let folders = [Path::new("")].into_iter().chain(self.include.iter().map(PathBuf::as_path));
        let names = [written.with_added_extension("kk"), written.to_owned()];
        let found = folders.flat_map(|folder| names.iter().map(|name| folder.join(name))).find(|path| path.is_file());
        Input { search: Search { include: self.include.clone() }, file: found.unwrap_or_else(|| written.to_owned()) }
    }

    fn prompt(&self) -> Status {
        if self.c != Default::default() || self.files.len() > 1 {
            return Err(misuse("at the prompt, Tancho cannot honour flags for C, such as `--cclib`, or a second file"));
        }
        let file = self.files.first().map(|file| self.input(file).file);
        repl::run(&Repl { file, search: Search { include: self.include.clone() }, execution: self.execution() })
    }

    /// Where the executable goes, if one is wanted.
    fn output(&self, file: &Path) -> Option<PathBuf> {
        let is_placed = self.output_folder.is_some() || self.build_name.is_some();
        self.output.clone().or_else(|| {
            let build_folder = self.build_folder.as_deref().unwrap_or(Path::new(".koka"));
            let folder =
                self.output_folder.clone().unwrap_or_else(|| build_folder.join(format!("v{KOKA_VERSION}/tancho")));
            let name = || format!("{}__main", file.file_stem().unwrap_or_default().display()).into();
            (is_placed || !self.executes).then(|| folder.join(self.build_name.clone().unwrap_or_else(name)))
        })
    }

    fn compile(&self, file: &Path) -> Status {
        let input = self.input(file);
        let (workspace, root) = pipeline::open(&input)?;
        if self.shows_types {
            print(workspace.types(root, false).iter().map(|(name, ty)| format!("{name}: {ty}\n")).collect::<String>())?;
        }
        if self.is_library || !(workspace.has_main(root) || self.executes || self.output.is_some()) {
            return Ok(());
        }
        if self.files.len() == 1 {
            return self.finish(workspace, root, &input.file);
        }
        // A program leaves its C and its values in the process.
        let ending = child::run(|| self.finish(workspace, root, &input.file).err().unwrap_or(0));
        diagnostics::status_of(ending.map_err(diagnostics::error)?)
    }

    /// Builds and runs, as far as each is wanted.
    fn finish(&self, workspace: &Workspace, root: Module, file: &Path) -> Status {
        let (program, execution) = (pipeline::linked(workspace, root)?, self.execution());
        let c = pipeline::load_c(workspace, &program, &self.c)?;
        if let Some(path) = self.output(file) {
            let output = Output::new(workspace, &path)?;
            build::write(&build::compiled(program.clone(), c, execution, Processor::Any)?, &output)?;
            if !self.is_quiet && !self.executes {
                print(format_args!("created : {}\n", path.display()))?;
            }
        }
        if self.executes {
            let (timings, options) = (&mut Timings::start(), execution.options);
            let code = pipeline::executable(pipeline::translated(program, options, false, timings)?, options, timings)?;
            let start = Instant::now();
            code.run(&execution.settings([file.into()].into_iter().chain(self.arguments.iter().cloned()).collect()));
            if self.shows_time {
                note(format_args!("info: elapsed: {:.3}s", start.elapsed().as_secs_f64()));
            }
        }
        Ok(())
    }
}
