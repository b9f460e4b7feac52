//! Lazy constructors, rewritten as [`crate::lazy`] shows.

use super::creator::{implied, parameters};
use super::{Parse, Parser};
use crate::ast::*;
use crate::lazy::{Helper, LAZY_MODULE, SUPPORT, hidden_constructor, suspension};
use crate::{Name, Span};

pub(super) struct LazyConstructor {
    head: Constructor,
    body: Expr,
}

impl Parser<'_> {
    /// What follows `lazy`.
    pub(super) fn lazy_constructor(&mut self) -> Parse<LazyConstructor> {
        self.function_modifiers()?;
        let head = self.constructor()?;
        self.expect("->")?;
        Ok(LazyConstructor { head, body: self.block_or_expression()? })
    }
}

fn named(module: &str, name: &str, arguments: Vec<Type>, span: Span) -> Type {
    Type { kind: TypeKind::Named(Name::qualified(module, name), arguments), span }
}

/// A call whose arguments are all names.
fn call(function: Name, arguments: impl IntoIterator<Item = Name>, span: Span) -> Expr {
    Expr::call(Expr::name(function, span), arguments.into_iter().map(|name| Expr::name(name, span)), span)
}

fn binding(name: Name, span: Span) -> Pattern {
    Pattern { kind: PatternKind::Bind(name, None), span }
}

fn arm(constructor: Name, fields: &[Name], body: Expr, span: Span) -> Arm {
    let fields = fields.iter().map(|name| (None, binding(*name, span))).collect();
    Arm { pattern: Pattern { kind: PatternKind::Constructor(constructor, fields), span }, guards: vec![(None, body)] }
}

/// Adds the hidden constructors to a declaration, and gives the functions that go with them.
pub(super) fn suspend(declaration: &mut TypeDeclaration, lazy: Vec<LazyConstructor>) -> Vec<Definition> {
    if lazy.is_empty() {
        return Vec::new();
    }
    let (declared, suspension) = (declaration.own_type(), suspension(declaration.name.stem));
    let (mut definitions, mut hidden, mut bodies) = (Vec::new(), Vec::new(), Vec::new());
    for LazyConstructor { mut head, body } in lazy {
        let (parameters, holder, span) = (parameters(&mut head.fields), hidden_constructor(head.name.stem), head.span);
        let fields: Vec<Name> = parameters.iter().filter_map(Parameter::name).collect();
        bodies.push(arm(holder, &fields, body, span));
        let held = if fields.is_empty() { Expr::name(holder, span) } else { call(holder, fields, span) };
        let thunk = Expr::call(Expr::name(Name::qualified(SUPPORT, "@suspend"), span), [held], span);
        let function = Function {
            marks: Vec::new(),
            type_parameters: head.existentials.clone(),
            parameters,
            head: span,
            result: Some(ResultType { effect: None, value: declared.clone() }),
            body: Expr::call(Expr::name(suspension, span), [thunk], span),
        };
        definitions.push(implied(declaration, head.name, span, function));
        hidden.push(Constructor { name: holder, ..head });
    }
    let span = declaration.span;
    let thunk = named(LAZY_MODULE, "@thunk", vec![declared], span);
    definitions.extend(helpers(declaration, bodies, thunk.clone()));
    if let TypeBody::Data { constructors, .. } = &mut declaration.body {
        let fields = vec![Field { name: None, span, is_public: false, ty: thunk, default: None }];
        constructors.extend(hidden);
        constructors.push(Constructor { name: suspension, span, existentials: Vec::new(), fields });
    }
    definitions
}

/// `bodies` has an arm for each lazy constructor, and `thunk` is the type of the suspension's field.
fn helpers(declaration: &TypeDeclaration, bodies: Vec<Arm>, thunk: Type) -> Vec<Definition> {
    let (stem, span, declared) = (declaration.name.stem, declaration.span, declaration.own_type());
    let (value, inner) = (Name::plain("@lazy:value"), Name::plain("@lazy:inner"));
    let define = |name: Name, result: ResultType, body: Expr| {
        let parameters = vec![Parameter::plain(binding(value, span), Some(declared.clone()))];
        let function = Function { result: Some(result), ..Function::plain(parameters, span, body) };
        Definition { is_added: true, ..implied(declaration, name, span, function) }
    };
    let matched = |mut arms: Vec<Arm>, otherwise: Name| {
        let pattern = Pattern { kind: PatternKind::Wildcard, span };
        arms.push(Arm { pattern, guards: vec![(None, Expr::name(otherwise, span))] });
        Expr { kind: ExprKind::Match(Box::new(Expr::name(value, span)), arms, Matching::Looks), span }
    };
    let total = |value: Type| ResultType { effect: None, value };
    let divergent = |value: Type| ResultType { effect: Some(named(TYPES_MODULE, "div", Vec::new(), span)), value };
    let [thunk_of, run] = [Helper::Thunk, Helper::Run].map(|helper| helper.name(stem));
    let evaluated = |by: &str| call(Name::qualified(SUPPORT, by), [value, thunk_of, run], span);
    let found = arm(suspension(stem), &[inner], call(Name::qualified(TYPES_MODULE, "Just"), [inner], span), span);
    let step_only = [evaluated("@step"), Expr::name(Name::qualified(TYPES_MODULE, "Unit"), span)].map(Statement::Expr);
    vec![
        define(
            thunk_of,
            total(named(TYPES_MODULE, "maybe", vec![thunk], span)),
            matched(vec![found], Name::qualified(TYPES_MODULE, "Nothing")),
        ),
        define(run, divergent(declared.clone()), matched(bodies, value)),
        define(Helper::Force.name(stem), divergent(declared.clone()), evaluated("@force")),
        define(
            Helper::Peek.name(stem),
            total(declared.clone()),
            call(Name::qualified(SUPPORT, "@peek"), [value, thunk_of], span),
        ),
        define(Name::qualified(&stem, "lazy-force"), divergent(declared.clone()), evaluated("@force")),
        define(Name::qualified(&stem, "lazy-step"), divergent(declared.clone()), evaluated("@step")),
        // In some releases of Koka, a step gives nothing.
        define(
            Name::qualified(&format!("default/{stem}"), "lazy-step"),
            divergent(named(TYPES_MODULE, "unit", Vec::new(), span)),
            Expr { kind: ExprKind::Block(step_only.into()), span },
        ),
    ]
}

/// A program's own `lazy-force` or `lazy-step` for a type takes the place of the implied one.
pub(super) fn drop_redefined(module: &mut Module) {
    let own = module.definitions.iter().filter(|each| !each.is_added && each.name.stem.starts_with("lazy-"));
    let own: Vec<Name> = own.map(|each| each.name).collect();
    module.definitions.retain(|each| !each.is_added || !own.contains(&each.name));
}
