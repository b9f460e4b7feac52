//! Properties of row unification, on random rows, against a model: for each name, the arguments of its labels in order.

use fastrand::Rng;
use tancho_core::types::{Role, TypeName};
use tancho_syntax::Symbol;

use super::*;

const ROUNDS: u64 = 2000;
const NAMES: usize = 2;
const TAILS: usize = 2;
const HOLES: usize = 2;

/// The argument of a label: one of two types, or one of the unknowns.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Argument {
    Known(bool),
    Hole(usize),
}

#[derive(Clone, Debug)]
struct Row {
    labels: Vec<(usize, Argument)>,
    tail: Option<usize>,
}

type Model = [Vec<bool>; NAMES];

#[derive(Debug)]
struct Assignment {
    holes: [bool; HOLES],
    tails: [Model; TAILS],
}

impl Row {
    fn random(random: &mut Rng, most: usize) -> Row {
        let argument = |random: &mut Rng| match random.usize(..3) {
            0 => Argument::Hole(random.usize(..HOLES)),
            _ => Argument::Known(random.usize(..4) == 0),
        };
        let labels = (0..random.usize(..=most)).map(|_| (random.usize(..NAMES), argument(random))).collect();
        Row { labels, tail: (random.usize(..4) > 0).then(|| random.usize(..TAILS)) }
    }

    fn closed(model: &Model) -> Row {
        let labels =
            model.iter().enumerate().flat_map(|(name, all)| all.iter().map(move |each| (name, Argument::Known(*each))));
        Row { labels: labels.collect(), tail: None }
    }

    fn under(&self, assignment: &Assignment) -> Model {
        std::array::from_fn(|name| {
            let own = self.labels.iter().filter(|(other, _)| *other == name).map(|(_, argument)| match argument {
                Argument::Known(known) => *known,
                Argument::Hole(hole) => assignment.holes[*hole],
            });
            own.chain(self.tail.iter().flat_map(|tail| assignment.tails[*tail][name].clone())).collect()
        })
    }
}

/// Those with at most two labels of each name in a tail, which are enough for rows of two labels.
fn assignments() -> Vec<Assignment> {
    let sequences = [&[][..], &[false], &[true], &[false, false], &[false, true], &[true, false], &[true, true]];
    let count = sequences.len();
    let all = (0..count.pow((NAMES * TAILS) as u32) << HOLES).map(|number| Assignment {
        holes: std::array::from_fn(|hole| number >> hole & 1 == 1),
        tails: std::array::from_fn(|tail| {
            std::array::from_fn(|name| {
                sequences[(number >> HOLES) / count.pow((tail * NAMES + name) as u32) % count].to_vec()
            })
        }),
    });
    all.collect()
}

struct World {
    solver: Solver,
    holes: [Type; HOLES],
    tails: [Type; TAILS],
}

impl World {
    fn new() -> World {
        let mut solver = Solver::default();
        let holes = std::array::from_fn(|_| solver.fresh(Sort::Value));
        World { holes, tails: std::array::from_fn(|_| solver.fresh(Sort::Row)), solver }
    }

    fn argument(&self, argument: Argument) -> Type {
        match argument {
            Argument::Known(known) => {
                if known {
                    builtin::int()
                } else {
                    builtin::bool()
                }
            }
            Argument::Hole(hole) => self.holes[hole].clone(),
        }
    }

    fn ty(&self, row: &Row) -> Type {
        let labels = row.labels.iter().map(|(name, argument)| {
            let name =
                TypeName { module: Symbol::new("test"), name: Symbol::new(&format!("l{name}")), role: Role::Handled };
            Type::named(name, vec![self.argument(*argument)])
        });
        Type::row(labels.collect(), row.tail.map(|tail| self.tails[tail].clone()))
    }

    fn unifies(&mut self, left: &Row, right: &Row) -> bool {
        self.solver.attempt(&self.ty(left), &self.ty(right)).is_ok()
    }

    /// With only the order among labels of one name left.
    fn normal_form(&mut self, row: &Row) -> (Vec<Type>, Option<Type>) {
        let ty = self.solver.zonk(&self.ty(row));
        let (mut labels, tail) = self.solver.flatten(&ty);
        labels.sort_by_key(|label| label.name().map(|name| name.name.as_str()));
        (labels, tail)
    }

    /// Whether the assignment is an instance of the solution so far.
    fn allows(&mut self, assignment: &Assignment) -> bool {
        let snapshot = self.solver.snapshot();
        let holes = (0..HOLES).all(|hole| {
            self.solver.attempt(&self.holes[hole], &self.argument(Argument::Known(assignment.holes[hole]))).is_ok()
        });
        let tail = |tail: usize| Row { labels: Vec::new(), tail: Some(tail) };
        let allows = holes && (0..TAILS).all(|each| self.unifies(&tail(each), &Row::closed(&assignment.tails[each])));
        self.solver.rollback(snapshot);
        allows
    }
}

fn pairs(rounds: u64, most: usize) -> impl Iterator<Item = (Row, Row)> {
    (0..rounds)
        .map(Rng::with_seed)
        .map(move |mut random| (Row::random(&mut random, most), Row::random(&mut random, most)))
}

#[test]
fn success_makes_rows_equal_and_failure_changes_nothing() {
    let mut successes = 0;
    for (left, right) in pairs(ROUNDS, 6) {
        let mut world = World::new();
        let before = [world.normal_form(&left), world.normal_form(&right)];
        let unifies = world.unifies(&left, &right);
        let after = [world.normal_form(&left), world.normal_form(&right)];
        assert!(if unifies { after[0] == after[1] } else { after == before }, "{left:?} and {right:?}");
        successes += u64::from(unifies);
    }
    assert!((ROUNDS / 10..ROUNDS * 9 / 10).contains(&successes), "{successes} successes");
}

#[test]
fn neither_side_nor_the_order_of_different_labels_matters() {
    for (left, right) in pairs(ROUNDS, 6) {
        let mut sorted = left.clone();
        sorted.labels.sort_by_key(|(name, _)| *name);
        let unifies = World::new().unifies(&left, &right);
        assert_eq!(World::new().unifies(&right, &left), unifies, "{left:?} and {right:?}");
        assert_eq!(World::new().unifies(&sorted, &right), unifies, "{left:?} and {right:?}");
        assert!(World::new().unifies(&left, &sorted), "{left:?}");
    }
}

#[test]
fn the_unifier_is_the_most_general_one_and_exists_if_any_does() {
    let (assignments, mut random) = (assignments(), Rng::with_seed(0));
    for (left, right) in pairs(ROUNDS / 10, 2) {
        let (solutions, others): (Vec<&Assignment>, Vec<&Assignment>) =
            assignments.iter().partition(|assignment| left.under(assignment) == right.under(assignment));
        let mut world = World::new();
        assert_eq!(world.unifies(&left, &right), !solutions.is_empty(), "{left:?} and {right:?}");
        for _ in 0..if solutions.is_empty() { 0 } else { 20 } {
            let (solution, other) = (random.choice(&solutions), random.choice(&others));
            assert!(solution.is_none_or(|each| world.allows(each)), "{left:?} and {right:?} lose {solution:?}");
            assert!(other.is_none_or(|each| !world.allows(each)), "{left:?} and {right:?} allow {other:?}");
        }
    }
}

#[test]
fn equations_can_be_solved_in_any_order() {
    for ((a, b), (c, d)) in pairs(ROUNDS, 2).zip(pairs(ROUNDS + 1, 3).skip(1)) {
        let (mut forward, mut backward) = (World::new(), World::new());
        let solves = forward.unifies(&a, &b) && forward.unifies(&c, &d);
        assert_eq!(backward.unifies(&c, &d) && backward.unifies(&a, &b), solves, "{:?}", [a, b, c, d]);
    }
}
