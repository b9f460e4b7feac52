//! Packing the long-lived registers of a very long function into immutable objects.
//!
//! Each call saves all that is live across it, so thousands of values across thousands of calls would take quadratic
//! code. Packs are made along the *spine*: the path of the dominator tree that has the most below it. A register may be
//! packed at a point that dominates none of its assignments, and each use that the point dominates then loads it.

use crate::flow::{Atom, Block, BlockId, Function, Instruction, Reg, Rep};

/// A function that never has more long-lived registers at once is left alone.
const MOST_UNPACKED: usize = 128;
/// In instructions of the spine.
const LONG_LIFE: usize = 128;
const PACK_SIZE: usize = 8;

/// The blocks must be in order.
pub(crate) fn pack(function: &mut Function) {
    let (mut candidates, mut most): (Vec<Reg>, _) = ((0..function.reps.len() as u32).map(Reg).collect(), MOST_UNPACKED);
    while candidates.len() > most {
        let spine = Spine::of(function);
        let lives = long_lives(function, &spine, &candidates);
        if most_at_once(&lives) <= most {
            return;
        }
        // Packs are long-lived too, so there may be packs of packs.
        (candidates, most) = (pack_along(function, &spine, &lives), PACK_SIZE);
    }
}

fn dominators(function: &Function) -> Vec<BlockId> {
    let mut dominators = vec![0; function.blocks.len()];
    for (block, predecessors) in function.predecessors().into_iter().enumerate() {
        let common = predecessors.into_iter().filter(|earlier| *earlier < block).reduce(|mut a, mut b| {
            while a != b {
                (a, b) = (a.min(b), dominators[a.max(b)]);
            }
            a
        });
        dominators[block] = common.unwrap_or(0);
    }
    dominators
}

/// Numbers the instructions and exits of the spine. Any other has the number of the last exit that dominates it.
struct Spine {
    starts: Vec<usize>,
    is_on: Vec<bool>,
}

impl Spine {
    fn of(function: &Function) -> Spine {
        let (dominators, count) = (dominators(function), function.blocks.len());
        let length = |block: BlockId| function.blocks[block].instructions.len() + 1;
        let (mut weights, mut heaviest): (Vec<usize>, _) = ((0..count).map(length).collect(), vec![None; count]);
        for (block, above) in dominators.iter().copied().enumerate().skip(1).rev() {
            weights[above] += weights[block];
            if heaviest[above].is_none_or(|other: BlockId| weights[other] < weights[block]) {
                heaviest[above] = Some(block);
            }
        }
        let mut spine = Spine { starts: vec![0; count], is_on: vec![true; count] };
        for (block, above) in dominators.iter().copied().enumerate().skip(1) {
            spine.is_on[block] = spine.is_on[above] && heaviest[above] == Some(block);
            spine.starts[block] = spine.position(above, length(above) - 1) + usize::from(spine.is_on[block]);
        }
        spine
    }

    fn position(&self, block: BlockId, index: usize) -> usize {
        self.starts[block] + if self.is_on[block] { index } else { 0 }
    }
}

#[derive(Clone, Copy)]
struct Life {
    reg: Reg,
    last_assignment: usize,
    last_use: usize,
}

/// In the order of their last assignments.
fn long_lives(function: &Function, spine: &Spine, candidates: &[Reg]) -> Vec<Life> {
    let unused = |index: usize| Life { reg: Reg(index as u32), last_assignment: 0, last_use: 0 };
    let mut lives: Vec<Life> = (0..function.reps.len()).map(unused).collect();
    for (id, block) in function.blocks.iter().enumerate() {
        for (index, (operands, targets)) in block.steps().enumerate() {
            let position = spine.position(id, index);
            for reg in operands {
                lives[reg.0 as usize].last_use = lives[reg.0 as usize].last_use.max(position);
            }
            for reg in targets {
                lives[reg.0 as usize].last_assignment = lives[reg.0 as usize].last_assignment.max(position);
            }
        }
    }
    let mut lives: Vec<Life> = candidates.iter().map(|reg| lives[reg.0 as usize]).collect();
    lives.retain(|life| life.last_use > life.last_assignment + LONG_LIFE);
    lives.sort_by_key(|life| life.last_assignment);
    lives
}

fn most_at_once(lives: &[Life]) -> usize {
    let mut ends: Vec<usize> = lives.iter().map(|life| life.last_use).collect();
    ends.sort_unstable();
    let ended_before = |life: &Life| ends.partition_point(|end| *end < life.last_assignment);
    lives.iter().enumerate().map(|(index, life)| index + 1 - ended_before(life)).max().unwrap_or(0)
}

#[derive(Clone, Copy)]
struct Place {
    pack: Reg,
    field: usize,
    /// The position from which the pack serves.
    from: usize,
}

/// Gives the packs.
fn pack_along(function: &mut Function, spine: &Spine, lives: &[Life]) -> Vec<Reg> {
    let mut places: Vec<Option<Place>> = vec![None; function.reps.len()];
    let (mut lives, mut ready, mut packs) = (lives.iter().peekable(), Vec::new(), Vec::new());
    for id in 0..function.blocks.len() {
        let Block { instructions, mut exit, is_cold } = std::mem::take(&mut function.blocks[id]);
        let mut code = Vec::new();
        for (index, mut instruction) in instructions.into_iter().map(Some).chain([None]).enumerate() {
            let position = spine.position(id, index);
            if spine.is_on[id] && !matches!(instruction, Some(Instruction::Receive(_))) {
                ready.extend(std::iter::from_fn(|| lives.next_if(|life| life.last_assignment < position)));
                ready.retain(|life: &&Life| life.last_use >= position);
                for chunk in ready.drain(..ready.len() / PACK_SIZE * PACK_SIZE).as_slice().chunks(PACK_SIZE) {
                    let pack = function.new_reg(Rep::Value);
                    let fields = chunk.iter().map(|life| function.boxed(life.reg, &mut code)).collect();
                    code.push(Instruction::Allocate(pack, 0, fields));
                    packs.push(pack);
                    for (field, life) in chunk.iter().enumerate() {
                        places[life.reg.0 as usize] = Some(Place { pack, field, from: position });
                    }
                }
            }
            let mut unpack = |atom: &mut Atom| {
                if let Atom::Reg(reg) = atom
                    && let Some(place) = places[reg.0 as usize].filter(|place| place.from <= position)
                {
                    *reg = function.new_reg(function.rep(*reg));
                    function.unbox(*reg, place.pack, place.field, &mut code);
                }
            };
            match &mut instruction {
                Some(instruction) => instruction.operands_mut().for_each(&mut unpack),
                None => exit.operands_mut().for_each(&mut unpack),
            }
            code.extend(instruction);
        }
        function.blocks[id] = Block { instructions: code, exit, is_cold };
    }
    packs
}
