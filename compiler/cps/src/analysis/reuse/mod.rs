//! Which constructors can take the place of a cell that was matched, as in "FP²: Fully in-Place Functional Programming"
//! (Lorenzen, Leijen and Swierstra, 2023). There are no reference counts to ask, so this proves that a cell is unique.
//!
//! ```text
//! fun bump(xs) match xs { Cons(x, rest) -> Cons(x + 1, bump(rest)); Nil -> Nil }
//! bump(bump(shared))       the inner call allocates, and the outer one only stores `x + 1` in each cell
//! ```
//!
//! The *spine* of a value of a recursive type is its cell, and the spines of its fields of that same type. The value is
//! *unique* if nothing else points into its spine. A new object is unique if those fields are. A function gets a *version*
//! for each way in which its arguments are unique, and the results of all versions are found together, as a greatest fixed
//! point. [`walk`] decides for one version.

mod lending;
mod state;
mod walk;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::types::{Type, TypeName};
use tancho_core::{Constructor, Expr, Program, Test, Var};

use super::{Analysis, ByAddress};

const MOST_VERSIONS_OF_FUNCTION: usize = 4;
/// In terms. A larger function is too costly to compile twice, or to decide at all.
const LARGEST_WITH_VERSIONS: usize = 2000;
const LARGEST_DECIDED: usize = 5000;

/// Bit 0 is set for a unique value. For a tuple, or another type that is not recursive, bit `n + 1` says that of field `n`.
type Unique = u8;
const WHOLE: Unique = 1;
/// What holds of a value without fields, and of a result that never comes.
const ALL: Unique = Unique::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Version(usize);

/// A matched cell that a constructor takes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Cell<'core> {
    pub var: &'core Var,
    /// The names that the match gave its fields, if it is known which match that was.
    pub fields: &'core [Var],
}

/// What was decided for the terms of one body.
#[derive(Default)]
struct Plan<'core> {
    cells: FxHashMap<ByAddress<'core, Expr>, Cell<'core>>,
    /// By the callee's term.
    calls: FxHashMap<ByAddress<'core, Expr>, Version>,
}

struct Summary<'core> {
    function: usize,
    parameters: Vec<Unique>,
    result: Unique,
    callers: Vec<Version>,
    plan: Plan<'core>,
}

#[derive(Default)]
pub(crate) struct Reuse<'core> {
    recursive_types: FxHashSet<TypeName>,
    /// The variables whose objects are made before the program runs.
    literals: FxHashSet<&'core Var>,
    /// The parameters whose spine does not outlive the call in any other place.
    borrowed: FxHashSet<&'core Var>,
    /// The first ones assume nothing, and have the index of their function.
    summaries: Vec<Summary<'core>>,
    /// For each function, its other versions.
    versions: Vec<Vec<Version>>,
    /// The versions that reuse a cell, themselves or in a callee. No other is worth its code.
    useful: FxHashSet<Version>,
    /// The plans of all versions that assume nothing.
    common: Plan<'core>,
    /// Of each function.
    sizes: Vec<usize>,
    /// The versions to decide, with their sizes. The smallest goes first, so a large one waits for its callees to settle.
    pending: BTreeSet<(usize, Version)>,
}

impl<'core> Reuse<'core> {
    pub fn of(analysis: &Analysis<'core>, program: &'core Program) -> Self {
        let mut reuse = Reuse::default();
        if !program.definitions.iter().any(|definition| may_rebuild(&definition.body)) {
            return reuse;
        }
        program.definitions.iter().for_each(|definition| definition.body.for_each(&mut |expr| reuse.survey(expr)));
        reuse.sizes = analysis.functions.iter().map(|function| function.lambda.body.size()).collect();
        reuse.borrowed = lending::borrowed_parameters(analysis, &reuse);
        reuse.versions = vec![Vec::new(); analysis.functions.len()];
        for (index, function) in analysis.functions.iter().enumerate() {
            reuse.add(index, vec![0; function.lambda.parameters.len()]);
        }
        while let Some((size, version)) = reuse.pending.pop_first() {
            let (plan, result) =
                if size <= LARGEST_DECIDED { walk::decide(analysis, &mut reuse, version) } else { Default::default() };
            let summary = &mut reuse.summaries[version.0];
            summary.plan = plan;
            if summary.result & !result != 0 {
                summary.result &= result;
                std::mem::take(&mut summary.callers).into_iter().for_each(|caller| reuse.schedule(caller));
            }
        }
        reuse.find_useful();
        for summary in &reuse.summaries[..analysis.functions.len()] {
            reuse.common.cells.extend(&summary.plan.cells);
            reuse.common.calls.extend(&summary.plan.calls);
        }
        reuse
    }

    fn survey(&mut self, expr: &'core Expr) {
        let mut note = |constructor: &Constructor| {
            if spine(constructor).next().is_some() {
                self.recursive_types.extend(constructor.result.name());
            }
        };
        match expr {
            Expr::Construct(construct) => note(&construct.constructor),
            Expr::Case(case) => case.alternatives.iter().for_each(|alternative| match &alternative.test {
                Test::Constructor(constructor) => note(constructor),
                Test::Scalar(_) => {}
            }),
            Expr::Let(var, value, _) if self.is_literal(value) => _ = self.literals.insert(var),
            _ => {}
        }
    }

    fn is_recursive(&self, ty: &Type) -> bool {
        ty.name().is_some_and(|name| self.recursive_types.contains(&name))
    }

    fn is_literal(&self, expr: &Expr) -> bool {
        match expr.erased() {
            Expr::Construct(construct) => construct.fields.iter().all(|field| self.is_literal(field)),
            Expr::Var(var) => self.literals.contains(var),
            other => other.is_atom(),
        }
    }

    /// Whether a constructor must make a new object, even if its fields turn out to be constants.
    pub fn is_fresh(&self, construct: &Expr) -> bool {
        matches!(construct, Expr::Construct(own) if self.is_recursive(&own.ty)) && !self.is_literal(construct)
    }

    fn add(&mut self, function: usize, parameters: Vec<Unique>) -> Version {
        let version = Version(self.summaries.len());
        self.summaries.push(Summary { function, parameters, result: ALL, callers: Vec::new(), plan: Plan::default() });
        self.schedule(version);
        version
    }

    fn schedule(&mut self, version: Version) {
        self.pending.insert((self.sizes[self.summaries[version.0].function], version));
    }

    /// The version for a call with such arguments. `caller` is decided again if less holds of its result than was thought.
    fn request(&mut self, function: usize, arguments: Vec<Unique>, caller: Version) -> Version {
        let known = self.versions[function].iter().find(|each| self.summaries[each.0].parameters == arguments);
        let version = match known {
            Some(version) => *version,
            None if arguments.iter().all(|unique| *unique == 0) => Version(function),
            None if self.sizes[function] > LARGEST_WITH_VERSIONS => Version(function),
            None if self.versions[function].len() == MOST_VERSIONS_OF_FUNCTION => Version(function),
            None => {
                let version = self.add(function, arguments);
                self.versions[function].push(version);
                version
            }
        };
        let callers = &mut self.summaries[version.0].callers;
        if callers.last() != Some(&caller) {
            callers.push(caller);
        }
        version
    }

    fn find_useful(&mut self) {
        let special = || self.summaries.iter().enumerate().skip(self.versions.len());
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (index, Summary { plan, .. }) in special() {
                if !plan.cells.is_empty() || plan.calls.values().any(|callee| self.useful.contains(callee)) {
                    has_changed |= self.useful.insert(Version(index));
                }
            }
        }
    }

    /// `None` stands for the code that assumes nothing, which is also that of all closures and handlers.
    fn plan(&self, version: Option<Version>) -> &Plan<'core> {
        version.map_or(&self.common, |version| &self.summaries[version.0].plan)
    }

    pub fn cell(&self, within: Option<Version>, construct: &'core Expr) -> Option<Cell<'core>> {
        self.plan(within).cells.get(&ByAddress(construct)).copied()
    }

    pub fn callee(&self, within: Option<Version>, callee: &'core Expr) -> Option<Version> {
        self.plan(within).calls.get(&ByAddress(callee)).copied().filter(|version| self.useful.contains(version))
    }
}

/// Whether a term both matches and makes some constructor of a recursive type.
fn may_rebuild(body: &Expr) -> bool {
    let mut matched = FxHashSet::default();
    body.any(&mut |expr| {
        if let Expr::Case(case) = expr {
            let tests = case.alternatives.iter().map(|alternative| &alternative.test);
            matched.extend(tests.filter_map(|test| if let Test::Constructor(own) = test { Some(own.name) } else { None }));
        }
        matches!(expr, Expr::Construct(own) if matched.contains(&own.constructor.name) && spine(&own.constructor).next().is_some())
    })
}

/// Whether a field has the type of the whole.
fn is_in_spine(constructor: &Constructor, field: usize) -> bool {
    constructor.fields[field].ty.name().is_some_and(|name| Some(name) == constructor.result.name())
}

fn spine(constructor: &Constructor) -> impl Iterator<Item = usize> {
    (0..constructor.fields.len()).filter(|field| is_in_spine(constructor, *field))
}
