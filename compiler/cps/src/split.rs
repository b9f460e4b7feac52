//! Cutting a CPS function at each call that may capture.
//!
//! What follows such a call becomes a function of its own, and the registers that it needs are saved in an immutable
//! frame on the heap. A block that several of these parts reach becomes one more function, so no code is repeated.

use crate::flow::{Atom, Block, BlockId, Call, Exit, Function, FunctionId, Instruction, Reg, Rep};
use crate::liveness::live_in;
use crate::tidy;

/// For each block, the block at which its part starts.
fn owners(function: &Function) -> Vec<BlockId> {
    let predecessors = function.predecessors();
    let starts_part = |block: &Block| matches!(block.instructions.first(), Some(Instruction::Receive(_)));
    let mut is_start: Vec<bool> = function.blocks.iter().map(starts_part).collect();
    is_start[0] = true;
    let mut owners = vec![0; function.blocks.len()];
    loop {
        for (block, earlier) in predecessors.iter().enumerate() {
            let mut forward = earlier.iter().filter(|each| **each < block).map(|each| owners[*each]);
            let first = forward.next().filter(|first| !is_start[block] && forward.all(|other| other == *first));
            owners[block] = first.unwrap_or(block);
        }
        // A loop whose end lies in another part must start a part itself.
        let is_torn = |block: &BlockId| {
            owners[*block] != *block && predecessors[*block].iter().any(|each| owners[*each] != owners[*block])
        };
        let torn: Vec<BlockId> = (0..owners.len()).filter(is_torn).collect();
        if torn.is_empty() {
            return owners;
        }
        torn.into_iter().for_each(|block| is_start[block] = true);
    }
}

/// Gives the parts of a function whose blocks are in order. The first takes the place of the whole.
pub(crate) fn split(
    mut function: Function,
    id: FunctionId,
    mut new_id: impl FnMut() -> FunctionId,
) -> Vec<(FunctionId, Function)> {
    if !function.blocks.iter().any(|block| matches!(block.exit, Exit::Suspend(_))) {
        return vec![(id, function)];
    }
    let (live, owners) = (live_in(&function), owners(&function));
    let mut blocks = std::mem::take(&mut function.blocks);
    // For each block, its part and its place there. A part's first block is an added entry.
    let mut places = vec![(0, 0); blocks.len()];
    let mut parts: Vec<(FunctionId, Function)> = Vec::new();
    for (index, block) in blocks.iter_mut().enumerate() {
        if owners[index] == index {
            let mut entry = Block::from(Exit::Jump(1));
            let parameters = match block.instructions.first() {
                _ if index == 0 => function.parameters.clone(),
                Some(&Instruction::Receive([stack, value])) => {
                    block.instructions.remove(0);
                    let frame = function.new_reg(Rep::Value);
                    for (field, reg) in live[index].iter().enumerate() {
                        function.unbox(*reg, frame, 1 + field, &mut entry.instructions);
                    }
                    vec![frame, stack, value]
                }
                _ => live[index].clone(),
            };
            let name =
                if index == 0 { function.name.clone() } else { format!("{} part {}", function.name, parts.len()) };
            places[index].0 = parts.len();
            let part =
                Function { name, reps: Vec::new(), parameters, results: function.results.clone(), blocks: vec![entry] };
            parts.push((if index == 0 { id } else { new_id() }, part));
        }
        let part = places[owners[index]].0;
        places[index] = (part, parts[part].1.blocks.len());
        parts[part].1.blocks.push(Block::default());
    }
    let ids: Vec<FunctionId> = parts.iter().map(|(id, _)| *id).collect();
    for (index, mut block) in blocks.into_iter().enumerate() {
        let (part, place) = places[index];
        block.instructions = block
            .instructions
            .into_iter()
            .flat_map(|instruction| match instruction {
                Instruction::Frame(frame, resume) => save(&mut function, frame, ids[places[resume].0], &live[resume]),
                other => vec![other],
            })
            .collect();
        if let Exit::Suspend([call, _]) = block.exit {
            block.exit = Exit::Jump(call);
        }
        let own = &mut parts[part].1.blocks;
        for successor in block.exit.successors_mut() {
            let (other, other_place) = places[*successor];
            if other == part {
                *successor = other_place;
                continue;
            }
            let arguments = live[*successor].iter().map(|reg| Atom::Reg(*reg)).collect();
            own.push(Exit::TailCall(Call { callee: Atom::Code(ids[other]), arguments, makes_base: false }).into());
            *successor = own.len() - 1;
        }
        own[place] = block;
    }
    for (_, part) in &mut parts {
        tidy::renumber(part, |reg| function.rep(reg));
        tidy::order_blocks(part);
    }
    parts
}

fn save(function: &mut Function, frame: Reg, code: FunctionId, live: &[Reg]) -> Vec<Instruction> {
    let (mut instructions, mut fields) = (Vec::new(), vec![Atom::Code(code)]);
    fields.extend(live.iter().map(|reg| function.boxed(*reg, &mut instructions)));
    instructions.push(Instruction::Allocate(frame, 0, fields));
    instructions
}
