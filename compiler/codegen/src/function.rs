//! One function to Cranelift's intermediate form: blocks, instructions and switches.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{
    self, FuncRef, InstBuilder, SigRef, Signature, StackSlot, StackSlotData, StackSlotKind, TrapCode, Value,
};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Switch};
use rustc_hash::FxHashMap;
use tancho_cps::flow::{Atom, BlockId, Exit, Function, FunctionId, Instruction, Program, Reg, Rep};
use tancho_cps::liveness::live_in;
use tancho_runtime::value::WORD;

use crate::calls::own_signature;
use crate::constants::Statics;
use crate::platform;
use crate::registers::{Edge, Place};
use crate::slots::{self, Slots};

/// Up to this many cases, comparing one by one beats a table.
const MOST_COMPARISONS: usize = 4;
const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

pub(crate) struct Lowering<'a> {
    pub program: &'a Program,
    pub function: &'a Function,
    pub statics: &'a Statics,
    pub builder: FunctionBuilder<'a>,
    pub blocks: Vec<ir::Block>,
    pub live_in: Vec<Vec<Reg>>,
    pub entry_counts: Vec<usize>,
    pub edges: Vec<Vec<Edge>>,
    /// For a loop that has been entered, the registers that a jump back must pass.
    pub loop_parameters: Vec<Option<Vec<Reg>>>,
    pub is_reassigned: Vec<bool>,
    pub places: Vec<Place>,
    pub slots: Slots,
    pub frame: StackSlot,
    pub safepoints_passed: usize,
    /// Whether the present block runs rarely.
    pub is_cold: bool,
    pub has_floats: bool,
    /// The start of the room that was last reserved, and how many bytes of it are used.
    pub reserved: Option<(Value, i32)>,
    /// Whether the last arithmetic on small integers overflowed.
    overflow: Option<Value>,
    pub functions: FxHashMap<FunctionId, FuncRef>,
    pub signatures: FxHashMap<Signature, SigRef>,
}

pub(crate) fn machine_type(rep: Rep) -> ir::Type {
    if rep == Rep::Float64 { F64 } else { I64 }
}

/// Whether a float may be in a register, if only as a constant.
fn has_floats(function: &Function) -> bool {
    let is_float = |atom: &Atom| matches!(atom, Atom::Float(_));
    function.reps.contains(&Rep::Float64)
        || function.blocks.iter().any(|block| {
            block.instructions.iter().flat_map(Instruction::operands).chain(block.exit.operands()).any(is_float)
        })
}

pub(crate) fn lower(
    program: &Program,
    function: &Function,
    statics: &Statics,
    output: &mut ir::Function,
    scratch: &mut FunctionBuilderContext,
    target: TargetFrontendConfig,
) {
    output.signature = own_signature(function);
    let mut builder = FunctionBuilder::new(output, scratch);
    let live_in = live_in(function);
    let slots = slots::assign(function, &live_in);
    let mut assignments = vec![0; function.reps.len()];
    let targets = function.blocks.iter().flat_map(|block| &block.instructions).flat_map(Instruction::targets);
    targets.chain(&function.parameters).for_each(|reg| assignments[reg.0 as usize] += 1);
    let mut lowering = Lowering {
        program,
        function,
        statics,
        blocks: function.blocks.iter().map(|_| builder.create_block()).collect(),
        frame: builder.create_sized_stack_slot(StackSlotData::new(
            StackSlotKind::ExplicitSlot,
            slots.count * WORD as u32,
            3,
        )),
        builder,
        live_in,
        entry_counts: function.predecessors().iter().map(Vec::len).collect(),
        edges: function.blocks.iter().map(|_| Vec::new()).collect(),
        loop_parameters: vec![None; function.blocks.len()],
        is_reassigned: assignments.into_iter().map(|count| count > 1).collect(),
        places: vec![Place::default(); function.reps.len()],
        slots,
        safepoints_passed: 0,
        is_cold: false,
        has_floats: has_floats(function),
        reserved: None,
        overflow: None,
        functions: FxHashMap::default(),
        signatures: FxHashMap::default(),
    };
    lowering.body();
    lowering.builder.seal_all_blocks();
    lowering.builder.finalize(target);
}

impl Lowering<'_> {
    fn body(&mut self) {
        let entry = self.blocks[0];
        self.builder.append_block_params_for_function_params(entry);
        self.builder.switch_to_block(entry);
        self.function
            .parameters
            .iter()
            .zip(self.builder.block_params(entry).to_vec())
            .for_each(|(reg, value)| self.set(*reg, value));
        for (index, block) in self.function.blocks.iter().enumerate() {
            if index > 0 {
                self.enter(index);
            }
            self.is_cold = index > 0 && (block.is_cold || matches!(block.exit, Exit::Unreachable));
            if self.is_cold {
                self.builder.set_cold_block(self.blocks[index]);
            }
            block.instructions.iter().for_each(|instruction| self.instruction(instruction));
            self.exit(&block.exit);
        }
    }

    pub fn word(&mut self, word: i64) -> Value {
        self.builder.ins().iconst(I64, word)
    }

    /// A block that runs as often as the present one.
    pub fn new_block(&mut self) -> ir::Block {
        if self.is_cold { self.cold_block() } else { self.builder.create_block() }
    }

    pub fn cold_block(&mut self) -> ir::Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    pub fn atom(&mut self, atom: Atom) -> Value {
        match atom {
            Atom::Reg(reg) => self.get(reg),
            Atom::Word(word) | Atom::Int64(word) => self.word(word),
            Atom::Float(number) => self.builder.ins().f64const(number),
            Atom::Constant(index) => self.word(self.statics.constants[index]),
            Atom::Code(id) => match self.function_ref(id) {
                Some(function) => self.builder.ins().func_addr(I64, function),
                None => self.word(0),
            },
            Atom::Itself => unreachable!("only a field can be the object itself"),
        }
    }

    pub fn atoms(&mut self, atoms: &[Atom]) -> Vec<Value> {
        atoms.iter().map(|atom| self.atom(*atom)).collect()
    }

    fn instruction(&mut self, instruction: &Instruction) {
        let value = match instruction {
            Instruction::Move(target, source) => self.convert(*source, self.function.rep(*target)),
            Instruction::Operator(_, operator, operands) => self.operator(*operator, operands),
            Instruction::Small(_, operator, operands) => {
                let result;
                (result, self.overflow) = self.small_arithmetic(*operator, *operands);
                result
            }
            Instruction::Load(_, [object, index]) => self.load_field(*object, *index),
            Instruction::Store([object, index, value]) => return self.store_field(*object, *index, *value),
            Instruction::Tag(_, object) => self.tag(*object),
            Instruction::Size(_, object) => self.size(*object),
            Instruction::Reserve(words) => return self.reserve(*words),
            Instruction::Allocate(_, tag, fields) => self.allocate(*tag, fields),
            Instruction::LoadGlobal(_, index) => {
                let cell = self.word(self.statics.globals[*index]);
                self.load(cell, 0)
            }
            Instruction::Keep(_) => return,
            Instruction::StoreGlobal(index, value) => {
                let (cell, value) = (self.word(self.statics.globals[*index]), self.atom(*value));
                return self.store(value, cell, 0);
            }
            Instruction::Base(_) => {
                let frame = self.builder.ins().get_frame_pointer(I64);
                self.load(frame, 0)
            }
            Instruction::Runtime(target, primitive, arguments) => {
                self.runtime(primitive, arguments, self.function.rep(*target))
            }
            Instruction::Foreign(_, call, arguments) => self.foreign(call, arguments),
            Instruction::Call(targets, call) => {
                let (callee, arguments) = self.prepare(call, None);
                let results: Vec<Rep> = targets.iter().map(|target| self.function.rep(*target)).collect();
                let call = self.safepoint(|this| this.emit_call(callee, &arguments, &results));
                return targets
                    .iter()
                    .zip(self.builder.inst_results(call).to_vec())
                    .for_each(|(target, value)| self.set(*target, value));
            }
            Instruction::Frame(..) | Instruction::Receive(_) => unreachable!("CPS functions are split"),
        };
        self.set(instruction.targets()[0], value);
    }

    fn exit(&mut self, exit: &Exit) {
        match exit {
            Exit::Unreachable => _ = self.builder.ins().trap(UNREACHABLE),
            Exit::Jump(target) => self.jump(*target),
            Exit::Branch(test, operands, targets) => self.test(*test, operands, targets),
            Exit::Overflow(targets) => self.branch(targets, |this, blocks| {
                let overflow = this.overflow.expect("arithmetic comes before its test");
                this.builder.ins().brif(overflow, blocks[0], &[], blocks[1], &[]);
            }),
            Exit::Switch(word, numbers, targets) => self.switch(*word, numbers, targets),
            Exit::Return(atoms) => {
                let values = self.atoms(atoms);
                self.builder.ins().return_(&values);
            }
            Exit::TailCall(call) => match self.prepare(call, None) {
                (Ok(function), arguments) => _ = self.builder.ins().return_call(function, &arguments),
                (Err(address), arguments) => {
                    let signature = self.signature_for(platform::KOKA_CALL, &arguments, &self.function.results);
                    self.builder.ins().return_call_indirect(signature, address, &arguments);
                }
            },
            Exit::Unwind(base, call) => {
                let base = self.atom(*base);
                let (callee, arguments) = self.prepare(call, Some(base));
                self.emit_call(callee, &arguments, &[]);
                self.builder.ins().trap(UNREACHABLE);
            }
            Exit::Suspend(_) => unreachable!("CPS functions are split"),
        }
    }

    fn switch(&mut self, word: Atom, numbers: &[i64], targets: &[BlockId]) {
        let word = self.atom(word);
        self.branch(targets, |this, blocks| {
            let default = blocks[numbers.len()];
            if numbers.len() > MOST_COMPARISONS {
                let mut switch = Switch::new();
                // Rotated, an object's address is far from any small number.
                numbers
                    .iter()
                    .zip(blocks)
                    .for_each(|(number, block)| switch.set_entry(((*number << 1) as u64 >> 1).into(), *block));
                let number = this.builder.ins().rotr_imm_u(word, 1);
                return switch.emit(&mut this.builder, number, default);
            }
            for (index, (number, block)) in numbers.iter().zip(blocks).enumerate() {
                let next = if index + 1 == numbers.len() { default } else { this.new_block() };
                let is_equal = this.builder.ins().icmp_imm_s(IntCC::Equal, word, number << 1);
                this.builder.ins().brif(is_equal, *block, &[], next, &[]);
                if next != default {
                    this.builder.switch_to_block(next);
                }
            }
        });
    }
}
