//! Specializes an action to its handler.
//!
//! Where an operation can only reach a known handler, a small clause that runs in place is inlined. Known functions
//! that the action calls are copied, so that the same holds in them. A handler that nothing reaches any more is marked
//! *vacant*, and then costs nothing:
//!
//! ```text
//! with fun tick() n := n + 1            fun ticks(i) if i > 0 then { n := n + 1; ticks(i - 1) }
//! ticks(10)                        =>   ticks(10)
//! ```
//!
//! An inlined clause runs above the handlers that lie between the operation and its own. That is safe only if it uses none
//! of their effects. The walk stops at a function literal, which may be called under any handlers.

use rustc_hash::FxHashMap;
use tancho_core::types::{Type, TypeName, same_type};
use tancho_core::{Clause, ClauseKind, Expr, GlobalName, Handler, Perform, Rewrite, Substitution, Var};

use crate::library::Library;

/// The most that specialization may add to one definition.
pub(crate) const BUDGET: usize = 3000;
const LARGEST_CLAUSE: usize = 60;

/// Gives whether anything changed.
pub(crate) fn specialize(body: &mut Expr, library: &Library, budget: &mut usize) -> bool {
    fn innermost_first(expr: &mut Expr, shared: &mut Shared) -> bool {
        let mut has_changed = false;
        shared.note_functions(expr);
        expr.for_each_child_mut(|child| has_changed |= innermost_first(child, shared));
        match expr {
            Expr::Handle(handler) if !handler.effect.is_named && !handler.is_shallow && !handler.is_vacant => {
                specialize_handler(handler, shared) || has_changed
            }
            _ => has_changed,
        }
    }
    body.any(&mut |expr| matches!(expr, Expr::Handle(_)))
        && innermost_first(body, &mut Shared { library, budget, locals: FxHashMap::default() })
}

struct Shared<'a> {
    library: &'a Library,
    budget: &'a mut usize,
    locals: FxHashMap<Var, Expr>,
}

impl Shared<'_> {
    fn note_functions(&mut self, expr: &Expr) {
        match expr {
            Expr::Let(var, value, _) if value.as_lambda().is_some() && value.size() <= *self.budget => {
                _ = self.locals.insert(var.clone(), (**value).clone())
            }
            Expr::LetRec(functions, _) => {
                self.locals.extend(functions.iter().filter(|(_, function)| function.size() <= *self.budget).cloned())
            }
            _ => {}
        }
    }

    fn spend(&mut self, size: usize) -> bool {
        self.budget.checked_sub(size + 1).map(|left| *self.budget = left).is_some()
    }
}

#[derive(Clone, PartialEq)]
enum Callee {
    Global(GlobalName),
    Local(Var),
}

/// A copy whose body is being specialized, to which recursive calls go.
struct Copy {
    original: Callee,
    type_arguments: Vec<Type>,
    var: Var,
    handlers_between: usize,
}

struct Specializer<'a, 'b> {
    shared: &'a mut Shared<'b>,
    effect: TypeName,
    /// Each clause that can be inlined, with the effects that it uses.
    clauses: Vec<Option<(&'a Clause, Vec<TypeName>)>>,
    /// The effects of this handler and of those between it and the present term.
    between: Vec<TypeName>,
    copies: Vec<Copy>,
    gains: usize,
    is_still_reached: bool,
}

fn specialize_handler(handler: &mut Handler, shared: &mut Shared) -> bool {
    let row = handler.action_row();
    let clauses = handler.clauses.iter().map(|clause| {
        let mut used = Vec::new();
        (matches!(clause.kind, ClauseKind::InPlace)
            && clause.body.size() <= LARGEST_CLAUSE
            && effects_of(&clause.body, &mut used))
        .then_some((clause, used))
    });
    let effect = handler.effect.name;
    let mut specializer = Specializer {
        shared,
        effect,
        clauses: clauses.collect(),
        between: vec![effect],
        copies: Vec::new(),
        gains: 0,
        is_still_reached: false,
    };
    specializer.walk(&mut handler.action, &row);
    let Specializer { gains, is_still_reached, .. } = specializer;
    if !is_still_reached {
        handler.is_vacant = true;
        handler.clauses.clear();
    }
    gains > 0 || !is_still_reached
}

/// Gathers the effects of a clause. False if they are not all known, or if it needs its own place on the stack.
fn effects_of(expr: &Expr, used: &mut Vec<TypeName>) -> bool {
    match expr {
        Expr::Lambda(_) => return true,
        Expr::Handle(_) | Expr::Mask(_) | Expr::Exit(..) => return false,
        Expr::Primitive(primitive, ..) if primitive.sees_handlers() => return false,
        Expr::Perform(perform) => used.push(perform.effect.name),
        Expr::Apply(callee, ..) => match callee.own_effect().as_ref().map(Type::as_row) {
            Some((labels, None)) => used.extend(labels.iter().filter_map(Type::name)),
            _ => return false,
        },
        _ => {}
    }
    let mut are_known = true;
    expr.for_each_child(|child| are_known &= effects_of(child, used));
    are_known
}

impl Specializer<'_, '_> {
    fn is_in(&self, row: &Type) -> bool {
        row.as_row().0.iter().any(|label| label.name() == Some(self.effect))
    }

    /// `row` is the effect under which `expr` runs.
    fn walk(&mut self, expr: &mut Expr, row: &Type) {
        self.shared.note_functions(expr);
        match expr {
            Expr::Lambda(_) => return,
            Expr::Handle(inner) => return self.nested_handler(inner, row),
            Expr::Mask(mask) => {
                return self.is_still_reached |= mask.label.name() == Some(self.effect) || self.is_in(&mask.row);
            }
            _ => expr.for_each_child_mut(|child| self.walk(child, row)),
        }
        let replacement = match expr {
            Expr::Perform(perform) if perform.effect.name == self.effect => self.inlined(perform),
            Expr::Apply(callee, arguments, position)
                if callee.own_effect().is_none_or(|effect| self.is_in(&effect)) =>
            {
                self.copied(callee, row, |copy| Expr::from(copy).apply_at(std::mem::take(arguments), position.clone()))
            }
            Expr::Primitive(primitive, ..) if primitive.sees_handlers() => None,
            _ => return,
        };
        match replacement {
            Some(replacement) => (*expr, self.gains) = (replacement, self.gains + 1),
            None => self.is_still_reached = true,
        }
    }

    fn inlined(&mut self, perform: &mut Perform) -> Option<Expr> {
        let Perform { operation, type_arguments, arguments, position, .. } = perform;
        let (clause, used) = self.clauses[*operation].as_ref()?;
        if used.iter().any(|effect| self.between.contains(effect)) || !self.shared.spend(clause.body.size()) {
            return None;
        }
        let (mut parameters, mut body) = (clause.parameters.clone(), clause.body.clone());
        let mut substitution = Substitution::of_types(&clause.type_parameters, type_arguments);
        parameters.iter_mut().for_each(|parameter| substitution.binder(parameter));
        substitution.expr(&mut body);
        body.inline_at(position);
        Some(Expr::bind_all(parameters.into_iter().zip(std::mem::take(arguments)).collect(), body))
    }

    /// `call` makes the call of the copy.
    fn copied(&mut self, callee: &Expr, row: &Type, call: impl FnOnce(&Var) -> Expr) -> Option<Expr> {
        let (head, type_arguments) = callee.instance();
        let type_arguments = type_arguments.to_vec();
        let (original, function, name) = match head {
            Expr::Global(global) => {
                (Callee::Global(global.name), &self.shared.library.get(global.name)?.body, global.name.name.stem)
            }
            Expr::Var(var) => (Callee::Local(var.clone()), self.shared.locals.get(var)?, var.name),
            _ => return None,
        };
        if let Some(copy) = self.copies.iter().find(|copy| copy.original == original) {
            let fits = copy.handlers_between == self.between.len()
                && copy.type_arguments.iter().zip(&type_arguments).all(|(a, b)| same_type(a, b));
            return fits.then(|| call(&copy.var));
        }
        let (variables, mut function) = match function {
            _ if self.clauses.iter().all(Option::is_none) => return None,
            Expr::TypeLambda(variables, inner) => (variables.as_slice(), (**inner).clone()),
            other => (&[][..], other.clone()),
        };
        Substitution::of_types(variables, &type_arguments).expr(&mut function);
        let (size, Expr::Lambda(mut lambda)) = (function.size(), function) else { return None };
        if !self.shared.spend(size) {
            return None;
        }
        lambda.effect = row.clone();
        let (var, gains) = (Var::new(name, lambda.ty()), self.gains);
        self.copies.push(Copy { original, type_arguments, var: var.clone(), handlers_between: self.between.len() });
        self.walk(&mut lambda.body, row);
        self.copies.pop();
        if self.gains - gains <= lambda.body.count_uses(&var) {
            self.gains = gains;
            return None;
        }
        Some(Expr::LetRec(vec![(var.clone(), Expr::Lambda(lambda))], Box::new(call(&var))))
    }

    fn nested_handler(&mut self, inner: &mut Handler, row: &Type) {
        if !self.is_in(&inner.row) {
            return;
        }
        let stays = |clause: &Clause| match &clause.kind {
            ClauseKind::InPlace => true,
            ClauseKind::Capturing { resume, is_raw } => {
                !is_raw && same_type(&inner.row, row) && clause.body.only_calls(resume)
            }
        };
        if inner.effect.name == self.effect || inner.is_shallow || !inner.clauses.iter().all(stays) {
            self.is_still_reached = true;
            return;
        }
        inner.row = row.clone();
        inner.clauses.iter_mut().for_each(|clause| self.walk(&mut clause.body, row));
        inner.on_return.iter_mut().for_each(|(_, body)| self.walk(body, row));
        self.between.push(inner.effect.name);
        let action_row = inner.action_row();
        self.walk(&mut inner.action, &action_row);
        self.between.pop();
    }
}
