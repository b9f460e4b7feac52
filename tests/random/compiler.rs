//! The compiler as a library, kept alive so that it checks Koka's library only once.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use tancho_core::{Definition, Program, Signatures};
use tancho_flow as flow;
use tancho_flow::passes::Failure;
use tancho_infer::{Module, Sources, Workspace};

const FILE: &str = "random.kk";

struct OneFile(Rc<RefCell<String>>);

impl Sources for OneFile {
    fn read(&self, path: &Path) -> io::Result<String> {
        match path.to_str() {
            Some(FILE) => Ok(self.0.borrow().clone()),
            Some("prelude.kk") => Ok(include_str!("prelude.kk").to_owned()),
            Some("models.kk") => Ok(include_str!("models.kk").to_owned()),
            Some("in-c.kk") => Ok(include_str!("in-c.kk").to_owned()),
            Some("in-koka.kk") => Ok(include_str!("in-koka.kk").to_owned()),
            _ => Err(io::ErrorKind::NotFound.into()),
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }
}

pub struct Compiler {
    text: Rc<RefCell<String>>,
    workspace: Workspace,
}

impl Compiler {
    pub fn new() -> Compiler {
        let text = Rc::new(RefCell::new(String::new()));
        Compiler { workspace: Workspace::new(Box::new(OneFile(text.clone())), Vec::new()), text }
    }

    pub fn open(&mut self, source: &str) -> (&Workspace, Module) {
        self.text.replace(source.to_owned());
        self.workspace.refresh();
        let root = self.workspace.open(Path::new(FILE)).unwrap();
        (&self.workspace, root)
    }

    /// The core of a program, or else its first error with the text where that is.
    pub fn infer(&mut self, source: &str) -> Result<Program, String> {
        let (_, root) = self.open(source);
        let reports = self.workspace.check(root);
        let linked = if reports.is_empty() { self.workspace.link(root) } else { Err(reports) };
        linked.map_err(|reports| {
            let place =
                |report: &tancho_infer::Report| &self.workspace.text(report.module)[report.diagnostic.span.range()];
            let described: Vec<String> =
                reports.iter().map(|report| format!("{}, at `{}`", report.diagnostic.message, place(report))).collect();
            described.into_iter().next().expect("a refusal has a reason")
        })
    }
}

/// Panics if a pass leaves the core ill typed, or flow that the verifier refuses.
pub fn translate(mut program: Program, optimize: bool) -> flow::Program {
    let signatures = Signatures::of(&program);
    let mut inspect = |pass: &str, definition: &Definition| {
        signatures.check(definition).map_err(|problem| format!("after {pass}, {problem}"))
    };
    tancho_optimize::prepare(&mut program);
    match optimize {
        true => tancho_optimize::optimize(&mut program, &mut inspect).unwrap(),
        false => program.definitions.iter().try_for_each(|definition| inspect("inference", definition)).unwrap(),
    }
    let mut translated = tancho_cps::translate(&program, false).unwrap();
    match flow::passes::run_all(&mut translated, optimize, true) {
        Err(Failure::Invalid(problem) | Failure::TooLarge(problem)) => panic!("{problem}"),
        Ok(()) => translated,
    }
}
