//! What the checker notes about the calls of a definition, so that [`crate::why`] can follow an effect to its source.

use rustc_hash::FxHashMap;
use tancho_core::Var;
use tancho_core::types::{Type, TypeName};
use tancho_syntax::{Name, Span, Symbol};

use crate::module::Module;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target {
    Item(Module, Name),
    /// A definition of the group being inferred, whose effect is not known yet.
    Member(Name),
    /// The id of a variable.
    Local(u32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cause {
    Call(Name, Target),
    /// A function that is named, for something else to call.
    Passed(Name, Target),
    /// A value, or the result of a function, that holds the function which was called.
    Taken(Name),
    /// A call of a function that has no name.
    Application,
    Recursion(Name),
    /// With a value that is missing, if more can be said of it than `_`.
    IncompleteMatch(Option<Symbol>),
    Laziness,
    Variable,
    /// Reading a variable or a reference that could hold a function that reads it.
    Knot,
}

/// A place that may give a function some of its labels.
pub(crate) struct Site {
    pub span: Span,
    pub cause: Cause,
    /// The row in the callee's own type, without what its variable came to stand for.
    pub declared: Type,
    /// The labels of the call once its arguments were checked.
    pub found: Vec<Type>,
    /// The name of the callee, or else all of the call.
    pub head: Span,
    /// Each argument. One whose effects become those of the call has the row of its parameter.
    pub arguments: Vec<(Span, Option<Type>)>,
}

impl Site {
    pub fn new(span: Span, cause: Cause, declared: Type) -> Site {
        Site { span, cause, declared, found: Vec::new(), head: span, arguments: Vec::new() }
    }
}

/// A function that is made or named, and not called.
pub(crate) enum Value {
    /// The index of its body.
    Literal(usize),
    Named(Site),
}

/// The code of one function, or of all the clauses of one handler.
#[derive(Default)]
pub(crate) struct Body {
    /// The innermost function that has a name.
    pub owner: Option<Name>,
    pub calls: Vec<Site>,
    pub values: Vec<(Span, Value)>,
    /// The uses of the user's own names, called or not.
    pub uses: Vec<(Span, Name, Target)>,
}

/// Where a local name that no `val` or `fun` defines gets its value.
#[derive(Clone, Copy)]
pub(crate) enum Supplier {
    /// A pattern takes this part of a body apart.
    Matched(usize, Span),
    /// It is a parameter of the function literal that stands here in a body.
    CallAround(usize, Span),
}

pub(crate) struct Trace {
    /// The first stands around the definition.
    pub bodies: Vec<Body>,
    pub current: usize,
    /// For a local name, the body and the part of it that gives its value.
    pub bindings: FxHashMap<u32, (usize, Span)>,
    pub suppliers: FxHashMap<u32, Supplier>,
}

impl Default for Trace {
    fn default() -> Trace {
        Trace {
            bodies: vec![Body::default()],
            current: 0,
            bindings: FxHashMap::default(),
            suppliers: FxHashMap::default(),
        }
    }
}

impl Trace {
    pub fn body(&mut self) -> &mut Body {
        &mut self.bodies[self.current]
    }

    /// Starts the body of a function that stands at `span`, and gives the body to go back to.
    pub fn enter(&mut self, name: Option<Name>, span: Span) -> usize {
        let (inner, owner) = (self.bodies.len(), name.or(self.body().owner));
        self.body().values.push((span, Value::Literal(inner)));
        self.bodies.push(Body { owner, ..Body::default() });
        std::mem::replace(&mut self.current, inner)
    }

    /// The calls that have the label, handled or not.
    pub fn calls_with(&self, label: TypeName) -> impl Iterator<Item = &Site> {
        let calls = self.bodies.iter().flat_map(|body| &body.calls);
        calls.filter(move |site| site.found.iter().any(|each| each.name() == Some(label)))
    }

    pub fn bind(&mut self, var: &Var, value: Span) {
        self.bindings.insert(var.id, (self.current, value));
    }
}
