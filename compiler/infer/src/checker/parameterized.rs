//! Handlers with a parameter, as in the 2017 paper, in terms of plain handlers.
//!
//! While each `resume` is called in its own clause, a `var` can hold the parameter. Otherwise the handler gives a
//! function of the parameter, as section 2 of the paper has it.

use tancho_core::types::{Sort, Type, TypeVar, builtin};
use tancho_core::{Clause, ClauseKind, Expr, Handler, Var};

/// The body of a clause, and the variable in which it sees the parameter.
pub(super) struct Stateful {
    pub state: Option<Var>,
    pub body: Expr,
}

/// Gives the clause a plain resumption, and defines its two-argument `resume` by `call(plain, state, answer)`.
fn redefine_resume(clause: &mut Clause, result: &Type, call: impl FnOnce(Expr, Expr, Expr) -> Expr) {
    let ClauseKind::Capturing { resume, .. } = &mut clause.kind else { return };
    let Some(function) = resume.ty.as_function().cloned() else { return };
    let [state, answer] = [0, 1].map(|index| Var::temporary(function.parameters[index].ty.clone()));
    let plain = Var::named("resume", Type::arrow([answer.ty.clone()], function.effect.clone(), result.clone()));
    let body = call(Expr::from(&plain), Expr::from(&state), Expr::from(&answer));
    let wrapper = Expr::lambda(vec![state, answer], function.effect, function.result, body);
    let written = std::mem::replace(resume, plain);
    let mut body = std::mem::take(&mut clause.body);
    if body.only_calls(&written) {
        inline_calls(&mut body, &written, &wrapper);
        clause.body = body;
    } else {
        clause.body = Expr::bind(written, wrapper, body);
    }
}

/// With the wrapper gone, a clause that resumes last can be seen to do so.
fn inline_calls(expr: &mut Expr, resume: &Var, wrapper: &Expr) {
    expr.for_each_child_mut(|child| inline_calls(child, resume, wrapper));
    if let Expr::Apply(callee, arguments, _) = expr
        && callee.as_var() == Some(resume)
        && let Expr::Lambda(lambda) = wrapper.duplicate()
    {
        *expr = Expr::bind_all(lambda.parameters.into_iter().zip(std::mem::take(arguments)).collect(), lambda.body);
    }
}

/// `states` has the variable in which each clause sees the parameter.
pub(super) fn translate(
    mut handler: Handler,
    action_result: &Type,
    on_return: Option<(Var, Stateful)>,
    states: Vec<Var>,
    initial: &Var,
) -> Expr {
    let (row, result) = (handler.row.clone(), handler.result.clone());
    let stays = |clause: &Clause| match &clause.kind {
        ClauseKind::Capturing { resume, .. } => clause.body.only_calls(resume),
        ClauseKind::InPlace => true,
    };
    if handler.clauses.iter().all(stays) {
        let cell = Var::named("state", builtin::local_var(TypeVar::fresh(Sort::Heap).into(), initial.ty.clone()));
        let reading = |state: Option<Var>, body: Expr| {
            Expr::bind_all(state.map(|state| (state, Expr::Read(cell.clone()))).into_iter().collect(), body)
        };
        handler.on_return = on_return.map(|(var, Stateful { state, body })| (var, reading(state, body)));
        for (clause, state) in handler.clauses.iter_mut().zip(states) {
            redefine_resume(clause, &result, |plain, state, answer| {
                Expr::bind(
                    Var::named("_", builtin::unit()),
                    Expr::Write(cell.clone(), Box::new(state)),
                    plain.apply(vec![answer]),
                )
            });
            clause.body = reading(Some(state), std::mem::take(&mut clause.body));
        }
        return Expr::Mutable(cell, Box::new(initial.into()), Box::new(Expr::Handle(Box::new(handler))));
    }
    let passing = |state: Option<Var>, body: Expr| {
        Expr::lambda(
            vec![state.unwrap_or_else(|| Var::temporary(initial.ty.clone()))],
            row.clone(),
            result.clone(),
            body,
        )
    };
    handler.result = Type::arrow([initial.ty.clone()], row.clone(), result.clone());
    let (returned, Stateful { state, body }) = on_return.unwrap_or_else(|| {
        let returned = Var::temporary(action_result.clone());
        (returned.clone(), Stateful { state: None, body: Expr::Var(returned) })
    });
    handler.on_return = Some((returned, passing(state, body)));
    for (index, (clause, state)) in handler.clauses.iter_mut().zip(states).enumerate() {
        redefine_resume(clause, &handler.result, |plain, state, answer| plain.apply(vec![answer]).apply(vec![state]));
        let body = std::mem::take(&mut clause.body);
        clause.body = match (&mut clause.kind, body) {
            (ClauseKind::Capturing { is_raw, .. }, body) => {
                // The clause ends before it resumes, which must not run finalizers.
                *is_raw = true;
                passing(Some(state), body)
            }
            (ClauseKind::InPlace, Expr::Exit(value, ty)) => Expr::Exit(Box::new(passing(Some(state), *value)), ty),
            (kind, body) => {
                let type_arguments = Type::variables(&clause.type_parameters);
                let answer = handler.effect.operation_type(index, &handler.label, &type_arguments).1;
                let resume = Var::named("resume", Type::arrow([answer], row.clone(), handler.result.clone()));
                *kind = ClauseKind::Capturing { resume: resume.clone(), is_raw: true };
                passing(Some(state.clone()), Expr::Var(resume).apply(vec![body]).apply(vec![Expr::Var(state)]))
            }
        };
    }
    Expr::Handle(Box::new(handler)).apply(vec![initial.into()])
}
