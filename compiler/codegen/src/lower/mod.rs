//! One function of flow to Cranelift's form. Blocks, parameters and registers carry over one to one. An instruction with a
//! slow path adds blocks of its own.

mod arithmetic;
mod branches;
mod calls;
mod foreign;
mod memory;
mod symbols;

use std::collections::BTreeSet;

use cranelift_codegen::entity::packed_option::ReservedValue;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{
    self, BlockArg, FuncRef, InstBuilder, SigRef, Signature, SourceLoc, StackSlot, StackSlotData, StackSlotKind,
    TrapCode, Value,
};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use rustc_hash::FxHashMap;
use tancho_common::SourcePosition;
use tancho_flow::{Atom, Block, Function, Instruction, Op, Program, Reg, Rep};
use tancho_runtime::abi::{COUNTERS, NOTED_STACK};
use tancho_runtime::value::WORD;

use crate::data::{Data, Word};
use crate::image::Symbol;
pub(crate) use symbols::Target;

/// How far an instruction that a pass has added looks for a position.
const POSITIONS_AHEAD: usize = 64;
const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

/// What the functions of a program share.
#[derive(Clone, Copy)]
pub(crate) struct Unit<'a> {
    pub program: &'a Program,
    pub data: &'a Data,
    pub always_collects: bool,
}

/// What it takes to read Cranelift's output for a function.
pub(crate) struct Lowered<'a> {
    /// The meaning of each external name, by its number.
    pub targets: Vec<Target>,
    /// What it calls through the runtime's table.
    pub slow_calls: BTreeSet<&'static str>,
    /// The call that each becomes has the index as its source location.
    pub safepoints: Vec<&'a Instruction>,
    /// For a profile, the position of each such source location. All instructions then count as safepoints.
    pub positions: Vec<&'a SourcePosition>,
    /// The part of the frame that has all of flow's slots.
    pub slots: StackSlot,
}

struct Lowering<'a, 'builder> {
    unit: Unit<'a>,
    function: &'a Function,
    builder: FunctionBuilder<'builder>,
    lowered: Lowered<'a>,
    /// By the numbers that flow gives them.
    blocks: Vec<ir::Block>,
    values: Vec<Value>,
    /// Whether the present block runs rarely.
    is_cold: bool,
    /// Whether it is laid out after the others.
    is_out_of_line: bool,
    /// The successor of the present block that should come next.
    likely: Option<ir::Block>,
    has_floats: bool,
    /// The start of the room that was last reserved, and how many bytes of it are used.
    reserved: Option<(Value, i32)>,
    /// Each is declared to Cranelift once.
    names: FxHashMap<Target, usize>,
    imports: FxHashMap<(Target, SigRef), FuncRef>,
    signatures: FxHashMap<Signature, SigRef>,
}

fn machine_type(rep: Rep) -> ir::Type {
    if rep == Rep::Float64 { F64 } else { I64 }
}

/// Whether a float may be in a register, if only as a constant.
fn has_floats(function: &Function) -> bool {
    function.reps.contains(&Rep::Float64)
        || function.steps().flat_map(|step| &step.operands).any(|atom| matches!(atom, Atom::Float(_)))
}

pub(crate) fn lower<'a>(
    unit: Unit<'a>,
    function: &'a Function,
    output: &mut ir::Function,
    scratch: &mut FunctionBuilderContext,
    target: TargetFrontendConfig,
) -> Lowered<'a> {
    output.signature = calls::own_signature(function);
    let mut builder = FunctionBuilder::new(output, scratch);
    let words = function.steps().flat_map(|step| &step.roots).map(|slot| slot.0 + 1).max().unwrap_or(0);
    let slots = builder.create_sized_stack_slot(StackSlotData::new(
        StackSlotKind::ExplicitSlot,
        words * WORD as u32,
        WORD.ilog2() as u8,
    ));
    let mut lowering = Lowering {
        unit,
        function,
        blocks: function.blocks.iter().map(|_| builder.create_block()).collect(),
        builder,
        lowered: Lowered {
            targets: Vec::new(),
            slow_calls: BTreeSet::new(),
            safepoints: Vec::new(),
            positions: Vec::new(),
            slots,
        },
        values: vec![Value::reserved_value(); function.reps.len()],
        is_cold: false,
        is_out_of_line: false,
        likely: None,
        has_floats: has_floats(function),
        reserved: None,
        names: FxHashMap::default(),
        imports: FxHashMap::default(),
        signatures: FxHashMap::default(),
    };
    for (index, prediction) in function.predict().into_iter().enumerate() {
        lowering.likely = prediction.likely.map(|next| lowering.blocks[next]);
        lowering.is_out_of_line = prediction.is_detour || function.blocks[index].is_cold;
        lowering.block(lowering.blocks[index], &function.blocks[index]);
    }
    lowering.builder.seal_all_blocks();
    lowering.builder.finalize(target);
    lowering.lowered
}

impl<'a> Lowering<'a, '_> {
    fn block(&mut self, own: ir::Block, block: &'a Block) {
        for parameter in &block.parameters {
            self.values[parameter.index()] =
                self.builder.append_block_param(own, machine_type(self.function.rep(*parameter)));
        }
        self.builder.switch_to_block(own);
        self.is_cold = block.is_cold;
        if self.is_out_of_line {
            self.builder.set_cold_block(own);
        }
        for (index, instruction) in block.instructions.iter().enumerate() {
            self.locate(instruction, &block.instructions[index..], &block.exit);
            self.instruction(instruction);
        }
        let successors: Vec<ir::Block> = block.successors.iter().map(|next| self.blocks[*next]).collect();
        self.locate(&block.exit, &[], &block.exit);
        self.exit(&block.exit, &successors);
    }

    /// For a profile, gives the code that follows the first position among the rest of the block, or else the last so far.
    fn locate(&mut self, step: &'a Instruction, rest: &'a [Instruction], exit: &'a Instruction) {
        if self.unit.program.is_profiled {
            let mut ahead = rest.iter().take(POSITIONS_AHEAD).chain([exit]).map(|each| &each.position);
            let position = ahead.find(|position| **position != SourcePosition::Unknown);
            self.lowered.positions.push(position.or(self.lowered.positions.last().copied()).unwrap_or(&step.position));
            self.builder.set_srcloc(SourceLoc::new(self.lowered.safepoints.len() as u32));
            self.lowered.safepoints.push(step);
        }
    }

    fn instruction(&mut self, step: &'a Instruction) {
        let operands = step.operands.as_slice();
        let value = match step.op {
            Op::Convert => self.convert(operands[0], self.function.rep(step.results[0])),
            Op::Operator(operator) => self.operator(operator, operands),
            Op::SmallDivision(operator) => self.small_arithmetic(operator, operands).0,
            Op::Load => self.load_field(operands[0], operands[1]),
            Op::Store => return self.store_field(operands[0], operands[1], operands[2]),
            Op::Tag => self.tag(operands[0]),
            Op::Size => self.size(operands[0]),
            Op::Reserve(words) => return self.reserve(words, step),
            Op::Allocate(tag) => self.allocate(tag, operands),
            Op::LoadGlobal(index) => {
                let cell = self.late_word(self.unit.data.cell(index));
                self.load(cell, 0)
            }
            Op::StoreGlobal(index) => {
                let (cell, value) = (self.late_word(self.unit.data.cell(index)), self.atom(operands[0]));
                return self.store(value, cell, 0);
            }
            Op::NoteStack => {
                let (stack, state) = (self.atom(operands[0]), self.state());
                return self.store(stack, state, NOTED_STACK as i32);
            }
            Op::Count(counter) => {
                let cell = self.late_word(Word::Address(Symbol::Runtime(COUNTERS), counter * WORD));
                let count = self.load(cell, 0);
                let next = self.builder.ins().iadd_imm_u(count, 1);
                return self.store(next, cell, 0);
            }
            Op::Save(slot) => return self.save(operands[0], slot),
            Op::Restore(slot) => self.restore(slot),
            Op::FramePointer => self.builder.ins().get_frame_pointer(I64),
            Op::Base => {
                let frame = self.builder.ins().get_frame_pointer(I64);
                self.load(frame, 0)
            }
            Op::Runtime(primitive) => self.runtime(primitive, operands),
            Op::Foreign(call) => self.foreign(call, step),
            Op::Call | Op::Enter => return self.call(step),
            op => unreachable!("the passes leave no {op:?} among the instructions"),
        };
        self.define(&step.results, &[value]);
    }

    fn exit(&mut self, exit: &Instruction, successors: &[ir::Block]) {
        let operands = exit.operands.as_slice();
        match exit.op {
            Op::Unreachable => _ = self.builder.ins().trap(UNREACHABLE),
            Op::Jump => {
                let arguments: Vec<BlockArg> = operands.iter().map(|atom| self.atom(*atom).into()).collect();
                self.builder.ins().jump(successors[0], &arguments);
            }
            Op::If(test) => self.test(test, operands, [successors[0], successors[1]]),
            Op::IfIndex => self.test_index(operands, [successors[0], successors[1]]),
            Op::Checked(operator) => {
                let (result, overflows) = self.small_arithmetic(operator, operands);
                self.define(&exit.results, &[result]);
                self.branch(overflows.expect("only a division cannot overflow"), [successors[1], successors[0]]);
            }
            Op::Switch => self.switch(operands[0], &operands[1..], successors),
            Op::Return => {
                let values = self.atoms(operands);
                self.builder.ins().return_(&values);
            }
            Op::TailCall | Op::TailEnter => self.tail_call(exit),
            Op::Unwind => self.unwind(exit),
            op => unreachable!("{op:?} is not an exit"),
        }
    }

    fn define(&mut self, regs: &[Reg], values: &[Value]) {
        regs.iter().zip(values).for_each(|(reg, value)| self.values[reg.index()] = *value);
    }

    fn atom(&mut self, atom: Atom) -> Value {
        match atom {
            Atom::Reg(reg) => self.values[reg.index()],
            Atom::Word(bits) | Atom::Int64(bits) => self.word(bits),
            Atom::Float(bits) => self.builder.ins().f64const(f64::from_bits(bits)),
            Atom::Constant(index) => self.late_word(self.unit.data.constant(index)),
            Atom::Code(id) => match self.known_function(id) {
                Some(function) => self.builder.ins().func_addr(I64, function),
                None => self.word(0),
            },
            Atom::Itself | Atom::Frame => unreachable!("its instruction gives {atom:?} a meaning"),
        }
    }

    fn atoms(&mut self, atoms: &[Atom]) -> Vec<Value> {
        atoms.iter().map(|atom| self.atom(*atom)).collect()
    }

    fn word(&mut self, bits: i64) -> Value {
        self.builder.ins().iconst(I64, bits)
    }

    /// A block that runs as often as the present one.
    fn new_block(&mut self) -> ir::Block {
        if self.is_out_of_line { self.cold_block() } else { self.builder.create_block() }
    }

    fn cold_block(&mut self) -> ir::Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }
}
