//! Refusing a program that may finalize a shallow handler's `rcontext` at the wrong type.
//!
//! That `rcontext` has the result type of the action, since it resumes without the handler. But `finalize` puts the
//! handler back, and if a finalizer then performs an operation, it gives the result of a clause. The checker allows for
//! that in `rcontext.finalize(x)`. It cannot once `rcontext` has been stored or passed on.

use tancho_core::types::{Type, same_type};
use tancho_core::{ClauseKind, Definition, Expr, GlobalName, Handler, Primitive, Var};

const HANDLER_MODULE: &str = "std/core/hnd";

/// A definition with such a handler, in a program that also has a `finalize` which may be given its `rcontext`.
pub(super) fn unsound_definition(definitions: &[Definition]) -> Option<GlobalName> {
    let mut is_exposed = |expr: &Expr| matches!(expr, Expr::Handle(handler) if gives_context_away(handler));
    let exposed = definitions.iter().find(|each| each.body.any(&mut is_exposed))?;
    let mut others = definitions.iter().filter(|each| each.global.name.module != HANDLER_MODULE);
    others.any(|each| each.body.any(&mut may_finalize_shallow)).then_some(exposed.global.name)
}

fn gives_context_away(handler: &Handler) -> bool {
    // A clause that ran at the wrong place would also meet the wrong handler of an effect such as `state<a>`.
    let may_confuse = || !same_type(&handler.result, &handler.action.ty()) || !handler.label.arguments().is_empty();
    let mut clauses = handler.clauses.iter();
    handler.is_shallow
        && may_confuse()
        && clauses.any(|clause| match &clause.kind {
            ClauseKind::Capturing { resume, is_raw: true } => {
                clause.body.count_uses(resume) > count_direct_uses(&clause.body, resume)
            }
            _ => false,
        })
}

/// Those that resume it, and the casts that the checker makes for `finalize`.
fn count_direct_uses(body: &Expr, context: &Var) -> usize {
    let mut count = 0;
    body.for_each(&mut |expr| {
        let arguments = match expr {
            Expr::Apply(callee, arguments, _) if is_named(callee, "resume") || is_named(callee, "resume-shallow") => {
                arguments
            }
            Expr::Primitive(Primitive::Cast, arguments, ..) => arguments,
            _ => return,
        };
        count += usize::from(arguments[0].as_var() == Some(context));
    });
    count
}

fn is_named(function: &Expr, stem: &str) -> bool {
    matches!(function.erased(), Expr::Global(global) if global.name.module == HANDLER_MODULE && global.name.name.stem == stem)
}

/// The two effects of a shallow handler's context are the same, and a deep one's differ by a label.
fn may_finalize_shallow(expr: &Expr) -> bool {
    let is_deep = |context: &Type| {
        let [under, without] = [1, 2].map(|index| context.arguments()[index].as_row());
        under.0.len() != without.0.len() && under.1 == without.1
    };
    matches!(expr, Expr::TypeApply(function, _) if is_named(function, "finalize"))
        && expr.ty().as_function().is_some_and(|function| !is_deep(&function.parameters[0].ty))
}
