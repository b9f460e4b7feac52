//! Signatures, and calls of generated code, of primitives and of slow paths.

use cranelift_codegen::ir::{
    self, AbiParam, ExtFuncData, ExternalName, FuncRef, Inst, InstBuilder, SigRef, Signature, UserExternalName, Value,
};
use cranelift_codegen::isa::CallConv;
use tancho_cps::flow::{Atom, Call, Function, FunctionId, MOST_BASE_ARGUMENTS, Rep};
use tancho_runtime::abi::{self, Routine, SlowPath};
use tancho_runtime::primitives::Primitive;
use tancho_runtime::value::WORD;

use crate::function::{Lowering, machine_type};
use crate::platform;

pub(crate) fn signature(
    call_conv: CallConv,
    parameters: impl Iterator<Item = ir::Type>,
    results: impl Iterator<Item = ir::Type>,
) -> Signature {
    Signature {
        params: parameters.map(AbiParam::new).collect(),
        returns: results.map(AbiParam::new).collect(),
        call_conv,
    }
}

pub(crate) fn own_signature(function: &Function) -> Signature {
    let parameters = function.parameters.iter().map(|reg| machine_type(function.rep(*reg)));
    signature(platform::KOKA_CALL, parameters, function.results.iter().copied().map(machine_type))
}

impl Lowering<'_> {
    pub fn import(&mut self, signature: Signature) -> SigRef {
        *self
            .signatures
            .entry(signature)
            .or_insert_with_key(|signature| self.builder.import_signature(signature.clone()))
    }

    pub fn signature_for(&mut self, call_conv: CallConv, arguments: &[Value], results: &[Rep]) -> SigRef {
        let parameters = arguments.iter().map(|value| self.builder.func.dfg.value_type(*value));
        self.import(signature(call_conv, parameters, results.iter().copied().map(machine_type)))
    }

    pub fn function_ref(&mut self, id: FunctionId) -> Option<FuncRef> {
        if !self.functions.contains_key(&id) {
            let signature = self.import(own_signature(self.program.functions[id.0].as_ref()?));
            let name = ExternalName::User(
                self.builder.func.declare_imported_user_function(UserExternalName::new(0, id.0 as u32)),
            );
            self.functions.insert(
                id,
                self.builder.import_function(ExtFuncData { name, signature, colocated: true, patchable: false }),
            );
        }
        self.functions.get(&id).copied()
    }

    /// Calls a slow path, which preserves all registers. Its operands go through memory, so that the call asks for no
    /// particular register, which would cost the hot path moves. Gives the call, and the address of the state.
    pub fn slow_call(&mut self, function: usize, operands: &[Value]) -> (Inst, Value) {
        let (state, function) = (self.state(), self.word(function as i64));
        for (index, word) in [function].iter().chain(operands).enumerate() {
            self.store(*word, state, (abi::SLOW_CELLS + index * WORD) as i32);
        }
        let routine = if self.has_floats { Routine::SlowCallWithFloats } else { Routine::SlowCall };
        let (signature, callee) =
            (self.signature_for(platform::SLOW_CALL, &[], &[]), self.word(routine.address() as i64));
        (self.builder.ins().call_indirect(signature, callee, &[]), state)
    }

    pub fn slow_result(&mut self, path: SlowPath, operands: &[Value]) -> Value {
        let (_, state) = self.slow_call(path.address(), operands);
        self.load(state, abi::SLOW_CELLS as i32)
    }

    /// The callee, which is a known function or an address, and the arguments.
    pub fn prepare(&mut self, call: &Call, base: Option<Value>) -> (Result<FuncRef, Value>, Vec<Value>) {
        let mut arguments = self.atoms(&call.arguments);
        if call.makes_base || base.is_some() {
            let filler = self.word(0);
            arguments.resize(MOST_BASE_ARGUMENTS - 1, filler);
            arguments.push(base.unwrap_or_else(|| {
                call.arguments.get(MOST_BASE_ARGUMENTS - 1).map_or(filler, |last| self.atom(*last))
            }));
            arguments.push(self.atom(call.callee));
            let routine = if base.is_some() { Routine::Unwind } else { Routine::Enter };
            return (Err(self.word(routine.address() as i64)), arguments);
        }
        let known = if let Atom::Code(id) = call.callee { self.function_ref(id) } else { None };
        (known.ok_or_else(|| self.atom(call.callee)), arguments)
    }

    pub fn emit_call(&mut self, callee: Result<FuncRef, Value>, arguments: &[Value], results: &[Rep]) -> Inst {
        match callee {
            Ok(function) => self.builder.ins().call(function, arguments),
            Err(address) => {
                let signature = self.signature_for(platform::KOKA_CALL, arguments, results);
                self.builder.ins().call_indirect(signature, address, arguments)
            }
        }
    }

    pub fn runtime(&mut self, primitive: &Primitive, arguments: &[Atom], result: Rep) -> Value {
        let mut reps = arguments.iter().map(|atom| self.function.rep(*atom)).chain([result]);
        let fits_cells = arguments.len() <= abi::MOST_SLOW_OPERANDS && reps.all(|rep| rep != Rep::Float64);
        let arguments = self.atoms(arguments);
        if self.is_cold && fits_cells {
            let (_, state) = self.slow_call(primitive.address, &arguments);
            return self.load(state, abi::SLOW_CELLS as i32);
        }
        let (signature, callee) =
            (self.signature_for(platform::C_CALL, &arguments, &[result]), self.word(primitive.address as i64));
        self.sharing_heap(|this| {
            let call = this.builder.ins().call_indirect(signature, callee, &arguments);
            this.builder.inst_results(call)[0]
        })
    }
}
