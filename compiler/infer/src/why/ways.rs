//! The ways on from a place, within one definition.
//!
//! The way leads into a callee whose own type has the label, and into an argument whose effects the callee passes on.
//! Rows may repeat a label, so the search counts how many of its copies the handlers on the way take.
//! Failing those, it leads from a call of a stored function back to where that may have been made.

use rustc_hash::FxHashSet;
use tancho_core::types::{Role, Type, TypeName};
use tancho_syntax::{Name, Span};

use super::search::{Doubt, Edge, Goal, Link, Next, Place};
use crate::module::Module;
use crate::trace::{Body, Cause, Site, Supplier, Target, Trace, Value};

const EVERYWHERE: Span = Span { start: 0, end: u32::MAX };

pub(crate) fn copies(label: TypeName, row: &Type) -> usize {
    row.without_aliases().as_row().0.iter().filter(|each| each.name() == Some(label)).count()
}

pub(crate) fn edges(trace: &Trace, label: TypeName, goal: Goal) -> Vec<Edge> {
    let mut finder = Finder { trace, label, goal, edges: Vec::new() };
    match goal.place {
        Place::Definition => {
            finder.values(0, |_| Some(goal.handled));
            finder.look_into(None, 0, EVERYWHERE, goal.handled);
        }
        Place::Stored { body, within } => finder.stored(body, within),
        Place::Held => {
            let is_function = trace.bodies.get(1).is_some_and(|body| body.owner == Some(goal.name));
            finder.stored(usize::from(is_function), EVERYWHERE);
        }
        Place::Values { body, within } => finder.values(body, |span| within.covers(span).then_some(goal.handled)),
        Place::Calls { body, first } => {
            trace.bodies[body].calls.iter().skip(first).for_each(|site| finder.call(body, site))
        }
    }
    finder.edges
}

struct Finder<'trace> {
    trace: &'trace Trace,
    label: TypeName,
    goal: Goal,
    edges: Vec<Edge>,
}

impl Finder<'_> {
    /// `handled` tells which values of the body matter, and how many copies of the label each loses.
    fn values(&mut self, body: usize, handled: impl Fn(Span) -> Option<usize>) {
        for (span, value) in &self.trace.bodies[body].values {
            if let Some(handled) = handled(*span) {
                self.value(body, value, handled);
            }
        }
    }

    fn value(&mut self, body: usize, value: &Value, handled: usize) {
        match value {
            Value::Named(site) => self.callee(body, site, handled),
            Value::Literal(inner) => {
                let goal = Goal { place: Place::Calls { body: *inner, first: 0 }, handled, ..self.goal };
                self.edges.push(Edge { link: None, next: Next::Goal(goal, Doubt::Source) });
            }
        }
    }

    fn look_into(&mut self, link: Option<Link>, body: usize, within: Span, handled: usize) {
        let goal = Goal { place: Place::Stored { body, within }, handled, ..self.goal };
        self.edges.push(Edge { link, next: Next::Goal(goal, Doubt::Stored) });
    }

    fn stored(&mut self, body: usize, within: Span) {
        let (trace, handled) = (self.trace, self.goal.handled);
        let Body { owner, calls, values, uses } = &trace.bodies[body];
        let passed = calls.iter().flat_map(|site| &site.arguments).filter(|(_, row)| row.is_some());
        let called: FxHashSet<u32> = passed.map(|(span, _)| span.start).collect();
        for (span, value) in values.iter().filter(|(span, _)| within.covers(*span)) {
            match (value, called.contains(&span.start)) {
                // What is passed to be called is not stored, but its result may be.
                (Value::Literal(inner), true) => self.look_into(None, *inner, EVERYWHERE, handled),
                (Value::Named(_), true) => {}
                // A function with a name is found by its uses.
                (Value::Literal(inner), false) if trace.bodies[*inner].owner != *owner => {}
                (_, false) => self.value(body, value, handled),
            }
        }
        for &(span, name, target) in uses.iter().filter(|(span, ..)| within.covers(*span)) {
            let link = Some(Link { span, head: span, cause: Cause::Taken(name), owner: *owner });
            let held = |module: Module, name: Name| Goal { module, name, place: Place::Held, handled };
            match target {
                Target::Item(module, name) => {
                    self.edges.push(Edge { link, next: Next::Goal(held(module, name), Doubt::Stored) })
                }
                Target::Member(_) => {}
                Target::Local(id) => self.local_value(None, id, handled),
            }
        }
    }

    fn local_value(&mut self, link: Option<Link>, id: u32, handled: usize) {
        let supplied = self.trace.suppliers.get(&id).and_then(|supplier| match *supplier {
            Supplier::Matched(body, within) => Some((body, within)),
            Supplier::CallAround(body, literal) => {
                let takes = |site: &&Site| site.arguments.iter().any(|(argument, _)| argument.covers(literal));
                self.trace.bodies[body].calls.iter().find(takes).map(|site| (body, site.span))
            }
        });
        if let Some((body, within)) = self.trace.bindings.get(&id).copied().or(supplied) {
            self.look_into(link, body, within, handled);
        }
    }

    fn call(&mut self, body: usize, site: &Site) {
        let (label, handled) = (self.label, self.goal.handled);
        self.callee(body, site, handled);
        if site.arguments.iter().all(|(_, row)| row.is_none())
            && !site.found.iter().any(|each| each.name() == Some(label))
        {
            return;
        }
        let added = copies(label, &site.declared);
        self.values(body, |span| match site.arguments.iter().find(|(argument, _)| argument.covers(span)) {
            // The callee itself, or an implicit argument.
            None => site.span.covers(span).then_some(handled),
            Some((_, row)) => match copies(label, row.as_ref()?) {
                taken if label.role == Role::Handled => Some((handled + taken).saturating_sub(added)),
                taken => (taken == 0 || added > 0).then_some(0),
            },
        });
    }

    fn callee(&mut self, body: usize, site: &Site, handled: usize) {
        let is_declared = copies(self.label, &site.declared) > handled;
        let is_found = site.found.iter().filter(|each| each.name() == Some(self.label)).count() > handled;
        let link = Link { span: site.span, head: site.head, cause: site.cause, owner: self.trace.bodies[body].owner };
        let mut add = |next: Next| self.edges.push(Edge { link: Some(link), next });
        let definition = |module: Module, name: Name| Goal { module, name, place: Place::Definition, handled };
        match site.cause {
            Cause::Call(_, target) | Cause::Passed(_, target) => match target {
                Target::Item(module, name) if is_declared => add(Next::Goal(definition(module, name), Doubt::Source)),
                Target::Item(..) => {}
                Target::Member(name) => {
                    let doubt = if is_declared { Doubt::Source } else { Doubt::Unexplained };
                    add(Next::Goal(definition(self.goal.module, name), doubt));
                }
                Target::Local(id) => {
                    if let Some(&(body, within)) = self.trace.bindings.get(&id) {
                        let goal = Goal { place: Place::Values { body, within }, handled, ..self.goal };
                        add(Next::Goal(goal, Doubt::Source));
                    }
                    is_declared.then(|| add(Next::End(Doubt::Declared)));
                }
            },
            Cause::Application if is_declared => add(Next::End(Doubt::Declared)),
            _ if is_declared => add(Next::End(Doubt::Source)),
            _ => {}
        }
        if is_found && !is_declared {
            add(Next::End(Doubt::Shared));
        }
        if is_found || is_declared {
            self.stored_callee(body, site, link, handled);
        }
    }

    fn stored_callee(&mut self, body: usize, site: &Site, link: Link, handled: usize) {
        match site.cause {
            Cause::Call(_, Target::Local(id)) | Cause::Passed(_, Target::Local(id)) => {
                self.local_value(Some(link), id, handled)
            }
            Cause::Application => {
                let starts = site.arguments.iter().map(|(argument, _)| argument.start);
                let end = starts.filter(|start| *start > site.span.start).min().unwrap_or(site.span.end);
                self.look_into(Some(link), body, Span { end, ..site.span }, handled);
            }
            _ => {}
        }
    }
}
