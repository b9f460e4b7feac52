//! Whether a recursive function gets `div`. As in Koka, it does not if some order of its parameters goes down in
//! each recursive call, where a part that a pattern takes from inductive data is less than the whole.

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::{Expr, Var};
use tancho_syntax::{Name, Span};

use super::Checker;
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
    pub(super) fn watching_recursion(
        &mut self,
        callee: Option<(Name, Callee)>,
        parameters: &[Var],
        check: impl FnOnce(&mut Self) -> Outcome<Expr>,
    ) -> Outcome<Expr> {
        let Some((name, callee)) = callee else { return check(self) };
        let own_size =
            |parameter: &Var| (parameter.clone(), Size { parameter: parameter.clone(), change: Change::Same });
        self.termination.sizes.extend(parameters.iter().map(own_size));
        self.termination.watched.push(Watched { callee, parameters: parameters.to_vec(), calls: Vec::new() });
        let body = check(self);
        let watched = self.termination.watched.pop().expect("it was just pushed");
        if let (Some(span), Ok(_)) = (unexplained_call(watched.calls), &body) {
            self.diverge(Cause::Recursion(name), span)?;
        }
        body
    }

    pub(super) fn was_recursive(&self, function: &Var) -> bool {
        self.termination.recursive.contains(function)
    }

    pub(super) fn size_of(&self, expr: &Expr) -> Option<Size> {
        match expr.erased() {
            Expr::Var(var) => self.termination.sizes.get(var).cloned(),
            Expr::Apply(function, _) => {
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
                Some(Expr::Apply(function, _)) if is_pretence(function) => Change::Less,
                argument => argument
                    .and_then(|each| self.size_of(each))
                    .filter(|size| size.parameter == *parameter)
                    .map_or(Change::Unknown, |size| size.change),
            }
        });
        let changes = changes.collect();
        self.termination.watched[index].calls.push((changes, span));
        if let Callee::Local(var) = callee {
            self.termination.recursive.insert(var);
        }
    }
}

fn is_pretence(function: &Expr) -> bool {
    matches!(function.erased(), Expr::Global(global) if global.name.module == "std/core/undiv" && global.name.name.stem == "pretend-decreasing")
}
