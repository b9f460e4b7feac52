//! Making one top-level definition of the equal copies of a derived function.
//!
//! The checker makes the functions at each use, as local ones. Those that mention no local name and no type variable are
//! determined by their types, and by the definitions and literals that they use.

use tancho_core::types::Type;
use tancho_core::{Definition, Expr, Global, GlobalName, Inlining, Literal, Var};
use tancho_syntax::{Name, Symbol};

use crate::checker::is_derived;

#[derive(PartialEq)]
struct Key {
    functions: Vec<(Symbol, Type)>,
    globals: Vec<GlobalName>,
    literals: Vec<Literal>,
}

/// Each group of functions that has been made, with its definitions.
#[derive(Default)]
pub(super) struct Derived(Vec<(Key, Vec<Global>)>);

fn key_of(group: &Expr, functions: &[(Var, Expr)]) -> Option<Key> {
    if functions.iter().any(|(var, _)| var.ty.has_variables()) || !Expr::free_vars([group], []).is_empty() {
        return None;
    }
    let functions = functions.iter().map(|(var, _)| (var.name, var.ty.clone())).collect();
    let mut key = Key { functions, globals: Vec::new(), literals: Vec::new() };
    group.for_each(&mut |expr| match expr {
        Expr::Global(global) => key.globals.push(global.name),
        Expr::Literal(literal) => key.literals.push(literal.clone()),
        _ => {}
    });
    Some(key)
}

fn replace(expr: &mut Expr, vars: &[Var], globals: &[Global]) {
    match expr {
        Expr::Var(var) if let Some(index) = vars.iter().position(|own| own == var) => {
            *expr = Expr::Global(globals[index].clone())
        }
        _ => expr.for_each_child_mut(|child| replace(child, vars, globals)),
    }
}

impl Derived {
    /// Takes the derived functions out of a term of `module`, and adds those that are new to `made`.
    pub fn lift(&mut self, expr: &mut Expr, module: Symbol, made: &mut Vec<Definition>) {
        let key = match &*expr {
            Expr::LetRec(functions, _) if functions.iter().any(|(var, _)| is_derived(var)) => key_of(expr, functions),
            _ => None,
        };
        let (Some(key), Expr::LetRec(functions, scope)) = (key, &mut *expr) else {
            return expr.for_each_child_mut(|child| self.lift(child, module, made));
        };
        let (vars, bodies): (Vec<Var>, Vec<Expr>) = std::mem::take(functions).into_iter().unzip();
        let group = self.0.iter().position(|(known, _)| *known == key).unwrap_or_else(|| {
            let name = |index: usize, var: &Var| Name::plain(&format!("{}-{}-{index}", var.name, self.0.len()));
            let global = |(index, var): (usize, &Var)| Global {
                name: GlobalName { module, name: name(index, var) },
                ty: var.ty.clone(),
            };
            let globals: Vec<Global> = vars.iter().enumerate().map(global).collect();
            for (global, mut body) in globals.iter().cloned().zip(bodies) {
                replace(&mut body, &vars, &globals);
                made.push(Definition { global, inlining: Inlining::Automatic, body });
            }
            self.0.push((key, globals));
            self.0.len() - 1
        });
        replace(scope, &vars, &self.0[group].1);
        *expr = std::mem::take(scope);
    }
}
