//! Comparing the types of the core.
//!
//! Labels without operations, heaps and scopes mean nothing at run time, and inference discharges them without a
//! trace in the core. They are ignored here.

use super::{Shape, Sort, Type, builtin};

pub fn same_type(left: &Type, right: &Type) -> bool {
    let is_erased =
        |ty: &Type| matches!(**ty, Shape::Var(variable) if matches!(variable.sort, Sort::Heap | Sort::Scope));
    if left.is_identical(right) || is_erased(left) || is_erased(right) {
        return true;
    }
    match (&**left, &**right) {
        (Shape::Row(..), _) | (_, Shape::Row(..)) => match leftover_labels(left, right) {
            Some(0) => same_tail(left, right),
            _ => false,
        },
        (Shape::Var(a), Shape::Var(b)) => a == b,
        (Shape::Named(a, xs), Shape::Named(b, ys)) => {
            let has_heap = builtin::is(left, "ref") || builtin::is(left, "local-var");
            a == b && same_types(&xs[usize::from(has_heap).min(xs.len())..], &ys[usize::from(has_heap).min(ys.len())..])
        }
        (Shape::Apply(a, xs), Shape::Apply(b, ys)) => same_type(a, b) && same_types(xs, ys),
        (Shape::Function(f), Shape::Function(g)) => {
            f.parameters.len() == g.parameters.len()
                && f.parameters.iter().zip(&g.parameters).all(|(x, y)| same_type(&x.ty, &y.ty))
                && same_type(&f.effect, &g.effect)
                && same_type(&f.result, &g.result)
        }
        (Shape::Forall(xs, body), Shape::Forall(ys, _)) => {
            let renamed = Type::variables(xs);
            xs.len() == ys.len() && same_type(body, &right.instantiate(&renamed))
        }
        _ => false,
    }
}

/// Whether two types differ in nothing but the identity of their bound variables. This ignores no label or name.
pub fn same_up_to_renaming(left: &Type, right: &Type) -> bool {
    let (xs, ys) = (left.as_forall().0, right.as_forall().0);
    if !xs.is_empty() {
        let renamed = Type::variables(xs);
        return xs.iter().map(|x| x.sort).eq(ys.iter().map(|y| y.sort))
            && same_up_to_renaming(left.as_forall().1, &right.instantiate(&renamed));
    }
    let split = |ty: &Type| {
        let mut parts = Vec::new();
        let outline = ty.map_parts(|part| {
            parts.push(part.clone());
            builtin::unit()
        });
        (outline, parts)
    };
    let ((left, xs), (right, ys)) = (split(left), split(right));
    left == right && xs.len() == ys.len() && xs.iter().zip(&ys).all(|(x, y)| same_up_to_renaming(x, y))
}

fn same_types(left: &[Type], right: &[Type]) -> bool {
    left.len() == right.len() && left.iter().zip(right).all(|(a, b)| same_type(a, b))
}

fn same_tail(left: &Type, right: &Type) -> bool {
    match (left.as_row().1, right.as_row().1) {
        (Some(a), Some(b)) => a == b,
        (a, b) => a.is_none() && b.is_none(),
    }
}

/// How many handled labels `larger` has beyond those of `smaller`, if it has all of those.
fn leftover_labels(smaller: &Type, larger: &Type) -> Option<usize> {
    let mut left: Vec<&Type> = larger.as_row().0.iter().filter(|label| label.is_handled_label()).collect();
    for label in smaller.as_row().0.iter().filter(|label| label.is_handled_label()) {
        let first = left.iter().position(|other| other.name() == label.name())?;
        if !same_type(label, left.remove(first)) {
            return None;
        }
    }
    Some(left.len())
}

/// Whether code with effect `smaller` may run under `larger`: they are the same, or OPEN makes them so.
pub fn includes(larger: &Type, smaller: &Type) -> bool {
    match leftover_labels(smaller, larger) {
        Some(extra) => smaller.as_row().1.is_none() || (extra == 0 && same_tail(smaller, larger)),
        None => false,
    }
}
