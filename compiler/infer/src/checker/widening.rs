//! Inferring the types of Koka 3.2 for definitions that check as 3.1.
//!
//! Against the narrowed library of 3.1, `fun wrap(x) Ok(x)` gives an `error<a>`, and `fun out(x, ?show) println(x)` takes
//! only a total `show`. Callers that were written for 3.2 need any `result`, and any effect. So such a definition is
//! checked once more, with the same names in view but their full types, and keeps the new type if the old is an instance.

use tancho_core::types::{Type, builtin, same_up_to_renaming};
use tancho_syntax::ast::{self, DefinitionBody};

use super::Checker;
use super::definition::Checked;
use crate::Outcome;
use crate::releases::{failure_of, with_total_implicits};

pub(super) fn may_widen(written: &ast::Definition, checked: &Checked) -> bool {
    let is_inferred_implicit =
        |each: &ast::Parameter| each.ty.is_none() && each.name().is_some_and(|name| name.is_implicit);
    let has_error = |ty: &Type| ty.any(&mut |part| failure_of(part) == Some(&builtin::exception()));
    matches!(&written.body, DefinitionBody::Function(function) if function.parameters.iter().any(is_inferred_implicit))
        || checked.scheme.as_ref().is_some_and(has_error)
}

impl<'db> Checker<'db> {
    /// The members of a group as `check` gives them without narrowing, if that makes their types more general.
    pub(super) fn widened(
        &self,
        members: &[Checked],
        check: impl FnOnce(&mut Checker<'db>) -> Outcome<Vec<Checked>>,
    ) -> Option<Vec<Checked>> {
        let fresh = Checker::new(self.db, self.module, self.name, self.syntax.clone());
        let mut other = Checker { strategy: self.strategy, is_narrowed: false, ..fresh };
        other.deriving.mode = self.deriving.mode;
        let wider = check(&mut other).ok()?;
        let mut has_changed = false;
        for (new, old) in wider.iter().zip(members) {
            let (new, old) = new.scheme.as_ref().zip(old.scheme.as_ref())?;
            let instance = new.instantiate(&other.solver.instantiate(new.as_forall().0));
            // An argument is opened to the effect of its parameter, so a wider effect there refuses no caller.
            other.solver.attempt(&with_total_implicits(&instance), &with_total_implicits(old.as_forall().1)).ok()?;
            has_changed |= !same_up_to_renaming(new, old);
        }
        has_changed.then_some(wider)
    }
}
