//! Decides for one version of a function, by following its order of evaluation.
//!
//! The walk hopes for the best: each use of a unique value hands it over, and each constructor takes a matched cell if
//! there is one. A later use of what was taken shows that to be wrong. The site that took it is then refused, and the
//! walk starts again.
//!
//! A variable that a closure or a handler uses is shared. So is each at a call that may capture, since what follows may
//! run twice.

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::{Alternative, Case, Construct, Expr, Join, Primitive, Test, Var};

use super::state::{Facts, Site, State};
use super::{ALL, Cell, Plan, Reuse, Unique, Version, WHOLE, is_in_spine, spine};
use crate::analysis::{Analysis, ByAddress};

/// These bound the time for a long function.
const MOST_WALKS: usize = 24;
const MOST_VARIABLES: usize = 96;

struct Walk<'a, 'core> {
    analysis: &'a Analysis<'core>,
    reuse: &'a mut Reuse<'core>,
    version: Version,
    state: State<'core>,
    /// Whether no path leads here, because all have jumped.
    has_left: bool,
    /// For a field of a unique value, the variable that was matched.
    parents: FxHashMap<&'core Var, &'core Var>,
    /// The variables whose match is around the present term.
    matched: Vec<&'core Var>,
    joins: FxHashMap<&'core Var, JoinPoint<'core>>,
    refused: FxHashSet<Site<'core>>,
    conflicts: Vec<Site<'core>>,
    /// Whether a loop's body has assumed more than its next round gives.
    must_repeat: bool,
    plan: Plan<'core>,
}

struct JoinPoint<'core> {
    parameters: &'core [Var],
    /// What holds at all jumps so far, in this walk and those before it.
    entry: Option<State<'core>>,
    is_entered: bool,
}

/// Gives the plan, and what holds of the result.
pub(super) fn decide<'core>(
    analysis: &Analysis<'core>,
    reuse: &mut Reuse<'core>,
    version: Version,
) -> (Plan<'core>, Unique) {
    let summary = &reuse.summaries[version.0];
    let (lambda, mut start) = (analysis.functions[summary.function].lambda, State::default());
    lambda.parameters.iter().zip(&summary.parameters).for_each(|(parameter, unique)| start.bind(parameter, *unique));
    let (state, parents, matched, joins, refused, conflicts, plan) = Default::default();
    let (has_left, must_repeat) = (false, false);
    let mut walk = Walk {
        analysis,
        reuse,
        version,
        state,
        has_left,
        parents,
        matched,
        joins,
        refused,
        conflicts,
        must_repeat,
        plan,
    };
    for _ in 0..MOST_WALKS {
        (walk.state, walk.has_left, walk.must_repeat, walk.plan) = (start.clone(), false, false, Plan::default());
        let result = walk.term(&lambda.body);
        if !walk.conflicts.is_empty() {
            walk.refused.extend(walk.conflicts.drain(..));
            walk.joins.clear();
        } else if !walk.must_repeat {
            return (walk.plan, result);
        }
    }
    (Plan::default(), 0)
}

impl<'core> Walk<'_, 'core> {
    /// Gives what holds of the term's value.
    fn term(&mut self, expr: &'core Expr) -> Unique {
        match expr {
            Expr::Var(var) if self.hands_over(expr) => return self.take(var, expr),
            Expr::Var(var) => self.share(var),
            Expr::TypeApply(inner, _) | Expr::TypeLambda(_, inner) if inner.is_atom() => return self.term(inner),
            Expr::Let(var, value, body) => {
                let unique = if self.analysis.local(var).is_some() { self.share_all(value) } else { self.term(value) };
                self.bind(var, unique);
                return self.term(body);
            }
            Expr::LetRec(functions, body) => {
                functions.iter().for_each(|(_, function)| _ = self.share_all(function));
                return self.term(body);
            }
            Expr::Mutable(_, first, body) => {
                self.give_away(first);
                return self.term(body);
            }
            Expr::Construct(construct) if Expr::are_atoms(&construct.fields) => return self.construct(construct, expr),
            Expr::Case(case) => return self.case(case),
            Expr::Join(join) => return self.join(join),
            Expr::Jump(label, arguments, _) => return self.jump(label, arguments),
            Expr::Apply(callee, arguments, _)
                if Expr::are_atoms(arguments) && self.analysis.known(callee).is_some() =>
            {
                return self.call(callee, arguments);
            }
            Expr::Lambda(_) | Expr::Handle(_) | Expr::Mask(_) | Expr::Exit(..) => self.apart(expr),
            Expr::Perform(perform) => {
                let name = perform.instance.iter().map(|(name, _)| name);
                name.chain(&perform.arguments).for_each(|operand| self.give_away(operand));
                if let Some((_, escaped)) = &perform.instance {
                    self.perhaps(escaped);
                }
                self.allow_for_capture(expr);
            }
            _ => {
                expr.for_each_child(|child| self.give_away(child));
                if matches!(expr, Expr::Apply(..) | Expr::Primitive(Primitive::Control(_), ..)) {
                    self.allow_for_capture(expr);
                }
            }
        }
        0
    }

    /// Walks a term whose parts may run later, or more than once. They own only what they make.
    fn apart(&mut self, expr: &'core Expr) {
        self.share_all(expr);
        let (outer, has_left) = (std::mem::take(&mut self.state), self.has_left);
        expr.for_each_child(|child| {
            (self.state, self.has_left) = (State::default(), false);
            self.term(child);
        });
        (self.state, self.has_left) = (outer, has_left);
        self.allow_for_capture(expr);
    }

    /// Walks a term that may not run.
    fn perhaps(&mut self, expr: &'core Expr) {
        let mut ends = Ends((!self.has_left).then(|| (self.state.clone(), 0)));
        self.give_away(expr);
        ends.add(self, 0);
        ends.finish(self);
    }

    fn allow_for_capture(&mut self, expr: &Expr) {
        if self.state.len() > 0 && self.analysis.may_capture(expr) {
            self.state.disown(|_| true, None);
        }
    }

    fn bind(&mut self, var: &'core Var, unique: Unique) {
        let has_room = self.state.len() < MOST_VARIABLES;
        self.state.bind(var, if has_room { unique & self.relevant(var) } else { 0 });
    }

    /// The bits that can matter for a variable's type.
    fn relevant(&self, var: &Var) -> Unique {
        match &var.ty {
            ty if self.reuse.is_recursive(ty) => WHOLE,
            ty if crate::analysis::rep_of(ty) == tancho_flow::Rep::Value && ty.name().is_some() => !WHOLE,
            _ => 0,
        }
    }

    fn is_part(parents: &FxHashMap<&Var, &Var>, part: &Var, whole: &Var) -> bool {
        std::iter::successors(Some(part), |var| parents.get(var).copied()).any(|var| var == whole)
    }

    fn read(&mut self, var: &Var) {
        self.conflicts.extend(self.state.of(var).taken);
    }

    /// Something else may now point to it.
    fn share(&mut self, var: &Var) {
        self.read(var);
        self.disown(var, None);
    }

    /// Gives up a variable with all its parts. What it is a part of keeps only its own cell.
    fn disown(&mut self, var: &Var, taken: Option<Site<'core>>) {
        self.state.disown(|other| Self::is_part(&self.parents, other, var), taken);
        self.disown_wholes(var, taken);
    }

    fn disown_wholes(&mut self, var: &Var, taken: Option<Site<'core>>) {
        for whole in std::iter::successors(self.parents.get(var), |var| self.parents.get(*var)) {
            let facts = self.state.of(whole);
            self.state.set(whole, Facts { unique: 0, taken: facts.taken.or(taken), ..facts });
        }
    }

    fn share_all(&mut self, expr: &Expr) -> Unique {
        if self.state.len() > 0 {
            expr.for_each(&mut |part| part.used_var().into_iter().for_each(|var| self.share(var)));
        }
        0
    }

    /// Evaluates a term whose value goes where the walk cannot follow.
    fn give_away(&mut self, expr: &'core Expr) {
        match expr.as_var() {
            Some(var) => self.share(var),
            None => _ = self.term(expr),
        }
    }

    fn hands_over(&self, atom: &'core Expr) -> bool {
        matches!(atom, Expr::Var(var) if self.state.of(var).unique != 0) && !self.refused.contains(&ByAddress(atom))
    }

    fn take(&mut self, var: &Var, site: &'core Expr) -> Unique {
        let unique = self.state.of(var).unique;
        self.disown(var, Some(ByAddress(site)));
        unique
    }

    fn construct(&mut self, construct: &'core Construct, site: &'core Expr) -> Unique {
        let Construct { constructor, fields, ty, .. } = construct;
        if fields.is_empty() {
            return ALL;
        }
        let is_recursive = self.reuse.is_recursive(ty);
        let is_unique = |field: &'core Expr| self.hands_over(field) || is_bare_constructor(field);
        let is_whole = self.reuse.is_fresh(site) && spine(constructor).all(|index| is_unique(&fields[index]));
        let mut unique = if is_recursive { Unique::from(is_whole) } else { 0 };
        for (index, field) in fields.iter().enumerate() {
            if is_recursive && is_whole && is_in_spine(constructor, index) {
                unique &= self.term(field);
            } else if !is_recursive && index + 1 < Unique::BITS as usize && self.reuse.is_recursive(&field.ty()) {
                unique |= (self.term(field) & WHOLE) << (index + 1);
            } else {
                self.give_away(field);
            }
        }
        if let Some(cell) = self.best_cell(construct).filter(|_| self.may_reuse(site)) {
            self.plan.cells.insert(ByAddress(site), cell);
            self.state.disown(|var| var == cell.var, Some(ByAddress(site)));
            self.disown_wholes(cell.var, Some(ByAddress(site)));
        }
        unique
    }

    fn may_reuse(&self, site: &'core Expr) -> bool {
        !self.refused.contains(&ByAddress(site)) && self.reuse.is_fresh(site)
    }

    /// The one with most fields that stay as they are. There is none under matches on two lists: relinking those, as a merge
    /// does, scatters the result over memory, where new cells would lie in order.
    fn best_cell(&self, construct: &Construct) -> Option<Cell<'core>> {
        let Construct { constructor, fields, ty, .. } = construct;
        let is_root = |var: &&&Var| var.ty.name() == ty.name() && !self.parents.contains_key(**var);
        if spine(constructor).count() == 1 && self.matched.iter().filter(is_root).count() > 1 {
            return None;
        }
        let unchanged =
            |cell: &Cell| cell.fields.iter().zip(fields).filter(|(old, new)| new.as_var() == Some(old)).count();
        self.state.cells(constructor).max_by_key(unchanged)
    }

    fn call(&mut self, callee: &'core Expr, arguments: &'core [Expr]) -> Unique {
        let function = self.analysis.known(callee).expect("the callee is known");
        let parameters = &self.analysis.functions[function].lambda.parameters;
        // A loop modulo cons stays in one version, so a recursive call may assume no more than this one does.
        let own = &self.reuse.summaries[self.version.0];
        let allowed = (own.function == function).then(|| own.parameters.clone());
        let (mut passed, mut lent) = (Vec::new(), Vec::new());
        for (index, (parameter, argument)) in parameters.iter().zip(arguments).enumerate() {
            let wanted = self.relevant(parameter) & allowed.as_ref().map_or(ALL, |allowed| allowed[index]);
            if wanted != 0 && (self.hands_over(argument) || is_bare_constructor(argument)) {
                passed.push(self.term(argument) & wanted);
            } else {
                passed.push(0);
                lent.extend(argument.as_var().map(|var| (parameter, var)));
            }
        }
        for (parameter, var) in lent {
            // Such a loop also fills a cell before it makes the call.
            if self.reuse.borrowed.contains(parameter) && allowed.is_none() { self.read(var) } else { self.share(var) }
        }
        let version = self.reuse.request(function, passed, self.version);
        self.plan.calls.insert(ByAddress(callee), version);
        if self.analysis.call_may_capture(callee) {
            self.state.disown(|_| true, None);
            return 0;
        }
        self.reuse.summaries[version.0].result
    }

    fn case(&mut self, case: &'core Case) -> Unique {
        let scrutinee = if let Expr::Var(var) = &case.scrutinee { Some(var) } else { None };
        match scrutinee {
            // Two matches would give one field two names.
            Some(var) if self.matched.contains(&var) || self.state.len() >= MOST_VARIABLES => self.share(var),
            Some(var) => self.read(var),
            None => self.give_away(&case.scrutinee),
        }
        let (before, had_left, mut ends) = (self.state.clone(), self.has_left, Ends::default());
        for (index, branch) in case.branches().enumerate() {
            (self.state, self.has_left) = (before.clone(), had_left);
            let depth = self.matched.len();
            if let Some(alternative) = case.alternatives.get(index) {
                self.open(scrutinee, alternative);
            }
            let unique = self.term(branch);
            self.matched.truncate(depth);
            ends.add(self, unique);
        }
        ends.finish(self)
    }

    fn open(&mut self, scrutinee: Option<&'core Var>, alternative: &'core Alternative) {
        alternative.fields.iter().for_each(|field| self.state.bind(field, 0));
        let (Some(var), Test::Constructor(constructor)) = (scrutinee, &alternative.test) else { return };
        self.matched.push(var);
        // An earlier match may have given the same fields other names.
        self.state.disown(|other| other != var && Self::is_part(&self.parents, other, var), None);
        let (unique, is_recursive) = (self.state.of(var).unique, self.reuse.is_recursive(&constructor.result));
        if is_recursive && unique != 0 && !alternative.fields.is_empty() {
            self.state.set(var, Facts { unique, cell: Some((constructor, &alternative.fields)), taken: None });
        }
        for (index, field) in alternative.fields.iter().enumerate() {
            let bits = match is_recursive {
                true if is_in_spine(constructor, index) => unique,
                true => 0,
                false => unique.checked_shr(index as u32 + 1).unwrap_or(0),
            };
            if bits & WHOLE != 0 {
                self.parents.insert(field, var);
                self.state.bind(field, WHOLE);
            }
        }
    }

    fn join(&mut self, join: &'core Join) -> Unique {
        let point = JoinPoint { parameters: &join.parameters, entry: None, is_entered: false };
        self.joins.entry(&join.label).or_insert(point).is_entered = false;
        let (mut ends, unique) = (Ends::default(), self.term(&join.scope));
        ends.add(self, unique);
        let point = self.joins.get_mut(&join.label).expect("it was added above");
        point.is_entered = true;
        (self.state, self.has_left) = (point.entry.clone().unwrap_or_default(), point.entry.is_none());
        let unique = self.term(&join.body);
        ends.add(self, unique);
        ends.finish(self)
    }

    fn jump(&mut self, label: &Var, arguments: &'core [Expr]) -> Unique {
        let is_followed = arguments.len() == 1 || Expr::are_atoms(arguments);
        let passed: Vec<Unique> = arguments.iter().map(|argument| self.term(argument)).collect();
        for (parameter, unique) in self.joins[label].parameters.iter().zip(passed) {
            self.bind(parameter, if is_followed { unique } else { 0 });
        }
        let point = self.joins.get_mut(label).expect("a jump is under its join point");
        match &mut point.entry {
            _ if std::mem::replace(&mut self.has_left, true) => {}
            Some(entry) => self.must_repeat |= entry.meet(&self.state) && point.is_entered,
            None => point.entry = Some(self.state.clone()),
        }
        ALL
    }
}

/// What holds at the ends of several paths.
#[derive(Default)]
struct Ends<'core>(Option<(State<'core>, Unique)>);

impl<'core> Ends<'core> {
    fn add(&mut self, walk: &mut Walk<'_, 'core>, unique: Unique) {
        match &mut self.0 {
            _ if walk.has_left => {}
            Some((state, all)) => (_, *all) = (state.meet(&walk.state), *all & unique),
            None => self.0 = Some((std::mem::take(&mut walk.state), unique)),
        }
    }

    fn finish(self, walk: &mut Walk<'_, 'core>) -> Unique {
        walk.has_left = self.0.is_none();
        let unique;
        (walk.state, unique) = self.0.unwrap_or((State::default(), ALL));
        unique
    }
}

fn is_bare_constructor(expr: &Expr) -> bool {
    matches!(expr.erased(), Expr::Construct(construct) if construct.fields.is_empty())
}
