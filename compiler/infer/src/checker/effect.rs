//! The effect of the function being checked.
//!
//! A function's body gets a fresh row, to which each call adds its labels. Only at the end does that row meet the
//! annotation, so an error can say where the unwanted label arose. The `local` labels of `var`s are kept beside the
//! row: every call is then as if masked from them.

use tancho_core::types::{Shape, Sort, Type, builtin};
use tancho_core::{Expr, Var};
use tancho_syntax::{Name, Span};

use super::Checker;
use crate::Outcome;
use crate::escape::{knots, may_hold_function};
use crate::trace::{Cause, Site};
use crate::unify::is_local;

pub(super) struct Frame {
    pub row: Type,
    pub result: Type,
    /// Made at the first `return`.
    pub return_label: Option<Var>,
    /// The scope of this function's `var`s, while one is open.
    pub heap: Option<Type>,
    /// The `local` labels of other functions' `var`s that this one uses.
    pub outer_locals: Vec<Type>,
    /// The content of each of its own `var`s that is read anywhere.
    variable_reads: Vec<(Type, Span)>,
    /// Its first call in the body of the trace.
    pub first_call: usize,
    /// The calls so far that have a label, or an effect that is not known.
    pub effectful_calls: usize,
}

/// A read of a reference, which may loop if the reference can hold a function that reads it.
pub(super) struct HeapRead {
    pub reference: Type,
    pub row: Type,
    pub span: Span,
    pub definition: Name,
    /// Its body in the trace of that definition.
    pub body: usize,
}

pub(super) fn is_state(label: &Type) -> bool {
    ["alloc", "read", "write"].iter().any(|name| builtin::is(label, name))
}

impl Checker<'_> {
    pub(super) fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("every expression is checked in a frame")
    }

    /// Checks the body of a function, of a clause or of a top-level value.
    pub(super) fn in_frame(
        &mut self,
        row: Type,
        result: Type,
        check: impl FnOnce(&mut Self) -> Outcome<Expr>,
    ) -> Outcome<(Expr, Frame)> {
        let (first_call, hole) = (self.trace.body().calls.len(), self.hole.take());
        let (outer_locals, variable_reads) = Default::default();
        self.frames.push(Frame {
            row,
            result,
            return_label: None,
            heap: None,
            outer_locals,
            variable_reads,
            first_call,
            effectful_calls: 0,
        });
        let body = self.scoped(check).and_then(|body| self.settle_variable_reads(&body).map(|()| body));
        let frame = self.frames.pop().expect("it was just pushed");
        self.hole = hole;
        let Some(label) = frame.return_label.clone() else { return Ok((body?, frame)) };
        let returned = Var::temporary(frame.result.clone());
        Ok((Expr::join(label, vec![returned.clone()], Expr::Var(returned), body?), frame))
    }

    /// Checks a function body under a fresh row, and then fits that row to `effect`. `limit` is where that is written.
    pub(super) fn with_effect(
        &mut self,
        effect: &Type,
        result: &Type,
        limit: Span,
        check: impl FnOnce(&mut Self) -> Outcome<Expr>,
    ) -> Outcome<Expr> {
        let (body, frame) = self.deeper(|this| {
            let row = this.solver.fresh(Sort::Row);
            this.in_frame(row, result.clone(), check)
        })?;
        let (labels, tail) = self.solver.flatten(&frame.row);
        let tail = tail.unwrap_or_else(|| self.solver.fresh(Sort::Row));
        let row = |labels: Vec<Type>| Type::row([frame.outer_locals.clone(), labels].concat(), Some(tail.clone()));
        // The heap of `mask<read>` looks private only because the function around has yet to say which it is.
        let masked: Vec<Type> = self.masked_heaps.iter().map(|heap| self.solver.resolve(heap)).collect();
        let mut heaps = labels.iter().filter(|label| is_state(label)).flat_map(|label| label.arguments());
        if !self.frames.is_empty()
            && heaps.any(|heap| masked.contains(&self.solver.resolve(heap)))
            && self.solver.attempt(&row(labels.clone()), effect).is_ok()
        {
            return Ok(body);
        }
        let found = row(self.isolate(labels));
        match self.solver.attempt(&found, effect) {
            Ok(()) => Ok(body),
            Err(mismatch) => Err(self.forbidden_effect(mismatch, &frame, &found, effect, limit)),
        }
    }

    /// Drops the labels of each heap that nothing outside the function can know.
    fn isolate(&mut self, mut labels: Vec<Type>) -> Vec<Type> {
        let others: Vec<Type> =
            labels.iter().filter(|label| !is_state(label)).map(|label| self.solver.zonk(label)).collect();
        labels.retain(|label| {
            let Some(heap) =
                label.arguments().first().filter(|_| is_state(label)).map(|heap| self.solver.resolve(heap))
            else {
                return true;
            };
            let is_private =
                matches!(*heap, Shape::Unknown(unknown) if self.solver.level_of(unknown) > self.solver.level);
            let is_kept = !is_private || others.iter().any(|other| other.any(&mut |part| *part == heap));
            self.isolated_heaps.extend((!is_kept).then_some(heap));
            is_kept
        });
        labels
    }

    /// Adds the effect of a call to the frame. A closed effect is opened (rule OPEN), and then this gives true.
    pub(super) fn perform(&mut self, site: Site) -> Outcome<bool> {
        let (effect, span) = (site.declared.clone(), site.span);
        let (labels, tail) = self.solver.flatten(&effect);
        if !labels.is_empty() || tail.is_some() {
            self.trace.body().calls.push(Site { found: labels.clone(), ..site });
        }
        let (locals, labels): (Vec<Type>, Vec<Type>) = labels.into_iter().partition(is_local);
        locals.into_iter().for_each(|label| _ = self.use_local(label));
        if labels.is_empty() && tail.is_none() {
            return Ok(false);
        }
        self.frame().effectful_calls += 1;
        let is_closed = tail.is_none();
        let needed = Type::row(labels, Some(tail.unwrap_or_else(|| self.solver.fresh(Sort::Row))));
        let row = self.frame().row.clone();
        match self.solver.attempt(&needed, &row) {
            Ok(()) => Ok(is_closed),
            Err(mismatch) => Err(self.conflicting_effect(mismatch, &effect, span)),
        }
    }

    pub(super) fn diverge(&mut self, cause: Cause, span: Span) -> Outcome<()> {
        self.perform(Site::new(span, cause, Type::row(vec![builtin::div()], None))).map(drop)
    }

    /// Whether the label is new to the frame, and that of another function's `var`s.
    pub(super) fn use_local(&mut self, label: Type) -> bool {
        // An annotation such as `local<_>` leaves the scope open, so it may as well be one that is already in use.
        let frame = self.frame();
        let own = frame.heap.iter().map(|heap| builtin::opaque("local", vec![heap.clone()]));
        if let Some(known) = own.chain(frame.outer_locals.iter().cloned()).next()
            && self.solver.zonk(&label).has_unknowns()
        {
            self.solver.attempt(&label, &known).ok();
        }
        let label = self.solver.zonk(&label);
        let frame = self.frame();
        let is_new = frame.heap.as_ref() != label.arguments().first() && !frame.outer_locals.contains(&label);
        frame.outer_locals.extend(is_new.then_some(label));
        is_new
    }

    pub(super) fn use_variable(&mut self, heap: Type, span: Span) {
        let label = builtin::opaque("local", vec![heap]);
        if self.use_local(label.clone()) {
            self.trace.body().calls.push(Site::new(span, Cause::Variable, Type::row(vec![label], None)));
        }
    }

    pub(super) fn read_variable(&mut self, heap: Type, content: Type, span: Span) {
        let heap = self.solver.resolve(&heap);
        if let Some(owner) = self.frames.iter_mut().rev().find(|frame| frame.heap.as_ref() == Some(&heap)) {
            owner.variable_reads.push((content, span));
        }
        self.use_variable(heap, span);
    }

    /// A `var` that can hold a function that reads that `var` makes recursion. As in Koka, one of polymorphic type is
    /// taken to be such, but an annotation that says otherwise is believed.
    fn settle_variable_reads(&mut self, body: &Expr) -> Outcome<()> {
        let mut knotted: Option<Vec<Var>> = None;
        for (content, span) in std::mem::take(&mut self.frame().variable_reads) {
            let content = self.solver.zonk(&content);
            let is_knot = may_hold_function(&content)
                && (knotted.get_or_insert_with(|| knots(body, &mut |ty| self.solver.zonk(ty))).iter())
                    .any(|var| self.solver.zonk(&var.ty).arguments().get(1) == Some(&content));
            if is_knot || content.any(&mut is_local) {
                self.diverge(Cause::Knot, span)?;
            } else if !self.is_annotated && (content.has_unknowns() || content.has_variables()) {
                self.diverge(Cause::Knot, span).ok();
            }
        }
        Ok(())
    }

    pub(super) fn note_heap_read(&mut self, reference: Type, row: Type, span: Span) {
        self.heap_reads.push(HeapRead { reference, row, span, definition: self.name, body: self.trace.current });
    }

    /// Adds `div` for the knots among the references read since `first`, whose types are now as known as they will be.
    pub(super) fn settle_heap_reads(&mut self, first: usize) -> Outcome<()> {
        for read in self.heap_reads.split_off(first) {
            let site = self.settle_heap_read(&read)?;
            self.trace.bodies[read.body].calls.extend(site);
        }
        Ok(())
    }

    /// Gives the read as a source of `div`, if it is one.
    pub(super) fn settle_heap_read(&mut self, read: &HeapRead) -> Outcome<Option<Site>> {
        let reference = self.solver.zonk(&read.reference).without_aliases();
        let [heap, content] = reference.arguments() else { return Ok(None) };
        let is_knot =
            content.any(&mut |part| builtin::is(part, "read") && part.arguments() == std::slice::from_ref(heap));
        let may_be_knot = !self.is_annotated
            && !self.isolated_heaps.contains(heap)
            && (content.has_unknowns() || content.has_variables());
        if !is_knot && !may_be_knot {
            return Ok(None);
        }
        let needed = Type::row(vec![builtin::div()], Some(self.solver.fresh(Sort::Row)));
        if self.solver.attempt(&needed, &read.row).is_err() && is_knot {
            return crate::fail(
                read.span,
                "this reference can hold a function that reads it, which needs the effect `div`",
            );
        }
        Ok(Some(Site::new(read.span, Cause::Knot, needed)))
    }
}
