//! The terms that let C call Koka. The runtime keeps each under a key, by which C finds it.

use tancho_core::foreign::{ForeignCall, MOST_CALLBACK_PARAMETERS, Passing, Signature, export_key};
use tancho_core::types::{Type, builtin};
use tancho_core::{
    Alternative, Construct, Constructor, Control, Expr, Global, GlobalName, Primitive, Storage, Test, Var,
};

use super::c_calls::{cast, integer, storage};
use crate::primitives::{keep_as, runtime};

fn any() -> Type {
    builtin::opaque("any", Vec::new())
}

fn lambda(parameters: Vec<Var>, body: Expr) -> Expr {
    Expr::lambda(parameters, builtin::total(), body.ty(), body)
}

/// The one function through which C calls Koka. It takes a vector of a closure and its arguments.
pub(super) fn invoker() -> Expr {
    let (operands, result) = (Var::named("operands", builtin::opaque("vector", vec![any()])), Var::temporary(any()));
    let element =
        |index: usize| storage(Storage::VectorElement, vec![(&operands).into(), integer(index as i64)], any());
    let calls = (0..=MOST_CALLBACK_PARAMETERS).map(|arity| {
        let callee = cast(element(0), &Type::arrow(vec![any(); arity], builtin::total(), any()));
        let body = callee.apply((1..=arity).map(element).collect());
        Alternative { test: Test::Scalar(1 + arity as i64), existentials: Vec::new(), fields: Vec::new(), body }
    });
    let length = storage(Storage::VectorLength, vec![(&operands).into()], builtin::int());
    let handlers = Expr::primitive(Primitive::Control(Control::CurrentStack), Vec::new(), any());
    let bindings = vec![
        (result.clone(), Expr::case(length, calls.collect(), None, any())),
        (Var::temporary(builtin::unit()), runtime("c/resume", vec![handlers], builtin::unit())),
    ];
    keep_as("c/invoke", lambda(vec![operands], Expr::bind_all(bindings, (&result).into())))
}

pub(super) fn export(global: Global, is_value: bool) -> Expr {
    let (key, value) = (export_key(global.name), Expr::Global(global));
    keep_as(&key, if is_value { lambda(Vec::new(), cast(value, &any())) } else { value })
}

/// A value of which only the tag is read.
pub(super) fn sample(constructor: &Constructor) -> Expr {
    let defaults = |variables: &[tancho_core::types::TypeVar]| -> Vec<Type> {
        variables.iter().map(|variable| builtin::default_for(variable.sort)).collect()
    };
    let existentials = defaults(&constructor.existentials);
    let ty = constructor.result.substitute(&constructor.type_parameters, &defaults(&constructor.type_parameters));
    let fields = constructor.field_types(&ty, &existentials).iter().map(|ty| cast(Expr::unit(), ty)).collect();
    let key = export_key(GlobalName { module: constructor.module, name: constructor.name.into() });
    keep_as(&key, Expr::Construct(Box::new(Construct { constructor: constructor.clone(), existentials, fields, ty })))
}

/// A closure that captures one value and passes it to `call` before its arguments. The runtime copies it for each
/// function that C makes, with that function as the value.
pub(super) fn template(signature: &Signature, call: &'static ForeignCall) -> Expr {
    let type_of = |passing: &Passing| match passing {
        Passing::Int64 => builtin::int64(),
        Passing::Float32 | Passing::Float64 => builtin::float64(),
        Passing::Value | Passing::Truth => any(),
    };
    let variables: Vec<Var> = call.parameters.iter().map(|passing| Var::temporary(type_of(passing))).collect();
    let body =
        Expr::primitive(Primitive::Foreign(call), variables.iter().map(Expr::from).collect(), type_of(&call.result));
    let closure = keep_as(&signature.template_key(), lambda(variables[1..].to_vec(), body));
    Expr::bind(variables[0].clone(), runtime("c/opaque", vec![Expr::unit()], any()), closure)
}
