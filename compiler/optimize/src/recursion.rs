//! Inlines a small recursive function into itself.
//!
//! Most calls of a recursion over a tree only reach a base case, and those then cost a test:
//!
//! ```text
//! Node(l, r) -> size(l) + ..   =>   Node(l, r) -> (match l { Leaf -> 0; Node(ll, lr) -> size(ll) + size(lr) }) + ..
//! ```
//!
//! Replacing a call with the callee's body is always safe, so the only limits are of size.

use tancho_core::{Definition, Expr};

use crate::loops::{Recursive, is_var, local_functions};

/// The most that a function grows to.
const LARGEST_RESULT: usize = 72;
const MOST_LEVELS: usize = 2;

/// Gives whether anything changed. The copies are left as calls of function literals, for the simplifier.
pub(crate) fn unfold(definition: &mut Definition) -> bool {
    let mut has_changed = false;
    local_functions(&mut definition.body, &mut |var, function| {
        has_changed |= unfold_function(function, &|expr| is_var(expr, var));
        false
    });
    let name = definition.global.name;
    unfold_function(&mut definition.body, &|expr| matches!(expr, Expr::Global(global) if global.name == name))
        || has_changed
}

fn unfold_function(function: &mut Expr, is_self: &dyn Fn(&Expr) -> bool) -> bool {
    let size = function.size();
    let Some((recursive, lambda)) = Recursive::of(function, is_self).filter(|_| size < LARGEST_RESULT) else {
        return false;
    };
    // The translation makes a loop of recursion under a constructor, which is better still.
    let is_unsuited = |expr: &Expr| match expr {
        Expr::Lambda(_) | Expr::Handle(_) | Expr::Mask(_) => true,
        Expr::Join(join) => join.body.count_uses(&join.label) > 0,
        Expr::Let(_, value, body) => recursive.is_call(value) && matches!(**body, Expr::Construct(_)),
        _ => false,
    };
    if lambda.body.any(&mut |expr| is_unsuited(expr)) {
        return false;
    }
    let (original, mut total) = (Expr::Lambda(Box::new(lambda.clone())), size);
    for _ in 0..MOST_LEVELS {
        let mut copies = 0;
        awaited_calls(&mut lambda.body, true, &recursive, &mut |_| copies += 1);
        if total + copies * size > LARGEST_RESULT {
            break;
        }
        total += copies * size;
        awaited_calls(&mut lambda.body, true, &recursive, &mut |callee| *callee = original.duplicate());
    }
    total > size
}

/// Visits the callee of each recursive call that is not the function's last step.
fn awaited_calls(expr: &mut Expr, is_last: bool, recursive: &Recursive, visit: &mut impl FnMut(&mut Expr)) {
    let is_call = recursive.is_call(expr);
    match expr {
        Expr::Apply(callee, ..) if is_call && !is_last => visit(callee),
        Expr::Let(_, value, body) | Expr::Mutable(_, value, body) => {
            awaited_calls(value, false, recursive, visit);
            awaited_calls(body, is_last, recursive, visit);
        }
        Expr::Case(case) => {
            awaited_calls(&mut case.scrutinee, false, recursive, visit);
            case.branches_mut().for_each(|branch| awaited_calls(branch, is_last, recursive, visit));
        }
        Expr::Join(_) => expr.for_each_child_mut(|child| awaited_calls(child, is_last, recursive, visit)),
        // A jump may carry the function's result.
        Expr::Jump(..) => {}
        _ => expr.for_each_child_mut(|child| awaited_calls(child, false, recursive, visit)),
    }
}
