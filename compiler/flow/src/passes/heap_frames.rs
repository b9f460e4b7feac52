//! Cuts a function into *parts* at each `suspend`, as a compiler of coroutines does.
//!
//! What follows a `suspend` becomes a function of its own. The values that it needs are saved in a frame on the heap,
//! after its address:
//!
//! ```text
//! function @f(v0)                          function @f(v0)
//!   v1 = suspend(@g, frame)         =>       v1 = allocate 0(@"f part 1", v0)
//!   v2 = int/add(v0, v1)                     tail-call(@g, v1)
//!   return(v2)                             function @"f part 1"(v0, v1)
//!                                            v2 = load(v0, 1)
//!                                            v3 = int/add(v2, v1)
//!                                            return(v3)
//! ```
//!
//! A frame never changes, so it can be resumed any number of times. A block that several parts reach starts one more part,
//! which takes what is live there as parameters. So no code is repeated.

use rustc_hash::FxHashMap;

use crate::analysis::Liveness;
use crate::edit::reorder;
use crate::{Atom, Block, BlockId, Function, FunctionId, Instruction, Op, Program, Reg, Rep, Role};

pub(super) fn run(program: &mut Program) {
    for index in 0..program.functions.len() {
        let suspends = |function: &mut Function| function.steps().any(|step| matches!(step.op, Op::Suspend));
        if let Some(function) = program.functions[index].take_if(suspends) {
            let mut parts = split(function, program.functions.len()).into_iter();
            program.functions[index] = parts.next();
            program.functions.extend(parts.map(Some));
        }
    }
}

/// The first part takes the place of the whole, and the others get ids from `first_id` on.
fn split(mut whole: Function, first_id: usize) -> Vec<Function> {
    let is_resumed = end_blocks_at_suspends(&mut whole);
    let (live, owners) = (Liveness::new(&whole, |_| true).live_in, owners(&whole, &is_resumed));
    let blocks = std::mem::take(&mut whole.blocks);
    // For each block, its part and its place there. The first block of a part is an added entry.
    let (mut places, mut parts): (Vec<(usize, BlockId)>, Vec<Function>) = (Vec::new(), Vec::new());
    for (index, block) in blocks.iter().enumerate() {
        let part = if owners[index] == index { parts.len() } else { places[owners[index]].0 };
        if owners[index] == index {
            let (id, name, role) = match part {
                0 => (whole.id, whole.name.clone(), whole.role.clone()),
                _ => (FunctionId(first_id + part - 1), format!("{} part {part}", whole.name), Role::Nothing),
            };
            let entry = entry(&mut whole, &block.parameters, &live[index], is_resumed[index]);
            parts.push(Function {
                id,
                name,
                role,
                reps: Vec::new(),
                results: whole.results.clone(),
                blocks: vec![entry],
            });
        }
        places.push((part, parts[part].add_block(Block::default())));
    }
    for (mut block, (part, place)) in blocks.into_iter().zip(places.iter().copied()) {
        match block.jump_target() {
            Some(next) if is_resumed[next] || places[next].0 != part => {
                let code = Atom::Code(parts[places[next].0].id);
                let call = match is_resumed[next] {
                    true => suspension(&mut whole, &mut block.instructions, code, &live[next]),
                    false => {
                        let saved = live[next].iter().map(|reg| Atom::Reg(*reg));
                        Instruction::new(
                            Op::TailCall,
                            [code].into_iter().chain(block.exit.operands.clone()).chain(saved),
                        )
                    }
                };
                if is_resumed[next] {
                    parts[places[next].0].role = Role::Frame(call.position.clone());
                }
                block.end(call, []);
            }
            _ => block.successors.iter_mut().for_each(|next| *next = places[*next].1),
        }
        parts[part].blocks[place] = block;
    }
    for part in &mut parts {
        renumber(part, &whole.reps);
        reorder(part);
        super::redundant_parameters::run(part);
        super::merge_blocks::run(part);
    }
    parts
}

/// Makes each `suspend` the last instruction of its block, which then jumps to the rest with the results. Gives, for each
/// block, whether it is such a rest.
fn end_blocks_at_suspends(function: &mut Function) -> Vec<bool> {
    let is_suspend = |instruction: &Instruction| matches!(instruction.op, Op::Suspend);
    for index in 0..function.blocks.len() {
        let mut end = function.blocks[index].instructions.len();
        while let Some(place) = function.blocks[index].instructions[..end].iter().rposition(is_suspend) {
            let results = function.blocks[index].instructions[place].results.to_vec();
            let passed: Vec<Reg> = results.iter().map(|reg| function.new_reg(function.rep(*reg))).collect();
            let rest = function.add_block(Block::default());
            let mut first = Block::jump(rest, passed.iter().map(|reg| Atom::Reg(*reg)));
            let mut block = std::mem::take(&mut function.blocks[index]);
            let later = block.instructions.split_off(place + 1);
            block.instructions[place].results = passed.into();
            (first.instructions, first.is_cold) = (std::mem::replace(&mut block.instructions, later), block.is_cold);
            first.parameters = std::mem::replace(&mut block.parameters, results);
            (function.blocks[index], function.blocks[rest], end) = (first, block, place);
        }
    }
    reorder(function);
    let mut is_resumed = vec![false; function.blocks.len()];
    let suspending = function.blocks.iter().filter(|block| block.instructions.last().is_some_and(is_suspend));
    suspending.for_each(|block| is_resumed[block.successors[0]] = true);
    is_resumed
}

/// For each block, the block at which its part starts.
fn owners(function: &Function, is_resumed: &[bool]) -> Vec<BlockId> {
    let (predecessors, mut is_start) = (function.predecessors(), is_resumed.to_vec());
    let mut owners = vec![0; function.blocks.len()];
    loop {
        for (block, earlier) in predecessors.iter().enumerate() {
            let mut forward = earlier.iter().filter(|each| **each < block).map(|each| owners[*each]);
            let first = forward.next().filter(|first| !is_start[block] && forward.all(|other| other == *first));
            owners[block] = first.unwrap_or(block);
        }
        // A loop whose end lies in another part must start a part itself.
        let is_entered_from_outside = |block: &BlockId| {
            owners[*block] != *block && predecessors[*block].iter().any(|each| owners[*each] != owners[*block])
        };
        let headers: Vec<BlockId> = (0..owners.len()).filter(is_entered_from_outside).collect();
        if headers.is_empty() {
            return owners;
        }
        headers.into_iter().for_each(|block| is_start[block] = true);
    }
}

/// The entry of a part, which defines the `live` registers and jumps to a block with these `parameters`.
fn entry(whole: &mut Function, parameters: &[Reg], live: &[Reg], is_resumed: bool) -> Block {
    let own: Vec<Reg> = parameters.iter().map(|reg| whole.new_reg(whole.rep(*reg))).collect();
    let mut entry = Block::jump(1, own.iter().map(|reg| Atom::Reg(*reg)));
    if is_resumed {
        let frame = whole.new_reg(Rep::Value);
        live.iter()
            .enumerate()
            .for_each(|(index, reg)| whole.load_boxed(*reg, frame, 1 + index, &mut entry.instructions));
        entry.parameters = [&[frame], own.as_slice()].concat();
    } else {
        entry.parameters = [&own, live].concat();
    }
    entry
}

/// Replaces the `suspend` that ends `code` by the making of its frame, and gives the call.
fn suspension(whole: &mut Function, code: &mut Vec<Instruction>, rest: Atom, live: &[Reg]) -> Instruction {
    let (mut call, frame) = (code.pop().expect("a suspend ends the block"), whole.new_reg(Rep::Value));
    let fields: Vec<Atom> = [rest].into_iter().chain(live.iter().map(|reg| whole.boxed(*reg, code))).collect();
    code.push(Instruction::defining(frame, Op::Allocate(0), fields));
    call.operands.iter_mut().filter(|operand| **operand == Atom::Frame).for_each(|operand| *operand = frame.into());
    Instruction { op: Op::TailCall, results: Default::default(), ..call }
}

/// Gives a part registers of its own. So far it has those of the whole, whose representations are `reps`.
fn renumber(part: &mut Function, reps: &[Rep]) {
    let (mut numbers, own) = (FxHashMap::default(), &mut part.reps);
    let mut rename = |reg: &mut Reg| {
        *reg = *numbers.entry(*reg).or_insert_with(|| {
            own.push(reps[reg.index()]);
            Reg(own.len() as u32 - 1)
        });
    };
    for block in &mut part.blocks {
        block.parameters.iter_mut().for_each(&mut rename);
        for step in block.steps_mut() {
            step.results.iter_mut().for_each(&mut rename);
            for operand in &mut step.operands {
                if let Atom::Reg(reg) = operand {
                    rename(reg);
                }
            }
        }
    }
}
