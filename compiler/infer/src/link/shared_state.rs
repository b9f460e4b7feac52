//! Refusing a program that would use one piece of hidden state at two types.
//!
//! `val cell = delay(fn() ref([]))` is total, so it is generalized. Yet `cell.force` gives the same reference each time.
//! A lazy constructor, and a `var` that outlives its block, hide state too. A value is refused if one of its type
//! variables meets all of these:
//!
//! 1. It is in a position that is not covariant. Otherwise nothing of that type can ever be put in the state.
//! 2. It is in the type of state that the value may hide, as [`super::state_search`] finds.
//! 3. It has more than one instance, which only the whole program shows.

use std::cell::LazyCell;

use tancho_core::types::{Sort, Type, TypeVar, same_type};
use tancho_core::{Definition, Expr, GlobalName};

use super::state_search::StateSearch;
use crate::variance::any_input;

/// Polymorphic recursion gives a definition endless instances. Beyond this many callers, they count as different.
const MOST_CALLERS: usize = 32;

/// A definition that is, or contains, a polymorphic value whose hidden state may be used at several types.
pub(super) fn unsound_definition(definitions: &[Definition]) -> Option<GlobalName> {
    // Few programs need it.
    let search = LazyCell::new(|| StateSearch::new(definitions));
    let is_unsound = |definition: &&Definition| {
        definition.body.any(&mut |part| match part {
            Expr::TypeLambda(variables, value) if runs_code(value) => {
                let ty = value.ty();
                let is_whole = || {
                    let mut found = false;
                    definition.body.for_each_tail(&mut |tail| found |= std::ptr::eq(tail, part));
                    found
                };
                variables.iter().any(|variable| {
                    is_input(*variable, &ty)
                        && search.may_hide_state(value, *variable)
                        && !(is_whole() && has_one_instance(definitions, definition, variables, *variable))
                })
            }
            _ => false,
        })
    };
    definitions.iter().find(is_unsound).map(|definition| definition.global.name)
}

/// Whether evaluating the term calls a function or makes a `var`.
fn runs_code(expr: &Expr) -> bool {
    let mut found = matches!(expr, Expr::Apply(..) | Expr::Mutable(..));
    if !matches!(expr, Expr::Lambda(_)) {
        expr.for_each_child(|child| found = found || runs_code(child));
    }
    found
}

/// Heaps and scopes do not count, since they mean nothing at run time.
fn is_input(variable: TypeVar, ty: &Type) -> bool {
    let wanted = Type::from(variable);
    !matches!(variable.sort, Sort::Heap | Sort::Scope) && any_input(ty, &|input| input.any(&mut |part| *part == wanted))
}

/// `variable` is among `own`, the type parameters of the definition.
fn has_one_instance(definitions: &[Definition], definition: &Definition, own: &[TypeVar], variable: TypeVar) -> bool {
    let (mut instance, mut visited): (Option<Type>, Vec<(GlobalName, Type)>) = (None, Vec::new());
    let mut pending = vec![(definition, own, Type::from(variable), 0)];
    while let Some((used, own, ty, depth)) = pending.pop() {
        if !ty.any(&mut |part| own.iter().any(|each| *part == Type::from(*each))) {
            // A variable that is left belongs to a local function, which may be used at any types.
            if ty.has_variables() || !same_type(instance.get_or_insert(ty.clone()), &ty) {
                return false;
            }
        } else if depth == MOST_CALLERS {
            return false;
        } else if !visited.iter().any(|(name, earlier)| *name == used.global.name && same_type(earlier, &ty)) {
            for user in definitions {
                let next = if let Expr::TypeLambda(variables, _) = &user.body { variables.as_slice() } else { &[] };
                user.body.for_each(&mut |expr| {
                    if let Expr::TypeApply(function, types) = expr
                        && matches!(&**function, Expr::Global(global) if global.name == used.global.name)
                    {
                        pending.push((user, next, ty.substitute(own, types), depth + 1));
                    }
                });
            }
            visited.push((used.global.name, ty));
        }
    }
    true
}
