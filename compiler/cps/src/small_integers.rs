//! A second copy of hot code, in which integers are known to be small.
//!
//! The copy tests an integer once, where it arrives, and its arithmetic only for overflow. It never makes a big integer,
//! so it needs no polls either. When a test fails, the original goes on from the same place, and a loop tries the copy
//! again on its next round. The code that is copied is an innermost loop, or a recursive function without one.

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::Operator;

use crate::flow::{Atom, Block, BlockId, Exit, Function, FunctionId, Instruction, Reg, Rep, regs};
use crate::liveness::live_in;
use crate::tidy;

/// In instructions and blocks.
const LARGEST_REGION: usize = 300;
/// So that a very long function still compiles quickly.
const MOST_REGIONS: usize = 32;

/// Blocks that are entered only through the first.
struct Region {
    blocks: Vec<BlockId>,
    /// For each register that holds an integer, the one that stands for it in the copy.
    twins: FxHashMap<Reg, Reg>,
}

/// The blocks must be in order, and are so again afterwards.
pub(crate) fn specialize(function: &mut Function, id: FunctionId) {
    let candidates = candidates(function, id).into_iter();
    let mut regions: Vec<Region> =
        candidates.filter_map(|blocks| Region::new(function, blocks)).take(MOST_REGIONS).collect();
    if regions.is_empty() {
        return;
    }
    let doors: Vec<BlockId> = regions.iter_mut().map(|region| region.cut(function)).collect();
    let live = live_in(function);
    regions.iter().zip(doors).for_each(|(region, door)| region.copy(function, door, &live));
    tidy::order_blocks(function);
}

fn candidates(function: &Function, id: FunctionId) -> Vec<Vec<BlockId>> {
    let (predecessors, is_head) = (function.predecessors(), function.loop_heads());
    if !is_head.contains(&true) {
        let mut instructions = function.blocks.iter().flat_map(|block| &block.instructions);
        let recurs =
            instructions.any(|each| matches!(each, Instruction::Call(_, call) if call.callee == Atom::Code(id)));
        return recurs.then(|| (0..function.blocks.len()).collect()).into_iter().collect();
    }
    let innermost_loop = |head: BlockId| {
        let mut blocks = vec![head];
        let mut pending: Vec<BlockId> = predecessors[head].iter().copied().filter(|end| *end >= head).collect();
        while let Some(block) = pending.pop() {
            if !blocks.contains(&block) {
                if is_head[block] || blocks.len() > LARGEST_REGION {
                    return None;
                }
                blocks.push(block);
                pending.extend(&predecessors[block]);
            }
        }
        Some(blocks)
    };
    (0..function.blocks.len()).filter(|block| is_head[*block]).filter_map(innermost_loop).collect()
}

fn arithmetic(instruction: &Instruction) -> Option<(Reg, Operator, &[Atom])> {
    use Operator::*;
    match instruction {
        Instruction::Operator(
            target,
            operator @ (IntAdd | IntSubtract | IntMultiply | IntDivide | IntModulo),
            atoms,
        ) => Some((*target, *operator, atoms)),
        _ => None,
    }
}

/// The operands of a comparison that must look for big integers.
fn compared(exit: &Exit) -> &[Atom] {
    match exit {
        Exit::Branch(Operator::IntEqual, atoms, _) if regs(atoms.iter()).count() < 2 => &[],
        Exit::Branch(Operator::IntEqual | Operator::IntLess | Operator::IntLessEqual, atoms, _) => atoms,
        _ => &[],
    }
}

fn add_block(function: &mut Function, instructions: Vec<Instruction>, exit: Exit) -> BlockId {
    function.blocks.push(Block { instructions, exit, is_cold: false });
    function.blocks.len() - 1
}

impl Region {
    /// `None` if a copy would not pay.
    fn new(function: &mut Function, blocks: Vec<BlockId>) -> Option<Region> {
        let instructions = || blocks.iter().flat_map(|block| &function.blocks[*block].instructions);
        let is_slow_anyway = |each: &Instruction| matches!(each, Instruction::Runtime(_, primitive, _) if !primitive.name.starts_with("vector/"));
        if blocks.len() + instructions().count() > LARGEST_REGION || instructions().any(is_slow_anyway) {
            return None;
        }
        let mut pending: Vec<Atom> = Vec::new();
        for (target, _, atoms) in instructions().filter_map(arithmetic) {
            pending.extend(atoms.iter().chain([&target.into()]));
        }
        pending.extend(blocks.iter().flat_map(|block| compared(&function.blocks[*block].exit)));
        if pending.is_empty() || pending.iter().any(|atom| matches!(atom, Atom::Constant(_))) {
            return None;
        }
        let (mut integers, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(atom) = pending.pop() {
            if let Atom::Reg(reg) = atom
                && function.rep(reg) == Rep::Value
                && seen.insert(reg)
            {
                integers.push(reg);
                let moves =
                    instructions().filter(|each| matches!(each, Instruction::Move(target, _) if *target == reg));
                pending.extend(moves.flat_map(Instruction::operands));
            }
        }
        let twins = integers.into_iter().map(|reg| (reg, function.new_reg(Rep::Immediate))).collect();
        Some(Region { blocks, twins })
    }

    fn twin(&self, reg: Reg) -> Reg {
        self.twins.get(&reg).copied().unwrap_or(reg)
    }

    /// The integers that an instruction brings in from outside.
    fn arrivals(&self, function: &Function, instruction: &Instruction) -> Vec<Reg> {
        match instruction {
            Instruction::Move(_, Atom::Word(_)) => Vec::new(),
            Instruction::Move(_, Atom::Reg(source)) if function.rep(self.twin(*source)) == Rep::Immediate => Vec::new(),
            _ if arithmetic(instruction).is_some() => Vec::new(),
            _ => instruction.targets().iter().copied().filter(|target| self.twins.contains_key(target)).collect(),
        }
    }

    /// Starts a block wherever the copy may have to leave: at arithmetic, and after an arrival. Gives the old first
    /// block, which is left empty.
    fn cut(&mut self, function: &mut Function) -> BlockId {
        let door = self.blocks[0];
        let Block { instructions, exit, .. } = std::mem::take(&mut function.blocks[door]);
        self.blocks[0] = add_block(function, instructions, exit);
        function.blocks[door].exit = Exit::Jump(self.blocks[0]);
        for mut current in self.blocks.clone() {
            let Block { instructions, exit, .. } = std::mem::take(&mut function.blocks[current]);
            let mut has_arrival = false;
            for instruction in instructions.into_iter().map(Some).chain([None]) {
                let is_late_arithmetic = instruction.as_ref().and_then(arithmetic).is_some()
                    && !function.blocks[current].instructions.is_empty();
                if has_arrival || is_late_arithmetic {
                    let next = add_block(function, Vec::new(), Exit::Unreachable);
                    function.blocks[current].exit = Exit::Jump(next);
                    self.blocks.push(next);
                    current = next;
                }
                has_arrival = instruction.as_ref().is_some_and(|each| !self.arrivals(function, each).is_empty());
                function.blocks[current].instructions.extend(instruction);
            }
            function.blocks[current].exit = exit;
        }
        door
    }

    /// A block that goes from the copy to a block of the original.
    fn leave(&self, function: &mut Function, target: BlockId, live: &[Vec<Reg>]) -> BlockId {
        let moves = live[target].iter().filter_map(|reg| Some(Instruction::Move(*reg, (*self.twins.get(reg)?).into())));
        let block = add_block(function, moves.collect(), Exit::Jump(target));
        function.blocks[block].is_cold = self.blocks.contains(&target);
        block
    }

    /// Ends a block with a test that all these registers are small.
    fn guard(function: &mut Function, block: BlockId, integers: &[Reg], targets: [BlockId; 2]) {
        let any_bits = integers.iter().copied().reduce(|first, second| {
            let either = function.new_reg(Rep::Immediate);
            let operands = vec![first.into(), second.into()];
            function.blocks[block].instructions.push(Instruction::Operator(either, Operator::WordOr, operands));
            either
        });
        function.blocks[block].exit = any_bits
            .map_or(Exit::Jump(targets[0]), |bits| Exit::Branch(Operator::WordIsImmediate, vec![bits.into()], targets));
    }

    fn copy(&self, function: &mut Function, door: BlockId, live: &[Vec<Reg>]) {
        let new_block = |block: &BlockId| (*block, add_block(function, Vec::new(), Exit::Unreachable));
        let mut copies: FxHashMap<BlockId, BlockId> = self.blocks.iter().map(new_block).collect();
        copies.insert(door, copies[&self.blocks[0]]);
        self.blocks.iter().for_each(|block| self.copy_block(function, *block, &copies, live));
        self.blocks.iter().for_each(|block| function.blocks[*block].is_cold = true);
        let integers: Vec<Reg> = live[door].iter().copied().filter(|reg| self.twins.contains_key(reg)).collect();
        let moves = integers.iter().map(|reg| Instruction::Move(self.twin(*reg), (*reg).into())).collect();
        let way_in = add_block(function, moves, Exit::Jump(copies[&door]));
        Region::guard(function, door, &integers, [way_in, self.blocks[0]]);
    }

    fn copy_block(
        &self,
        function: &mut Function,
        original: BlockId,
        copies: &FxHashMap<BlockId, BlockId>,
        live: &[Vec<Reg>],
    ) {
        let mut block = function.blocks[original].clone();
        let arrivals = block.instructions.last().map_or(Vec::new(), |last| self.arrivals(function, last));
        let next = block.exit.successors().first().copied();
        block.rename(|reg| *reg = self.twin(*reg));
        for successor in block.exit.successors_mut() {
            *successor = copies.get(successor).copied().unwrap_or_else(|| self.leave(function, *successor, live));
        }
        let mut place = copies[&original];
        if let Some((target, operator, &[x, y])) = block.instructions.first().and_then(arithmetic) {
            let (slow, rest) =
                (self.leave(function, original, live), add_block(function, Vec::new(), Exit::Unreachable));
            block.instructions[0] = Instruction::Small(target, operator, [x, y]);
            function.blocks[place].exit = match (operator, y) {
                (Operator::IntDivide | Operator::IntModulo, Atom::Word(1..)) => Exit::Jump(rest),
                (Operator::IntDivide | Operator::IntModulo, _) => {
                    Exit::Branch(Operator::WordLess, vec![Atom::small(0), y], [rest, slow])
                }
                _ => {
                    function.blocks[place].instructions.push(block.instructions.remove(0));
                    Exit::Overflow([slow, rest])
                }
            };
            place = rest;
        }
        function.blocks[place] = block;
        if let Some(next) = next.filter(|_| !arrivals.is_empty()) {
            let twins: Vec<Reg> = arrivals.into_iter().map(|reg| self.twin(reg)).collect();
            let slow = self.leave(function, next, live);
            Region::guard(function, place, &twins, [copies[&next], slow]);
        }
    }
}
