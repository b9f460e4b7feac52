//! Removes a handler whose operations are all written in its action itself. A clause that exits becomes a jump:
//!
//! ```text
//! handle { .. perform stop(i) .. } with fun stop(x) exit Just(x)   =>   join done(r) = r in .. jump done(Just(i)) ..
//! ```
//!
//! That is what a `break` or a local `try` comes to, once the loop is inlined. It is safe because no call, handler or mask
//! in the action has the handler's label. So nothing else can reach the handler, and no other handler and no finalizer lies
//! between it and an operation.

use tancho_core::{ClauseKind, Expr, Handler, Var};

use crate::callees::{Callees, has_label, own_row};
use crate::library::Library;

/// The most that copies of its clauses may add for one handler.
const BUDGET: usize = 300;

/// Gives whether anything changed.
pub(crate) fn dissolve(expr: &mut Expr, library: &Library) -> bool {
    let mut has_changed = false;
    expr.for_each_child_mut(|child| has_changed |= dissolve(child, library));
    match expr {
        Expr::Handle(handler) if can_dissolve(handler) => *expr = dissolved(handler, library),
        _ => return has_changed,
    }
    true
}

fn can_dissolve(handler: &Handler) -> bool {
    let mut cost = 0;
    handler.is_plain() && is_local(&handler.action, handler, &mut cost) && cost <= BUDGET
}

/// Whether a term reaches the handler only by operations of its own, whose clauses run in place. Adds up their sizes.
fn is_local(expr: &Expr, handler: &Handler, cost: &mut usize) -> bool {
    let effect = handler.effect.name;
    let mut holds = match expr {
        Expr::Lambda(_) => return true,
        Expr::Primitive(primitive, ..) => !primitive.sees_handlers(),
        Expr::Perform(perform) if perform.effect.name == effect => {
            handler.clauses.get(perform.operation).is_some_and(|clause| {
                *cost += clause.body.size() + 1;
                matches!(clause.kind, ClauseKind::InPlace)
            })
        }
        _ => own_row(expr).is_none_or(|row| !has_label(&row, effect)),
    };
    if !matches!(expr, Expr::Handle(_) | Expr::Mask(_)) {
        expr.for_each_child(|child| holds = holds && is_local(child, handler, cost));
    }
    holds
}

fn dissolved(handler: &mut Handler, library: &Library) -> Expr {
    let (done, result) = (Var::named("done", handler.result.clone()), Var::temporary(handler.result.clone()));
    let mut action = std::mem::take(&mut handler.action);
    action.inline_at(&handler.place);
    inline_clauses(&mut action, handler, &done, &mut Callees::new(library, BUDGET));
    let mut scope = match handler.on_return.take() {
        Some((var, body)) => Expr::bind(var, action, body),
        None => action,
    };
    scope.inline_at(&handler.position);
    Expr::join(done, vec![result.clone()], Expr::Var(result), scope)
}

fn inline_clauses(expr: &mut Expr, handler: &Handler, done: &Var, callees: &mut Callees) {
    if let Expr::Lambda(_) | Expr::Handle(_) | Expr::Mask(_) = expr {
        return;
    }
    expr.for_each_child_mut(|child| inline_clauses(child, handler, done, callees));
    if let Expr::Perform(perform) = expr
        && perform.effect.name == handler.effect.name
    {
        (*expr, _) = callees.inline(&handler.clauses[perform.operation], perform).expect("the cost was counted");
        jump_at_exits(expr, done);
    }
}

fn jump_at_exits(expr: &mut Expr, done: &Var) {
    match expr {
        Expr::Lambda(_) | Expr::Handle(_) => {}
        Expr::Exit(value, ty) => *expr = Expr::Jump(done.clone(), vec![std::mem::take(value)], ty.clone()),
        _ => expr.for_each_child_mut(|child| jump_at_exits(child, done)),
    }
}
