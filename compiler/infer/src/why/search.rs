//! The shortest way from a function to a source of one of its labels.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;
use tancho_syntax::{Name, Span};

use crate::module::Module;
use crate::trace::Cause;

/// Recursion under a handler would count for ever.
const MOST_HANDLERS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Definition,
    /// The calls of a body, from this one on.
    Calls {
        body: usize,
        first: usize,
    },
    /// The functions that part of a body makes or names.
    Values {
        body: usize,
        within: Span,
    },
    /// The functions that the value of part of a body may be or hold.
    Stored {
        body: usize,
        within: Span,
    },
    /// The functions that a definition's value holds or, if it is a function, its result.
    Held,
}

/// Somewhere to look for a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Goal {
    pub module: Module,
    pub name: Name,
    pub place: Place,
    /// How many copies of the label are handled before one counts.
    pub handled: usize,
}

/// How well the end of a chain explains a label. Less is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Doubt {
    Source,
    /// It is a source, in one of the functions that a stored one may be.
    Stored,
    /// A type says so, and there is no code to look into.
    Declared,
    /// The callee has the label, perhaps only because it shares its row with other calls.
    Shared,
    /// An annotation says so. The code under it has the label somewhere, but was not seen to let it out.
    Unexplained,
}

/// One link of a chain.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub span: Span,
    pub head: Span,
    pub cause: Cause,
    pub owner: Option<Name>,
}

#[derive(Clone, Copy)]
pub(crate) enum Next {
    /// With the doubt that remains if the goal is not followed.
    Goal(Goal, Doubt),
    End(Doubt),
}

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub link: Option<Link>,
    pub next: Next,
}

/// The best end that `edges` leads to, and of those the one with the fewest links. Each edge comes with its start.
pub(crate) fn shortest(start: Goal, mut edges: impl FnMut(Goal) -> Vec<Edge>) -> Vec<(Goal, Edge)> {
    let mut reached: Vec<(Option<usize>, Goal, Edge)> = Vec::new();
    let (mut queue, mut seen) = (BinaryHeap::new(), FxHashSet::default());
    let (mut from, mut goal, mut length, mut so_far) = (None, start, 0, Doubt::Source);
    loop {
        if goal.handled <= MOST_HANDLERS && seen.insert(goal) {
            for edge in edges(goal) {
                let doubt = so_far.max(match edge.next {
                    Next::End(doubt) => doubt,
                    Next::Goal(Goal { place: Place::Stored { .. }, .. }, _) => Doubt::Stored,
                    Next::Goal(..) => Doubt::Source,
                });
                let links = length + usize::from(edge.link.is_some());
                // Each function on the way has the label in its type, and only the last has no better reason.
                let rank = if doubt == Doubt::Unexplained { usize::MAX - links } else { links };
                queue.push(Reverse((doubt, rank, reached.len())));
                reached.push((from, goal, edge));
            }
        }
        let Some(Reverse((doubt, links, index))) = queue.pop() else { return Vec::new() };
        let Next::Goal(next, _) = reached[index].2.next else {
            let indices = std::iter::successors(Some(index), |index| reached[*index].0);
            let mut path: Vec<(Goal, Edge)> = indices.map(|index| (reached[index].1, reached[index].2)).collect();
            path.reverse();
            return path;
        };
        (from, goal, length, so_far) = (Some(index), next, links, doubt);
    }
}
