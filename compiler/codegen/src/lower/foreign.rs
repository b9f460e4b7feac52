//! Calls of C functions.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, F64, I8, I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use tancho_common::{ForeignCall, Passing};
use tancho_flow::Instruction;
use tancho_runtime::abi::{self, SlowPath};
use tancho_runtime::libraries;

use super::calls::signature;
use super::{Lowering, Target};
use crate::image::Symbol;
use crate::platform;

impl<'a> Lowering<'a, '_> {
    pub(super) fn foreign(&mut self, call: &ForeignCall, step: &'a Instruction) -> Value {
        if !call.is_wrapped {
            self.flush_output();
        }
        let mut arguments = self.atoms(&step.operands);
        for (argument, passing) in arguments.iter_mut().rev().zip(call.parameters.iter().rev()) {
            if *passing == Passing::Float32 {
                *argument = self.builder.ins().fdemote(F32, *argument);
            }
        }
        let result = match call.result {
            Passing::Value | Passing::Int64 => I64,
            Passing::Float32 => F32,
            Passing::Float64 => F64,
            // Nothing is loaded for code that is only listed.
            Passing::Truth if libraries::function(call.key).is_some_and(|function| function.is_truth_an_int) => I32,
            Passing::Truth => I8,
        };
        let parameters = arguments.iter().map(|value| self.builder.func.dfg.value_type(*value));
        let callee =
            self.import(Target::Symbol(Symbol::C(call.key)), signature(platform::C_CALL, parameters, [result]));
        let instruction = self.call_out(callee, &arguments, call.is_wrapped);
        if call.is_wrapped {
            self.mark_safepoint(instruction, step);
        }
        let result = self.builder.inst_results(instruction)[0];
        match call.result {
            Passing::Float32 => self.builder.ins().fpromote(F64, result),
            Passing::Truth => {
                let is_true = self.builder.ins().icmp_imm_s(IntCC::NotEqual, result, 0);
                let number = self.builder.ins().uextend(I64, is_true);
                self.builder.ins().iadd(number, number)
            }
            _ => result,
        }
    }

    /// What Koka has printed must come before what C prints. A wrapper sees to that itself.
    fn flush_output(&mut self) {
        let (cold, after, state) = (self.cold_block(), self.new_block(), self.state());
        let is_pending = self.load(state, abi::OUTPUT_PENDING as i32);
        self.branch(is_pending, [cold, after]);
        self.builder.switch_to_block(cold);
        self.slow_call(SlowPath::FlushOutput.name(), &[]);
        self.builder.ins().jump(after, &[]);
        self.builder.switch_to_block(after);
    }
}
