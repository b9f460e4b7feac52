//! What the steps of a chain say.

use std::fmt;

use tancho_syntax::{Name, Span, Symbol};

use super::search::{Link, Next};
use super::{Goal, Place};
use crate::trace::{Cause, Target};
use crate::{Db, scope};

/// The names of some effects, which print as a list.
#[derive(Debug)]
pub struct Labels(pub(super) Vec<Symbol>);

impl fmt::Display for Labels {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0.iter().map(|name| format!("`{name}`")).collect::<Vec<String>>().join(", "))
    }
}

impl Labels {
    pub fn with_noun(&self) -> String {
        format!("the effect{} {self}", if self.0.len() == 1 { "" } else { "s" })
    }
}

impl Link {
    /// Of a call that takes several lines, only the name is marked.
    pub fn shown(&self, text: &str, relocate: impl Fn(Span) -> Span) -> Span {
        let span = relocate(self.span);
        if text[span.range()].contains('\n') { relocate(self.head) } else { span }
    }
}

fn is_index(name: Name) -> bool {
    name.stem == "@index" || name.stem == "@update"
}

impl Cause {
    /// For the place that an effect error marks.
    pub fn describe(self, label: &str) -> String {
        match self {
            Cause::Call(name, _) if is_index(name) => format!("`{label}` arises from this index"),
            Cause::Call(name, _) => format!("`{label}` arises from this call of `{name}`"),
            Cause::Passed(name, _) | Cause::Taken(name) => {
                format!("`{label}` arises from `{name}`, which is passed here")
            }
            Cause::Application => format!("`{label}` arises from this call"),
            Cause::Recursion(name) => format!("`{label}` arises here: `{name}` recurs on no smaller argument"),
            Cause::IncompleteMatch(Some(case)) => format!("`{label}` arises here: the patterns do not cover `{case}`"),
            Cause::IncompleteMatch(None) => format!("`{label}` arises here: the patterns do not cover every value"),
            Cause::Laziness => format!("`{label}` arises here: matching a lazy type runs its lazy constructors"),
            Cause::Variable => format!("`{label}` arises from this use of a `var`"),
            Cause::Knot => format!("`{label}` arises here: the `var` could hold a function that reads it"),
        }
    }
}

/// What is to be said of a callee at which the chain ends.
fn ending(db: &Db, target: Target, next: Next, label: &Labels) -> String {
    match (next, target) {
        (Next::Goal(Goal { module, name, place: Place::Definition, .. }, _), _)
            if super::is_primitive(db, module, name) =>
        {
            match scope::item(db, module, name).and_then(|item| item.generated()) {
                Some(_) => format!(", an operation with {}", label.with_noun()),
                None => format!(", a primitive with {}", label.with_noun()),
            }
        }
        (Next::Goal(..), _) => String::new(),
        (Next::End(super::Doubt::Source), Target::Item(..) | Target::Member(_)) => {
            ", which leads back to it, so they may never end".to_owned()
        }
        (Next::End(_), _) => format!(", whose type has {label} here"),
    }
}

pub(super) fn step(db: &Db, link: Link, owner: Name, next: Next, label: &Labels) -> String {
    let owner = if is_index(owner) { "indexing".to_owned() } else { format!("`{owner}`") };
    match link.cause {
        Cause::Call(name, target) if is_index(name) => {
            format!("{owner} uses an index{}", ending(db, target, next, label))
        }
        Cause::Call(name, target) => format!("{owner} calls `{name}`{}", ending(db, target, next, label)),
        Cause::Passed(name, target) => format!("{owner} passes on `{name}`{}", ending(db, target, next, label)),
        Cause::Taken(name) => format!("{owner} may take that function from `{name}`"),
        Cause::Application => format!("{owner} calls a function whose type has {label}"),
        Cause::Recursion(name) => format!("`{name}` recurs on no smaller argument, so it may never end"),
        Cause::IncompleteMatch(Some(case)) => format!("{owner} has patterns that do not cover `{case}`"),
        Cause::IncompleteMatch(None) => format!("{owner} has patterns that do not cover every value"),
        Cause::Laziness => format!("{owner} matches a lazy type, which runs its lazy constructors"),
        Cause::Variable => format!("{owner} uses a `var` of the function around it"),
        Cause::Knot => format!("{owner} reads a variable that could hold a function that reads it"),
    }
}

pub(super) fn unexplained(name: Name, label: &Labels) -> String {
    format!("`{name}` is declared with {label}")
}
