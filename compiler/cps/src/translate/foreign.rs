//! Calls of C, and the check that no continuation is captured across one.
//!
//! C calls a closure through its direct entry. An operation that it performs thus reaches a capturing clause either as
//! direct code, or from CPS code above a newer base than its handler's. Neither happens in a program without C.

use tancho_core::foreign::ForeignCall;
use tancho_core::{Handler, Operator, SourcePosition};
use tancho_runtime::control::handlers::BASE;

use super::builder::Builder;
use super::{Demand, Mode};
use tancho_flow::{Atom, Constant, Instruction, Op, Rep};

impl Builder<'_, '_> {
    pub fn foreign(&mut self, call: &'static ForeignCall, arguments: Vec<Atom>, position: &SourcePosition) -> Atom {
        if call.is_wrapped {
            // That is how the runtime calls the closure through which C calls all others.
            self.translator.demand(Demand::Closure { arity: 1, mode: Mode::Direct });
        }
        let arguments = arguments.into_iter().zip(&call.parameters);
        let arguments: Vec<Atom> = arguments.map(|(atom, passing)| self.convert(atom, passing.rep())).collect();
        let operands = call.is_wrapped.then_some(self.stack.into()).into_iter().chain(arguments.clone());
        let result = self.reg(call.result.rep());
        self.emit(Instruction {
            position: self.placed(position),
            ..Instruction::defining(result, Op::Foreign(call), operands)
        });
        // The handle of a borrowed argument lasts only as long as its value.
        for argument in arguments {
            if self.function.rep(argument) == Rep::Value {
                self.emit(Instruction::new(Op::Keep, [argument]));
            }
        }
        result.into()
    }

    pub fn refuse_capture(&mut self, handler: &Handler, operation: usize) {
        let message = format!(
            "error: the operation `{}` cannot capture its continuation, because a call from C lies between it and its handler",
            handler.effect.operations[operation].name
        );
        let message = self.translator.constant(Constant::String(message.into()));
        self.runtime("console/fail", &[message]);
        self.finish(Op::Unreachable, [], []);
    }

    /// `node` is the handler's.
    pub fn require_no_c_frame(&mut self, handler: &Handler, operation: usize, node: Atom) {
        if self.analysis.has_callbacks {
            let bases = [self.load_word(node, BASE), self.base()];
            let (differs, is_same) = (self.branch(Operator::WordEqual, &bases), self.current);
            self.current = differs;
            self.refuse_capture(handler, operation);
            self.current = is_same;
        }
    }
}
