//! Going on after an error, to find those that do not follow from it.

use tancho_syntax::ast;

use super::Checker;
use super::call::{Argument, Operand};
use crate::{Failure, Outcome};

impl Checker<'_> {
    /// Checks all of some parts that do not depend on each other, such as the arms of a match.
    pub(super) fn each<P, T>(
        &mut self,
        parts: impl IntoIterator<Item = P>,
        mut check: impl FnMut(&mut Self, P) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let (mut checked, mut failures) = (Vec::new(), Vec::new());
        for part in parts {
            match check(self, part) {
                Ok(done) => checked.push(done),
                Err(failure) => {
                    self.has_failed = true;
                    failures.push(failure);
                }
            }
        }
        if failures.is_empty() { Ok(checked) } else { Err(Failure::joined(failures)) }
    }

    /// Adds the undefined names in code that `failure` left unchecked. Its types are not known, so they prove nothing.
    pub(super) fn salvage<'ast>(
        &mut self,
        failure: Failure,
        rest: impl IntoIterator<Item = &'ast ast::Expr>,
    ) -> Failure {
        self.has_failed = true;
        let others = rest.into_iter().filter_map(|expr| self.infer(expr).err()).flat_map(Failure::faults);
        Failure::Errors(failure.faults().into_iter().chain(others.filter(|fault| fault.is_unconditional)).collect())
    }

    pub(super) fn salvage_arguments<'ast>(
        &mut self,
        failure: Failure,
        rest: impl IntoIterator<Item = Argument<'ast>>,
    ) -> Failure {
        let unchecked = rest.into_iter().filter_map(|argument| match argument.operand {
            Operand::Syntax(syntax) => Some(syntax),
            Operand::Checked(_) => None,
        });
        self.salvage(failure, unchecked)
    }
}
