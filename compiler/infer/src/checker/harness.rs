//! The start of a program that tests or times one function.

use tancho_core::types::{Type, builtin};
use tancho_core::{Definition, Expr, Var};
use tancho_syntax::Name;

use super::entry::starter;
use crate::module::{Module, syntax};
use crate::{Db, Failure, Outcome, primitives};

#[derive(Clone, Copy)]
pub enum Purpose {
    /// Calls it once, and fails if it gives `False`.
    Test,
    /// Calls it for as long as the runtime asks.
    Measure,
}

pub(crate) fn harness(db: &Db, root: Module, name: Name, purpose: Purpose) -> Outcome<Definition> {
    let span = syntax(db, root).definition(name).ok_or(Failure::Inherited)?.span;
    starter(db, root).start(name, span, |this| {
        let result = this.call_own(name, span)?;
        let is_truth = builtin::is(&this.solver.zonk(&result.ty).without_aliases(), "bool");
        Ok(match purpose {
            Purpose::Test if is_truth => {
                let failure = primitives::fail("the test gave False");
                Expr::conditional(result.expr, Expr::unit(), failure, builtin::unit())
            }
            Purpose::Test => primitives::used(result.expr),
            Purpose::Measure => repeated(primitives::used(result.expr), builtin::unit()),
        })
    })
}

fn repeated(step: Expr, unit: Type) -> Expr {
    let label = Var::named("again", unit.clone());
    let jump = || Expr::Jump(label.clone(), Vec::new(), unit.clone());
    let round = Expr::bind(Var::named("_", unit.clone()), step, jump());
    let body = Expr::conditional(primitives::measure_again(), round, Expr::unit(), unit.clone());
    Expr::join(label.clone(), Vec::new(), body, jump())
}
