//! How each variable is used. The same walk drops the bindings that are not.

use rustc_hash::FxHashMap;
use tancho_core::{Expr, Var};

#[derive(Clone, Copy, Default)]
pub(crate) struct Occurrence {
    pub count: usize,
    pub calls: usize,
    /// Whether a use may run more often than the binder.
    pub is_repeated: bool,
    /// For a join point: whether something waits for the value of a jump, or its own body jumps to it.
    pub is_awaited_or_loop: bool,
    place: Place,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Place {
    /// The number of functions and join bodies around it.
    depth: usize,
    /// Terms have the same number if the value of one is that of the other.
    context: usize,
}

#[derive(Default)]
pub(crate) struct Occurrences {
    table: FxHashMap<u32, Occurrence>,
    contexts: usize,
}

/// Whether leaving it out changes nothing but the time.
pub(crate) fn is_removable(expr: &Expr) -> bool {
    match expr.erased() {
        Expr::Var(_) | Expr::Global(_) | Expr::Literal(_) | Expr::Lambda(_) | Expr::Read(_) => true,
        Expr::Construct(construct) => construct.fields.iter().all(is_removable),
        Expr::Primitive(primitive, arguments, ..) => primitive.is_removable() && arguments.iter().all(is_removable),
        Expr::Let(_, value, body) => is_removable(value) && is_removable(body),
        Expr::Case(case) => is_removable(&case.scrutinee) && case.branches().all(is_removable),
        _ => false,
    }
}

impl Occurrences {
    /// A variable that the walk has not met counts as much used.
    pub fn of(&self, var: &Var) -> Occurrence {
        self.table.get(&var.id).copied().unwrap_or(Occurrence {
            count: 2,
            is_repeated: true,
            is_awaited_or_loop: true,
            ..Occurrence::default()
        })
    }

    pub fn analyze(&mut self, expr: &mut Expr) {
        self.inner(expr, 0);
    }

    /// Walks a term whose value something waits for.
    fn inner(&mut self, expr: &mut Expr, depth: usize) {
        self.contexts += 1;
        self.walk(expr, Place { depth, context: self.contexts });
    }

    fn walk(&mut self, expr: &mut Expr, place: Place) {
        let depth = place.depth + usize::from(matches!(expr, Expr::Lambda(_) | Expr::Handle(_)));
        expr.for_each_binder(|var| {
            _ = self.table.insert(var.id, Occurrence { place: Place { depth, ..place }, ..Occurrence::default() })
        });
        if let Some(occurrence) = expr.used_var().and_then(|var| self.table.get_mut(&var.id)) {
            occurrence.count += 1;
            occurrence.is_repeated |= depth > occurrence.place.depth;
            occurrence.is_awaited_or_loop |= place.context != occurrence.place.context;
        }
        match expr {
            Expr::Let(var, value, body) => {
                self.walk(body, place);
                if self.of(var).count == 0 && is_removable(value) {
                    *expr = std::mem::take(body);
                } else {
                    self.inner(value, depth);
                }
            }
            Expr::Mutable(var, value, body) => {
                self.inner(body, depth);
                self.inner(value, depth);
                if self.of(var).count == 0 {
                    *expr = Expr::bind(
                        Var::temporary(var.content_type().clone()),
                        std::mem::take(value),
                        std::mem::take(body),
                    );
                }
            }
            Expr::LetRec(functions, body) => {
                self.walk(body, place);
                if functions.iter().all(|(var, _)| self.of(var).count == 0) {
                    *expr = std::mem::take(body);
                } else {
                    functions.iter_mut().for_each(|(_, function)| self.inner(function, depth));
                }
            }
            Expr::Case(case) => {
                self.inner(&mut case.scrutinee, depth);
                case.branches_mut().for_each(|branch| self.walk(branch, place));
            }
            Expr::Join(join) => {
                self.walk(&mut join.scope, place);
                let entries = self.of(&join.label).count;
                if entries == 0 {
                    *expr = std::mem::take(&mut join.scope);
                    return;
                }
                self.walk(&mut join.body, Place { depth: depth + 1, ..place });
                self.table
                    .entry(join.label.id)
                    .and_modify(|occurrence| occurrence.is_awaited_or_loop |= occurrence.count > entries);
            }
            _ => {
                if let Expr::Apply(callee, ..) = expr {
                    callee
                        .as_var()
                        .and_then(|var| self.table.get_mut(&var.id))
                        .into_iter()
                        .for_each(|occurrence| occurrence.calls += 1);
                }
                expr.for_each_child_mut(|child| self.inner(child, depth));
            }
        }
    }
}
