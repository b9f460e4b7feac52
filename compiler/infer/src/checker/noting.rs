//! Filling in the [`crate::notes`] of a definition.

use tancho_core::types::{Shape, Sort, Type, builtin};
use tancho_core::{Constructor, Expr, Var};
use tancho_syntax::{Name, Span};

use super::Checker;
use super::call::Argument;
use super::names::Candidate;
use crate::module::reachable;
use crate::notes::{Finding, Referent};
use crate::trace::{Cause, Target};

/// How much the trace had at some point.
#[derive(Clone, Copy)]
pub(super) struct TraceLength {
    calls: usize,
    bodies: usize,
}

impl Checker<'_> {
    fn local_referent(&self, id: u32) -> Option<Referent> {
        self.notes.binders.get(&id).map(|binder| Referent::Local(binder.span))
    }

    pub(super) fn mention_local(&mut self, var: &Var, span: Span) {
        self.notes.mentions.extend(self.local_referent(var.id).map(|referent| (span, referent)));
    }

    pub(super) fn mention(&mut self, candidate: &Candidate, span: Span) {
        match (candidate.item, &candidate.var) {
            (Some(item), _) => self.notes.mentions.push((span, Referent::Item(item.module, candidate.name))),
            (None, Some(var)) => self.mention_local(var, span),
            (None, None) => {}
        }
    }

    pub(super) fn note_labels(&mut self, cause: Cause, arguments: &[Argument]) {
        let callee = match cause {
            Cause::Call(name, Target::Item(module, _)) => Some(Referent::Item(module, name)),
            Cause::Call(name, Target::Member(_)) => Some(Referent::Item(self.module, name)),
            Cause::Call(_, Target::Local(id)) => self.local_referent(id),
            _ => None,
        };
        let labelled = arguments.iter().filter(|argument| argument.name.is_some());
        self.notes.labelled.extend(labelled.filter_map(|argument| Some((argument.span, callee?))));
    }

    /// For the labelled fields of a pattern or of a copy.
    pub(super) fn note_fields(&mut self, constructor: &Constructor, labelled: impl Iterator<Item = Span>) {
        for span in labelled {
            let module = reachable(self.db, self.module).get(&constructor.module);
            self.notes
                .labelled
                .extend(module.map(|module| (span, Referent::Item(*module, Name::parse(&constructor.name)))));
        }
    }

    pub(super) fn trace_length(&mut self) -> TraceLength {
        TraceLength { calls: self.trace.body().calls.len(), bodies: self.trace.bodies.len() }
    }

    /// Notes a statement that gives a value and surely does nothing else. `start` is from before it was checked.
    pub(super) fn note_if_dropped(&mut self, statement: &Expr, ty: &Type, start: TraceLength, span: Span) {
        let shape = self.solver.resolve(ty);
        if builtin::is(&shape, "unit") || matches!(*shape, Shape::Unknown(_)) {
            return;
        }
        let inner = self.trace.bodies[start.bodies..].iter().flat_map(|body| &body.calls);
        let mut calls = self.trace.bodies[self.trace.current].calls[start.calls..].iter().chain(inner);
        // An effect that has no label yet can only come from a function that a variable holds.
        let may_hide_effect = &mut |part: &Type| match **part {
            Shape::Function(_) | Shape::Unknown(_) => true,
            Shape::Var(variable) => variable.sort != Sort::Value,
            _ => false,
        };
        let has_effect = calls.any(|site| !site.found.is_empty())
            || statement.any(&mut |expr| match expr {
                Expr::Write(..) => true,
                Expr::Jump(label, ..) => label.name == "return",
                Expr::Var(var) => self.solver.zonk(&var.ty).any(may_hide_effect),
                Expr::Read(var) => self.solver.zonk(var.content_type()).any(may_hide_effect),
                _ => false,
            });
        if !has_effect {
            self.notes.findings.push(Finding::Dropped(span, self.solver.zonk(ty)));
        }
    }
}
