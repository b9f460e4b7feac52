//! Turns recursion into loops, and moves it out of the way of inlining.
//!
//! A function that calls itself only last becomes a join point that loops:
//!
//! ```text
//! fun sum(xs, s) .. sum(rest, s + x)
//!   =>   fun sum(xs0, s0) join loop(xs, s) = .. jump loop(rest, s + x) in jump loop(xs0, s0)
//! ```
//!
//! One that passes a function parameter on unchanged gets an inner function without that parameter (the static argument
//! transformation):
//!
//! ```text
//! fun map(xs, f) .. map(rest, f)   =>   fun map(xs0, f) { fun inner(xs) .. inner(rest); inner(xs0) }
//! ```
//!
//! Either way the outer function no longer recurs, so inlining it specializes the recursion to its arguments. Both are
//! safe if each mention of the function is a call at its own types.

use tancho_core::types::{Shape, Type, TypeVar};
use tancho_core::{Definition, Expr, Lambda, SourcePosition, Var};

pub(crate) fn make_loops(definition: &mut Definition) -> bool {
    let name = definition.global.name;
    let mut has_changed = false;
    local_functions(&mut definition.body, &mut |var, function| {
        let is_plain = function.count_uses(var) == 0 || make_loop(function, &var.name, &|expr| is_var(expr, var));
        has_changed |= is_plain;
        is_plain
    });
    let is_self = |expr: &Expr| matches!(expr, Expr::Global(global) if global.name == name);
    make_loop(&mut definition.body, name.name.stem.as_str(), &is_self) || has_changed
}

/// Visits each local function that may call only itself, innermost first. `change` gives whether it no longer does.
pub(crate) fn local_functions(expr: &mut Expr, change: &mut impl FnMut(&Var, &mut Expr) -> bool) {
    expr.for_each_child_mut(|child| local_functions(child, change));
    if let Expr::LetRec(functions, body) = expr
        && let [(var, function)] = functions.as_mut_slice()
        && change(var, function)
    {
        *expr = Expr::bind(var.clone(), std::mem::take(function), std::mem::take(body));
    }
}

/// How a function calls itself.
pub(crate) struct Recursive<'a> {
    is_self: &'a dyn Fn(&Expr) -> bool,
    variables: &'a [TypeVar],
}

impl<'a> Recursive<'a> {
    pub fn of(function: &'a mut Expr, is_self: &'a dyn Fn(&Expr) -> bool) -> Option<(Self, &'a mut Lambda)> {
        let (variables, inner) = match function {
            Expr::TypeLambda(variables, inner) => (variables.as_slice(), &mut **inner),
            other => (&[][..], other),
        };
        let Expr::Lambda(lambda) = inner else { return None };
        Some((Recursive { is_self, variables }, lambda))
    }

    /// Whether it is a call of the function at its own types.
    pub fn is_call(&self, expr: &Expr) -> bool {
        let is_own = |(ty, variable): (&Type, &TypeVar)| **ty == Shape::Var(*variable);
        matches!(expr, Expr::Apply(callee, ..)
            if (self.is_self)(callee.erased()) && callee.instance().1.iter().zip(self.variables).all(is_own))
    }
}

fn replace_calls(
    expr: &mut Expr,
    is_self: &dyn Fn(&Expr) -> bool,
    replace: &impl Fn(Vec<Expr>, SourcePosition) -> Expr,
) {
    expr.for_each_child_mut(|child| replace_calls(child, is_self, replace));
    if let Expr::Apply(callee, arguments, position) = expr
        && is_self(callee.erased())
    {
        *expr = replace(std::mem::take(arguments), std::mem::take(position));
    }
}

/// Gives whether the function was recursive and now is not.
fn make_loop(function: &mut Expr, name: &str, is_self: &dyn Fn(&Expr) -> bool) -> bool {
    let Some((recursive, lambda)) = Recursive::of(function, is_self) else { return false };
    let is_call = |expr: &Expr| recursive.is_call(expr);
    let (mut mentions, mut calls, mut last_calls, mut is_static) = (0, 0, 0, vec![true; lambda.parameters.len()]);
    lambda.body.for_each(&mut |expr| {
        mentions += usize::from(is_self(expr));
        if let (true, Expr::Apply(_, arguments, _)) = (is_call(expr), expr) {
            calls += 1;
            (0..is_static.len())
                .for_each(|index| is_static[index] &= arguments[index].as_var() == Some(&lambda.parameters[index]));
        }
    });
    lambda.body.for_each_tail(&mut |tail| last_calls += usize::from(is_call(tail)));
    let is_loop = last_calls == calls;
    if !is_loop {
        is_static
            .iter_mut()
            .zip(&lambda.parameters)
            .for_each(|(is_static, parameter)| *is_static &= parameter.ty.as_forall().1.as_function().is_some());
    }
    if mentions == 0 || mentions != calls || !(is_loop || is_static.contains(&true)) {
        return false;
    }
    let changing = lambda.parameters.iter_mut().zip(&is_static).filter(|(_, is_static)| !**is_static);
    let (inner, first): (Vec<Var>, Vec<Expr>) = changing
        .map(|(parameter, _)| {
            let outer = Var::new(parameter.name, parameter.ty.clone());
            (std::mem::replace(parameter, outer.clone()), Expr::Var(outer))
        })
        .unzip();
    let kept = |arguments: Vec<Expr>| {
        arguments
            .into_iter()
            .zip(&is_static)
            .filter(|(_, is_static)| !**is_static)
            .map(|(argument, _)| argument)
            .collect()
    };
    let (mut body, effect, result) = (std::mem::take(&mut lambda.body), lambda.effect.clone(), lambda.result.clone());
    lambda.body = if is_loop {
        let label = Var::named(name, result.clone());
        replace_calls(&mut body, is_self, &|arguments, _| Expr::Jump(label.clone(), kept(arguments), result.clone()));
        Expr::join(label.clone(), inner, body, Expr::Jump(label, first, result))
    } else {
        let worker =
            Var::named(name, Type::arrow(inner.iter().map(|var| var.ty.clone()), effect.clone(), result.clone()));
        replace_calls(&mut body, is_self, &|arguments, position| {
            Expr::from(&worker).apply_at(kept(arguments), position)
        });
        Expr::LetRec(
            vec![(worker.clone(), Expr::lambda(inner, effect, result, body))],
            Box::new(Expr::Var(worker).apply(first)),
        )
    };
    true
}

pub(crate) fn is_var(expr: &Expr, var: &Var) -> bool {
    matches!(expr, Expr::Var(used) if used == var)
}
