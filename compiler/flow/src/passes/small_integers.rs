//! Makes a fast copy of hot code, in which integers are known to be small. This is known as loop versioning.
//!
//! An `int` may be a big one, so each operation tests its operands, and may allocate. The copy tests an integer once, where
//! it comes in, and its arithmetic only for overflow. It never makes a big integer, so it needs no polls either:
//!
//! ```text
//! b1(v1):                        b1(v1): if word/is-immediate(v1) -> b2, b5
//!   v2 = int/add(v1, 1)     =>   b2:     w2 = convert(v1); jump b3(w2)
//!   jump b1(v2)                  b3(w3): w4 = checked int/add(w3, 1) -> b4, b5 with w3 for v1
//!                                b4:     jump b3(w4)
//!                                b5:     cold; v2 = int/add(v1, 1); jump b1(v2)
//! ```
//!
//! When a test fails, the original goes on from the same instruction with the same values, so nothing is done twice. A
//! loop tries the copy again on its next round. What is copied is an innermost loop, or a recursive function without one.
//!
//! The copy defines the same registers as the original, and SSA construction then renames them. It also replaces each
//! integer of the copy by the immediate register that was assigned to it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Predecessors;
use crate::edit::construct_ssa;
use crate::{Atom, Block, BlockId, Function, Instruction, Op, Operator, Reg, Rep};

/// In instructions and blocks.
const LARGEST_REGION: usize = 300;
/// So that a very long function still compiles quickly.
const MOST_REGIONS: usize = 32;

/// The blocks to copy. They are entered only through the first.
struct Region {
    blocks: Vec<BlockId>,
    /// The registers that are small in the copy.
    integers: FxHashSet<Reg>,
    /// Those among them that must be tested on the way in: the first block's parameters, and those defined outside.
    inputs: Vec<Reg>,
}

pub(super) fn run(function: &mut Function) {
    if !function.steps().any(|step| !integer_operands(step).is_empty()) {
        return;
    }
    let candidates = candidates(function).into_iter();
    let regions: Vec<Region> =
        candidates.filter_map(|blocks| Region::new(function, blocks)).take(MOST_REGIONS).collect();
    if !regions.is_empty() {
        regions.into_iter().for_each(|region| region.duplicate(function));
        construct_ssa(function);
        super::redundant_parameters::run(function);
        super::merge_blocks::run(function);
    }
}

fn candidates(function: &Function) -> Vec<Vec<BlockId>> {
    let is_header = function.loop_headers();
    if !is_header.contains(&true) {
        let recurs =
            function.steps().any(|step| matches!(step.op, Op::Call) && step.callee() == Some(Atom::Code(function.id)));
        return recurs.then(|| (0..function.blocks.len()).collect()).into_iter().collect();
    }
    let predecessors = function.predecessors();
    let headers = (0..function.blocks.len()).filter(|block| is_header[*block]);
    headers.filter_map(|header| innermost_loop(header, &predecessors, &is_header)).collect()
}

/// The blocks of a loop, unless it has another inside or is too large.
fn innermost_loop(header: BlockId, predecessors: &Predecessors, is_header: &[bool]) -> Option<Vec<BlockId>> {
    let mut blocks = vec![header];
    let mut pending: Vec<BlockId> = predecessors[header].iter().copied().filter(|end| *end >= header).collect();
    while let Some(block) = pending.pop() {
        if !blocks.contains(&block) {
            if is_header[block] || blocks.len() > LARGEST_REGION {
                return None;
            }
            blocks.push(block);
            pending.extend(&predecessors[block]);
        }
    }
    Some(blocks)
}

/// The operands in which an instruction must look for big integers.
fn integer_operands(step: &Instruction) -> &[Atom] {
    match step.op {
        // Each integer has one form, so a small constant is equal only to the same word.
        Op::If(Operator::IntEqual) if step.uses().count() < 2 => &[],
        Op::If(Operator::IntEqual | Operator::IntLess | Operator::IntLessEqual) => &step.operands,
        op if op.unbounded_arithmetic().is_some() => &step.operands,
        _ => &[],
    }
}

fn copy(target: Reg, source: Reg) -> Instruction {
    Instruction::defining(target, Op::Copy, [source.into()])
}

/// Ends `block` with a test that these registers are small. Gives the block that follows if so, where they are known to be.
fn guard(function: &mut Function, block: BlockId, integers: &[Reg], otherwise: BlockId) -> BlockId {
    let mut passed = Block { is_cold: function.blocks[block].is_cold, ..Block::default() };
    for integer in integers {
        let small = function.new_reg(Rep::Immediate);
        passed
            .instructions
            .extend([Instruction::defining(small, Op::Convert, [(*integer).into()]), copy(*integer, small)]);
    }
    let passed = function.add_block(passed);
    let test = Instruction::new(Op::If(Operator::WordIsImmediate), integers.iter().map(|reg| Atom::Reg(*reg)));
    match integers {
        [] => function.blocks[block].end(Instruction::new(Op::Jump, []), [passed]),
        _ => function.blocks[block].end(test, [passed, otherwise]),
    }
    passed
}

impl Region {
    /// `None` if a copy would not pay.
    fn new(function: &Function, blocks: Vec<BlockId>) -> Option<Region> {
        let own = || blocks.iter().map(|block| &function.blocks[*block]);
        let is_slow_anyway =
            |block: &Block| !block.is_cold && block.steps().any(|step| matches!(step.op, Op::Runtime(_)));
        if own().flat_map(Block::steps).count() > LARGEST_REGION || own().any(is_slow_anyway) {
            return None;
        }
        let mut pending: Vec<Atom> = Vec::new();
        for step in own().flat_map(Block::steps).filter(|step| !integer_operands(step).is_empty()) {
            pending.extend(step.operands.iter().copied().chain(step.results.iter().map(|reg| Atom::Reg(*reg))));
        }
        let passed: Vec<(Reg, Atom)> = blocks.iter().flat_map(|block| function.passed(*block)).collect();
        let mut integers = FxHashSet::default();
        while let Some(atom) = pending.pop() {
            match atom {
                Atom::Constant(_) => return None,
                Atom::Reg(reg) if function.rep(reg) == Rep::Value && integers.insert(reg) => {
                    pending.extend(
                        passed.iter().filter(|(parameter, _)| *parameter == reg).map(|(_, argument)| *argument),
                    );
                }
                _ => {}
            }
        }
        let (first, defined): (&Block, FxHashSet<Reg>) =
            (&function.blocks[blocks[0]], own().flat_map(Block::definitions).collect());
        let is_input = |reg: &Reg| !defined.contains(reg) || first.parameters.contains(reg);
        let mut inputs: Vec<Reg> = integers.iter().copied().filter(is_input).collect();
        inputs.sort_unstable();
        (!integers.is_empty()).then_some(Region { blocks, integers, inputs })
    }

    /// The integers that an instruction brings in, as a load or a call does. The copy must test them.
    fn untested(&self, instruction: &Instruction) -> Vec<Reg> {
        let results = instruction.results.iter().filter(|_| instruction.op.unbounded_arithmetic().is_none());
        results.copied().filter(|result| self.integers.contains(result)).collect()
    }

    fn duplicate(mut self, function: &mut Function) {
        // The first block keeps only its parameters, and will choose between the two versions.
        let header = self.blocks[0];
        self.blocks[0] = split_block(function, header, 0);
        self.split_at_fallbacks(function);
        let mut copies: FxHashMap<BlockId, BlockId> =
            self.blocks.iter().map(|block| (*block, function.add_block(Block::default()))).collect();
        let parameters = function.blocks[header].parameters.clone();
        let first = Block { parameters: parameters.clone(), ..Block::jump(copies[&self.blocks[0]], []) };
        let fast_header = function.add_block(first);
        self.narrow_parameters(function, fast_header);
        copies.insert(header, fast_header);
        for original in &self.blocks {
            self.copy_block(function, *original, &copies);
            function.blocks[*original].is_cold = true;
        }
        let way_in = guard(function, header, &self.inputs, self.blocks[0]);
        function.blocks[way_in].end(Instruction::new(Op::Jump, parameters.into_iter().map(Atom::Reg)), [fast_header]);
    }

    /// Starts a block wherever the copy may have to go back to the original: before arithmetic, and after an instruction
    /// whose result is tested. The first kind of block has no parameters.
    fn split_at_fallbacks(&mut self, function: &mut Function) {
        for block in self.blocks.clone() {
            let (code, has_parameters) =
                (&function.blocks[block].instructions, !function.blocks[block].parameters.is_empty());
            let computes = |place: usize| code.get(place).is_some_and(|each| each.op.unbounded_arithmetic().is_some());
            let starts_block = |place: &usize| match place.checked_sub(1) {
                None => has_parameters && computes(0),
                Some(previous) => computes(*place) || !self.untested(&code[previous]).is_empty(),
            };
            let places: Vec<usize> = (0..=code.len()).filter(starts_block).collect();
            self.blocks.extend(places.into_iter().rev().map(|place| split_block(function, block, place)));
        }
    }

    /// Gives a block of the copy immediate parameters for its integers.
    fn narrow_parameters(&self, function: &mut Function, block: BlockId) {
        for index in 0..function.blocks[block].parameters.len() {
            let integer = function.blocks[block].parameters[index];
            if self.integers.contains(&integer) {
                let small = function.new_reg(Rep::Immediate);
                function.blocks[block].parameters[index] = small;
                function.blocks[block].instructions.insert(0, copy(integer, small));
            }
        }
    }

    fn copy_block(&self, function: &mut Function, original: BlockId, copies: &FxHashMap<BlockId, BlockId>) {
        let (mut block, mut place) = (function.blocks[original].clone(), copies[&original]);
        function.blocks[place].is_cold = block.is_cold;
        function.blocks[place].parameters = std::mem::take(&mut block.parameters);
        self.narrow_parameters(function, place);
        let untested = block.instructions.last().map_or(Vec::new(), |last| self.untested(last));
        if let Some(operator) = block.instructions.first().and_then(|first| first.op.unbounded_arithmetic()) {
            place = small_arithmetic(function, place, operator, &block.instructions.remove(0), original);
        }
        function.blocks[place].instructions.extend(block.instructions);
        if !untested.is_empty() {
            place = guard(function, place, &untested, block.successors[0]);
        }
        let successors = block.successors.iter().map(|next| *copies.get(next).unwrap_or(next));
        function.blocks[place].end(block.exit, successors);
    }
}

/// Moves the instructions from `place` on, and the exit, to a new block. Gives that block.
fn split_block(function: &mut Function, block: BlockId, place: usize) -> BlockId {
    let next = function.blocks.len();
    let first = &mut function.blocks[block];
    let (instructions, exit) = (first.instructions.split_off(place), std::mem::take(&mut first.exit));
    let rest = Block {
        parameters: Vec::new(),
        instructions,
        exit,
        successors: first.successors.clone(),
        is_cold: first.is_cold,
    };
    first.end(Instruction::new(Op::Jump, []), [next]);
    function.add_block(rest)
}

/// Ends `block` with arithmetic that goes to `otherwise` unless its result is small. Gives the block that follows if it is.
fn small_arithmetic(
    function: &mut Function,
    block: BlockId,
    operator: Operator,
    original: &Instruction,
    otherwise: BlockId,
) -> BlockId {
    let (small, operands) = (function.new_reg(Rep::Immediate), original.operands.clone());
    let next = function.add_block(Block { is_cold: function.blocks[block].is_cold, ..Block::default() });
    if let Operator::IntDivide | Operator::IntModulo = operator {
        let is_positive = Instruction::new(Op::If(Operator::WordLess), [Atom::small(0), operands[1]]);
        match operands[1] {
            Atom::Word(1..) => function.blocks[block].end(Instruction::new(Op::Jump, []), [next]),
            _ => function.blocks[block].end(is_positive, [next, otherwise]),
        }
        function.blocks[next].instructions.push(Instruction::defining(small, Op::SmallDivision(operator), operands));
    } else {
        function.blocks[block].end(Instruction::defining(small, Op::Checked(operator), operands), [next, otherwise]);
    }
    function.blocks[next].instructions.push(copy(original.results[0], small));
    next
}
