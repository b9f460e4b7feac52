//! Functions that fill in the defaults of a constructor, an operation or an `extern`.

use crate::ast::*;
use crate::{Name, Span};

/// Moves the defaults of a declaration into new functions.
pub(super) fn creators(declaration: &mut TypeDeclaration) -> Vec<Definition> {
    let (declared, mut functions) = (declaration.own_type(), Vec::new());
    let mut add = |target: Name, span: Span, fields: &mut [Field], binders: &[TypeBinder], result: ResultType| {
        if fields.iter().any(|field| field.default.is_some()) {
            functions.push((target, span, forwarding(target, span, fields, binders.to_vec(), result)));
        }
    };
    match &mut declaration.body {
        TypeBody::Data { constructors, .. } => constructors.iter_mut().for_each(|each| {
            let result = ResultType { effect: None, value: declared.clone() };
            add(each.name, each.span, &mut each.fields, &each.existentials, result)
        }),
        TypeBody::Effect(effect) if !effect.is_named => effect.operations.iter_mut().for_each(|each| {
            let result = ResultType { effect: Some(declared.clone()), value: each.result.clone() };
            add(each.name, each.span, &mut each.parameters, &each.type_parameters, result)
        }),
        _ => {}
    }
    functions.into_iter().map(|(name, span, body)| implied(declaration, creator_name(name), span, body)).collect()
}

/// A function that takes these fields, with their defaults, and passes them all to `target`.
pub(super) fn forwarding(
    target: Name,
    span: Span,
    fields: &mut [Field],
    type_parameters: Vec<TypeBinder>,
    result: ResultType,
) -> Function {
    let parameters = parameters(fields);
    let arguments = parameters.iter().filter_map(Parameter::name).map(|name| Expr::name(name, span));
    let body = Expr::call(Expr::name(target, span), arguments, span);
    Function { type_parameters, result: Some(result), ..Function::plain(parameters, span, body) }
}

/// A function that belongs to a declaration, and shares its type parameters.
pub(super) fn implied(declaration: &TypeDeclaration, name: Name, span: Span, mut function: Function) -> Definition {
    function.type_parameters.splice(0..0, declaration.parameters.iter().cloned());
    let (is_public, body) = (declaration.visibility == Visibility::Public, DefinitionBody::Function(function));
    Definition {
        name,
        span,
        extent: declaration.extent,
        is_public,
        is_added: false,
        inlining: Inlining::Automatic,
        body,
    }
}

/// Takes the defaults from the fields.
pub(super) fn parameters(fields: &mut [Field]) -> Vec<Parameter> {
    let parameters = fields.iter_mut().enumerate().map(|(index, field)| {
        let name = field.name.unwrap_or_else(|| Name::plain(&format!("@field{index}")));
        let pattern = Pattern { kind: PatternKind::Bind(name, None), span: field.span };
        Parameter { default: field.default.take(), ..Parameter::plain(pattern, Some(field.ty.clone())) }
    });
    parameters.collect()
}
