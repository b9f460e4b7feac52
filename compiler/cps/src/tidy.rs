//! Clean-up of a function: unreachable blocks, needless jumps and unused results go, and the rest is put in order.

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::{Operator, strongly_connected};

use crate::flow::{Atom, Block, BlockId, Exit, Function, Instruction, Reg, Rep, regs};

/// Follows blocks that only jump on.
fn thread_jumps(blocks: &mut [Block]) {
    // A chain longer than this is rare, and a cycle must end.
    const LONGEST_CHAIN: usize = 8;
    for index in (0..blocks.len()).rev() {
        let mut exit = std::mem::take(&mut blocks[index].exit);
        for successor in exit.successors_mut() {
            for _ in 0..LONGEST_CHAIN {
                match &blocks[*successor] {
                    Block { instructions, exit: Exit::Jump(next), .. } if instructions.is_empty() => *successor = *next,
                    _ => break,
                }
            }
        }
        blocks[index].exit = exit;
    }
}

/// The reachable blocks in reverse postorder.
fn in_order(blocks: &[Block]) -> Vec<BlockId> {
    let (mut order, mut seen, mut pending) = (Vec::new(), vec![false; blocks.len()], vec![(0, false)]);
    while let Some((block, is_done)) = pending.pop() {
        if is_done {
            order.push(block);
        } else if !std::mem::replace(&mut seen[block], true) {
            pending.push((block, true));
            pending.extend(blocks[block].exit.successors().iter().map(|successor| (*successor, false)));
        }
    }
    order.reverse();
    order
}

/// Appends to a block the one that only it jumps to.
fn merge_blocks(blocks: &mut [Block]) {
    let order = in_order(blocks);
    let mut entries = vec![0; blocks.len()];
    order.iter().flat_map(|block| blocks[*block].exit.successors()).for_each(|successor| entries[*successor] += 1);
    for index in order {
        while let Exit::Jump(next) = blocks[index].exit
            && entries[next] == 1
        {
            let next = std::mem::take(&mut blocks[next]);
            blocks[index].instructions.extend(next.instructions);
            blocks[index].exit = next.exit;
        }
    }
}

pub(crate) fn order_blocks(function: &mut Function) {
    thread_jumps(&mut function.blocks);
    merge_blocks(&mut function.blocks);
    let order = in_order(&function.blocks);
    let mut places = vec![0; function.blocks.len()];
    order.iter().enumerate().for_each(|(place, block)| places[*block] = place);
    function.blocks = order.iter().map(|block| std::mem::take(&mut function.blocks[*block])).collect();
    for block in &mut function.blocks {
        block.exit.successors_mut().iter_mut().for_each(|successor| *successor = places[*successor]);
        for instruction in &mut block.instructions {
            if let Instruction::Frame(_, resume) = instruction {
                *resume = places[*resume];
            }
        }
    }
}

/// Where an exit goes if each register holds what `constant` says.
fn decided(exit: &Exit, constant: impl Fn(Reg) -> Option<i64>) -> Option<BlockId> {
    match exit {
        Exit::Branch(Operator::IntEqual | Operator::WordEqual, atoms, [yes, no]) => match atoms[..] {
            [Atom::Reg(reg), Atom::Word(word)] => Some(if constant(reg)? == word { *yes } else { *no }),
            _ => None,
        },
        Exit::Switch(Atom::Reg(reg), numbers, blocks) => {
            let word = constant(*reg)?;
            Some(blocks[numbers.iter().position(|number| number << 1 == word).unwrap_or(numbers.len())])
        }
        _ => None,
    }
}

/// Lets a block that assigns a constant jump past the tests of it. The blocks must be in order, and stay so.
pub(crate) fn skip_decided_tests(function: &mut Function) {
    let (is_head, mut has_changed) = (function.loop_heads(), false);
    for index in 0..function.blocks.len() {
        // A jump past the head of a loop would give the loop a second entry.
        while let Block { instructions, exit: Exit::Jump(next), .. } = &function.blocks[index]
            && function.blocks[*next].instructions.is_empty()
            && !is_head[*next]
            && let Some(target) = decided(&function.blocks[*next].exit, |reg| {
                match instructions.iter().rfind(|each| each.targets().contains(&reg))? {
                    Instruction::Move(_, Atom::Word(word)) => Some(*word),
                    _ => None,
                }
            })
        {
            (function.blocks[index].exit, has_changed) = (Exit::Jump(target), true);
        }
    }
    if has_changed {
        order_blocks(function);
    }
}

/// The objects that are made of their former selves. They stay even if nothing reads them, so that a loop which grows
/// one for ever runs out of memory, and does not hang.
fn growing(function: &Function, sources: &[Vec<Reg>]) -> Vec<Reg> {
    let instructions = function.blocks.iter().flat_map(|block| &block.instructions);
    let mut objects: Vec<Reg> = instructions
        .filter_map(|each| if let Instruction::Allocate(reg, ..) = each { Some(*reg) } else { None })
        .filter(|reg| !sources[reg.0 as usize].is_empty())
        .collect();
    if !objects.is_empty() {
        let edges: Vec<Vec<usize>> =
            sources.iter().map(|regs| regs.iter().map(|reg| reg.0 as usize).collect()).collect();
        let cycles = strongly_connected(&edges).into_iter().filter(|component| component.len() > 1);
        let in_cycles: FxHashSet<usize> = cycles.flatten().collect();
        objects.retain(|reg| in_cycles.contains(&(reg.0 as usize)));
    }
    objects
}

pub(crate) fn drop_unused(function: &mut Function) {
    let mut sources: Vec<Vec<Reg>> = vec![Vec::new(); function.reps.len()];
    let mut needed: Vec<Reg> = Vec::new();
    for block in &function.blocks {
        needed.extend(regs(block.exit.operands()));
        for instruction in &block.instructions {
            let list =
                if instruction.is_pure() { &mut sources[instruction.targets()[0].0 as usize] } else { &mut needed };
            list.extend(regs(instruction.operands()));
        }
    }
    let mut is_used = vec![false; function.reps.len()];
    let mut mark = |mut needed: Vec<Reg>, sources: &mut [Vec<Reg>]| {
        while let Some(reg) = needed.pop() {
            is_used[reg.0 as usize] = true;
            needed.append(&mut sources[reg.0 as usize]);
        }
    };
    mark(needed, &mut sources);
    mark(growing(function, &sources), &mut sources);
    for block in &mut function.blocks {
        block.instructions.retain(|each| !each.is_pure() || is_used[each.targets()[0].0 as usize]);
    }
}

/// Numbers the registers of a part that was cut from a function whose registers have `reps`.
pub(crate) fn renumber(function: &mut Function, reps: impl Fn(Reg) -> Rep) {
    let (mut numbers, own) = (FxHashMap::default(), &mut function.reps);
    let mut rename = |reg: &mut Reg| {
        *reg = *numbers.entry(*reg).or_insert_with(|| {
            own.push(reps(*reg));
            Reg(own.len() as u32 - 1)
        });
    };
    function.parameters.iter_mut().for_each(&mut rename);
    function.blocks.iter_mut().for_each(|block| block.rename(&mut rename));
}
