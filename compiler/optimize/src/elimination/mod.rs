//! Compiles away a known handler that captures, after "Compiling Effect Handlers in Capability-Passing Style" (Schuster,
//! Brachthäuser and Ostermann, 2020).
//!
//! The action is put in CPS up to its handler, with copies of the functions that it calls. Each operation then has its
//! continuation at hand as a local function, and its clause is inlined with that for `resume`. Simplification does the rest:
//!
//! ```text
//! with ctl flip() resume(True) + resume(False)             fun pick(n)
//! fun pick(n)                                         =>     if n == 0 then 0 else n + pick(n - 1)
//!   if n == 0 then 0 elif flip() then n else pick(n - 1)   pick(9)
//! pick(9)
//! ```
//!
//! Handlers on the way whose clauses run in place go too, since a continuation would have to restore them.
//!
//! This is safe because the result has all that the continuation had. A deep handler is part of it, so operations that
//! follow `resume` get the same clauses. The `var`s under the handler are passed along by value (see [`variables`]). Other
//! effects go to the handlers around the call of `resume`, as before. The pass gives up on whatever else may lie between an
//! operation and the handler: an unknown function, a mask, a finalizer, or a handler that is named, shallow or captures.

mod conversion;
mod variables;

use tancho_core::types::same_type;
use tancho_core::{Clause, ClauseKind, Expr, Handler};

use crate::callees::Callees;
use crate::library::Library;

/// The most that attempts may copy for one definition, whether they succeed or not.
pub(crate) const BUDGET: usize = 5000;
const BUDGET_OF_HANDLER: usize = 1200;

/// Gives whether anything changed. A handler around one that went must wait until that is simplified.
pub(crate) fn eliminate(body: &mut Expr, library: &Library, budget: &mut usize) -> bool {
    if !body.any(&mut |expr| matches!(expr, Expr::Handle(handler) if is_candidate(handler))) {
        return false;
    }
    let mut callees = Callees::new(library, *budget);
    let has_changed = innermost_first(body, &mut callees);
    *budget = callees.budget;
    has_changed
}

fn innermost_first(expr: &mut Expr, callees: &mut Callees) -> bool {
    let mut has_changed = false;
    callees.note(expr);
    expr.for_each_child_mut(|child| has_changed |= innermost_first(child, callees));
    if let Expr::Handle(handler) = expr
        && !has_changed
        && is_candidate(handler)
    {
        let set_aside = callees.budget.saturating_sub(BUDGET_OF_HANDLER);
        callees.budget -= set_aside;
        let converted = conversion::convert_handler(handler, callees);
        callees.budget += set_aside;
        has_changed = converted.map(|converted| *expr = converted).is_some();
    }
    has_changed
}

fn is_candidate(handler: &Handler) -> bool {
    let resumes_plainly = |clause: &Clause| match &clause.kind {
        ClauseKind::InPlace => true,
        ClauseKind::Capturing { resume, is_raw } => {
            !is_raw && resume.ty.as_function().is_some_and(|function| same_type(&function.effect, &handler.row))
        }
    };
    handler.is_plain() && captures(handler) && handler.clauses.iter().all(resumes_plainly)
}

fn captures(handler: &Handler) -> bool {
    handler.clauses.iter().any(|clause| matches!(clause.kind, ClauseKind::Capturing { .. }))
}
