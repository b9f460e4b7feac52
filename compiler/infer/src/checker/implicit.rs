//! Choosing the meaning of a name by its expected type alone, as for an implicit parameter.
//!
//! A meaning may have implicit parameters of its own, so this is a search. [`super::rank`] orders what it finds.

use std::cmp::Ordering;

use tancho_core::Expr;
use tancho_core::types::{Parameter, Shape, Type, builtin};
use tancho_syntax::{Diagnostic, Name, Span, Symbol};

use super::names::Candidate;
use super::rank::{Plan, Rank, Scope, best};
use super::{Checker, Typed};
use crate::trace::Cause;
use crate::{Failure, Outcome};

const LONGEST_CHAIN: usize = 100;
/// The most candidates that one search may try.
const MOST_TRIALS: usize = 100_000;

/// Why a name has no one meaning at a type.
pub(super) enum Miss<'db> {
    /// These candidates fit equally well. There may be none.
    Undecided {
        name: Name,
        wanted: String,
        tied: Vec<Candidate<'db>>,
    },
    Limit,
    Failed(Failure),
}

#[derive(Default)]
pub(super) struct Search {
    /// What is being looked for, outermost first: the name and the types of the parameters.
    chain: Vec<(Symbol, Vec<Type>)>,
    trials: usize,
}

impl Search {
    /// One for what a call of `==` needs.
    pub fn for_equality() -> Search {
        Search { chain: vec![(Symbol::new("=="), Vec::new())], trials: 0 }
    }

    pub fn for_call_of(name: Name) -> Search {
        if name.stem == "==" { Search::for_equality() } else { Search::default() }
    }

    pub fn is_for_equality(&self) -> bool {
        self.chain.iter().any(|(name, _)| *name == "==")
    }
}

/// A lazy constructor without fields is a function, so that each use has a thunk of its own. Naming it calls it.
fn is_lazy_constant(candidate: &Candidate) -> bool {
    candidate.name.is_constructor()
        && candidate.ty.as_forall().1.as_function().is_some_and(|function| function.parameters.is_empty())
}

impl<'db> Checker<'db> {
    pub(super) fn implicit_argument(&mut self, name: Name, wanted: &Type, span: Span) -> Outcome<Expr> {
        if self.may_defer(name) && self.is_undetermined(wanted) {
            return self.deferred_value(name, true, wanted, span);
        }
        let is_for_equality = self.is_for_equality(name, span);
        let search = &mut if is_for_equality { Search::for_equality() } else { Search::default() };
        let plan = self.search_implicit(name, wanted, search).map_err(|miss| match miss {
            Miss::Undecided { tied, .. } if is_for_equality && tied.is_empty() => self.missing_equality(wanted, span),
            miss => self.missed(miss, true, span),
        })?;
        self.mention(&plan.candidate, span);
        let typed = self.chosen_value(&plan.candidate, wanted, span)?;
        let typed = self.called_if_constant(typed, wanted, span)?;
        self.coerce(typed, wanted, span)
    }

    /// The library's generic `==` needs a `cmp`, of type `order`. The user wrote `==`, so the error names that.
    fn missing_equality(&mut self, order: &Type, span: Span) -> Failure {
        let inputs = order.as_function().map(|function| function.parameters.clone()).unwrap_or_default();
        let [wanted] = self.show([&Type::function(inputs, builtin::total(), builtin::bool())]);
        self.missed(Miss::Undecided { name: Name::plain("=="), wanted, tied: Vec::new() }, true, span)
    }

    fn chosen_value(&mut self, chosen: &Candidate<'db>, wanted: &Type, span: Span) -> Outcome<Typed> {
        match chosen.derived() {
            Some(operation) => self.derived_value(operation, wanted, span),
            None => self.refer(chosen, span),
        }
    }

    /// A function whose parameters are all implicit stands for its result.
    fn constant_result(&mut self, ty: &Type, wanted: &Type) -> bool {
        let is_constant = ty
            .as_forall()
            .1
            .as_function()
            .is_some_and(|each| !each.parameters.is_empty() && each.parameters.iter().all(Parameter::is_implicit));
        is_constant && !matches!(*self.solver.resolve(wanted), Shape::Function(_) | Shape::Forall(..))
    }

    fn called_if_constant(&mut self, typed: Typed, wanted: &Type, span: Span) -> Outcome<Typed> {
        match self.constant_result(&typed.ty, wanted) {
            true => self.apply(typed, Cause::Application, Vec::new(), wanted, span),
            false => Ok(typed),
        }
    }

    /// The meaning of a name that is not called.
    pub(super) fn name_by_type(&mut self, name: Name, expected: &Type, span: Span) -> Outcome<Typed> {
        let mut candidates = self.candidates(name, span)?;
        if candidates.len() > 1 && self.may_defer(name) && self.is_undetermined(expected) {
            return Ok(Typed::new(self.deferred_value(name, false, expected, span)?, expected.clone()));
        }
        let is_function = |candidate: &Candidate| candidate.ty.as_forall().1.as_function().is_some();
        if matches!(*self.solver.resolve(expected), Shape::Unknown(_))
            && !candidates.iter().any(Candidate::is_local)
            && !candidates.iter().all(is_function)
        {
            candidates.retain(|candidate| !is_function(candidate));
        }
        let chosen = match candidates.as_slice() {
            [only] => only.clone(),
            _ => match self.search(name, candidates.clone(), expected, &mut Search::default()) {
                Ok(plan) => plan.candidate,
                Err(Miss::Undecided { name: missing, wanted, tied }) if missing == name && tied.is_empty() => {
                    let error = Diagnostic::new(span, format!("no definition of `{name}` has type `{wanted}`"));
                    return Err(self.with_candidates(error, &candidates));
                }
                Err(miss) => return Err(self.missed(miss, false, span)),
            },
        };
        self.note_use(&chosen, span);
        let typed = self.chosen_value(&chosen, expected, span)?;
        if is_lazy_constant(&chosen) && self.solver.resolve(expected).as_function().is_none() {
            self.apply(typed, Cause::Application, Vec::new(), expected, span)
        } else if matches!(*self.solver.resolve(expected), Shape::Unknown(_)) {
            Ok(typed)
        } else {
            self.called_if_constant(typed, expected, span)
        }
    }

    pub(super) fn missed(&mut self, miss: Miss<'db>, is_implicit: bool, span: Span) -> Failure {
        match miss {
            Miss::Failed(failure) => failure,
            Miss::Limit => {
                let limits =
                    format!("a search tries at most {MOST_TRIALS} candidates, in chains of at most {LONGEST_CHAIN}");
                Diagnostic::new(span, "the search for an implicit parameter here is too large").with_note(limits).into()
            }
            Miss::Undecided { name, wanted, tied } if tied.is_empty() => {
                let error =
                    Diagnostic::new(span, format!("this needs an implicit `{name} : {wanted}`, and none is defined"));
                let own = format!("define one, as in `my/{name}`, or give the function around a parameter `?{name}`");
                error.with_note(self.missing_import(name, &wanted).unwrap_or(own)).into()
            }
            Miss::Undecided { name, wanted, tied } => {
                let what = if is_implicit { "the implicit parameter " } else { "" };
                self.ambiguous(format!("{what}`{name} : {wanted}` is ambiguous"), &tied, span)
            }
        }
    }

    fn search_implicit(&mut self, name: Name, wanted: &Type, search: &mut Search) -> Result<Plan<'db>, Miss<'db>> {
        let name = Name::from(name.stem);
        let candidates = self.meanings(name, true).map_err(Miss::Failed)?;
        self.search(name, candidates, wanted, search)
    }

    fn search(
        &mut self,
        name: Name,
        mut candidates: Vec<Candidate<'db>>,
        wanted: &Type,
        search: &mut Search,
    ) -> Result<Plan<'db>, Miss<'db>> {
        let known = self.solver.zonk(wanted).without_aliases();
        let inputs = known.as_function().map_or_else(
            || vec![known.clone()],
            |function| function.parameters.iter().map(|each| each.ty.clone()).collect(),
        );
        let is_vague =
            |inputs: &[Type]| !inputs.is_empty() && inputs.iter().all(|input| matches!(**input, Shape::Unknown(_)));
        let goal = (name.stem, inputs);
        if search.chain.len() == LONGEST_CHAIN {
            return Err(Miss::Limit);
        }
        // Going round in a circle, or taking an unknown type apart for ever, finds nothing.
        if search.chain.contains(&goal)
            || (is_vague(&goal.1) && search.chain.iter().any(|(_, inputs)| is_vague(inputs)))
        {
            candidates.retain(|candidate| !candidate.has_implicits());
        }
        candidates.retain(|candidate| {
            goal.1
                .first()
                .filter(|_| known.as_function().is_some())
                .is_none_or(|first| self.may_take(&candidate.ty, first))
        });
        let mut candidates: Vec<(Rank, Candidate)> =
            candidates.into_iter().map(|each| (self.rank(&each), each)).collect();
        candidates.sort_by_key(|(rank, candidate)| (rank.scope == Scope::Default, candidate.has_implicits()));
        let may_find_local = self.locals.has_implicits && !is_vague(&goal.1);
        search.chain.push(goal);
        let (mut plans, mut deepest) = (Vec::<Plan>::new(), None);
        for (rank, candidate) in candidates {
            let is_shorter = |plan: &Plan| {
                plan.implicits.is_empty() && candidate.has_implicits() && !(may_find_local && plan.rank.is_all_global)
            };
            let wins = |plan: &Plan| match (plan.rank.is_added, plan.rank.scope).cmp(&(rank.is_added, rank.scope)) {
                Ordering::Equal => is_shorter(plan),
                // A `default/` of the library may turn out to be in the same scope.
                Ordering::Less => !plan.rank.is_default,
                Ordering::Greater => false,
            };
            if plans.iter().any(wins) {
                continue;
            }
            search.trials += 1;
            if search.trials > MOST_TRIALS {
                return Err(Miss::Limit);
            }
            match self.trial(|this| this.needs(&candidate, wanted).map(|needed| this.plan(candidate, &needed, search)))
            {
                Some(Ok(plan)) => plans.push(plan),
                Some(Err(miss @ Miss::Undecided { .. })) => deepest = deepest.or(Some(miss)),
                Some(Err(miss)) => return Err(miss),
                None => {}
            }
        }
        if plans.is_empty()
            && let Some(candidate) = self.last_resort(name, wanted, search)
        {
            let plan =
                self.trial(|this| this.needs(&candidate, wanted).map(|needed| this.plan(candidate, &needed, search)));
            plans.extend(plan.and_then(Result::ok));
        }
        search.chain.pop();
        best(plans).map_err(|tied| match deepest {
            Some(miss) if tied.is_empty() && matches!(&miss, Miss::Undecided { name: inner, .. } if *inner == name) => {
                miss
            }
            _ => Miss::Undecided { name, wanted: self.show([wanted]).concat(), tied },
        })
    }

    /// Fits a candidate to a type, and gives the implicit parameters that it then lacks.
    pub(super) fn needs(&mut self, candidate: &Candidate, wanted: &Type) -> Option<Vec<Parameter>> {
        if self.constant_result(&candidate.ty, wanted) {
            let ty = candidate.ty.instantiate(&self.solver.instantiate(candidate.ty.as_forall().0));
            let function = ty.as_function()?;
            return self.solver.attempt(&function.result, wanted).ok().map(|()| function.parameters.clone());
        }
        Some(self.fit(&candidate.ty, false, wanted).ok()?.implicits().cloned().collect())
    }

    /// Finds the implicit parameters of a candidate. Each may tell more of the types of the next.
    pub(super) fn plan(
        &mut self,
        candidate: Candidate<'db>,
        needed: &[Parameter],
        search: &mut Search,
    ) -> Result<Plan<'db>, Miss<'db>> {
        let mut plan = Plan { rank: self.rank(&candidate), candidate, implicits: Vec::new() };
        for parameter in needed {
            let Some(name) = parameter.name else { continue };
            let found = self.search_implicit(name, &parameter.ty, search)?;
            self.replay(&found, &parameter.ty);
            plan.add(found);
        }
        Ok(plan)
    }

    fn replay(&mut self, plan: &Plan, wanted: &Type) {
        let needed = self.needs(&plan.candidate, wanted).unwrap_or_default();
        plan.implicits.iter().zip(needed).for_each(|(inner, parameter)| self.replay(inner, &parameter.ty));
    }
}
