//! Whether a recursive function gets `div`. As in Koka, it does not if some order of its parameters goes down in
//! each recursive call, where a part that a pattern takes from inductive data is less than the whole.

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::{Expr, Var};
use tancho_syntax::{Name, Span, ast};

use super::Checker;
use super::block::{Binder, wrap};
use super::names::Candidate;
use crate::Outcome;
use crate::trace::Cause;

#[derive(PartialEq)]
pub(super) enum Callee {
    Global,
    Local(Var),
}

#[derive(Clone, Copy, PartialEq)]
enum Change {
    Less,
    Same,
    Unknown,
}

/// How a value compares with a parameter.
#[derive(Clone)]
pub(super) struct Size {
    parameter: Var,
    change: Change,
}

impl Size {
    pub fn of_part(self) -> Size {
        Size { change: Change::Less, ..self }
    }
}

struct Watched {
    callee: Callee,
    parameters: Vec<Var>,
    calls: Vec<(Vec<Change>, Span)>,
    /// For each recursive use, which arguments it gives. The default of any other is evaluated again.
    given: Vec<Vec<bool>>,
}

#[derive(Default)]
pub(super) struct Termination {
    /// The functions whose bodies are being checked.
    watched: Vec<Watched>,
    pub sizes: FxHashMap<Var, Size>,
    recursive: FxHashSet<Var>,
}

/// A call that no order of the parameters shows to go down.
fn unexplained_call(mut calls: Vec<(Vec<Change>, Span)>) -> Option<Span> {
    loop {
        let (first, span) = calls.first()?;
        let decides = |index: &usize| {
            let mut changes = calls.iter().map(|(changes, _)| changes[*index]);
            changes.clone().all(|change| change != Change::Unknown) && changes.any(|change| change == Change::Less)
        };
        let Some(index) = (0..first.len()).find(decides) else {
            return Some(
                calls.iter().find(|(changes, _)| !changes.contains(&Change::Less)).map_or(*span, |(_, span)| *span),
            );
        };
        calls.retain(|(changes, _)| changes[index] != Change::Less);
    }
}

impl Checker<'_> {
    /// Checks a function: first its parameters with their defaults, and then its body.
    pub(super) fn watching_recursion(
        &mut self,
        callee: Option<(Name, Callee)>,
        written: &[ast::Parameter],
        parameters: impl FnOnce(&mut Self) -> Outcome<(Vec<Var>, Vec<Binder>)>,
        body: impl FnOnce(&mut Self) -> Outcome<Expr>,
    ) -> Outcome<(Vec<Var>, Expr)> {
        let Some((name, callee)) = callee else {
            let (parameters, binders) = parameters(self)?;
            return Ok((parameters, wrap(binders, body(self)?)));
        };
        let index = self.termination.watched.len();
        let watched = Watched { callee, parameters: Vec::new(), calls: Vec::new(), given: Vec::new() };
        let mut in_defaults = Vec::new();
        self.termination.watched.push(watched);
        let checked = parameters(self).and_then(|(parameters, binders)| {
            let own_size =
                |parameter: &Var| (parameter.clone(), Size { parameter: parameter.clone(), change: Change::Same });
            self.termination.sizes.extend(parameters.iter().map(own_size));
            let watched = &mut self.termination.watched[index];
            in_defaults.extend(watched.calls.drain(..).map(|(_, span)| span));
            watched.parameters = parameters.clone();
            Ok((parameters, wrap(binders, body(self)?)))
        });
        let watched = self.termination.watched.pop().expect("it was just pushed");
        let may_repeat = |call: &Span| {
            let has_call = |default: &ast::Expr| default.span.range().contains(&call.range().start);
            let place = written.iter().position(|parameter| parameter.default.as_ref().is_some_and(has_call));
            place.is_none_or(|place| watched.given.iter().any(|given| given.get(place) != Some(&true)))
        };
        let unexplained = in_defaults.into_iter().find(may_repeat).or_else(|| unexplained_call(watched.calls));
        if let (Some(span), Ok(_)) = (unexplained, &checked) {
            self.diverge(Cause::Recursion(name), span)?;
        }
        checked
    }

    pub(super) fn was_recursive(&self, function: &Var) -> bool {
        self.termination.recursive.contains(function)
    }

    pub(super) fn size_of(&self, expr: &Expr) -> Option<Size> {
        match expr.erased() {
            Expr::Var(var) => self.termination.sizes.get(var).cloned(),
            Expr::Apply(function, ..) => {
                self.termination.sizes.get(function.as_var()?).filter(|size| size.change == Change::Less).cloned()
            }
            _ => None,
        }
    }

    /// Records a use of `candidate`, if it is being defined. A use that is no call has no arguments.
    pub(super) fn note_recursion(&mut self, candidate: &Candidate, arguments: &[Expr], span: Span) {
        let callee = match (candidate.item, &candidate.var) {
            (Some(item), _) if item.module == self.module && item.name == self.name => Callee::Global,
            (None, Some(var)) => Callee::Local(var.clone()),
            _ => return,
        };
        let Some(index) = self.termination.watched.iter().rposition(|watched| watched.callee == callee) else { return };
        let changes = self.termination.watched[index].parameters.iter().enumerate().map(|(place, parameter)| {
            match arguments.get(place).map(Expr::erased) {
                Some(Expr::Apply(function, ..)) if is_pretence(function) => Change::Less,
                argument => argument
                    .and_then(|each| self.size_of(each))
                    .filter(|size| size.parameter == *parameter)
                    .map_or(Change::Unknown, |size| size.change),
            }
        });
        let changes = changes.collect();
        let watched = &mut self.termination.watched[index];
        watched.calls.push((changes, span));
        watched.given.push(arguments.iter().map(|argument| !is_omitted(argument)).collect());
        if let Callee::Local(var) = callee {
            self.termination.recursive.insert(var);
        }
    }
}

fn is_omitted(argument: &Expr) -> bool {
    matches!(argument.erased(), Expr::Construct(construct) if construct.constructor.name == "@Omitted")
}

fn is_pretence(function: &Expr) -> bool {
    matches!(function.erased(), Expr::Global(global) if global.name.module == "std/core/undiv" && global.name.name.stem == "pretend-decreasing")
}
