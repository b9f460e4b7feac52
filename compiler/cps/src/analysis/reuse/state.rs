//! What is known of the variables at one point of a body.

use tancho_core::{Constructor, Expr, Var};

use super::{Cell, Unique};
use crate::analysis::ByAddress;

/// A use of a variable that hands its value over, or a constructor that takes a cell.
pub(super) type Site<'core> = ByAddress<'core, Expr>;

/// The default is that of a *shared* variable, which may be used freely and is never overwritten.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Facts<'core> {
    pub unique: Unique,
    /// What a match has shown its own cell to be, with the names of the fields. Nothing else points to that cell, whatever
    /// has become of the fields.
    pub cell: Option<(&'core Constructor, &'core [Var])>,
    /// Why it may no longer be used: its spine may have been overwritten.
    pub taken: Option<Site<'core>>,
}

impl<'core> Facts<'core> {
    fn meet(self, other: Facts<'core>) -> Facts<'core> {
        let cells = self.cell.zip(other.cell).filter(|(own, other)| own.0 == other.0);
        Facts {
            unique: self.unique & other.unique,
            cell: cells.map(|(own, other)| (own.0, if own.1 == other.1 { own.1 } else { &[] })),
            taken: self.taken.or(other.taken),
        }
    }
}

/// It leaves out the shared variables.
#[derive(Clone, Default, PartialEq)]
pub(super) struct State<'core>(Vec<(&'core Var, Facts<'core>)>);

impl<'core> State<'core> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn of(&self, var: &Var) -> Facts<'core> {
        self.0.iter().find(|(own, _)| *own == var).map_or(Facts::default(), |(_, facts)| *facts)
    }

    pub fn set(&mut self, var: &'core Var, facts: Facts<'core>) {
        match (self.0.iter().position(|(own, _)| *own == var), facts == Facts::default()) {
            (Some(index), true) => _ = self.0.remove(index),
            (Some(index), false) => self.0[index].1 = facts,
            (None, true) => {}
            (None, false) => self.0.push((var, facts)),
        }
    }

    pub fn bind(&mut self, var: &'core Var, unique: Unique) {
        self.set(var, Facts { unique, ..Facts::default() });
    }

    /// Gives up the variables that pass the test: they are shared from now on, or else were `taken` there.
    pub fn disown(&mut self, test: impl Fn(&Var) -> bool, taken: Option<Site<'core>>) {
        for (_, facts) in self.0.iter_mut().filter(|(var, _)| test(var)) {
            *facts = Facts { taken: facts.taken.or(taken), ..Facts::default() };
        }
        self.0.retain(|(_, facts)| *facts != Facts::default());
    }

    /// The cells of this constructor that are free to take, the latest last.
    pub fn cells(&self, constructor: &Constructor) -> impl Iterator<Item = Cell<'core>> {
        self.0.iter().filter_map(move |(var, facts)| {
            facts.cell.filter(|(own, _)| *own == constructor).map(|(_, fields)| Cell { var, fields })
        })
    }

    /// Keeps what also holds on another path. Gives whether that is less.
    pub fn meet(&mut self, other: &State<'core>) -> bool {
        let before = self.clone();
        for (var, _) in before.0.iter().chain(&other.0) {
            self.set(var, before.of(var).meet(other.of(var)));
        }
        *self != before
    }
}
