//! Which updates of a vector can be plain stores.
//!
//! A `var` *owns* its vector while nothing else knows that vector, and a mark in the vector's handle says so at run time.
//! An update of a marked vector, whose result goes straight back to the `var`, stores in place:
//!
//! ```text
//! val old = v;  if has-index(old, i) then { val new = updated(old, i, x);  v := new }
//! ```
//!
//! Reading the `var` clears the mark, unless the read is a *borrow*: each use of it only looks into the vector, or is such
//! an update, and comes before the `var` can have changed. That is decided by following the order of evaluation, however
//! the terms are nested. A capture would share the vector unseen, so the scope of the `var` must have none.

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::types::builtin;
use tancho_core::{Expr, Primitive, Storage, Var};

use super::{Analysis, ByAddress};

/// How many reads are followed at once, so that a long function takes linear time.
const MOST_READS: usize = 8;

#[derive(Default)]
pub(crate) struct Ownership<'core> {
    /// The `var`s that may own their vector.
    pub owners: FxHashSet<&'core Var>,
    /// Those that start with a new vector, and so own it at once.
    pub makers: FxHashSet<&'core Var>,
    /// The variables that are bound to a borrow.
    pub borrows: FxHashSet<&'core Var>,
    /// The updates whose result goes to this `var`. They assign it themselves, so their `writes` are left out.
    pub updates: FxHashMap<ByAddress<'core, Expr>, &'core Var>,
    pub writes: FxHashSet<ByAddress<'core, Expr>>,
}

/// `val name = owner`.
#[derive(Clone, Copy, PartialEq)]
struct Read<'core> {
    name: &'core Var,
    owner: &'core Var,
}

#[derive(Clone, Copy)]
struct Update<'core> {
    term: &'core Expr,
    of: Read<'core>,
    /// The variable that its result is bound to.
    result: Option<&'core Var>,
}

struct Walk<'a, 'core> {
    owners: &'a FxHashSet<&'core Var>,
    /// For each variable, the number of its uses.
    uses: &'a FxHashMap<&'core Var, usize>,
    /// For each read, how many of those are harmless.
    harmless: FxHashMap<&'core Var, usize>,
    /// The reads whose `var` has not changed since.
    current: Vec<Read<'core>>,
    /// An update since which nothing has happened that could tell whether it was in place.
    pending: Option<Update<'core>>,
    /// Each with its write.
    updates: Vec<(Update<'core>, &'core Expr)>,
}

impl<'core> Analysis<'core> {
    pub(super) fn find_owners(&mut self, body: &'core Expr) {
        let mut owners = FxHashSet::default();
        body.for_each(&mut |expr| match expr {
            Expr::Mutable(var, _, scope) if builtin::is(var.content_type(), "vector") && !self.may_capture(scope) => {
                owners.insert(var);
            }
            _ => {}
        });
        if owners.is_empty() {
            return;
        }
        let mut uses: FxHashMap<&Var, usize> = FxHashMap::default();
        body.for_each(&mut |expr| {
            if let Expr::Var(var) = expr {
                *uses.entry(var).or_default() += 1;
            }
        });
        // A `var` that is passed as a value may be read anywhere.
        owners.retain(|var| !uses.contains_key(var));
        let (harmless, current, pending, updates) = Default::default();
        let mut walk = Walk { owners: &owners, uses: &uses, harmless, current, pending, updates };
        walk.term(body);
        let found = &mut self.ownership;
        found
            .borrows
            .extend(walk.harmless.iter().filter(|(name, count)| uses[*name] == **count).map(|(name, _)| *name));
        for (update, write) in walk.updates.into_iter().filter(|(update, _)| found.borrows.contains(update.of.name)) {
            found.updates.insert(ByAddress(update.term), update.of.owner);
            found.writes.insert(ByAddress(write));
        }
        body.for_each(&mut |expr| {
            if let Expr::Let(made, value, rest) = expr
                && let Expr::Primitive(Primitive::Storage(Storage::VectorFilled), ..) = **value
                && let Expr::Mutable(var, first, _) = first_step(rest)
                && first.as_var() == Some(made)
                && uses[made] == 1
            {
                found.makers.extend(owners.get(var));
            }
        });
        found.owners.extend(owners);
    }
}

impl<'core> Walk<'_, 'core> {
    fn term(&mut self, expr: &'core Expr) {
        match expr {
            _ if expr.is_atom() => {}
            Expr::Let(name, value, body) => {
                self.term(value);
                self.bind(name, value);
                self.term(body);
            }
            Expr::Construct(_) | Expr::Primitive(Primitive::Cast | Primitive::Operator(_), ..) => self.children(expr),
            Expr::Primitive(Primitive::Storage(operation), operands, ..) => {
                self.children(expr);
                self.storage(expr, *operation, &operands[0]);
            }
            Expr::Write(var, value) => {
                self.term(value);
                self.write(expr, var, value);
            }
            Expr::Read(_) | Expr::Mutable(..) | Expr::Jump(..) | Expr::Primitive(Primitive::Runtime(_), ..) => {
                self.pending = None;
                self.children(expr);
                self.pending = None;
            }
            Expr::Case(case) => {
                self.term(&case.scrutinee);
                let (before, mut after) = (self.current.clone(), self.current.clone());
                for branch in case.branches() {
                    (self.current, self.pending) = (before.clone(), None);
                    self.term(branch);
                    after.retain(|read| self.current.contains(read));
                }
                (self.current, self.pending) = (after, None);
            }
            // Any other term may run unknown code, or run its parts later, or more than once.
            _ => {
                expr.for_each_child(|child| {
                    self.forget();
                    self.term(child);
                });
                self.forget();
            }
        }
    }

    fn children(&mut self, expr: &'core Expr) {
        expr.for_each_child(|child| self.term(child));
    }

    fn forget(&mut self) {
        self.current.clear();
        self.pending = None;
    }

    fn bind(&mut self, name: &'core Var, value: &'core Expr) {
        match (value, &mut self.pending) {
            (Expr::Read(owner), _) if self.owners.contains(owner) => {
                self.current.drain(..self.current.len().saturating_sub(MOST_READS - 1));
                self.current.push(Read { name, owner });
            }
            (_, Some(update)) if std::ptr::eq(update.term, value) => update.result = Some(name),
            _ => {}
        }
    }

    fn storage(&mut self, term: &'core Expr, operation: Storage, vector: &Expr) {
        self.pending = None;
        let Some(read) = self.current.iter().copied().find(|read| vector.as_var() == Some(read.name)) else { return };
        match operation {
            Storage::VectorLength | Storage::VectorHasIndex | Storage::VectorElement => {
                *self.harmless.entry(read.name).or_default() += 1
            }
            Storage::VectorUpdated => {
                self.current.retain(|other| other.owner != read.owner);
                self.pending = Some(Update { term, of: read, result: None });
            }
            _ => {}
        }
    }

    fn write(&mut self, write: &'core Expr, var: &Var, value: &Expr) {
        self.current.retain(|read| read.owner != var);
        let Some(update) = self.pending.take().filter(|update| update.of.owner == var) else { return };
        let is_only_use = |result: &Var| value.as_var() == Some(result) && self.uses[result] == 1;
        if std::ptr::eq(update.term, value) || update.result.is_some_and(is_only_use) {
            *self.harmless.entry(update.of.name).or_default() += 1;
            self.updates.push((update, write));
        }
    }
}

/// The term whose evaluation starts first, of those that a `val` binds.
fn first_step(expr: &Expr) -> &Expr {
    if let Expr::Let(_, value, _) = expr { first_step(value) } else { expr }
}
