//! Blocks: `val`, `var`, local functions and statements.

use tancho_core::types::{Sort, Type, builtin};
use tancho_core::{Expr, Var};
use tancho_syntax::ast::{self, ExprKind, Matching, PatternKind, Statement};
use tancho_syntax::{Name, Span};

use super::decision::Decision;
use super::{Checker, Typed};
use crate::{Failure, Outcome, fail};

/// Something that waits for the rest of its block.
pub(super) enum Binder {
    Let(Var, Expr),
    Recursive(Var, Expr),
    Mutable(Var, Expr),
    Match(Box<Decision>),
}

pub(super) fn wrap(binders: Vec<Binder>, body: Expr) -> Expr {
    binders.into_iter().rfold(body, |body, binder| match binder {
        Binder::Let(var, value) => Expr::bind(var, value, body),
        Binder::Recursive(var, function) => Expr::LetRec(vec![(var, function)], Box::new(body)),
        Binder::Mutable(var, value) => Expr::Mutable(var, Box::new(value), Box::new(body)),
        Binder::Match(decision) => decision.into_core(vec![(None, body)]),
    })
}

impl Checker<'_> {
    pub(super) fn block(&mut self, statements: &[Statement], expected: &Type, span: Span) -> Outcome<Expr> {
        let heap = self.frame().heap.clone();
        let body = self.scoped(|this| {
            let (leading, last) = match statements {
                [leading @ .., Statement::Expr(last)] => (leading, Some(last)),
                _ => (statements, None),
            };
            let (mut binders, mut failures) = (Vec::new(), Vec::new());
            for statement in leading {
                match this.statement(statement, expected) {
                    Ok(binder) => binders.push(binder),
                    Err(failure) => {
                        failures.push(failure);
                        this.skip(statement);
                    }
                }
            }
            let last = match last {
                Some(last) => this.check(last, expected),
                None => this.without_result(leading.last(), expected, span),
            };
            if failures.is_empty() {
                return Ok(wrap(binders, last?));
            }
            Err(Failure::joined(failures.into_iter().chain(last.err())))
        });
        self.frame().heap = heap;
        body
    }

    fn without_result(&mut self, last: Option<&Statement>, expected: &Type, span: Span) -> Outcome<Expr> {
        let (span, what) = match last {
            Some(
                Statement::Val(ast::Pattern { span, .. }, _)
                | Statement::Var { span, .. }
                | Statement::Fun { span, .. },
            ) => (*span, "ends with this definition"),
            _ => (span, "is empty"),
        };
        self.coerce(Typed::new(Expr::unit(), builtin::unit()), expected, span).or_else(|_| {
            let [shown] = self.show([expected]);
            fail(span, format!("the block {what}, so it gives `()`, but `{shown}` is expected"))
        })
    }

    /// Goes on after a statement with an error. Any use of what it defines then fails in silence.
    fn skip(&mut self, statement: &Statement) {
        self.has_failed = true;
        let mut bind = |name: Name, _: Span| self.locals.add(name, Var::temporary(builtin::unit()), true);
        match statement {
            Statement::Expr(_) => {}
            Statement::Val(pattern, _) => pattern.for_each_name(&mut bind),
            Statement::Var { name, span, .. } | Statement::Fun { name, span, .. } => bind(*name, *span),
        }
    }

    /// `result` is the type of the block.
    pub(super) fn statement(&mut self, statement: &Statement, result: &Type) -> Outcome<Binder> {
        match statement {
            Statement::Expr(expr) => {
                let (start, span) = (self.trace_length(), expr.span);
                let Typed { expr, ty, .. } = self.infer(expr)?;
                self.note_if_dropped(&expr, &ty, start, span);
                Ok(Binder::Let(Var::named("_", ty), expr))
            }
            Statement::Fun { name, span, function } => self.local_function(*name, *span, function),
            Statement::Var { name, ty, value, span } => {
                let content = match ty {
                    Some(ty) => self.annotation(ty)?,
                    None => self.fresh(),
                };
                let value = self.check(value, &content)?;
                if self.frame().heap.is_none() {
                    self.solver.level += 1;
                    self.frame().heap = Some(self.solver.skolem(Sort::Heap).into());
                }
                let heap = self.frame().heap.clone().expect("it was just set");
                Ok(Binder::Mutable(self.bind_new(*name, builtin::local_var(heap, content), *span), value))
            }
            Statement::Val(pattern, value) => {
                let (pattern, typed) = match &pattern.kind {
                    PatternKind::Annotated(inner, ty) => {
                        let ty = self.annotation(ty)?;
                        (&**inner, Typed::new(self.check(value, &ty)?, ty))
                    }
                    PatternKind::Bind(_, None)
                        if matches!(value.without_parentheses().kind, ExprKind::Lambda(_) | ExprKind::Handler(_)) =>
                    {
                        (pattern, self.generalized(|this| this.infer(value))?)
                    }
                    _ => (pattern, self.infer(value)?),
                };
                let binder = self.bind_pattern(pattern, typed, result)?;
                match &binder {
                    Binder::Let(var, _) => self.trace.bind(var, value.span),
                    _ => self.note_matched(pattern, value.span),
                }
                Ok(binder)
            }
        }
    }

    pub(super) fn bind_pattern(&mut self, pattern: &ast::Pattern, value: Typed, result: &Type) -> Outcome<Binder> {
        match pattern.kind {
            PatternKind::Bind(name, None) => Ok(Binder::Let(self.bind_new(name, value.ty, pattern.span), value.expr)),
            PatternKind::Wildcard => Ok(Binder::Let(Var::named("_", value.ty), value.expr)),
            _ => {
                let value = self.instantiate(value);
                let checked = self.pattern(pattern, &value.ty, self.size_of(&value.expr), Matching::Evaluates)?;
                Ok(Binder::Match(Box::new(self.decide(value, &[(checked, false)], result, pattern.span)?)))
            }
        }
    }
}
