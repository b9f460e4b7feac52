//! Where the libraries of Koka 3.1 and 3.2 disagree.
//!
//! Tancho's library has the names and types of 3.2. A definition is first read against a view of it as 3.1 had it, and
//! against the whole only if that fails. So what 3.2 added never changes the meaning of a program that checks without.
//! In the view of 3.1:
//!
//! - a function marked `@added` is hidden if its name has any other meaning;
//! - some types are [narrowed](narrowing): the implicit `==` of lists is total, and the failure of an `Error` is an
//!   `exception`.

use tancho_core::types::{Parameter, Sort, Type, TypeVar, builtin};
use tancho_syntax::ast::TYPES_MODULE;
use tancho_syntax::{Name, Symbol};

use crate::scope::qualifies;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Release {
    Koka31,
    Koka32,
}

/// What the library calls a function that some release qualifies otherwise.
pub(crate) fn present_name(name: Name) -> Option<Name> {
    let qualifier = name.qualifier?;
    let present = match (qualifier.rsplit('/').next()?, name.stem.as_str()) {
        ("default", "head") => Some("list"),
        ("error", "map") => Some("result"),
        ("exn", "Ok" | "Error" | "is-ok" | "is-error") => Some(TYPES_MODULE),
        _ if qualifier == "default" => None,
        _ => Some(qualifier.strip_prefix("default/")?),
    };
    Some(Name { qualifier: present.map(Symbol::new), ..name })
}

/// The same for a type. The compiler needs `ev` before `std/core/hnd`, where Koka has it.
pub(crate) fn present_type_name(name: Name) -> Option<Name> {
    (name.stem == "ev" && qualifies(name.qualifier, &[Symbol::new("std/core/hnd")], None))
        .then(|| Name::qualified(TYPES_MODULE, "ev"))
}

/// What Koka 3.1 calls the field of `Error` or of `Ok`.
pub(crate) fn former_field(field: Name) -> Name {
    Name::plain(if field.stem == "error" { "exception" } else { "result" })
}

/// The failure's type, if `ty` is a `result`.
pub(crate) fn failure_of(ty: &Type) -> Option<&Type> {
    ty.arguments().first().filter(|_| builtin::is(ty, "@result"))
}

/// A variable in the type of a function of `std/core`, and the one type that it is in Koka 3.1.
pub(crate) fn narrowing(stem: Symbol, ty: &Type) -> Option<(TypeVar, Type)> {
    let (variables, body) = ty.as_forall();
    match stem.as_str() {
        "Ok" | "Error" | "is-ok" | "is-error" => Some((*variables.first()?, builtin::exception())),
        "==" | "!=" | "<" | "<=" | ">" | ">=" | "cmp" | "order2" | "print" | "println" | "trace-show"
            if body.as_function()?.parameters.iter().any(Parameter::is_implicit) =>
        {
            Some((*variables.iter().find(|variable| variable.sort == Sort::Row)?, builtin::total()))
        }
        _ => None,
    }
}

/// The type with that variable fixed, with total implicit parameters, and with the names that Koka 3.1 gives to fields.
pub(crate) fn narrowed(name: Name, ty: &Type, variable: TypeVar, fixed: Type) -> Type {
    let (variables, body) = ty.as_forall();
    // Only `console` can be left in an implicit's effect, and no code depends on that label.
    let mut body = with_total_implicits(&body.substitute(&[variable], &[fixed]));
    if name.is_constructor() {
        body = map_parameters(&body, |each| Parameter { name: each.name.map(former_field), ty: each.ty.clone() });
    }
    Type::forall(variables.iter().copied().filter(|other| *other != variable).collect(), body)
}

pub(crate) fn with_total_implicits(ty: &Type) -> Type {
    map_parameters(ty, |each| match each.is_implicit() {
        true => Parameter { name: each.name, ty: each.ty.with_effect(builtin::total()) },
        false => each.clone(),
    })
}

fn map_parameters(ty: &Type, change: impl Fn(&Parameter) -> Parameter) -> Type {
    let Some(function) = ty.as_function() else { return ty.clone() };
    Type::function(function.parameters.iter().map(change).collect(), function.effect.clone(), function.result.clone())
}
