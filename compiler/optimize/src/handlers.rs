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

use tancho_core::types::{Type, TypeName, same_type};
use tancho_core::{Clause, ClauseKind, Expr, Handler, Perform, Var};

use crate::callees::{Callees, Instance, has_label};
use crate::library::Library;

/// The most that specialization may add to one definition.
pub(crate) const BUDGET: usize = 3000;
const LARGEST_CLAUSE: usize = 60;

/// Gives whether anything changed.
pub(crate) fn specialize(body: &mut Expr, library: &Library, budget: &mut usize) -> bool {
    fn innermost_first(expr: &mut Expr, callees: &mut Callees) -> bool {
        let mut has_changed = false;
        callees.note(expr);
        expr.for_each_child_mut(|child| has_changed |= innermost_first(child, callees));
        match expr {
            Expr::Handle(handler) if handler.is_plain() && !handler.is_vacant => {
                specialize_handler(handler, callees) || has_changed
            }
            _ => has_changed,
        }
    }
    let mut callees = Callees::new(library, *budget);
    let has_changed = body.any(&mut |expr| matches!(expr, Expr::Handle(_))) && innermost_first(body, &mut callees);
    *budget = callees.budget;
    has_changed
}

/// A copy whose body is being specialized, to which recursive calls go.
struct Copy {
    instance: Instance,
    var: Var,
    handlers_between: usize,
}

struct Specializer<'a, 'b> {
    callees: &'a mut Callees<'b>,
    effect: TypeName,
    /// Each clause that can be inlined, with the effects that it uses.
    clauses: Vec<Option<(&'a Clause, Vec<TypeName>)>>,
    /// The effects of this handler and of those between it and the present term.
    between: Vec<TypeName>,
    copies: Vec<Copy>,
    gains: usize,
    is_still_reached: bool,
}

fn specialize_handler(handler: &mut Handler, callees: &mut Callees) -> bool {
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
        callees,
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
        has_label(row, self.effect)
    }

    /// `row` is the effect under which `expr` runs.
    fn walk(&mut self, expr: &mut Expr, row: &Type) {
        self.callees.note(expr);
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

    fn inlined(&mut self, perform: &Perform) -> Option<Expr> {
        let (clause, used) = self.clauses[perform.operation].as_ref()?;
        if used.iter().any(|effect| self.between.contains(effect)) {
            return None;
        }
        self.callees.inline(clause, perform).map(|(body, _)| body)
    }

    /// `call` makes the call of the copy.
    fn copied(&mut self, callee: &Expr, row: &Type, call: impl FnOnce(&Var) -> Expr) -> Option<Expr> {
        let instance = Instance::of(callee)?;
        if let Some(copy) = self.copies.iter().find(|copy| copy.instance.callee == instance.callee) {
            let fits = copy.handlers_between == self.between.len() && copy.instance.has_types_of(&instance);
            return fits.then(|| call(&copy.var));
        }
        if self.clauses.iter().all(Option::is_none) {
            return None;
        }
        let mut lambda = self.callees.copy(&instance)?;
        lambda.effect = row.clone();
        let (var, gains) = (Var::new(instance.callee.name(), lambda.ty()), self.gains);
        self.copies.push(Copy { instance, var: var.clone(), handlers_between: self.between.len() });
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
