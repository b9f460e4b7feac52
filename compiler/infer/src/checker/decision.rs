//! Matches as decision trees ("Compiling Pattern Matching to Good Decision Trees", Maranget, 2008).
//!
//! An arm that the tree reaches more than once becomes a join point. Where one tree would be too large, or a pattern
//! binds a type, the arms are tried one after another.

use rustc_hash::FxHashMap;
use tancho_core::types::{Type, TypeVar, builtin};
use tancho_core::{Alternative, Expr, Literal, Operator, Primitive, Rewrite, Substitution, Test, Var};
use tancho_syntax::{Span, Symbol};

use super::call::Argument;
use super::lazy::Laziness;
use super::pattern::{Pattern, PatternTest};
use super::{Checker, Typed};
use crate::Outcome;
use crate::notes::{Finding, MissingCase};
use crate::trace::Cause;

/// A tree may have this many nodes for each test in its patterns.
const GROWTH: usize = 20;

/// A test, the types and the fields that it binds, and what follows.
type Branch<T> = (Test, Vec<TypeVar>, Vec<Var>, T);

pub(super) enum Tree {
    Fail,
    /// Each variable of the arm with its value, and where to go if the guard fails.
    Arm {
        arm: usize,
        bindings: Vec<(Var, Var)>,
        otherwise: Option<Box<Tree>>,
    },
    Switch {
        value: Var,
        laziness: Option<Laziness>,
        cases: Vec<Branch<Tree>>,
        default: Option<Box<Tree>>,
    },
    Compare {
        value: Var,
        literal: Literal,
        equal: Box<Tree>,
        different: Box<Tree>,
    },
}

/// A match that lacks only its guards and bodies.
pub(super) struct Decision {
    scrutinee: (Var, Expr),
    /// When one fails, the next is tried.
    trees: Vec<Tree>,
    failure: Expr,
    ty: Type,
    /// For each arm. If the match is too large to tell, all count as reached.
    pub is_reached: Vec<bool>,
}

#[derive(Clone)]
struct Row<'pattern> {
    arm: usize,
    is_guarded: bool,
    tests: Vec<(Var, &'pattern PatternTest)>,
    bindings: Vec<(Var, Var)>,
}

impl<'pattern> Row<'pattern> {
    fn add(&mut self, place: usize, parts: impl Iterator<Item = (&'pattern Pattern, Var)>) {
        let mut tests = Vec::new();
        for (pattern, value) in parts {
            self.bindings.extend(pattern.binds.iter().map(|var| (var.clone(), value.clone())));
            tests.extend(pattern.test.as_ref().map(|test| (value, test)));
        }
        self.tests.splice(place..place, tests);
    }

    fn test_of(&self, value: &Var) -> Option<(usize, &'pattern PatternTest)> {
        self.tests.iter().position(|(tested, _)| tested == value).map(|place| (place, self.tests[place].1))
    }
}

fn switch_test(test: &PatternTest) -> Option<Test> {
    match test {
        PatternTest::Constructor { constructor, .. } => Some(Test::Constructor(constructor.clone())),
        PatternTest::Literal(Literal::Char(character)) => Some(Test::Scalar(*character as i64)),
        PatternTest::Literal(Literal::Int(number)) => {
            i32::try_from(number).ok().map(|small| Test::Scalar(small.into()))
        }
        PatternTest::Literal(_) => None,
    }
}

/// `None` if the tree needs more than `budget` nodes.
fn build(mut rows: Vec<Row>, budget: &mut usize) -> Option<Tree> {
    *budget = budget.checked_sub(1)?;
    let Some(first) = rows.first() else { return Some(Tree::Fail) };
    let Some((value, test)) = first.tests.first().cloned() else {
        let Row { arm, is_guarded, bindings, .. } = rows.remove(0);
        let otherwise = if is_guarded { Some(Box::new(build(rows, budget)?)) } else { None };
        return Some(Tree::Arm { arm, bindings, otherwise });
    };
    if let (PatternTest::Literal(literal), None) = (test, switch_test(test)) {
        let is_same = |row: &Row| {
            row.test_of(&value).map(|(_, other)| matches!(other, PatternTest::Literal(other) if other == literal))
        };
        let mut equal: Vec<Row> = rows.iter().filter(|row| is_same(row) != Some(false)).cloned().collect();
        equal.iter_mut().for_each(|row| row.tests.retain(|(tested, _)| *tested != value));
        rows.retain(|row| is_same(row) != Some(true));
        let (equal, different) = (Box::new(build(equal, budget)?), Box::new(build(rows, budget)?));
        return Some(Tree::Compare { value, literal: literal.clone(), equal, different });
    }
    let laziness = if let PatternTest::Constructor { laziness, .. } = test { laziness.clone() } else { None };
    let (mut cases, mut rest): (Vec<Branch<Vec<Row>>>, Vec<Row>) = Default::default();
    let mut indices: FxHashMap<Result<i64, (Symbol, Symbol)>, usize> = FxHashMap::default();
    for mut row in rows {
        let Some((place, test, key)) =
            row.test_of(&value).and_then(|(place, test)| Some((place, test, switch_test(test)?)))
        else {
            if row.test_of(&value).is_none() {
                cases.iter_mut().for_each(|(.., rows)| rows.push(row.clone()));
            }
            rest.push(row);
            continue;
        };
        let (existentials, fields) = match test {
            PatternTest::Constructor { existentials, fields, .. } => (existentials.as_slice(), fields.as_slice()),
            PatternTest::Literal(_) => (&[][..], &[][..]),
        };
        let identity = match &key {
            Test::Scalar(number) => Ok(*number),
            Test::Constructor(constructor) => Err((constructor.module, constructor.name)),
        };
        let index = *indices.entry(identity).or_insert_with(|| {
            let named = |(ty, field): &(Type, Pattern)| {
                field.binds.first().map_or_else(|| Var::temporary(ty.clone()), |var| Var::new(var.name, ty.clone()))
            };
            let earlier = rest.iter().filter(|row| row.test_of(&value).is_none()).cloned().collect();
            cases.push((key, existentials.to_vec(), fields.iter().map(named).collect(), earlier));
            cases.len() - 1
        });
        row.tests.remove(place);
        row.add(place, fields.iter().map(|(_, field)| field).zip(cases[index].2.iter().cloned()));
        cases[index].3.push(row);
    }
    let covered = Some(cases.len() + laziness.as_ref().map_or(0, |laziness| laziness.excluded));
    let is_complete = matches!(&cases[0].0, Test::Constructor(constructor) if constructor.family_size() == covered);
    let cases = cases
        .into_iter()
        .map(|(test, existentials, fields, rows)| Some((test, existentials, fields, build(rows, budget)?)));
    let cases = cases.collect::<Option<Vec<_>>>()?;
    let default = if is_complete { None } else { Some(Box::new(build(rest, budget)?)) };
    Some(Tree::Switch { value, laziness, cases, default })
}

impl Tree {
    /// Visits each leaf: an arm, or `None` for a failure.
    fn for_each_leaf(&self, visit: &mut impl FnMut(Option<(usize, &[(Var, Var)])>)) {
        match self {
            Tree::Fail => visit(None),
            Tree::Arm { arm, bindings, otherwise } => {
                visit(Some((*arm, bindings)));
                otherwise.iter().for_each(|tree| tree.for_each_leaf(visit));
            }
            Tree::Switch { cases, default, .. } => {
                cases.iter().map(|(.., tree)| tree).chain(default.as_deref()).for_each(|tree| tree.for_each_leaf(visit))
            }
            Tree::Compare { equal, different, .. } => {
                [equal, different].into_iter().for_each(|tree| tree.for_each_leaf(visit))
            }
        }
    }

    pub(super) fn failures(&self) -> usize {
        let mut count = 0;
        self.for_each_leaf(&mut |leaf| count += usize::from(leaf.is_none()));
        count
    }
}

fn unreachable(ty: &Type) -> Expr {
    Expr::primitive(Primitive::Cast, vec![Expr::unit()], ty.clone())
}

/// The number of tests in a pattern, and whether it binds a type.
fn measure(pattern: &Pattern) -> (usize, bool) {
    let Some(PatternTest::Constructor { existentials, fields, .. }) = &pattern.test else { return (1, false) };
    fields.iter().map(|(_, field)| measure(field)).fold((1, !existentials.is_empty()), |(a, x), (b, y)| (a + b, x || y))
}

impl Checker<'_> {
    /// Each pattern comes with whether it has a guard. A match that can fail gets the effect `exn`.
    pub(super) fn decide(
        &mut self,
        scrutinee: Typed,
        patterns: &[(Pattern, bool)],
        ty: &Type,
        span: Span,
    ) -> Outcome<Decision> {
        let value = Var::temporary(scrutinee.ty);
        let rows = patterns.iter().enumerate().map(|(arm, (pattern, is_guarded))| {
            let mut row = Row { arm, is_guarded: *is_guarded, tests: Vec::new(), bindings: Vec::new() };
            row.add(0, std::iter::once((pattern, value.clone())));
            row
        });
        let rows: Vec<Row> = rows.collect();
        let (tests, binds_types) =
            patterns.iter().map(|(pattern, _)| measure(pattern)).fold((1, false), |(a, x), (b, y)| (a + b, x || y));
        let whole = build(rows.clone(), &mut (GROWTH * tests + 1000));
        let is_complete = whole.as_ref().map_or_else(
            || rows.iter().any(|row| row.tests.is_empty() && !row.is_guarded),
            |tree| tree.failures() == 0,
        );
        let mut is_reached = vec![whole.is_none(); patterns.len()];
        whole
            .iter()
            .for_each(|tree| tree.for_each_leaf(&mut |leaf| leaf.iter().for_each(|(arm, _)| is_reached[*arm] = true)));
        let failure = match is_complete {
            true => unreachable(ty),
            false => {
                let missing = whole.as_ref().map(|tree| self.missing_cases(tree, &value));
                self.match_failure(missing.unwrap_or_default(), ty, span)?
            }
        };
        let trees = match whole {
            Some(tree) if !binds_types => vec![tree],
            _ => rows.into_iter().filter_map(|row| build(vec![row], &mut usize::MAX.clone())).collect(),
        };
        Ok(Decision { scrutinee: (value, scrutinee.expr), trees, failure, ty: ty.clone(), is_reached })
    }

    fn match_failure(&mut self, missing: Vec<MissingCase>, ty: &Type, span: Span) -> Outcome<Expr> {
        let example = missing.first().filter(|case| case.example != "_").map(|case| Symbol::new(&case.example));
        self.notes.findings.push(Finding::Incomplete(span, missing));
        let (line, column) = self.position(span);
        let texts = [format!("{}({line}, {column})", self.file_name()), self.name.to_string()];
        let arguments =
            texts.iter().map(|text| Argument::checked(Typed::new(Expr::string(text), builtin::string()), span));
        let raise = self.library("std/core/exn", "error-pattern");
        let raise = self.value_of(&raise, span)?;
        let raised = self.apply(raise, Cause::IncompleteMatch(example), arguments.collect(), ty, span)?;
        self.unify(&raised.ty, ty, span).map(|()| raised.expr)
    }
}

enum Target {
    Inline(Option<Expr>, Expr),
    /// The guard, the join point and its parameters.
    Shared(Option<Expr>, Var, Vec<Var>),
}

struct Emitter {
    targets: Vec<Target>,
    /// A jump, or else used once.
    failure: Expr,
    ty: Type,
}

impl Decision {
    /// `arms` has the guard and the body of each pattern.
    pub fn into_core(self, arms: Vec<(Option<Expr>, Expr)>) -> Expr {
        let Decision { scrutinee: (value, scrutinee), trees, failure, ty, .. } = self;
        let mut uses: Vec<(usize, Vec<Var>)> = vec![(0, Vec::new()); arms.len()];
        for tree in &trees {
            tree.for_each_leaf(&mut |leaf| {
                if let Some((arm, bindings)) = leaf {
                    uses[arm] = (uses[arm].0 + 1, bindings.iter().map(|(var, _)| var.clone()).collect());
                }
            });
        }
        let mut joins = Vec::new();
        let targets = arms.into_iter().zip(uses).map(|((guard, body), (count, vars))| {
            if count <= 1 {
                return Target::Inline(guard, body);
            }
            let label = Var::named("arm", ty.clone());
            joins.push((label.clone(), vars.clone(), body));
            Target::Shared(guard, label, vars)
        });
        let mut emitter = Emitter { targets: targets.collect(), failure: Expr::unit(), ty: ty.clone() };
        let tested = trees.into_iter().rfold(failure, |next, tree| {
            if tree.failures() <= 1 && !matches!(tree, Tree::Arm { .. }) && matches!(next, Expr::Apply(..)) {
                emitter.failure = next;
                return emitter.emit(tree);
            }
            let label = Var::named("next", ty.clone());
            emitter.failure = Expr::Jump(label.clone(), Vec::new(), ty.clone());
            if tree.failures() == 0 {
                emitter.emit(tree)
            } else {
                Expr::join(label, Vec::new(), next, emitter.emit(tree))
            }
        });
        Expr::bind(
            value,
            scrutinee,
            joins
                .into_iter()
                .rfold(tested, |scope, (label, parameters, body)| Expr::join(label, parameters, body, scope)),
        )
    }
}

impl Emitter {
    fn emit(&mut self, tree: Tree) -> Expr {
        match tree {
            Tree::Fail => self.failure.clone(),
            Tree::Arm { arm, bindings, otherwise } => {
                let (guard, body, bindings) = match &mut self.targets[arm] {
                    Target::Inline(guard, body) => (guard.take(), std::mem::take(body), bindings),
                    Target::Shared(guard, label, parameters) => {
                        let mut renaming =
                            Substitution { vars: bindings.into_iter().collect(), ..Substitution::default() };
                        let arguments =
                            parameters.iter().map(|parameter| Expr::from(&renaming.vars[parameter])).collect();
                        let mut guard = guard.clone();
                        guard.iter_mut().for_each(|guard| renaming.expr(guard));
                        (guard, Expr::Jump(label.clone(), arguments, self.ty.clone()), Vec::new())
                    }
                };
                let guarded = match guard.zip(otherwise) {
                    Some((guard, otherwise)) => Expr::conditional(guard, body, self.emit(*otherwise), self.ty.clone()),
                    None => body,
                };
                Expr::bind_all(bindings.into_iter().map(|(var, value)| (var, Expr::Var(value))).collect(), guarded)
            }
            Tree::Switch { value, laziness, cases, default } => {
                let cases = cases.into_iter().map(|(test, existentials, fields, tree)| Alternative {
                    test,
                    existentials,
                    fields,
                    body: self.emit(tree),
                });
                let (cases, mut default) = (cases.collect(), default.map(|tree| self.emit(*tree)));
                let Some(laziness) = laziness else {
                    return Expr::case(Expr::Var(value), cases, default, self.ty.clone());
                };
                default.get_or_insert_with(|| unreachable(&self.ty));
                Expr::case(laziness.prepared(&value), cases, default, self.ty.clone())
            }
            Tree::Compare { value, literal, equal, different } => {
                let primitive = match literal {
                    Literal::String(_) => Primitive::Runtime(Symbol::new("string/equal")),
                    Literal::Float(_) => Primitive::Operator(Operator::FloatEqual),
                    Literal::Int(_) | Literal::Char(_) => Primitive::Operator(Operator::IntEqual),
                };
                let test = Expr::primitive(primitive, vec![Expr::Var(value), Expr::Literal(literal)], builtin::bool());
                Expr::conditional(test, self.emit(*equal), self.emit(*different), self.ty.clone())
            }
        }
    }
}
