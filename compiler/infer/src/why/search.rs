//! The shortest way from a function to a source of one of its labels.
//!
//! The way leads into a callee whose own type has the label, and into an argument whose effects the callee passes on.
//! Rows may repeat a label, so the search counts how many of its copies the handlers on the way take.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;
use tancho_core::types::{Role, Type, TypeName};
use tancho_syntax::{Name, Span};

use crate::module::Module;
use crate::trace::{Cause, Site, Target, Trace, Value};

/// Recursion under a handler would count for ever.
const MOST_HANDLERS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Definition,
    /// The calls of a body, from this one on.
    Calls {
        body: usize,
        first: usize,
    },
    /// The functions that part of a body makes or names.
    Values {
        body: usize,
        within: Span,
    },
}

/// Somewhere to look for a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Goal {
    pub module: Module,
    pub name: Name,
    pub place: Place,
    /// How many copies of the label are handled before one counts.
    pub handled: usize,
}

/// How well the end of a chain explains a label. Less is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Doubt {
    Source,
    /// A type says so, and there is no code to look into.
    Declared,
    /// The callee has the label, perhaps only because it shares its row with other calls.
    Shared,
    /// An annotation says so. The code under it has the label somewhere, but was not seen to let it out.
    Unexplained,
}

/// One link of a chain.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub span: Span,
    pub head: Span,
    pub cause: Cause,
    pub owner: Option<Name>,
}

#[derive(Clone, Copy)]
pub(crate) enum Next {
    /// With the doubt that remains if the goal is not followed.
    Goal(Goal, Doubt),
    End(Doubt),
}

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub link: Option<Link>,
    pub next: Next,
}

/// The best end that `edges` leads to, and of those the one with the fewest links. Each edge comes with its start.
pub(crate) fn shortest(start: Goal, mut edges: impl FnMut(Goal) -> Vec<Edge>) -> Vec<(Goal, Edge)> {
    let mut reached: Vec<(Option<usize>, Goal, Edge)> = Vec::new();
    let (mut queue, mut seen) = (BinaryHeap::new(), FxHashSet::default());
    let (mut from, mut goal, mut length) = (None, start, 0);
    loop {
        if goal.handled <= MOST_HANDLERS && seen.insert(goal) {
            for edge in edges(goal) {
                let doubt = if let Next::End(doubt) = edge.next { doubt } else { Doubt::Source };
                let links = length + usize::from(edge.link.is_some());
                // Each function on the way has the label in its type, and only the last has no better reason.
                let rank = if doubt == Doubt::Unexplained { usize::MAX - links } else { links };
                queue.push(Reverse((doubt, rank, reached.len())));
                reached.push((from, goal, edge));
            }
        }
        let Some(Reverse((_, links, index))) = queue.pop() else { return Vec::new() };
        let Next::Goal(next, _) = reached[index].2.next else {
            let indices = std::iter::successors(Some(index), |index| reached[*index].0);
            let mut path: Vec<(Goal, Edge)> = indices.map(|index| (reached[index].1, reached[index].2)).collect();
            path.reverse();
            return path;
        };
        (from, goal, length) = (Some(index), next, links);
    }
}

pub(crate) fn copies(label: TypeName, row: &Type) -> usize {
    row.without_aliases().as_row().0.iter().filter(|each| each.name() == Some(label)).count()
}

/// The ways on from a goal within its own definition.
pub(crate) fn edges(trace: &Trace, label: TypeName, goal: Goal) -> Vec<Edge> {
    let mut finder = Finder { trace, label, goal, edges: Vec::new() };
    match goal.place {
        Place::Definition => finder.values(0, |_| Some(goal.handled)),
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
            match (value, handled(*span)) {
                (_, None) => {}
                (Value::Named(site), Some(handled)) => self.callee(body, site, handled),
                (Value::Literal(inner), Some(handled)) => {
                    let goal = Goal { place: Place::Calls { body: *inner, first: 0 }, handled, ..self.goal };
                    self.edges.push(Edge { link: None, next: Next::Goal(goal, Doubt::Source) });
                }
            }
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
    }
}
