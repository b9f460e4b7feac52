//! Programs that start elsewhere than at `main`.

use std::io;
use std::path::{Path, PathBuf};

use tancho_core::types::{Parameter, Type};
use tancho_core::{Effect, Expr, Global, GlobalName, Inlining, Primitive, Program};
use tancho_syntax::Name;
use tancho_syntax::ast::{DefinitionBody, is_creator};

use super::{Sources, Workspace};
use crate::checker::{self, Purpose};
use crate::declarations::{TypeForm, declarations};
use crate::link::Linker;
use crate::module::{Module, Origin, outline, reachable, syntax};
use crate::primitives;
use crate::report::Report;

/// All definitions of a module and what they reach, to be looked at and not run.
pub struct Survey {
    pub program: Program,
    /// Those that are written in Koka, each with its line.
    pub definitions: Vec<(GlobalName, usize)>,
    /// The effects of the module and of all that it imports.
    pub effects: Vec<Effect>,
}

/// A workspace whose only file, `main.kk`, has this text. For tests.
pub fn workspace_of(text: &str) -> Workspace {
    struct OneFile(String);
    impl Sources for OneFile {
        fn read(&self, path: &Path) -> io::Result<String> {
            if path == "main.kk" { Ok(self.0.clone()) } else { Err(io::ErrorKind::NotFound.into()) }
        }

        fn identity(&self, path: &Path) -> PathBuf {
            path.to_owned()
        }
    }
    Workspace::new(Box::new(OneFile(text.to_owned())), Vec::new())
}

/// Its program. An error has only its message.
pub fn link_text(text: &str) -> Result<Program, String> {
    let mut workspace = workspace_of(text);
    let root = workspace.open(Path::new("main.kk")).map_err(|error| error.to_string())?;
    let reports = workspace.check(root);
    let linked = if reports.is_empty() { workspace.link(root) } else { Err(reports) };
    linked.map_err(|reports| reports.into_iter().map(|report| report.diagnostic.message + "\n").collect())
}

impl Workspace {
    /// The functions that can be called without arguments, each with its line.
    pub fn actions(&self, module: Module) -> Vec<(Name, usize)> {
        let is_action = |ty: &Type| {
            let ty = ty.without_aliases();
            ty.as_forall().1.as_function().is_some_and(|own| !own.parameters.iter().any(Parameter::is_required))
        };
        let actions = self.types(module, false).into_iter().filter(|(_, ty)| is_action(ty));
        actions.filter_map(|(name, _)| Some((name, self.line_of(module, name)?))).collect()
    }

    /// A program that calls one of [`Workspace::actions`].
    pub fn link_function(&self, root: Module, name: Name, purpose: Purpose) -> Result<Program, Vec<Report>> {
        let start =
            checker::harness(&self.db, root, name, purpose).map_err(|failure| Report::all(root, failure.faults()))?;
        let mut program = Linker::new(&self.db, &*self.sources, root, name, &|_| None).link(start)?;
        // Each call must do all of its work.
        let own = GlobalName { module: root.name(&self.db), name };
        program
            .definitions
            .iter_mut()
            .filter(|each| each.global.name == own)
            .for_each(|each| each.inlining = Inlining::Never);
        Ok(program)
    }

    pub fn survey(&self, root: Module) -> Result<Survey, Vec<Report>> {
        let (db, modules) = (&self.db, reachable(&self.db, root));
        let is_extern = |module: Module, name: Name| {
            syntax(db, module).definition(name).is_some_and(|each| matches!(each.body, DefinitionBody::Extern { .. }))
        };
        let names = outline(db, root).iter().map(|entry| entry.name);
        let names = names.filter(|name| !is_made_by_parser(*name) && !is_extern(root, *name));
        let globals: Vec<Global> =
            names.filter_map(|name| Some(self.global(root, name, checker::signature(db, root, name)?))).collect();
        let foreign_code = |Global { name, ty }: &Global| {
            let module = modules[&name.module];
            (module.origin(db) == Origin::User && is_extern(module, name.name))
                .then(|| Expr::primitive(Primitive::Cast, vec![primitives::fail("foreign code")], ty.clone()))
        };
        let start = primitives::start_reaching(root.name(db), globals.iter().cloned());
        let types = modules.values().flat_map(|module| declarations(db, *module).types.values());
        let mut effects: Vec<Effect> = types
            .filter_map(|info| if let TypeForm::Effect(effect) = &info.form { Some(effect.clone()) } else { None })
            .collect();
        effects.sort_by_key(|effect| (effect.name.module.as_str(), effect.name.name.as_str()));
        Ok(Survey {
            program: Linker::new(db, &*self.sources, root, start.global.name.name, &foreign_code).link(start)?,
            definitions: globals
                .iter()
                .filter_map(|each| Some((each.name, self.line_of(root, each.name.name)?)))
                .collect(),
            effects,
        })
    }

    pub(super) fn global(&self, module: Module, name: Name, ty: &Type) -> Global {
        Global { name: GlobalName { module: module.name(&self.db), name }, ty: ty.without_aliases() }
    }

    fn line_of(&self, module: Module, name: Name) -> Option<usize> {
        let syntax = syntax(&self.db, module);
        Some(syntax.position(syntax.definition(name)?.span).0)
    }
}

/// Such a function fills in the defaults of a constructor or an operation, or is a lazy constructor.
fn is_made_by_parser(name: Name) -> bool {
    name.is_constructor() || is_creator(name)
}
