//! What a value can be given, as opposed to what it only gives.

use tancho_core::types::{Shape, Type};

/// Types of the library that never take in a value of their arguments.
const COVARIANT: [&str; 10] =
    ["list", "maybe", "either", "vector", "delayed", "@result", "tuple2", "tuple3", "tuple4", "tuple5"];

/// Whether `test` holds for a part of `ty` that may not be in a covariant position. For `(a) -> list<ref<h,b>>` those
/// parts are `a`, `h` and `b`.
pub(crate) fn any_input(ty: &Type, test: &impl Fn(&Type) -> bool) -> bool {
    match &**ty {
        Shape::Function(function) => {
            function.parameters.iter().any(|parameter| test(&parameter.ty))
                || any_input(&function.effect, test)
                || any_input(&function.result, test)
        }
        Shape::Named(name, arguments) if name.module.starts_with("std/core/") && COVARIANT.contains(&&*name.name) => {
            arguments.iter().any(|argument| any_input(argument, test))
        }
        Shape::Named(_, arguments) => arguments.iter().any(test),
        Shape::Row(labels, _) => labels.iter().any(|label| any_input(label, test)),
        Shape::Forall(_, body) | Shape::Alias(_, _, body) => any_input(body, test),
        Shape::Apply(..) => test(ty),
        Shape::Var(_) | Shape::Unknown(_) => false,
    }
}
