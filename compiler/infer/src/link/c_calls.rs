//! The core of an `extern`: a call of C, or what needs no C at all.

use tancho_core::foreign::{CType, ForeignCall, Layout, NULL_BOX, Passing, Signature};
use tancho_core::types::{Type, builtin};
use tancho_core::{Expr, Literal, Operator, Primitive, Storage, Var};
use tancho_syntax::Symbol;

use super::c_types::Types;
use crate::primitives::runtime;

pub(super) fn cast(value: Expr, ty: &Type) -> Expr {
    Expr::primitive(Primitive::Cast, vec![value], ty.clone())
}

pub(super) fn integer(number: i64) -> Expr {
    Expr::Literal(Literal::Int(number.into()))
}

pub(super) fn storage(operation: Storage, operands: Vec<Expr>, result: Type) -> Expr {
    Expr::primitive(Primitive::Storage(operation), operands, result)
}

fn operator(operator: Operator, operands: Vec<Expr>, result: Type) -> Expr {
    Expr::primitive(Primitive::Operator(operator), operands, result)
}

/// A definition of type `scheme`. `body` gets the arguments, if it is a function, and the type of the result.
pub(super) fn abstracted(scheme: &Type, body: impl FnOnce(Vec<Expr>, &Type) -> Expr) -> Expr {
    let (variables, ty) = scheme.as_forall();
    let inner = match ty.as_function() {
        Some(function) => {
            let parameters: Vec<Var> = function.parameters.iter().map(|each| Var::temporary(each.ty.clone())).collect();
            let body = body(parameters.iter().map(Expr::from).collect(), &function.result);
            Expr::lambda(parameters, function.effect.clone(), function.result.clone(), body)
        }
        None => body(Vec::new(), ty),
    };
    Expr::type_lambda(variables.to_vec(), inner)
}

/// Whether C has it as an integer.
fn is_integral(ty: CType) -> bool {
    use CType::*;
    matches!(ty, Char | Int8 | Uint8 | Int16 | Int32 | Int64 | Size | Pointer)
}

fn is_float(ty: CType) -> bool {
    matches!(ty, CType::Float32 | CType::Float64)
}

fn widened(value: Expr, from: CType) -> Expr {
    match from {
        CType::Int64 => value,
        CType::Int32 => operator(Operator::Int64FromInt32, vec![value], builtin::int64()),
        _ => operator(Operator::Int64FromInt, vec![cast(value, &builtin::int())], builtin::int64()),
    }
}

/// Keeps the low bits of an `int64`, as a conversion in C does.
fn narrowed(wide: Expr, to: CType, ty: &Type) -> Expr {
    let (unused, back) = match to {
        CType::Int64 => return wide,
        CType::Int32 => return operator(Operator::Int64ToInt32, vec![wide], ty.clone()),
        CType::Int8 => (56, Operator::Int64ShiftRightSigned),
        CType::Uint8 => (56, Operator::Int64ShiftRight),
        CType::Int16 => (48, Operator::Int64ShiftRightSigned),
        CType::Char => (32, Operator::Int64ShiftRight),
        _ => return cast(operator(Operator::Int64ToInt, vec![wide], builtin::int()), ty),
    };
    let shift = |value: Expr, direction: Operator| {
        operator(direction, vec![value, widened(integer(unused), CType::Integer)], builtin::int64())
    };
    let low = shift(shift(wide, Operator::Int64ShiftLeft), back);
    cast(operator(Operator::Int64ToInt, vec![low], builtin::int()), ty)
}

/// The body for code that the compiler can do itself: a cast, or one of kklib's basic functions for vectors.
pub(super) fn without_c(types: Types, code: &str, signature: &Signature, scheme: &Type) -> Option<Expr> {
    use CType::{Box, Size, Unit, Vector};
    let code: String = code.split_whitespace().collect();
    let (parameters, result): (Vec<CType>, _) =
        (signature.parameters.iter().map(|each| each.0).collect(), signature.result);
    let is_enumeration = |ty: CType| matches!(ty, CType::Data(name) if types.layout(name) == Layout::Enumeration);
    let is_number = |ty: CType| is_integral(ty) || is_float(ty) || is_enumeration(ty) || ty == CType::Bool;
    let inline = |chosen: Storage| Some(abstracted(scheme, |operands, ty| storage(chosen, operands, ty.clone())));
    let in_runtime = |name: &str| Some(abstracted(scheme, |operands, ty| runtime(name, operands, ty.clone())));
    match (code.trim_end_matches(';'), parameters.as_slice(), result) {
        ("#1" | "(#1)", [from, ..], _) if result != Unit => {
            if *from == result || !is_number(*from) || !is_number(result) {
                Some(abstracted(scheme, |mut operands, ty| cast(operands.remove(0), ty)))
            } else if !is_float(*from) && is_integral(result) {
                Some(abstracted(scheme, |mut operands, ty| narrowed(widened(operands.remove(0), *from), result, ty)))
            } else {
                None
            }
        }
        ("kk_vector_len_borrow(#1,kk_context())", [Vector], Size) => inline(Storage::VectorLength),
        ("kk_vector_at_borrow(#1,#2,kk_context())", [Vector, Size], Box) => inline(Storage::VectorElement),
        ("kk_vector_unsafe_assign(#1,#2,#3,kk_context())", [Vector, Size, Box], Unit) => in_runtime("vector/assign"),
        ("kk_vector_copy(#1,kk_context())", [Vector], Vector) => in_runtime("vector/copied"),
        ("kk_datatype_is_unique(#1,kk_context())", [_], CType::Bool) => {
            Some(abstracted(scheme, |_, _| Expr::bool(false)))
        }
        ("kk_vector_alloc(#1,kk_box_null(),kk_context())", [Size], Vector) => {
            Some(abstracted(scheme, |operands, ty| {
                storage(Storage::VectorFilled, [operands, vec![integer(NULL_BOX)]].concat(), ty.clone())
            }))
        }
        _ => None,
    }
}

/// Whether a library's function of this type can be called without a wrapper.
pub(super) fn is_plain(signature: &Signature) -> bool {
    let is_scalar = |ty: CType| is_integral(ty) || is_float(ty) || matches!(ty, CType::Bool | CType::Integer);
    signature.parameters.iter().all(|(ty, _)| is_scalar(*ty))
        && (is_scalar(signature.result) || signature.result == CType::Unit)
}

pub(super) fn foreign_call(key: &str, signature: &Signature, is_wrapped: bool) -> &'static ForeignCall {
    let passing = |ty: CType| match ty {
        CType::Float32 => Passing::Float32,
        CType::Float64 => Passing::Float64,
        CType::Int64 => Passing::Int64,
        _ if is_wrapped => Passing::Value,
        _ => Passing::Int64,
    };
    Box::leak(Box::new(ForeignCall {
        key: Symbol::new(key).as_str(),
        parameters: signature.parameters.iter().map(|(ty, _)| passing(*ty)).collect(),
        result: if signature.result == CType::Bool && !is_wrapped { Passing::Truth } else { passing(signature.result) },
        is_wrapped,
    }))
}

pub(super) fn call(call: &'static ForeignCall, signature: &Signature, arguments: Vec<Expr>, ty: &Type) -> Expr {
    let primitive = Primitive::Foreign(call);
    if call.is_wrapped {
        return Expr::primitive(primitive, arguments, ty.clone());
    }
    let typed = arguments.into_iter().zip(&signature.parameters);
    let arguments =
        typed.map(|(value, (from, _))| if is_float(*from) { value } else { widened(value, *from) }).collect();
    if call.result != Passing::Int64 {
        return Expr::primitive(primitive, arguments, ty.clone());
    }
    let wide = Expr::primitive(primitive, arguments, builtin::int64());
    match signature.result {
        CType::Unit => Expr::bind(Var::temporary(builtin::int64()), wide, Expr::unit()),
        to => narrowed(wide, to, ty),
    }
}
