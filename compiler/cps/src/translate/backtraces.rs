//! What the translation does so that a failure can say where it happened.
//!
//! A tail call leaves no frame, and most failures are tail calls: in `if x < 0 then throw(..) else x`, the place of the
//! `throw` would be lost. So the user's code keeps its frame when it calls what fails on its behalf. Such a callee does
//! not call back, so no loop comes to need more stack.

use tancho_core::types::{Parameter, TypeName, builtin};
use tancho_core::{Expr, Perform, SourcePosition};
use tancho_flow::{Atom, Instruction, Op, Rep};

use super::builder::Builder;
use super::call::{Convention, Prepared};
use super::clause::RunningClause;
use super::support::Support;
use super::{Job, Mode};

fn is_exn(effect: TypeName) -> bool {
    effect.name == "exn" && builtin::exception().name().is_some_and(|exception| exception.module == effect.module)
}

impl Builder<'_, '_> {
    pub fn is_users_throw(&self, perform: &Perform) -> bool {
        is_exn(perform.effect.name) && perform.position.is_users()
    }

    /// Whether the user calls a function that always throws, or one of the library that may fail and takes no function.
    pub fn may_fail_for_caller(&self, callee: &Expr, position: &SourcePosition) -> bool {
        let Expr::Global(global) = callee.erased() else { return false };
        let Some(function) = global.ty.as_forall().1.as_function() else { return false };
        let (labels, tail) = function.effect.as_row();
        let is_place = |parameter: &Parameter| parameter.name.is_some_and(|name| name.stem == "kk-file-line");
        let may_fail =
            labels.iter().filter_map(|label| label.name()).any(is_exn) || function.parameters.iter().any(is_place);
        let is_leaf = || {
            self.translator.program.library.contains(&global.name.module)
                && tail.is_none()
                && !function.parameters.iter().any(|each| each.ty.as_function().is_some())
        };
        may_fail && (self.analysis.call_never_returns(callee) || is_leaf()) && position.is_users()
    }

    /// Ends a block after a call that never returns. A backtrace looks in the frame for the continuation and the handlers.
    pub fn end_after_call(&mut self) {
        if self.mode == Mode::Cps {
            for kept in [self.continuation, self.stack.into()].into_iter().filter(|atom| atom.reg().is_some()) {
                self.emit(Instruction::new(Op::Keep, [kept]));
            }
        }
        self.finish(Op::Unreachable, [], []);
    }

    /// `@callers`. In a clause, the handlers are those at the operation.
    pub fn callers(&mut self, position: &SourcePosition) -> Atom {
        let top = if let Some(RunningClause::Direct { top, .. }) = self.clause { top } else { self.stack.into() };
        let call = Prepared::new(self.code(Job::Support(Support::Callers)), None, vec![top], Convention::Bare);
        self.call(call.at(position))
    }

    /// The body of [`Support::Callers`]. It is a function so that the place of its call is the first return address.
    pub fn walk_callers(&mut self, top: Atom) {
        let frame = self.define(Rep::Immediate, Op::FramePointer, []);
        let callers = self.runtime("backtrace/callers", &[top, frame]);
        self.return_value(callers);
    }
}
