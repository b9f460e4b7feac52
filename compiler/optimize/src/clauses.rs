//! Classifies clauses by their bodies, as "Implementing Algebraic Effects in C" (Leijen, 2017) does by hand.
//!
//! A `ctl` clause that resumes only as its last step, or not at all, needs no continuation. It can run *in place*: as a
//! call from the operation. A path that resumes then gives the operation's result, and any other *exits*, which drops the
//! frames down to the handler:
//!
//! ```text
//! ctl next(n) if n > 0 then resume(n - 1) else Nil   =>   fun next(n) if n > 0 then n - 1 else exit Nil
//! ```
//!
//! This is safe because the clause still sees the handlers around its own, and nothing can use the continuation between
//! the operation and that last step. Only finalizers and initializers (*hooks*) could tell the difference.

use tancho_core::types::Type;
use tancho_core::{ClauseKind, Expr, HookSupport, Var};

/// Gives whether anything changed. With finalizers in the program, a clause must end before they run.
pub(crate) fn classify(expr: &mut Expr, hooks: Option<&HookSupport>) -> bool {
    let mut has_changed = false;
    expr.for_each_child_mut(|child| has_changed |= classify(child, hooks));
    let Expr::Handle(handler) = expr else { return has_changed };
    for clause in &mut handler.clauses {
        let ClauseKind::Capturing { resume, is_raw: false } = &clause.kind else { continue };
        let mut last_steps = 0;
        clause
            .body
            .for_each_tail(&mut |tail| last_steps += usize::from(!handler.is_shallow && is_call_of(tail, resume)));
        // If an outer handler leaves the clause or resumes it twice, the hooks that it had captured would run otherwise.
        if hooks.is_some() && has_operations(&clause.body, resume) {
            continue;
        }
        if let Some(function) = resume.ty.as_function().filter(|_| clause.body.count_uses(resume) == last_steps) {
            run_in_place(&mut clause.body, resume, &function.parameters[0].ty, hooks.is_some());
            (clause.kind, has_changed) = (ClauseKind::InPlace, true);
        }
    }
    has_changed
}

fn is_call_of(expr: &Expr, function: &Var) -> bool {
    matches!(expr, Expr::Apply(callee, ..) if callee.as_var() == Some(function))
}

fn has_operations(body: &Expr, resume: &Var) -> bool {
    let has_handled_effect = |row: Type| row.as_row().1.is_some() || row.as_row().0.iter().any(Type::is_handled_label);
    body.any(&mut |expr| match expr {
        Expr::Apply(callee, ..) => !is_call_of(expr, resume) && callee.own_effect().is_none_or(has_handled_effect),
        _ => matches!(expr, Expr::Perform(_)),
    })
}

fn has_free_jump(expr: &Expr) -> bool {
    let free = Expr::free_vars([expr], []);
    expr.any(&mut |part| matches!(part, Expr::Jump(label, ..) if free.contains(label)))
}

fn run_in_place(body: &mut Expr, resume: &Var, answer: &Type, has_hooks: bool) {
    let exit = |value: Expr| Expr::Exit(Box::new(value), answer.clone());
    if !has_hooks && body.count_uses(resume) == 0 {
        *body = exit(std::mem::take(body));
        return;
    }
    body.retype(answer, &mut |tail| {
        *tail = match std::mem::take(tail) {
            Expr::Apply(callee, mut arguments, _) if callee.as_var() == Some(resume) => arguments.remove(0),
            value if value.is_atom() || (!has_hooks && !has_free_jump(&value)) => exit(value),
            value => {
                let result = Var::temporary(value.ty());
                Expr::bind(result.clone(), value, exit(Expr::Var(result)))
            }
        };
    });
}
