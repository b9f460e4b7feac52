//! Escape analysis: where the functions that use a `var` can end up.
//!
//! Types need not show it, because a row from outside a `var`'s scope takes no `local` label. So this follows functions
//! through the bindings, assignments and calls of one body.

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::types::{Shape, Sort, Type, builtin};
use tancho_core::{Expr, Var, component_numbers};

use crate::variance::any_input;

/// Whether a value of this type may be or contain a function whose effect is not fixed by a type declaration.
pub(crate) fn may_hold_function(ty: &Type) -> bool {
    ty.any(&mut |part| match &**part {
        Shape::Function(_) | Shape::Row(..) => true,
        Shape::Var(variable) => variable.sort == Sort::Row,
        Shape::Unknown(unknown) => unknown.sort == Sort::Row,
        _ => false,
    })
}

/// A graph of variables, with an edge from each to those whose values it may hold.
struct Flow<'a> {
    /// Whether variables of a type belong in the graph.
    is_holder: &'a mut dyn FnMut(&Type) -> bool,
    indices: FxHashMap<Var, usize>,
    edges: Vec<Vec<usize>>,
    late_uses: Vec<LateUse>,
    parameters: FxHashMap<&'a Var, &'a [Var]>,
}

/// A function that uses a `var` when it is called, and that `holder` may hold.
struct LateUse {
    holder: usize,
    var: Var,
    is_read: bool,
}

/// The *knots*: `var`s that come to hold a function that reads them, as in `f := fn() f()`.
pub(crate) fn knots(body: &Expr, resolve: &mut dyn FnMut(&Type) -> Type) -> Vec<Var> {
    let mut is_holder = |ty: &Type| may_hold_function(&resolve(ty));
    let flow = Flow::of(body, &mut is_holder);
    let components = component_numbers(&flow.edges);
    let closes_cycle = |each: &&LateUse| each.is_read && components[each.holder] == components[flow.indices[&each.var]];
    flow.late_uses.iter().filter(closes_cycle).map(|each| each.var.clone()).collect()
}

/// Whether a function that uses `var` may be called after its scope has ended. For finished core.
pub(crate) fn outlives_scope(var: &Var, scope: &Expr) -> bool {
    let mut is_use = |expr: &Expr| expr.used_var() == Some(var);
    let is_captured = scope.any(&mut |expr| matches!(expr, Expr::Lambda(_)) && expr.any(&mut is_use));
    is_captured && (scope.any(&mut |expr| may_pass_function_out(expr, var)) || is_in_result(var, scope))
}

/// Whether the term is older than `var` and can be given a function, or is a call that can give one to a handler.
fn may_pass_function_out(expr: &Expr, var: &Var) -> bool {
    match expr {
        Expr::Apply(callee, ..) => {
            callee.ty().as_function().is_some_and(|function| any_input(&function.effect, &may_hold_function))
        }
        _ => expr.used_var().is_some_and(|used| used.id < var.id && any_input(&used.ty, &may_hold_function)),
    }
}

/// Whether a function that uses `var` may be in the result of its scope.
fn is_in_result(var: &Var, scope: &Expr) -> bool {
    // A data type can hold a function that its arguments do not show.
    let is_data =
        |part: &Type| part.has_variables() && part.name().is_some_and(|name| !name.module.starts_with("std/"));
    let mut is_holder = |ty: &Type| may_hold_function(ty) || ty.any(&mut |part| is_data(part));
    let (mut flow, result) = (Flow::of(scope, &mut is_holder), Var::temporary(scope.ty()));
    scope.for_each_tail(&mut |tail| flow.hold(&result, tail));
    let outside = flow.indices.iter().filter(|(holder, _)| holder.id < var.id || **holder == result);
    let mut pending: Vec<usize> = outside.map(|(_, index)| *index).collect();
    let mut reached = FxHashSet::default();
    while let Some(index) = pending.pop() {
        if reached.insert(index) {
            pending.extend(&flow.edges[index]);
        }
    }
    flow.late_uses.iter().any(|each| each.var == *var && reached.contains(&each.holder))
}

fn parameters_of(function: &Expr) -> &[Var] {
    if let Expr::Lambda(lambda) = function.erased() { &lambda.parameters } else { &[] }
}

impl<'a> Flow<'a> {
    fn of(body: &'a Expr, is_holder: &'a mut dyn FnMut(&Type) -> bool) -> Self {
        let (indices, edges, late_uses, parameters) = Default::default();
        let mut flow = Flow { is_holder, indices, edges, late_uses, parameters };
        body.for_each(&mut |expr| flow.step(expr));
        flow
    }

    fn index(&mut self, var: &Var) -> usize {
        *self.indices.entry(var.clone()).or_insert_with(|| {
            self.edges.push(Vec::new());
            self.edges.len() - 1
        })
    }

    fn step(&mut self, expr: &'a Expr) {
        match expr {
            Expr::Let(var, value, _) | Expr::Mutable(var, value, _) | Expr::Write(var, value) => self.bind(var, value),
            Expr::LetRec(functions, _) => functions.iter().for_each(|(var, function)| self.bind(var, function)),
            Expr::Case(case) => {
                let fields = case.alternatives.iter().flat_map(|alternative| &alternative.fields);
                fields.for_each(|field| self.hold(field, &case.scrutinee));
            }
            Expr::Apply(callee, arguments, _) => {
                let known = callee.erased().as_var().and_then(|var| self.parameters.get(var).copied());
                let parameters = known.unwrap_or_else(|| parameters_of(callee));
                parameters.iter().zip(arguments).for_each(|(parameter, argument)| self.hold(parameter, argument));
                // A function such as `foreach` passes one of its arguments to another.
                for (place, function) in arguments.iter().enumerate() {
                    for parameter in parameters_of(function) {
                        let others = arguments.iter().enumerate().filter(|(other, _)| *other != place);
                        others.for_each(|(_, argument)| self.hold(parameter, argument));
                    }
                }
            }
            _ => {}
        }
    }

    fn bind(&mut self, var: &'a Var, value: &'a Expr) {
        self.parameters.entry(var).or_insert(parameters_of(value));
        self.hold(var, value);
    }

    fn hold(&mut self, var: &Var, value: &Expr) {
        if (self.is_holder)(&var.ty) {
            let holder = self.index(var);
            self.add_edges(holder, value, false);
        }
    }

    fn add_edges(&mut self, holder: usize, value: &Expr, is_in_function: bool) {
        if let Expr::Var(var) | Expr::Read(var) = value {
            let held = self.index(var);
            self.edges[holder].push(held);
        }
        // A `var` is also used by a function that passes it by reference.
        if let Expr::Var(var) | Expr::Read(var) | Expr::Write(var, _) = value
            && is_in_function
            && (value.as_var().is_none() || builtin::is(&var.ty, "local-var"))
        {
            self.late_uses.push(LateUse { holder, var: var.clone(), is_read: matches!(value, Expr::Read(_)) });
        }
        let is_in_function = is_in_function || matches!(value, Expr::Lambda(_));
        value.for_each_child(|child| self.add_edges(holder, child, is_in_function));
    }
}
