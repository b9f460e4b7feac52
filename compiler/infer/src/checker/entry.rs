//! The start of a program: calls `main`, prints its result, and installs the default handlers of its effects.

use tancho_core::types::{Sort, Type, builtin};
use tancho_core::{Definition, Expr, Global, GlobalName, Inlining, Var};
use tancho_syntax::{Diagnostic, Name, Span};

use super::call::Argument;
use super::names::Candidate;
use super::{Checker, Typed};
use crate::module::{Module, syntax};
use crate::trace::Cause;
use crate::why::{Goal, Lead, Place};
use crate::{Db, Failure, Fault, Outcome, fail};

/// A default handler may bring effects that have default handlers of their own.
const MOST_DEFAULT_HANDLERS: usize = 100;

pub(crate) fn entry(db: &Db, root: Module) -> Outcome<Definition> {
    let (name, syntax) = (Name::plain("@start"), syntax(db, root));
    let Some(span) = syntax.definition(Name::plain("main")).map(|main| main.span) else {
        return fail(Span::default(), "there is no `main` function to run");
    };
    let mut checker = Checker::new(db, root, name, syntax.clone());
    checker.is_annotated = true;
    let mut action = checker.thunk(span, |this| this.call_main(span))?;
    for round in 0.. {
        let effect =
            action.ty.as_function().map(|function| checker.solver.flatten(&function.effect).0).unwrap_or_default();
        let handled = effect.iter().filter(|label| label.is_handled_label());
        let Some(label) = handled.min_by_key(|label| label.name().is_some_and(|name| name.name == "exn")) else {
            break;
        };
        let Some(handler) = checker.default_handler(label, span)?.filter(|_| round < MOST_DEFAULT_HANDLERS) else {
            let [shown] = checker.show([label]);
            let error = Diagnostic::new(span, format!("`main` has the effect `{shown}`, and nothing handles it"));
            let name = shown.split('<').next().unwrap_or_default();
            let diagnostic = error.with_note(format!("handle it, or define a function `default-{name}` that does"));
            let goal = Goal { module: root, name: Name::plain("main"), place: Place::Definition, handled: 0 };
            return Err(Fault { diagnostic, lead: label.name().map(|label| Lead { goal, label }) }.into());
        };
        action = checker.thunk(span, |this| {
            let handled = this.call(&handler, vec![Argument::checked(action, span)], &builtin::unit(), span)?;
            Ok(Expr::bind(Var::named("_", handled.ty), handled.expr, Expr::unit()))
        })?;
    }
    let body = checker.finish(action.expr, span)?;
    Ok(Definition {
        global: Global { name: GlobalName { module: root.name(db), name }, ty: body.ty() },
        inlining: Inlining::Never,
        body,
    })
}

impl<'db> Checker<'db> {
    fn thunk(&mut self, span: Span, body: impl FnOnce(&mut Self) -> Outcome<Expr>) -> Outcome<Typed> {
        let (effect, unit) = (self.solver.fresh(Sort::Row), builtin::unit());
        let body = self.with_effect(&effect, &unit, span, body)?;
        Ok(Typed::new(Expr::lambda(Vec::new(), effect.clone(), unit.clone(), body), Type::arrow([], effect, unit)))
    }

    fn call_main(&mut self, span: Span) -> Outcome<Expr> {
        let mut candidates = self.candidates(Name::plain("main"), span)?.into_iter();
        let main = candidates
            .find(|each| each.name.is_plain() && each.item.is_some_and(|item| item.module == self.module))
            .ok_or(Failure::Inherited)?;
        let (function, unknown) = (self.value_of(&main, span)?, self.fresh());
        let result = self.apply(function, Cause::Call(main.name, main.target()), Vec::new(), &unknown, span)?;
        if self.solver.attempt(&result.ty, &builtin::unit()).is_ok() {
            return Ok(result.expr);
        }
        let value = Var::named("result", result.ty.clone());
        let argument = Argument::checked(Typed::new(Expr::from(&value), result.ty), span);
        let printed = self.call_by_name(
            Name::qualified("std/core/console", "println"),
            span,
            vec![argument],
            &builtin::unit(),
            span,
        );
        // A result that cannot be shown is dropped.
        Ok(Expr::bind(value, result.expr, printed.map_or(Expr::unit(), |printed| printed.expr)))
    }

    fn default_handler(&mut self, label: &Type, span: Span) -> Outcome<Option<Candidate<'db>>> {
        let Some(effect) = label.name() else { return Ok(None) };
        let (public, hidden) = (format!("default-{}", effect.name), format!("@default-{}", effect.name));
        let visible = self.meanings(Name::plain(&public), false)?.into_iter().next();
        let elsewhere = [(effect.module.as_str(), &public), (effect.module.as_str(), &hidden), ("std/core", &hidden)];
        let is_library = effect.module.starts_with("std/");
        Ok(visible.or_else(|| {
            elsewhere
                .iter()
                .take(if is_library { 3 } else { 2 })
                .find_map(|(module, name)| self.library(module, name, span).ok())
        }))
    }
}
