//! What the entries so far have left, and the running of the next.

use std::os::unix::process::ExitStatusExt;
use std::path::Path;

use tancho_core::Program;
use tancho_cps::Series;
use tancho_ide::Ide;
use tancho_infer::{LoadError, Prompt, Workspace};
use tancho_runtime::heap::kept;
use tancho_runtime::process::Settings;
use tancho_runtime::tools::checkpoint::Worker;
use tancho_syntax::{Name, Symbol};

use crate::arguments::{CompileOptions, Repl};
use crate::diagnostics::{self, FAILURE, Status, print};
use crate::files::Disk;
use crate::pipeline::{self, Timings};

pub struct Session {
    worker: Worker,
    state: State,
}

struct State {
    workspace: Workspace,
    prompt: Prompt,
    series: Series,
    options: CompileOptions,
    settings: Settings,
}

impl Session {
    pub fn new(arguments: &Repl, worker: Worker) -> Session {
        let state = State {
            workspace: Workspace::new(Box::new(Disk), arguments.search.include.clone()),
            prompt: Prompt::default(),
            series: Series::default(),
            options: arguments.execution.options,
            settings: arguments.execution.settings(vec!["repl".into()]),
        };
        Session { worker, state }
    }

    /// Work that ends the process has printed why, and is then as if it had not been done.
    fn attempt(&mut self, work: impl FnOnce(&mut State) -> Status) -> Status {
        let outcome = self.worker.attempt(|| work(&mut self.state));
        match outcome.map_err(|error| diagnostics::error(format_args!("cannot run the entry: {error}")))? {
            Ok(status) => status,
            // The runtime ends well at once if no one reads its output any more.
            Err(ending) if ending.success() => Ok(()),
            Err(ending) => Err(ending
                .signal()
                .map_or(FAILURE, |signal| diagnostics::error(format_args!("signal {signal} ended the entry")))),
        }
    }

    pub fn enter(&mut self, text: &str) -> Status {
        self.attempt(|state| {
            let entered = state.workspace.enter(&state.prompt, text, &kept::has);
            let mut entry = entered.map_err(|reports| diagnostics::report(&state.workspace, &reports))?;
            entry.program.take().into_iter().try_for_each(|program| state.run(program))?;
            if !entry.keys.iter().all(|key| kept::has(key)) {
                return Err(diagnostics::error("the entry ended before it had defined its values"));
            }
            state.prompt = entry.prompt;
            print(entry.defined.iter().map(|(name, ty)| format!("{name}: {ty}\n")).collect::<String>())
        })
    }

    pub fn show_type(&mut self, text: &str) -> Status {
        self.attempt(|State { workspace, prompt, .. }| match workspace.type_at_prompt(prompt, text) {
            Ok(lines) => print(lines.iter().map(|line| format!("{line}\n")).collect::<String>()),
            Err(reports) => Err(diagnostics::report(workspace, &reports)),
        })
    }

    pub fn show_documentation(&mut self, name: &str) -> Status {
        self.attempt(|State { workspace, prompt, .. }| {
            // A module of the library need not be imported for this.
            let module =
                workspace.library_module(Symbol::new(name)).unwrap_or_else(|| workspace.module_at_prompt(prompt));
            let entries = Ide::new(workspace).look_up(module, Name::parse(name)).into_iter().map(|each| {
                let comment: String = each.documentation.lines().map(|line| format!("  {line}\n")).collect();
                format!("{}\n{comment}", each.signature)
            });
            match entries.collect::<String>() {
                text if text.is_empty() => Err(diagnostics::error(format_args!("`{name}` is not defined"))),
                text => print(text),
            }
        })
    }

    pub fn show_why(&mut self, name: &str, effect: Option<&str>) -> Status {
        self.attempt(|State { workspace, prompt, .. }| {
            let module = workspace.module_at_prompt(prompt);
            crate::why::show(workspace, module, name, effect)
        })
    }

    pub fn load(&mut self, path: &Path) -> Status {
        self.attempt(|state| {
            let loaded = state.workspace.load(&mut state.prompt, path);
            state.tell_of_loading(loaded.map(|()| format!("loaded {}\n", path.display())))
        })
    }

    pub fn reload(&mut self) -> Status {
        self.attempt(|state| {
            let loaded = state.workspace.reload(&mut state.prompt);
            state.tell_of_loading(loaded.map(|paths| match paths.as_slice() {
                [] => "no file is loaded\n".to_owned(),
                paths => paths.iter().map(|path| format!("loaded {}\n", path.display())).collect(),
            }))
        })
    }

    pub fn names(&mut self) -> Vec<String> {
        self.state.workspace.names_at_prompt(&self.state.prompt)
    }
}

impl State {
    fn run(&mut self, program: Program) -> Status {
        pipeline::load_c(&self.workspace, &program, &Default::default())?;
        let program = pipeline::optimized(program, self.options, &mut Timings::start())?;
        let translated = self.series.translate(&program).map_err(diagnostics::error)?;
        let executable = pipeline::machine_code(&pipeline::lowered(translated, self.options)?, self.options)?;
        executable.run(&self.settings);
        Ok(())
    }

    fn tell_of_loading(&self, outcome: Result<String, LoadError>) -> Status {
        match outcome {
            Ok(message) => print(message),
            Err(LoadError::Unreadable(path, error)) => Err(diagnostics::error(pipeline::unreadable(&path, &error))),
            Err(LoadError::Errors(reports)) => Err(diagnostics::report(&self.workspace, &reports)),
        }
    }
}
