//! Kinds, and their unification.

use std::cell::Cell;
use std::fmt;
use std::sync::Arc;

use tancho_core::types::Sort;
use tancho_syntax::{Span, ast};

use crate::{Outcome, fail};

/// The most parts that a kind may have. Inference can double one with each declaration.
const LARGEST_KIND: usize = 2000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Base(Sort),
    Arrow(Arc<(Kind, Kind)>),
    Unknown(usize),
}

impl Kind {
    pub const VALUE: Kind = Kind::Base(Sort::Value);
    pub const ROW: Kind = Kind::Base(Sort::Row);
    pub const LABEL: Kind = Kind::Base(Sort::Label);

    pub fn arrow(parameters: Vec<Kind>, result: Kind) -> Kind {
        parameters.into_iter().rfold(result, |result, parameter| Kind::Arrow(Arc::new((parameter, result))))
    }

    pub fn from_syntax(kind: &ast::Kind) -> Outcome<Kind> {
        match kind {
            ast::Kind::Named(name, span) => Ok(Kind::Base(match name.as_str() {
                "V" | "P" => Sort::Value,
                "E" => Sort::Row,
                "X" | "HX" | "HX1" => Sort::Label,
                "H" => Sort::Heap,
                "S" => Sort::Scope,
                _ => return fail(*span, format!("`{name}` is not a kind: the kinds are V, E, X, H and S")),
            })),
            ast::Kind::Arrow(parameters, result) => Ok(Kind::arrow(
                parameters.iter().map(Kind::from_syntax).collect::<Outcome<_>>()?,
                Kind::from_syntax(result)?,
            )),
        }
    }

    /// The kinds of the parameters, and the sort of what remains. The kind must be settled.
    pub fn split(&self) -> (Vec<Kind>, Sort) {
        let (mut parameters, mut rest) = (Vec::new(), self);
        while let Kind::Arrow(arrow) = rest {
            parameters.push(arrow.0.clone());
            rest = &arrow.1;
        }
        (parameters, if let Kind::Base(sort) = rest { *sort } else { Sort::Value })
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Kind::Base(Sort::Value) | Kind::Unknown(_) => formatter.write_str("a value type"),
            Kind::Base(Sort::Row) => formatter.write_str("an effect row"),
            Kind::Base(Sort::Label) => formatter.write_str("an effect"),
            Kind::Base(Sort::Heap) => formatter.write_str("a heap"),
            Kind::Base(Sort::Scope) => formatter.write_str("a scope"),
            Kind::Arrow(_) => {
                write!(formatter, "a type that takes {}", crate::counted(self.split().0.len(), "argument"))
            }
        }
    }
}

#[derive(Default)]
pub(crate) struct KindSolver {
    solutions: Vec<Option<Kind>>,
    /// Whether `resolve` has cut a kind short.
    has_overflowed: Cell<bool>,
}

impl KindSolver {
    pub fn fresh(&mut self) -> Kind {
        self.solutions.push(None);
        Kind::Unknown(self.solutions.len() - 1)
    }

    pub fn resolve(&self, kind: &Kind) -> Kind {
        self.resolve_part(kind, &mut 0)
    }

    fn resolve_part(&self, kind: &Kind, parts: &mut usize) -> Kind {
        if let Kind::Unknown(index) = kind
            && let Some(solution) = &self.solutions[*index]
        {
            return self.resolve_part(solution, parts);
        }
        *parts += 1;
        match kind {
            _ if *parts > LARGEST_KIND => {
                self.has_overflowed.set(true);
                Kind::VALUE
            }
            Kind::Arrow(arrow) => {
                Kind::Arrow(Arc::new((self.resolve_part(&arrow.0, parts), self.resolve_part(&arrow.1, parts))))
            }
            _ => kind.clone(),
        }
    }

    /// Fails if a kind has been too large since the last call.
    pub fn require_small(&self, span: Span) -> Outcome<()> {
        match self.has_overflowed.take() {
            true => fail(span, format!("a kind here has more than {LARGEST_KIND} parts, which is the limit")),
            false => Ok(()),
        }
    }

    /// Makes all that is still unknown the kind of values.
    pub fn settle(&mut self) {
        self.solutions.iter_mut().for_each(|solution| *solution = solution.take().or(Some(Kind::VALUE)));
    }

    pub fn unify(&mut self, left: &Kind, right: &Kind) -> bool {
        fn mentions(kind: &Kind, index: usize) -> bool {
            *kind == Kind::Unknown(index)
                || matches!(kind, Kind::Arrow(arrow) if mentions(&arrow.0, index) || mentions(&arrow.1, index))
        }
        match (self.resolve(left), self.resolve(right)) {
            _ if self.has_overflowed.get() => true,
            (left, right) if left == right => true,
            (Kind::Unknown(index), other) | (other, Kind::Unknown(index)) if !mentions(&other, index) => {
                self.solutions[index] = Some(other);
                true
            }
            (Kind::Arrow(left), Kind::Arrow(right)) => self.unify(&left.0, &right.0) && self.unify(&left.1, &right.1),
            _ => false,
        }
    }
}
