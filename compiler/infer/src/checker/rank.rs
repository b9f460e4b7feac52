//! Which of the meanings that fit is taken.
//!
//! A meaning may have implicit parameters, whose meanings may have their own: a *plan* is that whole tree. In order:
//!
//! 1. A plan without an `@added` or derived function beats one with.
//! 2. The inner scope wins: a local name, the innermost first, then the top level, then the names under `default/`.
//!    Only the first choice of a plan counts. Koka 3.1 has no scope for its own `default/` names, and there a plan that
//!    uses a local name anywhere beats one that does not.
//! 3. The plan with the fewest choices wins, and then the one that starts nearest, in the present module before others.

use tancho_syntax::Name;

use super::Checker;
use super::names::Candidate;
use crate::module::Origin;
use crate::releases::Release;

/// Inner ones come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scope {
    /// How many names were bound after it.
    Local(usize),
    TopLevel,
    Default,
}

/// Less is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub is_added: bool,
    pub scope: Scope,
    pub is_all_global: bool,
    length: usize,
    pub is_default: bool,
    distance: u8,
    /// At a prompt, how many entries came after its own.
    age: usize,
    /// Whether only the name of a module, and not its own qualifier, matches the qualifier that was written.
    is_inexact: bool,
}

#[derive(Clone)]
pub(super) struct Plan<'db> {
    pub candidate: Candidate<'db>,
    pub implicits: Vec<Plan<'db>>,
    pub rank: Rank,
}

impl<'db> Plan<'db> {
    pub fn add(&mut self, implicit: Plan<'db>) {
        self.rank.is_added |= implicit.rank.is_added;
        self.rank.is_all_global &= implicit.rank.is_all_global;
        self.rank.length += 1 + implicit.rank.length;
        self.implicits.push(implicit);
    }
}

fn is_default(name: Name) -> bool {
    name.qualifier.is_some_and(|own| own.split('/').next() == Some("default"))
}

/// The best plan, or else those that tie.
pub(super) fn best(mut plans: Vec<Plan>) -> Result<Plan, Vec<Candidate>> {
    // Beside a program's own `default/` name, those of the library are in that scope too.
    if plans.iter().any(|plan| plan.rank.scope == Scope::Default) {
        let defaults = plans.iter_mut().filter(|plan| plan.rank.is_default && plan.rank.scope == Scope::TopLevel);
        defaults.for_each(|plan| plan.rank.scope = Scope::Default);
    }
    let least = plans.iter().map(|plan| plan.rank).min();
    plans.retain(|plan| Some(plan.rank) == least);
    if plans.len() == 1 { Ok(plans.remove(0)) } else { Err(plans.into_iter().map(|plan| plan.candidate).collect()) }
}

impl Checker<'_> {
    /// The rank of a candidate before its implicit parameters are counted.
    pub(super) fn rank(&self, candidate: &Candidate) -> Rank {
        let distance = candidate.item.map_or(0, |item| match item.module.origin(self.db) {
            _ if item.module == self.module => 1,
            _ if self.is_core(item) => 4,
            Origin::Library => 3,
            Origin::User => 2,
        });
        let is_default = is_default(candidate.name);
        let scope = match (candidate.item, &candidate.var) {
            (None, Some(var)) => Scope::Local(self.locals.age(var)),
            (Some(item), _) if is_default && (self.release == Release::Koka32 || !self.is_core(item)) => Scope::Default,
            _ => Scope::TopLevel,
        };
        Rank {
            is_added: candidate.item.map_or(candidate.derived().is_some(), |item| item.is_added),
            scope,
            is_all_global: !candidate.is_local(),
            length: 0,
            is_default,
            distance,
            age: candidate.item.map_or(0, |item| self.values.age(item)),
            is_inexact: !candidate.is_exact,
        }
    }
}
