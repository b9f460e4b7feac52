//! The `var`s under a handler that is compiled away.
//!
//! Each resumption starts with the contents that they had at the operation. So a continuation takes those as arguments,
//! and declares the variables again:
//!
//! ```text
//! var n := 0; val b = flip(); n := n + 1; ..   =>   var n := 0; val k = fn(b, n0) { var n := n0; n := n + 1; .. }; ..
//! ```
//!
//! That is right only if no closure or handler is left that holds one of the earlier declarations.

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::{Expr, Var};

use crate::occurrences::Occurrences;

#[derive(Clone, PartialEq)]
pub(super) struct Variable {
    pub var: Var,
    /// Whether a local function or an inner handler uses it. Any call may then change it.
    pub is_shared: bool,
}

impl Variable {
    pub fn new(var: Var, scope: &Expr) -> Variable {
        fn is_shared(expr: &Expr, var: &Var) -> bool {
            let mut is_found = false;
            match expr {
                Expr::Lambda(_) | Expr::Handle(_) => is_found = expr.count_uses(var) > 0,
                _ => expr.for_each_child(|child| is_found = is_found || is_shared(child, var)),
            }
            is_found
        }
        Variable { is_shared: is_shared(scope, &var), var }
    }

    pub fn read(&self) -> Expr {
        Expr::Read(self.var.clone())
    }

    /// A new name for its content.
    pub fn content(&self) -> Var {
        Var::new(self.var.name, self.var.content_type().clone())
    }
}

/// Declares the variables again around `body`, under their old names, with these contents.
pub(super) fn redeclare(variables: &[Variable], contents: &[Var], body: Expr) -> Expr {
    variables.iter().zip(contents).rfold(body, |body, (variable, content)| {
        Expr::Mutable(variable.var.clone(), Box::new(content.into()), Box::new(body))
    })
}

/// Gives each declaration of these variables a name of its own. `None` if one is used outside its own function.
pub(super) fn separate(mut expr: Expr, variables: &FxHashSet<Var>) -> Option<Expr> {
    if !variables.is_empty() {
        let mut renaming = Renaming { variables, names: FxHashMap::default(), declared: FxHashSet::default() };
        renaming.walk(&mut expr);
        // This drops the local functions whose calls all went to copies.
        Occurrences::default().analyze(&mut expr);
        if is_held(&expr, &renaming.declared, &mut Vec::new()) {
            return None;
        }
    }
    Some(expr)
}

struct Renaming<'a> {
    variables: &'a FxHashSet<Var>,
    /// The name of each variable's innermost declaration.
    names: FxHashMap<Var, Var>,
    declared: FxHashSet<Var>,
}

impl Renaming<'_> {
    fn walk(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Mutable(var, first, scope) if self.variables.contains(var) => {
                self.walk(first);
                let old = std::mem::replace(var, Var::new(var.name, var.ty.clone()));
                self.declared.insert(var.clone());
                let hidden = self.names.insert(old.clone(), var.clone());
                self.walk(scope);
                self.names.extend(hidden.map(|hidden| (old, hidden)));
                return;
            }
            Expr::Var(var) | Expr::Read(var) | Expr::Write(var, _) if self.names.contains_key(var) => {
                *var = self.names[var].clone()
            }
            _ => {}
        }
        expr.for_each_child_mut(|child| self.walk(child));
    }
}

/// Whether a closure or a handler uses one of the `declared` variables from outside, or one is passed on. `own` has those
/// that the present function has declared.
fn is_held(expr: &Expr, declared: &FxHashSet<Var>, own: &mut Vec<Var>) -> bool {
    let (mut inner, mut is_found) = (Vec::new(), false);
    let own = match expr {
        Expr::Var(var) => return declared.contains(var),
        Expr::Read(var) | Expr::Write(var, _) if declared.contains(var) && !own.contains(var) => return true,
        Expr::Handle(handler) if handler.is_vacant => own,
        Expr::Lambda(_) | Expr::Handle(_) | Expr::Mask(_) => &mut inner,
        Expr::Mutable(var, ..) => {
            own.push(var.clone());
            own
        }
        _ => own,
    };
    expr.for_each_child(|child| is_found = is_found || is_held(child, declared, own));
    is_found
}
