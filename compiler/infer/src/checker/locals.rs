//! The names that a function binds.

use std::sync::Arc;

use tancho_core::Var;
use tancho_syntax::{Name, Symbol};

use crate::scope::qualifies;

#[derive(Clone)]
pub(super) struct Local {
    pub name: Name,
    pub var: Var,
    /// Whether its definition has an error.
    pub has_failed: bool,
    depth: usize,
}

#[derive(Clone, Default)]
pub(super) struct Locals {
    /// A plain name hides all others with its stem. Qualified and implicit names overload it.
    by_stem: im::GenericHashMap<Symbol, Arc<Vec<Local>>, rustc_hash::FxBuildHasher, im::shared_ptr::DefaultSharedPtr>,
    pub has_implicits: bool,
    /// Grows with each name, but the implicit parameters of a function share one.
    pub depth: usize,
}

impl Locals {
    pub fn bind(&mut self, name: Name, var: Var) {
        self.add(name, var, false);
    }

    pub fn add(&mut self, name: Name, var: Var, has_failed: bool) {
        let earlier = self.by_stem.get(&name.stem).filter(|_| !name.is_plain());
        let mut overloads: Vec<Local> =
            earlier.iter().flat_map(|all| all.iter()).filter(|other| other.name != name).cloned().collect();
        self.depth += usize::from(!name.is_implicit);
        overloads.push(Local { name, var, has_failed, depth: self.depth });
        self.has_implicits |= name.is_implicit;
        self.by_stem.insert(name.stem, Arc::new(overloads));
    }

    pub fn stems(&self) -> impl Iterator<Item = Symbol> {
        self.by_stem.keys().copied()
    }

    /// Innermost first.
    pub fn all(&self) -> impl Iterator<Item = &Local> {
        let mut all: Vec<&Local> = self.by_stem.values().flat_map(|overloads| overloads.iter()).collect();
        all.sort_by_key(|local| std::cmp::Reverse(local.depth));
        all.into_iter()
    }

    pub fn matching(&self, name: Name) -> impl Iterator<Item = &Local> {
        let overloads = self.by_stem.get(&name.stem).into_iter().flat_map(|all| all.iter());
        overloads.filter(move |local| {
            qualifies(name.qualifier, &[], local.name.qualifier) && (local.name.is_implicit || !name.is_implicit)
        })
    }

    /// How far out a variable is bound.
    pub fn age(&self, var: &Var) -> usize {
        self.matching(var.name.into()).find(|local| local.var == *var).map_or(0, |local| self.depth - local.depth)
    }

    /// The variable that a name can only mean.
    pub fn plain(&self, name: Name) -> Option<&Var> {
        let mut matching = self.matching(name);
        let only = matching.next().filter(|local| local.name.is_plain() && matching.next().is_none());
        only.filter(|local| !local.has_failed).map(|local| &local.var)
    }
}
