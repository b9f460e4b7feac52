//! Lazy constructors. Each becomes a function that puts its delayed body in a hidden constructor, which matches force.

use super::creator::{implied, parameters};
use super::{Parse, Parser};
use crate::Name;
use crate::ast::*;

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

pub(super) fn suspend(declaration: &mut TypeDeclaration, lazy: Vec<LazyConstructor>) -> Vec<Definition> {
    if lazy.is_empty() {
        return Vec::new();
    }
    let (declared, hidden, span) = (declaration.own_type(), suspension_name(declaration.name.stem), declaration.span);
    let named = |module: &str, name: &str, arguments: Vec<Type>| Type {
        kind: TypeKind::Named(Name::qualified(module, name), arguments),
        span,
    };
    if let TypeBody::Data { sort, constructors } = &mut declaration.body {
        let ty = named(DELAYED_MODULE, "delayed", vec![named(TYPES_MODULE, "div", Vec::new()), declared.clone()]);
        let fields = vec![Field { name: None, span, ty, default: None }];
        constructors.push(Constructor { name: hidden, span, existentials: Vec::new(), fields });
        if *sort == DataSort::Inductive {
            *sort = DataSort::Coinductive;
        }
    }
    let definitions = lazy.into_iter().map(|LazyConstructor { mut head, body }| {
        let call = |name: Name, argument: Expr| Expr::call(Expr::name(name, head.span), [argument], head.span);
        let body = call(hidden, call(Name::qualified(DELAYED_MODULE, "delay"), Expr::lambda(Vec::new(), body)));
        let result = Some(ResultType { effect: None, value: declared.clone() });
        let function = Function {
            type_parameters: head.existentials,
            parameters: parameters(&mut head.fields),
            head: head.span,
            result,
            body,
        };
        implied(declaration, head.name, head.span, function)
    });
    definitions.collect()
}
