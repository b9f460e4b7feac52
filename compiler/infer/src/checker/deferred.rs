//! Overloaded names and implicit arguments that wait until more types are known.
//!
//! ```text
//! with ctl flip() resume(True) + resume(False)
//! score()
//! ```
//!
//! At the `+`, nothing tells yet what `resume` gives. So a variable of unknown type stands in for the name, and
//! inference goes on. Before the function around is generalized, `score()` has made that type `(int, int) -> int`, and
//! the name is resolved against it, in the scope and the effect of its own place.

use tancho_core::types::{Shape, Sort, Type, builtin};
use tancho_core::{Expr, Var};
use tancho_syntax::{Name, Span};

use super::call::{Argument, Operand};
use super::locals::Locals;
use super::names::Candidate;
use super::{Checker, Strategy, Typed};
use crate::trace::Cause;
use crate::{Outcome, fail};

/// Settling them takes quadratic time, so any more are resolved on the spot.
const MOST_DEFERRED: usize = 200;

struct Waiting {
    name: Name,
    /// Whether it is an implicit argument.
    is_argument: bool,
    span: Span,
    stand_in: Var,
    locals: Locals,
    level: u32,
    row: Type,
    /// Its body in the trace.
    body: usize,
}

#[derive(Default)]
pub(super) struct Queue {
    waiting: Vec<Waiting>,
    /// The level of the innermost function that will be generalized.
    level: u32,
    is_settling: bool,
}

/// Where the checking of a function began, among all that must be settled before it is generalized.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    waiting: usize,
    heap_reads: usize,
    outer_level: u32,
}

/// What a waiting name must satisfy to be resolved. Each round resolves those of the first kind that has any.
#[derive(Clone, Copy)]
enum Readiness {
    OneMeaningFits,
    InputsAreKnown,
    IsFirst,
}

impl<'db> Checker<'db> {
    /// Whether some part of a type, other than an effect, is unknown.
    pub(super) fn is_undetermined(&mut self, ty: &Type) -> bool {
        self.solver.zonk(ty).any(&mut |part| matches!(**part, Shape::Unknown(unknown) if unknown.sort == Sort::Value))
    }

    /// `&&` and `||` are no plain calls, and `!` may add `div`.
    pub(super) fn may_defer(&self, name: Name) -> bool {
        self.strategy == Strategy::Deferring
            && !self.deferred.is_settling
            && self.deferred.waiting.len() < MOST_DEFERRED
            && !["&&", "||", "!"].contains(&name.stem.as_str())
    }

    /// Whether later types may still tell apart the meanings that are `left` for a call.
    pub(super) fn should_defer_call(
        &mut self,
        name: Name,
        left: &[Candidate],
        arguments: &[Argument],
        expected: &Type,
    ) -> bool {
        if !self.may_defer(name) || left.len() < 2 || arguments.iter().any(|argument| argument.name.is_some()) {
            return false;
        }
        let result = |each: &Candidate| each.ty.as_forall().1.as_function().map(|function| function.result.name());
        (self.is_undetermined(expected) && left.iter().any(|each| result(each) != result(&left[0])))
            || arguments.iter().any(|argument| match &argument.operand {
                Operand::Checked(typed) => self.is_undetermined(&typed.ty),
                Operand::Syntax(_) => true,
            })
    }

    pub(super) fn deferred_call(
        &mut self,
        name: Name,
        name_span: Span,
        arguments: Vec<Argument>,
        expected: &Type,
        span: Span,
    ) -> Outcome<Typed> {
        let (ty, place) = (self.fresh(), self.deferred.waiting.len());
        let stand_in = self.wait(name, false, &ty, name_span);
        let typed = self.apply(Typed::new(stand_in, ty.clone()), Cause::Application, arguments, expected, span)?;
        self.hold(&ty);
        if let Expr::Apply(_, arguments, _) = &typed.expr {
            self.note_possible_recursion(place, arguments)?;
        }
        Ok(typed)
    }

    /// A name that is not called, or with `is_argument` an implicit argument.
    pub(super) fn deferred_value(&mut self, name: Name, is_argument: bool, ty: &Type, span: Span) -> Outcome<Expr> {
        let stand_in = self.wait(name, is_argument, ty, span);
        self.hold(ty);
        self.note_possible_recursion(self.deferred.waiting.len() - 1, &[]).map(|()| stand_in)
    }

    fn wait(&mut self, name: Name, is_argument: bool, ty: &Type, span: Span) -> Expr {
        let (stand_in, row) = (Var::new(name.stem, ty.clone()), self.frame().row.clone());
        let (locals, level, body) = (self.locals.clone(), self.solver.level, self.trace.current);
        self.deferred.waiting.push(Waiting {
            name,
            is_argument,
            span,
            stand_in: stand_in.clone(),
            locals,
            level,
            row,
            body,
        });
        Expr::Var(stand_in)
    }

    /// The meaning may yet tie these types to others, so until then no inner scope may take a heap in them as private.
    fn hold(&mut self, ty: &Type) {
        let ty = self.solver.resolve(ty);
        self.solver.lower(&ty.with_effect(builtin::total()), self.deferred.level);
    }

    /// The check for termination cannot wait, so it assumes that the name means the function around if it can.
    fn note_possible_recursion(&mut self, place: usize, arguments: &[Expr]) -> Outcome<()> {
        let Waiting { name, is_argument, span, ref stand_in, .. } = self.deferred.waiting[place];
        let wanted = stand_in.ty.clone();
        for candidate in self.fitting(name, is_argument, &wanted)? {
            self.note_recursion(&candidate, arguments, span);
        }
        Ok(())
    }

    fn fitting(&mut self, name: Name, is_argument: bool, wanted: &Type) -> Outcome<Vec<Candidate<'db>>> {
        let mut candidates = self.meanings(if is_argument { name.stem.into() } else { name }, is_argument)?;
        candidates.retain(|candidate| self.trial(|this| this.needs(candidate, wanted).is_some()));
        Ok(candidates)
    }

    /// Call it at the level of a function that will be generalized, before its body.
    pub(super) fn mark(&mut self) -> Mark {
        let outer_level = std::mem::replace(&mut self.deferred.level, self.solver.level);
        Mark { waiting: self.deferred.waiting.len(), heap_reads: self.heap_reads.len(), outer_level }
    }

    /// Settles all that has waited since `mark`: names, and then the reads of references.
    pub(super) fn settle(&mut self, mark: Mark) -> Outcome<()> {
        self.settle_names(mark)?;
        self.settle_heap_reads(mark.heap_reads)
    }

    pub(super) fn settle_names(&mut self, mark: Mark) -> Outcome<()> {
        let mut waiting = self.deferred.waiting.split_off(mark.waiting);
        let body = self.trace.current;
        (self.deferred.level, self.deferred.is_settling) = (mark.outer_level, true);
        let outcome = self.scoped(|this| {
            while !waiting.is_empty() {
                for readiness in [Readiness::OneMeaningFits, Readiness::InputsAreKnown, Readiness::IsFirst] {
                    if this.resolve_ready(&mut waiting, readiness)? {
                        break;
                    }
                }
            }
            Ok(())
        });
        (self.trace.current, self.deferred.is_settling) = (body, false);
        outcome
    }

    /// Whether it resolved any.
    fn resolve_ready(&mut self, waiting: &mut Vec<Waiting>, readiness: Readiness) -> Outcome<bool> {
        let count = waiting.len();
        for (index, each) in std::mem::take(waiting).into_iter().enumerate() {
            (self.locals, self.solver.level, self.trace.current) = (each.locals.clone(), each.level, each.body);
            let wanted = self.solver.resolve(&each.stand_in.ty);
            let are_inputs_known = wanted.as_function().is_some_and(|function| {
                function.parameters.iter().all(|parameter| !self.is_undetermined(&parameter.ty))
            });
            let is_ready = match readiness {
                Readiness::OneMeaningFits => match self.fitting(each.name, each.is_argument, &wanted)?.as_slice() {
                    [] => true,
                    [only] => are_inputs_known || !only.has_implicits(),
                    _ => false,
                },
                Readiness::InputsAreKnown => are_inputs_known && waiting.len() == index,
                Readiness::IsFirst => index == 0,
            };
            if is_ready { self.resolve(each)? } else { waiting.push(each) }
        }
        Ok(waiting.len() < count)
    }

    fn resolve(&mut self, Waiting { name, is_argument, span, stand_in, row, .. }: Waiting) -> Outcome<()> {
        let wanted = stand_in.ty.clone();
        let (meaning, frame) = self.in_frame(row, wanted.clone(), |this| match is_argument {
            true => this.implicit_argument(name, &wanted, span),
            false => this.name_by_type(name, &wanted, span).and_then(|typed| this.coerce(typed, &wanted, span)),
        })?;
        if !frame.outer_locals.is_empty() {
            return fail(span, format!("`{name}` is ambiguous here: add a type annotation"));
        }
        self.pending.stand_ins.insert(stand_in, meaning);
        Ok(())
    }
}
