//! Calls of C functions.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, F64, I8, I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use tancho_core::foreign::{ForeignCall, Passing};
use tancho_cps::flow::Atom;
use tancho_runtime::abi::{self, SlowPath};
use tancho_runtime::libraries;

use crate::calls::signature;
use crate::function::Lowering;
use crate::platform;

impl Lowering<'_> {
    pub fn foreign(&mut self, call: &ForeignCall, arguments: &[Atom]) -> Value {
        // Nothing is loaded for code that is only listed.
        let function = libraries::function(&call.key).unwrap_or_default();
        if !call.is_wrapped {
            self.flush_output();
        }
        let mut arguments = self.atoms(arguments);
        for (argument, passing) in arguments.iter_mut().rev().zip(call.parameters.iter().rev()) {
            if *passing == Passing::Float32 {
                *argument = self.builder.ins().fdemote(F32, *argument);
            }
        }
        let result = match call.result {
            Passing::Value | Passing::Int64 => I64,
            Passing::Float32 => F32,
            Passing::Float64 => F64,
            Passing::Truth if function.is_truth_an_int => I32,
            Passing::Truth => I8,
        };
        let parameters = arguments.iter().map(|value| self.builder.func.dfg.value_type(*value));
        let signature = self.import(signature(platform::C_CALL, parameters, [result].into_iter()));
        let callee = self.word(function.address as i64);
        let emit = |this: &mut Self| this.builder.ins().call_indirect(signature, callee, &arguments);
        let result = if call.is_wrapped {
            self.sharing_heap(|this| {
                let call = this.safepoint(emit);
                this.builder.inst_results(call)[0]
            })
        } else {
            let call = emit(self);
            self.builder.inst_results(call)[0]
        };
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
        self.builder.ins().brif(is_pending, cold, &[], after, &[]);
        self.builder.switch_to_block(cold);
        self.slow_call(SlowPath::FlushOutput.address(), &[]);
        self.builder.ins().jump(after, &[]);
        self.builder.switch_to_block(after);
    }
}
