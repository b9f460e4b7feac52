//! `:=` on a `var`, a reference or an index.

use tancho_core::Expr;
use tancho_core::types::{Shape, builtin};
use tancho_syntax::ast::{self, ExprKind, TYPES_MODULE};
use tancho_syntax::{Name, Span};

use super::call::Argument;
use super::{Checker, Typed};
use crate::{Outcome, fail};

impl Checker<'_> {
    pub(super) fn assignment(&mut self, target: &ast::Expr, value: Argument, span: Span) -> Outcome<Typed> {
        let unit = builtin::unit();
        if let ExprKind::Name(name) = target.kind
            && let Some(var) = self.locals.plain(name).cloned()
        {
            self.note_local(name, &var, target.span);
            if let Some((heap, content)) = self.as_mutable(&var) {
                let value = self.argument(value, &content)?;
                self.use_variable(heap, target.span);
                return Ok(Typed::new(Expr::Write(var, Box::new(value)), unit));
            }
            let ty = self.solver.resolve(&var.ty);
            if !builtin::is(&ty, "ref") && !matches!(*ty, Shape::Unknown(_)) {
                return fail(target.span, format!("`{name}` cannot be assigned: declare it with `var {name} := ...`"));
            }
        }
        let ExprKind::Apply(callee, written) = &target.kind else {
            let set = self.library(TYPES_MODULE, "set");
            return self.call(&set, vec![Argument::syntax(target), value], &unit, span);
        };
        let mut arguments = Argument::all(written);
        arguments.push(value);
        if !matches!(callee.kind, ExprKind::Name(name) if name.stem == "@index") || written.is_empty() {
            return self.application(callee, arguments, &unit, span);
        }
        let (base, hook) = (&written[0].value, Name::plain("@assign"));
        let hook = if self.meanings(hook, false)?.is_empty() { Name::plain("@index") } else { hook };
        if let Some(variable) = self.by_reference(base) {
            if builtin::is(&self.solver.resolve(&variable.ty.arguments()[1]), "vector") {
                let update = self.library("std/core/vector", "@update");
                return self.call(&update, arguments, &unit, span);
            }
            let by_value = std::mem::replace(&mut arguments[0], Argument::checked(variable, base.span));
            if !self
                .meanings(hook, false)?
                .iter()
                .any(|each| self.trial(|this| this.accepts(each, &arguments).is_some()))
            {
                arguments[0] = by_value;
            }
        }
        if !self.meanings(hook, false)?.iter().any(|each| self.has_arity(each, &arguments)) {
            return fail(target.span, "only a vector that is in a `var` can have an element assigned");
        }
        self.call_by_name(hook, callee.span, arguments, &unit, span)
    }

    /// A `var` itself, and not its content.
    pub(super) fn by_reference(&mut self, expr: &ast::Expr) -> Option<Typed> {
        let ExprKind::Name(name) = expr.kind else { return None };
        let var = self.locals.plain(name)?.clone();
        self.note_local(name, &var, expr.span);
        self.as_mutable(&var).map(|_| Typed::new(Expr::from(&var), self.solver.resolve(&var.ty)))
    }
}
