//! Gathering the definitions that `main` reaches into one program.

mod c_calls;
mod c_plan;
mod c_setup;
mod c_text;
mod c_types;
mod derived;
mod positions;
mod shallow_contexts;
mod shared_state;
mod state_search;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tancho_core::types::{Type, builtin};
use tancho_core::{
    ClauseKind, Control, Definition, Effect, Expr, Global, GlobalName, Handler, HookSupport, Inlining, Primitive,
    Program,
};
use tancho_syntax::{Diagnostic, Name, Symbol, ast};

use self::c_plan::{Planner, without_code};
pub(crate) use self::positions::located_by;
use crate::module::{Module, Origin, reachable, syntax};
use crate::report::Report;
use crate::scope::{self, ItemSource};
use crate::{Db, Sources, checker, primitives};

pub(crate) fn link(db: &Db, sources: &dyn Sources, root: Module) -> Result<Program, Vec<Report>> {
    let entry = checker::entry(db, root).map_err(|failure| Report::all(root, failure.faults()))?;
    Linker::new(db, sources, root, Name::plain("main"), &|_| None).link(entry)
}

/// Reads the C files that the modules import, so that `sources` learns of them.
pub(crate) fn read_c_files(db: &Db, sources: &dyn Sources, root: Module) {
    c_plan::user_modules(db, [root]).into_iter().for_each(|module| _ = c_text::read(db, sources, module));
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
    derived: derived::Derived,
    has_hooks: bool,
    is_whole: bool,
    planner: Planner<'db>,
}

impl<'db> Linker<'db> {
    pub fn new(
        db: &'db Db,
        sources: &'db dyn Sources,
        root: Module,
        subject: Name,
        stand_in: &'db dyn Fn(&Global) -> Option<Expr>,
    ) -> Self {
        let (seen, definitions, derived) = Default::default();
        Linker {
            db,
            root,
            subject,
            stand_in,
            seen,
            definitions,
            derived,
            has_hooks: false,
            is_whole: true,
            planner: Planner::new(db, sources, root),
        }
    }

    /// For a program that may meet the handlers and hooks of other code, and share the state of C with it.
    pub fn among_others(mut self) -> Self {
        self.planner.takes_whole_modules = true;
        Linker { has_hooks: true, is_whole: false, ..self }
    }

    /// C may name Koka functions, which may reach more C. So a program with C is linked again until it has them all.
    pub fn link(mut self, start: Definition) -> Result<Program, Vec<Report>> {
        let (main, mut setup) = (start.global.name, None);
        self.add(start.clone())?;
        while self.planner.is_used && self.planner.grow(setup.is_some())? {
            (self.seen, self.definitions, self.derived) = Default::default();
            let first = self.planner.setup();
            setup = Some(first.global.name);
            self.add(first)?;
            // It only makes closures, so it needs no other value, but any other may need it.
            self.definitions.rotate_right(1);
            self.add(start.clone())?;
        }
        if setup.is_some() {
            self.definitions.iter_mut().for_each(|definition| self.planner.keep_borrowed(definition));
        }
        let mut hook_support = None;
        if self.has_hooks {
            let names = ["@leave", "@protect", "@interrupt"].map(|name| library_name("std/core/hnd", name));
            names.into_iter().try_for_each(|name| self.require(name))?;
            let [leave, protect, interrupt] = names;
            hook_support = Some(HookSupport { leave, protect, interrupt });
        }
        self.refuse_shared_state()?;
        self.refuse_shallow_contexts()?;
        self.answer_total_may_repeat();
        let foreign = self.planner.is_used.then(|| Arc::new(self.planner.finish(setup)));
        let modules = reachable(self.db, self.root).iter();
        let library =
            modules.filter(|(_, module)| module.origin(self.db) == Origin::Library).map(|(name, _)| *name).collect();
        Ok(Program {
            definitions: self.definitions,
            main,
            hook_support,
            foreign,
            library,
            is_optimized: false,
            is_profiled: false,
        })
    }

    fn refuse_shared_state(&self) -> Result<(), Vec<Report>> {
        let Some(name) = shared_state::unsound_definition(&self.definitions) else { return Ok(()) };
        let notes = [
            "all uses share the result of a `delay` with an effect, and a `var` that outlives its block",
            "give the value one type, or make it a function",
        ];
        Err(self.refusal(name, "may use one piece of state at several types", notes))
    }

    fn refuse_shallow_contexts(&self) -> Result<(), Vec<Report>> {
        let found = self.has_hooks.then(|| shallow_contexts::unsound_definition(&self.definitions));
        let Some(name) = found.flatten() else { return Ok(()) };
        let notes = [
            "`finalize` puts the handler back, so it may give the result of a clause instead of the action's",
            "pass on `fn(x) rcontext.finalize(x)`, which has the right type",
        ];
        Err(self.refusal(name, "passes on the `rcontext` of a shallow handler, which may reach `finalize`", notes))
    }

    fn refusal(&self, name: GlobalName, problem: &str, [reason, advice]: [&str; 2]) -> Vec<Report> {
        let module = reachable(self.db, self.root).get(&name.module).copied().unwrap_or(self.root);
        let span = syntax(self.db, module).definition(name.name).map(|written| written.span).unwrap_or_default();
        let error = Diagnostic::new(span, format!("`{}` {problem}", name.name));
        Report::all(module, [error.with_note(reason).with_note(advice)])
    }

    /// Gives `@total-may-repeat` of `std/core/undiv` its result.
    fn answer_total_may_repeat(&mut self) {
        let name = library_name("std/core/undiv", "@total-may-repeat");
        let Some(index) = self.definitions.iter().position(|each| each.global.name == name) else { return };
        let has_handler = |test: fn(&Handler) -> bool| {
            let mut is_wanted = |expr: &Expr| matches!(expr, Expr::Handle(handler) if test(handler));
            self.definitions.iter().any(|each| each.body.any(&mut is_wanted))
        };
        let captures =
            |handler: &Handler| handler.clauses.iter().any(|each| matches!(each.kind, ClauseKind::Capturing { .. }));
        let answer = !self.is_whole || (has_handler(|handler| handler.effect.is_named) && has_handler(captures));
        self.definitions[index].body = Expr::lambda(Vec::new(), builtin::total(), builtin::bool(), Expr::bool(answer));
    }

    fn add(&mut self, mut definition: Definition) -> Result<(), Vec<Report>> {
        let mut lifted = Vec::new();
        self.derived.lift(&mut definition.body, definition.global.name.module, &mut lifted);
        self.seen.extend(lifted.iter().map(|each| each.global.name));
        lifted.into_iter().try_for_each(|each| self.add(each))?;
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
        if let Some(written @ ast::Definition { body: ast::DefinitionBody::Extern { .. }, .. }) =
            syntax(self.db, module).definition(name.name)
            && module.origin(self.db) == Origin::User
        {
            let definition = self.planner.definition(module, written);
            return self.add(definition.ok_or_else(|| Report::all(module, [without_code(self.subject, written)]))?);
        }
        let checked = checker::definition(self.db, module, name.name);
        match &checked.outcome {
            Ok(definition) => self.add(positions::located(self.db, module, definition, &checked.excerpt)),
            Err(failure) => Err(Report::all(module, failure.clone().faults())),
        }
    }

    fn escaped_instance(&self, effect: &Effect, ty: &Type) -> Expr {
        if effect.is_scoped {
            let failure =
                primitives::fail(&format!("error: an instance of `{}` escaped its handler", effect.name.name));
            return Expr::primitive(Primitive::Cast, vec![failure], ty.clone());
        }
        let name = library_name("std/core/exn", "@escaped-instance");
        let scheme = checker::signature(self.db, reachable(self.db, self.root)[&name.module], name.name);
        let global = Global { name, ty: scheme.expect("the library is well typed").without_aliases() };
        Expr::Global(global).type_apply(vec![ty.clone()]).apply(vec![Expr::string(&effect.name.name)])
    }
}
