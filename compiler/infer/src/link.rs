//! Gathering the definitions that `main` reaches into one program.

use rustc_hash::FxHashSet;
use tancho_core::types::Type;
use tancho_core::{Control, Definition, Effect, Expr, Global, GlobalName, HookSupport, Inlining, Primitive, Program};
use tancho_syntax::{Diagnostic, Name, Symbol, ast};

use crate::module::{Module, reachable, syntax};
use crate::report::Report;
use crate::scope::{self, ItemSource};
use crate::{Db, checker, primitives};

pub(crate) fn link(db: &Db, root: Module) -> Result<Program, Vec<Report>> {
    let entry = checker::entry(db, root).map_err(|failure| Report::all(root, failure.faults()))?;
    Linker::new(db, root, Name::plain("main"), &|_| None).link(entry)
}

fn library_name(module: &str, name: &str) -> GlobalName {
    GlobalName { module: Symbol::new(module), name: Name::plain(name) }
}

pub(crate) struct Linker<'db> {
    db: &'db Db,
    root: Module,
    /// What the program runs, for messages.
    subject: Name,
    /// A term to use in place of a definition, if there is one.
    stand_in: &'db dyn Fn(&Global) -> Option<Expr>,
    seen: FxHashSet<GlobalName>,
    definitions: Vec<Definition>,
    has_hooks: bool,
}

impl<'db> Linker<'db> {
    pub fn new(db: &'db Db, root: Module, subject: Name, stand_in: &'db dyn Fn(&Global) -> Option<Expr>) -> Self {
        let (seen, definitions) = Default::default();
        Linker { db, root, subject, stand_in, seen, definitions, has_hooks: false }
    }

    /// For a program that may meet the finalizers and initializers of other code.
    pub fn with_hooks(self) -> Self {
        Linker { has_hooks: true, ..self }
    }

    pub fn link(mut self, start: Definition) -> Result<Program, Vec<Report>> {
        let main = start.global.name;
        self.add(start)?;
        let mut hook_support = None;
        if self.has_hooks {
            let [leave, protect] = ["@leave", "@protect"].map(|name| library_name("std/core/hnd", name));
            self.require(leave)?;
            self.require(protect)?;
            hook_support = Some(HookSupport { leave, protect });
        }
        Ok(Program { definitions: self.definitions, main, hook_support, is_optimized: false })
    }

    fn add(&mut self, definition: Definition) -> Result<(), Vec<Report>> {
        let mut used = Vec::new();
        definition.body.for_each(&mut |expr| match expr {
            Expr::Global(global) => used.push(global),
            Expr::Primitive(Primitive::Control(Control::WithFinalizer | Control::WithInitializer), ..) => {
                self.has_hooks = true
            }
            _ => {}
        });
        for global in used {
            match (self.stand_in)(global) {
                Some(body) if self.seen.insert(global.name) => {
                    self.definitions.push(Definition { global: global.clone(), inlining: Inlining::Never, body })
                }
                _ => self.require(global.name)?,
            }
        }
        self.definitions.push(definition);
        Ok(())
    }

    fn require(&mut self, name: GlobalName) -> Result<(), Vec<Report>> {
        if !self.seen.insert(name) {
            return Ok(());
        }
        let module = reachable(self.db, self.root)[&name.module];
        let item = scope::item(self.db, module, name.name).expect("inference resolved the name");
        if let ItemSource::Generated(generated) = &item.source {
            let body = generated.body(|effect, ty| self.escaped_instance(effect, ty));
            return self.add(Definition {
                global: Global { name, ty: generated.ty.without_aliases() },
                inlining: Inlining::Always,
                body,
            });
        }
        if let Some(ast::Definition { span, body: ast::DefinitionBody::Extern { primitive, .. }, .. }) =
            syntax(self.db, module).definition(name.name)
            && (primitive.is_none() || module.origin(self.db) == tancho_syntax::Origin::User)
        {
            let message = format!("`{}` reaches `{}`, which is written in another language", self.subject, name.name);
            return Err(Report::all(
                module,
                [Diagnostic::new(*span, message).with_note("Tancho runs no C or JavaScript")],
            ));
        }
        match &checker::definition(self.db, module, name.name).outcome {
            Ok(definition) => self.add(definition.clone()),
            Err(failure) => Err(Report::all(module, failure.clone().faults())),
        }
    }

    fn escaped_instance(&self, effect: &Effect, ty: &Type) -> Expr {
        if effect.is_scoped {
            let failure =
                primitives::fail(&format!("error: an instance of `{}` escaped its handler", effect.name.name));
            return Expr::Primitive(Primitive::Cast, vec![failure], ty.clone());
        }
        let name = library_name("std/core/exn", "@escaped-instance");
        let scheme = checker::signature(self.db, reachable(self.db, self.root)[&name.module], name.name);
        let global = Global { name, ty: scheme.expect("the library is well typed").without_aliases() };
        Expr::Global(global).type_apply(vec![ty.clone()]).apply(vec![Expr::string(&effect.name.name)])
    }
}
