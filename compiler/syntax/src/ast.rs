//! The syntax tree. Dot calls, trailing lambdas, operators, indexing and `with` are already plain applications.

use std::sync::Arc;

use dashu_int::IBig;

use crate::{Name, Span, Symbol};

/// The module that defines tuples, lists and the other types that syntax refers to.
pub const TYPES_MODULE: &str = "std/core/types";

const CREATOR_PREFIX: &str = "@create-";

/// The function that stands in for a constructor or an operation whose parameters have defaults.
pub fn creator_name(name: Name) -> Name {
    Name { qualifier: name.qualifier, ..Name::plain(&format!("{CREATOR_PREFIX}{}", name.stem)) }
}

pub fn is_creator(name: Name) -> bool {
    name.stem.starts_with(CREATOR_PREFIX)
}

/// What can be read of a file before the fixities of its imports are known.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Header {
    pub name: Option<(Symbol, Span)>,
    pub imports: Vec<Import>,
    pub fixities: Vec<(Symbol, Fixity)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    pub module: Symbol,
    pub alias: Option<Symbol>,
    pub is_public: bool,
    /// `@open import` brings the private names into scope too, as a test may need.
    pub is_open: bool,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fixity {
    pub precedence: u32,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

#[derive(Debug, Default)]
pub struct Module {
    pub types: Vec<TypeDeclaration>,
    pub definitions: Vec<Definition>,
    pub c_imports: Vec<CImport>,
}

/// An entry for C in an `extern import`, such as `file "x.c"` or `library = "z"`.
#[derive(Debug)]
pub struct CImport {
    pub key: String,
    pub value: String,
    pub span: Span,
}

/// The entry for C in an `extern`.
#[derive(Debug)]
pub struct CCode {
    /// The name of a function, unless it is inline.
    pub text: String,
    pub span: Span,
    pub is_inline: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Visibility {
    Private,
    /// A public type with private constructors.
    Abstract,
    Public,
}

#[derive(Debug)]
pub struct TypeDeclaration {
    pub name: Name,
    pub span: Span,
    /// All of its text.
    pub extent: Span,
    pub visibility: Visibility,
    pub parameters: Vec<TypeBinder>,
    pub kind: Option<Kind>,
    /// Whether it says `value` or `reference`, which only C can tell apart.
    pub is_value: Option<bool>,
    pub body: TypeBody,
}

#[derive(Debug)]
pub enum TypeBody {
    Alias(Type),
    Data { sort: DataSort, constructors: Vec<Constructor> },
    Effect(Effect),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DataSort {
    Inductive,
    Coinductive,
    /// May mention itself left of an arrow.
    Recursive,
    Open,
    Extension,
}

#[derive(Debug)]
pub struct Constructor {
    pub name: Name,
    pub span: Span,
    pub existentials: Vec<TypeBinder>,
    pub fields: Vec<Field>,
}

/// A constructor's field or an operation's parameter.
#[derive(Debug)]
pub struct Field {
    pub name: Option<Name>,
    pub span: Span,
    /// Whether its accessor is public even if the constructor is not.
    pub is_public: bool,
    pub ty: Type,
    pub default: Option<Expr>,
}

#[derive(Debug, Default)]
pub struct Effect {
    pub is_named: bool,
    pub is_scoped: bool,
    pub is_linear: bool,
    pub is_recursive: bool,
    /// The effect after `in`.
    pub umbrella: Option<Type>,
    pub operations: Vec<Operation>,
}

#[derive(Debug)]
pub struct Operation {
    pub name: Name,
    pub span: Span,
    pub sort: OperationSort,
    pub type_parameters: Vec<TypeBinder>,
    pub parameters: Vec<Field>,
    pub result: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperationSort {
    Value,
    Function,
    Final,
    Control,
    Raw,
}

#[derive(Debug)]
pub struct Definition {
    pub name: Name,
    pub span: Span,
    /// All of its text.
    pub extent: Span,
    pub is_public: bool,
    /// Whether it gives way to other meanings of its name: it is marked `@added`, or is a helper that the parser made.
    pub is_added: bool,
    pub inlining: Inlining,
    pub body: DefinitionBody,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inlining {
    Automatic,
    Always,
    Never,
}

#[derive(Debug)]
pub enum DefinitionBody {
    Function(Function),
    Value(Option<Type>, Expr),
    /// Foreign code, or one of the library's primitives.
    Extern {
        ty: Type,
        primitive: Option<Symbol>,
        c: Option<CCode>,
        /// Which parameters have a `^`.
        borrowed: Vec<bool>,
    },
}

#[derive(Debug)]
pub struct Function {
    pub type_parameters: Vec<TypeBinder>,
    pub parameters: Vec<Parameter>,
    /// Where the parameters stand.
    pub head: Span,
    pub result: Option<ResultType>,
    pub body: Expr,
    pub marks: Vec<Mark>,
}

/// A word before `fun` that promises how the function uses memory. It changes no code.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub kind: MarkKind,
    /// How many cells the function may allocate, as in `fip(1)`. `fip(n)` sets no limit.
    pub allowance: usize,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MarkKind {
    /// It allocates and frees nothing, and runs in constant stack space.
    Fip,
    /// It allocates nothing.
    Fbip,
    /// It runs in constant stack space.
    Tail,
}

/// For a body that starts on the line of the result type, and was read as part of it.
pub const RESULT_TYPE_ADVICE: &str =
    "two types in a row are an effect and a result: a body goes on the next line, or after `->`";

#[derive(Clone, Debug)]
pub struct ResultType {
    /// Absent means total.
    pub effect: Option<Type>,
    pub value: Type,
}

#[derive(Debug)]
pub struct Parameter {
    pub pattern: Pattern,
    pub ty: Option<Type>,
    pub default: Option<Expr>,
    /// `.?name` brings the fields of an implicit struct into scope.
    pub unpacks: bool,
    /// Whether it has a `^`.
    pub is_borrowed: bool,
}

impl Function {
    pub fn plain(parameters: Vec<Parameter>, head: Span, body: Expr) -> Function {
        Function { type_parameters: Vec::new(), parameters, head, result: None, body, marks: Vec::new() }
    }

    /// The defaults of its parameters, and its body.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        self.parameters.iter().flat_map(|parameter| &parameter.default).chain([&self.body])
    }
}

impl Parameter {
    pub fn plain(pattern: Pattern, ty: Option<Type>) -> Parameter {
        Parameter { pattern, ty, default: None, unpacks: false, is_borrowed: false }
    }

    pub fn name(&self) -> Option<Name> {
        match self.pattern.kind {
            PatternKind::Bind(name, _) => Some(name),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Kind {
    Named(Symbol, Span),
    Arrow(Vec<Kind>, Box<Kind>),
}

#[derive(Clone, Debug)]
pub struct TypeBinder {
    pub name: Symbol,
    pub span: Span,
    pub kind: Option<Kind>,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    /// A variable or a constructor, with its arguments.
    Named(Name, Vec<Type>),
    Wildcard(Symbol),
    Function(Vec<(Option<Name>, Type)>, Box<ResultType>),
    Row(Vec<Type>, Option<Box<Type>>),
    Forall(Vec<TypeBinder>, Box<Type>),
    /// Variables that inference fills in.
    Some(Vec<TypeBinder>, Box<Type>),
    Kinded(Box<Type>, Kind),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Int(IBig),
    Float(f64),
    Char(char),
    String(Arc<str>),
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Name(Name),
    Literal(Literal),
    Apply(Box<Expr>, Vec<Argument>),
    /// `a.(b)`, which is `b(a)` up to Koka 3.1.2 and `a(b)` after. The type of `a` tells which is meant.
    Applier(Box<Expr>, Box<Expr>),
    Lambda(Box<Function>),
    Block(Vec<Statement>),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Match(Box<Expr>, Vec<Arm>, Matching),
    List(Vec<Expr>),
    Parenthesized(Box<Expr>),
    Annotated(Box<Expr>, Box<Type>),
    Assign(Box<Expr>, Box<Expr>),
    Return(Box<Expr>),
    Handler(Box<Handler>),
    Mask {
        label: Box<Type>,
        behind: bool,
    },
    /// `ctx e`, where `e` has one [`ExprKind::Hole`].
    Context(Box<Expr>),
    Hole,
    /// A statement with a syntax error.
    Error,
}

/// What a pattern does on meeting a lazy constructor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Matching {
    Evaluates,
    /// In a `lazy match`.
    Looks,
}

#[derive(Debug)]
pub struct Argument {
    pub name: Option<Name>,
    pub value: Expr,
}

#[derive(Debug)]
pub enum Statement {
    Expr(Expr),
    Val(Pattern, Expr),
    Var { name: Name, span: Span, ty: Option<Type>, value: Expr },
    Fun { name: Name, span: Span, function: Function },
}

#[derive(Debug)]
pub struct Arm {
    pub pattern: Pattern,
    /// Each has a condition, or else is the only one.
    pub guards: Vec<(Option<Expr>, Expr)>,
}

#[derive(Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum PatternKind {
    Wildcard,
    Bind(Name, Option<Box<Pattern>>),
    /// Fields that are left out match anything.
    Constructor(Name, Vec<(Option<Name>, Pattern)>),
    Literal(Literal),
    Annotated(Box<Pattern>, Box<Type>),
}

#[derive(Debug, Default)]
pub struct Handler {
    pub is_named: bool,
    pub is_override: bool,
    pub is_shallow: bool,
    pub label: Option<Type>,
    /// The state of a parameterized handler.
    pub parameter: Option<Parameter>,
    pub on_return: Option<Function>,
    pub initially: Option<Function>,
    pub finally: Option<Function>,
    pub clauses: Vec<Clause>,
}

#[derive(Debug)]
pub struct Clause {
    pub name: Name,
    pub span: Span,
    /// Absent in the notation of the 2017 paper, where every clause is given `resume`.
    pub sort: Option<OperationSort>,
    pub function: Function,
}

impl Definition {
    /// Visits all its expressions.
    pub fn for_each<'expr>(&'expr self, visit: &mut impl FnMut(&'expr Expr)) {
        match &self.body {
            DefinitionBody::Function(function) => function.parts().for_each(|part| part.for_each(visit)),
            DefinitionBody::Value(_, value) => value.for_each(visit),
            DefinitionBody::Extern { .. } => {}
        }
    }
}

impl TypeDeclaration {
    /// The declared type at its own parameters.
    pub fn own_type(&self) -> Type {
        let named = |name: Name, arguments: Vec<Type>| Type { kind: TypeKind::Named(name, arguments), span: self.span };
        named(self.name, self.parameters.iter().map(|binder| named(binder.name.into(), Vec::new())).collect())
    }
}

impl Type {
    /// Visits this type and all within it.
    pub fn for_each<'ty>(&'ty self, visit: &mut impl FnMut(&'ty Type)) {
        visit(self);
        match &self.kind {
            TypeKind::Wildcard(_) => {}
            TypeKind::Named(_, arguments) => arguments.iter().for_each(|argument| argument.for_each(visit)),
            TypeKind::Function(parameters, result) => {
                let parts = parameters.iter().map(|(_, ty)| ty).chain(&result.effect).chain([&result.value]);
                parts.for_each(|part| part.for_each(visit));
            }
            TypeKind::Row(labels, tail) => labels.iter().chain(tail.as_deref()).for_each(|part| part.for_each(visit)),
            TypeKind::Forall(_, body) | TypeKind::Some(_, body) | TypeKind::Kinded(body, _) => body.for_each(visit),
        }
    }
}

impl Pattern {
    /// Visits the names that it binds.
    pub fn for_each_name(&self, visit: &mut impl FnMut(Name, Span)) {
        match &self.kind {
            PatternKind::Wildcard | PatternKind::Literal(_) => {}
            PatternKind::Bind(name, inner) => {
                visit(*name, self.span);
                inner.iter().for_each(|inner| inner.for_each_name(visit));
            }
            PatternKind::Constructor(_, fields) => fields.iter().for_each(|(_, field)| field.for_each_name(visit)),
            PatternKind::Annotated(inner, _) => inner.for_each_name(visit),
        }
    }
}

impl Expr {
    pub fn name(name: Name, span: Span) -> Expr {
        Expr { kind: ExprKind::Name(name), span }
    }

    pub fn call(function: Expr, arguments: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
        let arguments = arguments.into_iter().map(|value| Argument { name: None, value }).collect();
        Expr { kind: ExprKind::Apply(Box::new(function), arguments), span }
    }

    pub fn lambda(parameters: Vec<Parameter>, body: Expr) -> Expr {
        let span = body.span;
        Expr { kind: ExprKind::Lambda(Box::new(Function::plain(parameters, span, body))), span }
    }

    /// The parts that are evaluated in the same scope. Blocks, functions, handlers and arms bind names, and are left out.
    pub fn for_each_operand<'expr>(&'expr self, mut visit: impl FnMut(&'expr Expr)) {
        match &self.kind {
            ExprKind::Apply(function, arguments) => {
                visit(function);
                arguments.iter().for_each(|argument| visit(&argument.value));
            }
            ExprKind::If(condition, consequent, alternative) => {
                [condition, consequent].into_iter().chain(alternative).for_each(|part| visit(part));
            }
            ExprKind::List(elements) => elements.iter().for_each(visit),
            ExprKind::Assign(left, right) | ExprKind::Applier(left, right) => {
                [left, right].into_iter().for_each(|part| visit(part))
            }
            ExprKind::Match(inner, ..)
            | ExprKind::Parenthesized(inner)
            | ExprKind::Annotated(inner, _)
            | ExprKind::Return(inner)
            | ExprKind::Context(inner) => visit(inner),
            _ => {}
        }
    }

    /// All the expressions directly within this one, also those in blocks, functions, handlers and arms.
    pub fn for_each_part<'expr>(&'expr self, mut visit: impl FnMut(&'expr Expr)) {
        self.for_each_operand(&mut visit);
        match &self.kind {
            ExprKind::Lambda(function) => function.parts().for_each(visit),
            ExprKind::Block(statements) => statements.iter().for_each(|statement| match statement {
                Statement::Expr(value) | Statement::Val(_, value) | Statement::Var { value, .. } => visit(value),
                Statement::Fun { function, .. } => function.parts().for_each(&mut visit),
            }),
            ExprKind::Match(_, arms, _) => {
                let guarded = arms.iter().flat_map(|arm| &arm.guards);
                guarded.flat_map(|(guard, body)| guard.iter().chain([body])).for_each(visit)
            }
            ExprKind::Handler(handler) => {
                handler.parameter.iter().flat_map(|parameter| &parameter.default).for_each(&mut visit);
                let others = [&handler.on_return, &handler.initially, &handler.finally].into_iter().flatten();
                others
                    .chain(handler.clauses.iter().map(|each| &each.function))
                    .flat_map(Function::parts)
                    .for_each(visit)
            }
            _ => {}
        }
    }

    /// Visits this expression and all within it.
    pub fn for_each<'expr>(&'expr self, visit: &mut impl FnMut(&'expr Expr)) {
        visit(self);
        self.for_each_part(|part| part.for_each(visit));
    }

    pub fn without_parentheses(&self) -> &Expr {
        match &self.kind {
            ExprKind::Parenthesized(inner) => inner.without_parentheses(),
            _ => self,
        }
    }
}
