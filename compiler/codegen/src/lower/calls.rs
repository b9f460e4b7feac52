//! Calls of generated code, of primitives and of slow paths.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, AbiParam, FuncRef, Inst, InstBuilder, SigRef, Signature, SourceLoc, Value};
use cranelift_codegen::isa::CallConv;
use tancho_flow::{Atom, Function, Instruction, MOST_BASE_ARGUMENTS, Op, Rep, rep_of_class};
use tancho_runtime::abi::{self, Routine, SlowPath};
use tancho_runtime::primitives::Primitive;
use tancho_runtime::value::WORD;

use super::{Lowering, Target, UNREACHABLE, machine_type};
use crate::image::Symbol;
use crate::platform::{C_CALL, KOKA_CALL, SLOW_CALL};

enum Callee {
    Direct(FuncRef),
    Indirect(SigRef, Value),
}

pub(super) fn signature(
    call_conv: CallConv,
    parameters: impl IntoIterator<Item = ir::Type>,
    results: impl IntoIterator<Item = ir::Type>,
) -> Signature {
    Signature {
        params: parameters.into_iter().map(AbiParam::new).collect(),
        returns: results.into_iter().map(AbiParam::new).collect(),
        call_conv,
    }
}

pub(super) fn own_signature(function: &Function) -> Signature {
    let parameters = function.parameters().iter().map(|reg| machine_type(function.rep(*reg)));
    signature(KOKA_CALL, parameters, function.results.iter().copied().map(machine_type))
}

fn in_runtime(name: &'static str) -> Target {
    Target::Symbol(Symbol::Runtime(name))
}

impl<'a> Lowering<'a, '_> {
    /// Records that the collector may run during a call, so that the call gets a stack map.
    pub(super) fn mark_safepoint(&mut self, call: Inst, step: &'a Instruction) {
        if !self.unit.program.is_profiled {
            self.builder.func.set_srcloc(call, SourceLoc::new(self.lowered.safepoints.len() as u32));
            self.lowered.safepoints.push(step);
        }
    }

    pub(super) fn call(&mut self, step: &'a Instruction) {
        let call = match self.prepare(step) {
            (Callee::Direct(function), arguments) => self.builder.ins().call(function, &arguments),
            (Callee::Indirect(signature, code), arguments) => {
                self.builder.ins().call_indirect(signature, code, &arguments)
            }
        };
        self.mark_safepoint(call, step);
        let results = self.builder.inst_results(call).to_vec();
        self.define(&step.results, &results);
    }

    pub(super) fn tail_call(&mut self, step: &Instruction) {
        match self.prepare(step) {
            (Callee::Direct(function), arguments) => self.builder.ins().return_call(function, &arguments),
            (Callee::Indirect(signature, code), arguments) => {
                self.builder.ins().return_call_indirect(signature, code, &arguments)
            }
        };
    }

    pub(super) fn unwind(&mut self, step: &Instruction) {
        let mut arguments = self.padded(&step.operands[2..], MOST_BASE_ARGUMENTS - 1);
        arguments.extend(self.atoms(&step.operands[..2]));
        let routine =
            self.import(in_runtime(Routine::Unwind.name()), signature(KOKA_CALL, [I64; MOST_BASE_ARGUMENTS + 1], []));
        self.builder.ins().call(routine, &arguments);
        self.builder.ins().trap(UNREACHABLE);
    }

    /// The callee and its arguments. One that is not known takes and gives uniform values.
    fn prepare(&mut self, step: &Instruction) -> (Callee, Vec<Value>) {
        let (code, arguments) = (step.operands[0], &step.operands[1..]);
        if let Op::Enter | Op::TailEnter = step.op {
            let mut arguments = self.padded(arguments, MOST_BASE_ARGUMENTS);
            arguments.push(self.atom(code));
            let signature = signature(KOKA_CALL, [I64; MOST_BASE_ARGUMENTS + 1], [I64]);
            return (Callee::Direct(self.import(in_runtime(Routine::Enter.name()), signature)), arguments);
        }
        let callee = match code {
            Atom::Code(id) if let Some(function) = self.known_function(id) => Callee::Direct(function),
            _ => Callee::Indirect(
                self.signature(signature(KOKA_CALL, arguments.iter().map(|_| I64), [I64])),
                self.atom(code),
            ),
        };
        (callee, self.atoms(arguments))
    }

    /// The arguments of an assembly routine, which passes on a fixed number of them.
    fn padded(&mut self, arguments: &[Atom], count: usize) -> Vec<Value> {
        (0..count).map(|index| self.atom(arguments.get(index).copied().unwrap_or(Atom::UNIT))).collect()
    }

    pub(super) fn runtime(&mut self, primitive: &Primitive, arguments: &[Atom]) -> Value {
        let (arguments, result) = (self.atoms(arguments), rep_of_class(primitive.result));
        let parameters = primitive.parameters.iter().map(|class| rep_of_class(*class));
        let has_floats = parameters.clone().chain([result]).any(|rep| rep == Rep::Float64);
        if self.is_cold && !has_floats && arguments.len() <= abi::MOST_SLOW_OPERANDS {
            self.slow_call(primitive.name, &arguments);
            return self.slow_call_result();
        }
        let callee = self.import(
            in_runtime(primitive.name),
            signature(C_CALL, parameters.map(machine_type), [machine_type(result)]),
        );
        let call = self.call_out(callee, &arguments, primitive.properties.uses_allocation_pointer());
        self.builder.inst_results(call)[0]
    }

    /// A call of Rust or C. If that allocates, it finds the allocation pointer in the program's state, and leaves it there.
    pub(super) fn call_out(&mut self, callee: FuncRef, arguments: &[Value], allocates: bool) -> Inst {
        if !allocates {
            return self.builder.ins().call(callee, arguments);
        }
        let (pointer, state) = (self.builder.ins().get_pinned_reg(I64), self.state());
        self.store(pointer, state, abi::ALLOCATION_POINTER as i32);
        let (call, state) = (self.builder.ins().call(callee, arguments), self.state());
        let pointer = self.load(state, abi::ALLOCATION_POINTER as i32);
        self.builder.ins().set_pinned_reg(pointer);
        call
    }

    /// Calls the runtime in a way that preserves all registers. The operands go through memory, so that the call asks for no
    /// particular register, which would cost the hot path moves.
    pub(super) fn slow_call(&mut self, name: &'static str, operands: &[Value]) -> Inst {
        self.lowered.slow_calls.insert(name);
        // Cranelift would hoist a constant address out of the loops around it, however cold the call.
        let state = self.state();
        let functions = self.load(state, abi::SLOW_FUNCTIONS as i32);
        let function = self.load(functions, (abi::slow_number(name) * WORD) as i32);
        for (index, word) in [function].iter().chain(operands).enumerate() {
            self.store(*word, state, (abi::SLOW_CELLS + index * WORD) as i32);
        }
        let routine = if self.has_floats { Routine::SlowCallWithFloats } else { Routine::SlowCall };
        let routine = self.import(in_runtime(routine.name()), signature(SLOW_CALL, [], []));
        self.builder.ins().call(routine, &[])
    }

    fn slow_call_result(&mut self) -> Value {
        let state = self.state();
        self.load(state, abi::SLOW_CELLS as i32)
    }

    pub(super) fn slow_result(&mut self, path: SlowPath, operands: &[Value]) -> Value {
        self.slow_call(path.name(), operands);
        self.slow_call_result()
    }
}
