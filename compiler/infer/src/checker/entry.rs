//! The start of a program: calls `main`, prints its result, and installs the default handlers of its effects.

use tancho_core::types::{Sort, Type, builtin};
use tancho_core::{Definition, Expr, Var};
use tancho_syntax::{Diagnostic, Name, Span};

use super::call::Argument;
use super::names::Candidate;
use super::{Checker, Typed};
use crate::module::{Form, Module, syntax};
use crate::trace::Cause;
use crate::why::{Goal, Lead, Place};
use crate::{Db, Failure, Fault, Outcome, fail, primitives};

/// A default handler may bring effects that have default handlers of their own.
const MOST_DEFAULT_HANDLERS: usize = 100;

pub(crate) fn entry(db: &Db, root: Module) -> Outcome<Definition> {
    let main = Name::plain("main");
    let Some(span) = syntax(db, root).definition(main).map(|main| main.span) else {
        return fail(Span::default(), "there is no `main` function to run");
    };
    starter(db, root).start(main, span, |this| this.call_main(span))
}

pub(super) fn starter(db: &Db, root: Module) -> Checker<'_> {
    Checker { is_annotated: true, ..Checker::new(db, root, Name::plain("@start:"), syntax(db, root).clone()) }
}

impl<'db> Checker<'db> {
    /// Runs `body`, which gives `()`, under the default handlers. Any other effect is an error of `subject`.
    pub(super) fn start(
        &mut self,
        subject: Name,
        span: Span,
        body: impl FnOnce(&mut Self) -> Outcome<Expr>,
    ) -> Outcome<Definition> {
        let mut action = self.thunk(span, body)?;
        for round in 0.. {
            let effect =
                action.ty.as_function().map(|function| self.solver.flatten(&function.effect).0).unwrap_or_default();
            let handled = effect.iter().filter(|label| label.is_handled_label());
            let Some(label) = handled.min_by_key(|label| label.name().is_some_and(|name| name.name == "exn")) else {
                break;
            };
            let Some(handler) = self.default_handler(label)?.filter(|_| round < MOST_DEFAULT_HANDLERS) else {
                let [shown] = self.show([label]);
                let error =
                    Diagnostic::new(span, format!("`{subject}` has the effect `{shown}`, and nothing handles it"));
                let name = shown.split('<').next().unwrap_or_default();
                let diagnostic = error.with_note(format!("handle it, or define a function `default-{name}` that does"));
                let goal = Goal { module: self.module, name: subject, place: Place::Definition, handled: 0 };
                return Err(Fault { lead: label.name().map(|label| Lead { goal, label }), ..diagnostic.into() }.into());
            };
            action = self.thunk(span, |this| {
                let handled = this.call(&handler, vec![Argument::checked(action, span)], &builtin::unit(), span)?;
                Ok(Expr::bind(Var::named("_", handled.ty), handled.expr.without_position(), Expr::unit()))
            })?;
        }
        Ok(primitives::start(self.module.name(self.db), self.finish(action.expr, span)?))
    }

    fn thunk(&mut self, span: Span, body: impl FnOnce(&mut Self) -> Outcome<Expr>) -> Outcome<Typed> {
        let (effect, unit) = (self.solver.fresh(Sort::Row), builtin::unit());
        let body = self.with_effect(&effect, &unit, span, body)?;
        Ok(Typed::new(Expr::lambda(Vec::new(), effect.clone(), unit.clone(), body), Type::arrow([], effect, unit)))
    }

    /// Calls a function of this module without arguments.
    pub(super) fn call_own(&mut self, name: Name, span: Span) -> Outcome<Typed> {
        let mut candidates = self.candidates(name, span)?.into_iter();
        let own = candidates
            .find(|each| each.name == name && each.item.is_some_and(|item| item.module == self.module))
            .ok_or(Failure::Inherited)?;
        let (function, unknown) = (self.value_of(&own, span)?, self.fresh());
        self.apply(function, Cause::Call(own.name, own.target()), Vec::new(), &unknown, span)
    }

    fn call_main(&mut self, span: Span) -> Outcome<Expr> {
        let result = self.call_own(Name::plain("main"), span)?;
        if self.solver.attempt(&result.ty, &builtin::unit()).is_ok() {
            return Ok(result.expr);
        }
        let value = Var::named("result", result.ty);
        // A result that cannot be shown is dropped.
        let printed = self.printed(&value, span).unwrap_or_default();
        self.has_failed = false;
        Ok(Expr::bind(value, result.expr, printed))
    }

    pub(super) fn printed(&mut self, value: &Var, span: Span) -> Outcome<Expr> {
        let argument = Argument::checked(Typed::new(Expr::from(value), value.ty.clone()), span);
        let println = Name::qualified("std/core/console", "println");
        Ok(self.call_by_name(println, span, vec![argument], &builtin::unit(), span)?.expr)
    }

    fn default_handler(&mut self, label: &Type) -> Outcome<Option<Candidate<'db>>> {
        let Some(effect) = label.name() else { return Ok(None) };
        let (public, hidden) = (format!("default-{}", effect.name), format!("@default-{}", effect.name));
        let mut visible = self.meanings(Name::plain(&public), false)?.into_iter().next();
        // At a prompt, the handler is not in the module of its effect but in a later entry.
        if visible.is_none() && self.module.form(self.db) != Form::File {
            visible = self.meanings(Name::plain(&hidden), false)?.into_iter().next();
        }
        let elsewhere = [(effect.module.as_str(), &public), (effect.module.as_str(), &hidden), ("std/core", &hidden)];
        let is_library = effect.module.starts_with("std/");
        Ok(visible.or_else(|| {
            elsewhere
                .iter()
                .take(if is_library { 3 } else { 2 })
                .find_map(|(module, name)| self.reachable(module, Name::plain(name)))
        }))
    }
}
