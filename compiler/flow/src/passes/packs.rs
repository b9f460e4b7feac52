//! Moves the long-lived values of a very long function into immutable objects, called *packs*.
//!
//! Each call saves all that is live across it, so thousands of values across thousands of calls would take quadratic
//! code. With eight values to a pack, and eight packs to a pack of packs, few registers stay live:
//!
//! ```text
//! v1 = ..; ..; v8 = ..           v1 = ..; ..; v8 = ..; v9 = allocate 0(v1, .., v8)
//! many calls                =>   many calls
//! return(v3)                     v10 = load(v9, 2); return(v10)
//! ```
//!
//! Packs are made along the *spine*: the path down the dominator tree that has the most code below it. A pack therefore
//! dominates all code with a later number on the spine, and only that code reads it.

use crate::analysis::Dominators;
use crate::{Atom, BlockId, Function, Instruction, Op, Reg, Rep};

/// A function that never has more long-lived registers at once is left alone.
const MOST_UNPACKED: usize = 128;
/// In instructions of the spine.
const LONG_LIFE: usize = 128;
const PACK_SIZE: usize = 8;

pub(super) fn run(function: &mut Function) {
    if function.reps.len() <= MOST_UNPACKED {
        return;
    }
    let mut candidates: Vec<Reg> = function.blocks.iter().flat_map(|block| block.definitions()).collect();
    let mut most = MOST_UNPACKED;
    while candidates.len() > most {
        let spine = Spine::of(function);
        let lives = long_lives(function, &spine, &candidates);
        if most_at_once(&lives) <= most {
            return;
        }
        (candidates, most) = (pack_along(function, &spine, &lives), PACK_SIZE);
    }
}

/// Numbers the instructions and exits of the spine. Any other has the number of the last exit that dominates it.
struct Spine {
    starts: Vec<usize>,
    is_on: Vec<bool>,
}

impl Spine {
    fn of(function: &Function) -> Spine {
        let (parents, count) = (Dominators::new(&function.predecessors()).parents, function.blocks.len());
        let length = |block: BlockId| function.blocks[block].instructions.len() + 1;
        let (mut weights, mut heaviest): (Vec<usize>, _) = ((0..count).map(length).collect(), vec![None; count]);
        for (block, parent) in parents.iter().copied().enumerate().skip(1).rev() {
            weights[parent] += weights[block];
            if heaviest[parent].is_none_or(|other: BlockId| weights[other] < weights[block]) {
                heaviest[parent] = Some(block);
            }
        }
        let mut spine = Spine { starts: vec![0; count], is_on: vec![true; count] };
        for (block, parent) in parents.iter().copied().enumerate().skip(1) {
            spine.is_on[block] = spine.is_on[parent] && heaviest[parent] == Some(block);
            spine.starts[block] = spine.number(parent, length(parent) - 1) + usize::from(spine.is_on[block]);
        }
        spine
    }

    fn number(&self, block: BlockId, index: usize) -> usize {
        self.starts[block] + if self.is_on[block] { index } else { 0 }
    }
}

/// The numbers on the spine between which a register is live.
#[derive(Clone, Copy)]
struct Life {
    reg: Reg,
    definition: usize,
    last_use: usize,
}

/// In the order of their definitions.
fn long_lives(function: &Function, spine: &Spine, candidates: &[Reg]) -> Vec<Life> {
    let unused = |index: usize| Life { reg: Reg(index as u32), definition: 0, last_use: 0 };
    let mut lives: Vec<Life> = (0..function.reps.len()).map(unused).collect();
    for (id, block) in function.blocks.iter().enumerate() {
        block.parameters.iter().for_each(|reg| lives[reg.index()].definition = spine.number(id, 0));
        for (index, step) in block.steps().enumerate() {
            let number = spine.number(id, index);
            step.uses().for_each(|reg| lives[reg.index()].last_use = lives[reg.index()].last_use.max(number));
            step.results.iter().for_each(|reg| lives[reg.index()].definition = number);
        }
    }
    let mut lives: Vec<Life> = candidates.iter().map(|reg| lives[reg.index()]).collect();
    lives.retain(|life| life.last_use > life.definition + LONG_LIFE);
    lives.sort_by_key(|life| life.definition);
    lives
}

fn most_at_once(lives: &[Life]) -> usize {
    let mut ends: Vec<usize> = lives.iter().map(|life| life.last_use).collect();
    ends.sort_unstable();
    let ended_before = |life: &Life| ends.partition_point(|end| *end < life.definition);
    lives.iter().enumerate().map(|(index, life)| index + 1 - ended_before(life)).max().unwrap_or(0)
}

#[derive(Clone, Copy)]
struct Packed {
    pack: Reg,
    field: usize,
    /// The number on the spine from which the pack serves.
    from: usize,
}

/// Gives the packs.
fn pack_along(function: &mut Function, spine: &Spine, lives: &[Life]) -> Vec<Reg> {
    let mut packed: Vec<Option<Packed>> = vec![None; function.reps.len()];
    let (mut lives, mut ready, mut packs) = (lives.iter().peekable(), Vec::new(), Vec::new());
    for id in 0..function.blocks.len() {
        let (mut block, mut code) = (std::mem::take(&mut function.blocks[id]), Vec::new());
        for (index, step) in block.steps_mut().enumerate() {
            let number = spine.number(id, index);
            if spine.is_on[id] {
                ready.extend(std::iter::from_fn(|| lives.next_if(|life| life.definition < number)));
                ready.retain(|life: &&Life| life.last_use >= number);
                for chunk in ready.drain(..ready.len() / PACK_SIZE * PACK_SIZE).as_slice().chunks(PACK_SIZE) {
                    let pack = function.new_reg(Rep::Value);
                    let fields: Vec<Atom> = chunk.iter().map(|life| function.boxed(life.reg, &mut code)).collect();
                    code.push(Instruction::defining(pack, Op::Allocate(0), fields));
                    packs.push(pack);
                    for (field, life) in chunk.iter().enumerate() {
                        packed[life.reg.index()] = Some(Packed { pack, field, from: number });
                    }
                }
            }
            for operand in &mut step.operands {
                if let Atom::Reg(reg) = operand
                    && let Some(place) = packed[reg.index()].filter(|place| place.from <= number)
                {
                    *reg = function.new_reg(function.rep(*reg));
                    function.load_boxed(*reg, place.pack, place.field, &mut code);
                }
            }
            code.push(std::mem::take(step));
        }
        (block.exit, block.instructions) = (code.pop().expect("the exit came last"), code);
        function.blocks[id] = block;
    }
    packs
}
