//! The terms of the core. Every variable carries its type, and no two binders of a definition share an id.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use tancho_syntax::ast::{Inlining, Literal};
use tancho_syntax::{Name, Symbol};

use crate::foreign::Foreign;
use crate::types::{Type, TypeVar, builtin};
use crate::{Constructor, Effect, Primitive, SourcePosition};

/// Definitions, each after those that it needs to be evaluated.
#[derive(Clone, Debug)]
pub struct Program {
    pub definitions: Vec<Definition>,
    /// A function without parameters.
    pub main: GlobalName,
    /// Library functions that the translation calls. Present if the program has finalizers or initializers.
    pub hook_support: Option<HookSupport>,
    /// Present if the program reaches an `extern` of the user.
    pub foreign: Option<Arc<Foreign>>,
    /// The modules that are the library's. A user's module may have such a name too.
    pub library: Vec<Symbol>,
    /// If so, later phases also spend time on making it fast.
    pub is_optimized: bool,
    /// If so, they give every instruction a position.
    pub is_profiled: bool,
}

#[derive(Clone, Debug)]
pub struct HookSupport {
    pub leave: GlobalName,
    pub protect: GlobalName,
    /// Runs the finalizers after a signal.
    pub interrupt: GlobalName,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub global: Global,
    pub inlining: Inlining,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GlobalName {
    pub module: Symbol,
    pub name: Name,
}

impl fmt::Display for GlobalName {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.module, self.name)
    }
}

#[derive(Clone, Debug)]
pub struct Global {
    pub name: GlobalName,
    pub ty: Type,
}

#[derive(Clone, Debug)]
pub struct Var(Arc<VarInfo>);

#[derive(Debug)]
pub struct VarInfo {
    pub id: u32,
    /// For people only.
    pub name: Symbol,
    pub ty: Type,
}

impl Var {
    pub fn new(name: Symbol, ty: Type) -> Var {
        Var(Arc::new(VarInfo { id: crate::fresh_id(), name, ty }))
    }

    pub fn named(name: &str, ty: Type) -> Var {
        Var::new(Symbol::new(name), ty)
    }

    pub fn temporary(ty: Type) -> Var {
        static NAME: std::sync::LazyLock<Symbol> = std::sync::LazyLock::new(|| Symbol::new("t"));
        Var::new(*NAME, ty)
    }

    /// The same variable with another type. The uses of a join point do not look at its type.
    pub fn with_type(&self, ty: Type) -> Var {
        Var(Arc::new(VarInfo { ty, ..*self.0 }))
    }

    /// The type of what a mutable variable holds.
    pub fn content_type(&self) -> &Type {
        &self.ty.arguments()[1]
    }
}

impl Deref for Var {
    type Target = VarInfo;

    fn deref(&self) -> &VarInfo {
        &self.0
    }
}

impl PartialEq for Var {
    fn eq(&self, other: &Var) -> bool {
        self.id == other.id
    }
}

impl Eq for Var {}

impl Hash for Var {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

/// Parts are evaluated from left to right.
#[derive(Clone, Debug)]
pub enum Expr {
    Var(Var),
    Global(Global),
    Literal(Literal),
    Lambda(Box<Lambda>),
    Apply(Box<Expr>, Vec<Expr>, SourcePosition),
    TypeLambda(Vec<TypeVar>, Box<Expr>),
    TypeApply(Box<Expr>, Vec<Type>),
    /// A function with a closed effect, given this larger one.
    Open(Box<Expr>, Type),
    Let(Var, Box<Expr>, Box<Expr>),
    /// Functions that may call each other.
    LetRec(Vec<(Var, Expr)>, Box<Expr>),
    Construct(Box<Construct>),
    Case(Box<Case>),
    Join(Box<Join>),
    /// Abandons everything up to its join point, which no function may come between. It has any type.
    Jump(Var, Vec<Expr>, Type),
    /// With the type of its result.
    Primitive(Primitive, Vec<Expr>, Type, SourcePosition),
    /// A `var`, its first value and its scope. The variable has a `local-var` type.
    Mutable(Var, Box<Expr>, Box<Expr>),
    Read(Var),
    Write(Var, Box<Expr>),
    Handle(Box<Handler>),
    Perform(Box<Perform>),
    Mask(Box<Mask>),
    /// Ends a clause that runs in place: drops the handled action, and evaluates this instead. It has any type.
    Exit(Box<Expr>, Type),
}

#[derive(Clone, Debug)]
pub struct Lambda {
    pub parameters: Vec<Var>,
    pub effect: Type,
    pub result: Type,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct Construct {
    pub constructor: Constructor,
    pub existentials: Vec<Type>,
    pub fields: Vec<Expr>,
    pub ty: Type,
}

/// Without a default, a value that matches no alternative cannot occur.
#[derive(Clone, Debug)]
pub struct Case {
    pub scrutinee: Expr,
    pub alternatives: Vec<Alternative>,
    pub default: Option<Expr>,
    pub ty: Type,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub test: Test,
    pub existentials: Vec<TypeVar>,
    pub fields: Vec<Var>,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    Constructor(Constructor),
    /// A character, or an integer that is small at run time.
    Scalar(i64),
}

/// Evaluates `scope`. A jump to `label` from there, or from `body` to make a loop, goes on with `body`.
#[derive(Clone, Debug)]
pub struct Join {
    /// Its type is that of the whole expression.
    pub label: Var,
    pub parameters: Vec<Var>,
    pub body: Expr,
    pub scope: Expr,
}

#[derive(Clone, Debug)]
pub struct Handler {
    pub effect: Effect,
    pub label: Type,
    /// The effect of the clauses and of the whole expression.
    pub row: Type,
    pub result: Type,
    pub is_shallow: bool,
    /// No operation reaches it any more, as its clauses were inlined. It is left only for the types, and has none.
    pub is_vacant: bool,
    /// The handler's name, bound in the action.
    pub instance: Option<Var>,
    /// Like the clauses, it counts as the body of a function: no jump leaves it.
    pub action: Expr,
    pub on_return: Option<(Var, Expr)>,
    /// In the order of the effect's operations.
    pub clauses: Vec<Clause>,
    /// Where it is written.
    pub place: SourcePosition,
    /// The calls that were inlined around it. The positions inside it leave these out, as those inside a function do.
    pub position: SourcePosition,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub type_parameters: Vec<TypeVar>,
    pub parameters: Vec<Var>,
    pub kind: ClauseKind,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub enum ClauseKind {
    /// Runs as a call. The body gives the operation's result, unless it ends in [`Expr::Exit`].
    InPlace,
    /// Takes the continuation. The body gives the handler's result. Only a raw one may drop finalizers.
    Capturing { resume: Var, is_raw: bool },
}

#[derive(Clone, Debug)]
pub struct Perform {
    pub effect: Effect,
    pub label: Type,
    pub operation: usize,
    pub type_arguments: Vec<Type>,
    pub arguments: Vec<Expr>,
    /// For a named effect: the handler's name, and what to evaluate if that handler is gone.
    pub instance: Option<(Expr, Expr)>,
    pub ty: Type,
    pub position: SourcePosition,
}

#[derive(Clone, Debug)]
pub struct Mask {
    pub label: Type,
    /// Hides the second handler, not the first.
    pub behind: bool,
    /// The effect of `body`.
    pub row: Type,
    /// No jump leaves it.
    pub body: Expr,
}

pub fn literal_type(literal: &Literal) -> Type {
    match literal {
        Literal::Int(_) => builtin::int(),
        Literal::Float(_) => builtin::float64(),
        Literal::Char(_) => builtin::char(),
        Literal::String(_) => builtin::string(),
    }
}

impl Lambda {
    pub fn ty(&self) -> Type {
        let parameters = self.parameters.iter().map(|parameter| parameter.ty.clone());
        Type::arrow(parameters, self.effect.clone(), self.result.clone())
    }
}

impl Case {
    pub fn branches(&self) -> impl Iterator<Item = &Expr> {
        self.alternatives.iter().map(|alternative| &alternative.body).chain(&self.default)
    }

    pub fn branches_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.alternatives.iter_mut().map(|alternative| &mut alternative.body).chain(&mut self.default)
    }
}

impl Join {
    /// Whether its body only passes its one argument on.
    pub fn forwards(&self) -> bool {
        self.body.as_var().is_some_and(|var| self.parameters == std::slice::from_ref(var))
    }
}

impl Clause {
    pub fn always_exits(&self) -> bool {
        let mut exits = matches!(self.kind, ClauseKind::InPlace);
        self.body.for_each_tail(&mut |tail| exits &= matches!(tail, Expr::Exit(..) | Expr::Jump(..)));
        exits
    }
}

impl Handler {
    /// Whether it is deep and has no name.
    pub fn is_plain(&self) -> bool {
        !self.effect.is_named && !self.is_shallow
    }

    /// What follows the position of a call in the action, once that is part of the code around.
    pub fn around_action(&self) -> SourcePosition {
        self.place.clone().inlined_at(&self.position)
    }

    /// The effect of the action.
    pub fn action_row(&self) -> Type {
        let labels = if self.effect.is_in_rows() { vec![self.label.clone()] } else { Vec::new() };
        Type::row(labels, Some(self.row.clone()))
    }
}

impl From<&Var> for Expr {
    fn from(var: &Var) -> Expr {
        Expr::Var(var.clone())
    }
}

impl Default for Expr {
    fn default() -> Expr {
        Expr::unit()
    }
}

impl Expr {
    pub fn ty(&self) -> Type {
        match self {
            Expr::Var(var) => var.ty.clone(),
            Expr::Global(global) => global.ty.clone(),
            Expr::Literal(literal) => literal_type(literal),
            Expr::Lambda(lambda) => lambda.ty(),
            Expr::Apply(function, ..) => function.ty().as_function().expect("a callee is a function").result.clone(),
            Expr::TypeLambda(variables, body) => Type::forall(variables.clone(), body.ty()),
            Expr::TypeApply(function, arguments) => function.ty().instantiate(arguments),
            Expr::Open(function, effect) => function.ty().with_effect(effect.clone()),
            Expr::Let(_, _, body) | Expr::LetRec(_, body) | Expr::Mutable(_, _, body) => body.ty(),
            Expr::Construct(construct) => construct.ty.clone(),
            Expr::Case(case) => case.ty.clone(),
            Expr::Join(join) => join.label.ty.clone(),
            Expr::Jump(_, _, ty) | Expr::Primitive(_, _, ty, _) | Expr::Exit(_, ty) => ty.clone(),
            Expr::Read(var) => var.content_type().clone(),
            Expr::Write(..) => builtin::unit(),
            Expr::Handle(handler) => handler.result.clone(),
            Expr::Perform(perform) => perform.ty.clone(),
            Expr::Mask(mask) => mask.body.ty(),
        }
    }

    pub fn construct(constructor: Constructor, fields: Vec<Expr>, ty: Type) -> Expr {
        Expr::Construct(Box::new(Construct { constructor, existentials: Vec::new(), fields, ty }))
    }

    pub fn unit() -> Expr {
        Expr::construct(Constructor::unit(), Vec::new(), builtin::unit())
    }

    pub fn bool(truth: bool) -> Expr {
        Expr::construct(Constructor::bool(truth), Vec::new(), builtin::bool())
    }

    pub fn string(text: &str) -> Expr {
        Expr::Literal(Literal::String(text.into()))
    }

    pub fn lambda(parameters: Vec<Var>, effect: Type, result: Type, body: Expr) -> Expr {
        Expr::Lambda(Box::new(Lambda { parameters, effect, result, body }))
    }

    pub fn apply(self, arguments: Vec<Expr>) -> Expr {
        self.apply_at(arguments, SourcePosition::Unknown)
    }

    pub fn apply_at(self, arguments: Vec<Expr>, position: SourcePosition) -> Expr {
        Expr::Apply(Box::new(self), arguments, position)
    }

    pub fn primitive(primitive: Primitive, arguments: Vec<Expr>, result: Type) -> Expr {
        Expr::Primitive(primitive, arguments, result, SourcePosition::Unknown)
    }

    pub fn type_lambda(variables: Vec<TypeVar>, body: Expr) -> Expr {
        if variables.is_empty() { body } else { Expr::TypeLambda(variables, Box::new(body)) }
    }

    pub fn type_apply(self, arguments: Vec<Type>) -> Expr {
        if arguments.is_empty() { self } else { Expr::TypeApply(Box::new(self), arguments) }
    }

    pub fn bind(var: Var, value: Expr, body: Expr) -> Expr {
        Expr::Let(var, Box::new(value), Box::new(body))
    }

    pub fn bind_all(bindings: Vec<(Var, Expr)>, body: Expr) -> Expr {
        bindings.into_iter().rfold(body, |body, (var, value)| Expr::bind(var, value, body))
    }

    pub fn case(scrutinee: Expr, alternatives: Vec<Alternative>, default: Option<Expr>, ty: Type) -> Expr {
        Expr::Case(Box::new(Case { scrutinee, alternatives, default, ty }))
    }

    pub fn conditional(condition: Expr, consequent: Expr, alternative: Expr, ty: Type) -> Expr {
        let branch = |truth: bool, body: Expr| Alternative::new(Constructor::bool(truth), Vec::new(), body);
        Expr::case(condition, vec![branch(true, consequent), branch(false, alternative)], None, ty)
    }

    pub fn join(label: Var, parameters: Vec<Var>, body: Expr, scope: Expr) -> Expr {
        Expr::Join(Box::new(Join { label, parameters, body, scope }))
    }

    /// What is left when the parts that only concern types are gone.
    pub fn erased(&self) -> &Expr {
        match self {
            Expr::TypeLambda(_, inner) | Expr::TypeApply(inner, _) | Expr::Open(inner, _) => inner.erased(),
            _ => self,
        }
    }

    /// A callee without any `open` and type application, and the types that it was applied to.
    pub fn instance(&self) -> (&Expr, &[Type]) {
        match self {
            Expr::Open(inner, _) => inner.instance(),
            Expr::TypeApply(head, types) => (head, types),
            head => (head, &[]),
        }
    }

    /// The effect that a callee had before any `open`.
    pub fn own_effect(&self) -> Option<Type> {
        match self {
            Expr::Open(inner, _) => inner.own_effect(),
            _ => self.ty().as_function().map(|function| function.effect.clone()),
        }
    }

    /// Whether it only names a value, so that copying it costs nothing.
    pub fn is_atom(&self) -> bool {
        match self.erased() {
            Expr::Construct(construct) => construct.fields.is_empty(),
            other => matches!(other, Expr::Var(_) | Expr::Global(_) | Expr::Literal(_)),
        }
    }

    pub fn are_atoms(exprs: &[Expr]) -> bool {
        exprs.iter().all(Expr::is_atom)
    }

    pub fn as_lambda(&self) -> Option<&Lambda> {
        match self.erased() {
            Expr::Lambda(lambda) => Some(lambda),
            _ => None,
        }
    }

    pub fn as_var(&self) -> Option<&Var> {
        match self.erased() {
            Expr::Var(var) => Some(var),
            _ => None,
        }
    }
}

impl Alternative {
    pub fn new(constructor: Constructor, fields: Vec<Var>, body: Expr) -> Alternative {
        Alternative { test: Test::Constructor(constructor), existentials: Vec::new(), fields, body }
    }
}
