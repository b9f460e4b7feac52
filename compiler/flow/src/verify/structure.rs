//! The shape of the graph of blocks, and the rules of SSA form.

use super::{Stage, Verdict, require};
use crate::analysis::{Dominators, Predecessors};
use crate::{BlockId, Function, Op};

pub(super) fn check(function: &Function, stage: Stage) -> Verdict {
    (0..function.blocks.len()).try_for_each(|block| check_block(function, block, stage))?;
    let predecessors = function.predecessors();
    let dominators = Dominators::new(&predecessors);
    (0..function.blocks.len()).try_for_each(|block| check_edges(function, block, &predecessors, &dominators))?;
    check_dominance(function, &dominators)
}

fn check_block(function: &Function, id: BlockId, stage: Stage) -> Verdict {
    let (block, end) = (&function.blocks[id], function.blocks[id].instructions.len());
    for (index, step) in block.steps().enumerate() {
        require(step.op.is_exit() == (index == end), id, index, "only an exit ends a block")?;
        let is_allowed = match step.op {
            Op::Copy => false,
            Op::Suspend => stage == Stage::Translated,
            Op::Save(_) | Op::Restore(_) => stage == Stage::Rooted,
            _ => true,
        };
        require(is_allowed, id, index, "the instruction does not belong to this stage")?;
        require(step.roots.is_empty() || step.op.is_safepoint(), id, index, "only a safepoint has roots")?;
    }
    let successors = match block.exit.op {
        Op::Jump => 1,
        Op::If(_) | Op::IfIndex | Op::Checked(_) => 2,
        Op::Switch => block.exit.operands.len(),
        _ => 0,
    };
    require(block.successors.len() == successors, id, end, "the number of successors is wrong")?;
    let exists = |next: &BlockId| (1..function.blocks.len()).contains(next);
    require(block.successors.iter().all(exists), id, end, "a successor is the entry, or does not exist")
}

fn check_edges(function: &Function, id: BlockId, predecessors: &Predecessors, dominators: &Dominators) -> Verdict {
    let (block, end) = (&function.blocks[id], function.blocks[id].instructions.len());
    require(id == 0 || predecessors[id].iter().any(|earlier| *earlier < id), id, 0, "no earlier block leads here")?;
    for &next in &block.successors {
        require(next > id || dominators.dominates(next, id), id, end, "a loop has a second entry")?;
        let is_private = predecessors[next].len() == 1 && function.blocks[next].parameters.is_empty();
        require(
            is_private || block.jump_target().is_some(),
            id,
            end,
            "only a jump may lead to a join, or to parameters",
        )?;
    }
    Ok(())
}

fn check_dominance(function: &Function, dominators: &Dominators) -> Verdict {
    // The block of each register's definition. In this order, one that dominates a use comes before it.
    let mut homes: Vec<Option<BlockId>> = vec![None; function.reps.len()];
    for (id, block) in function.blocks.iter().enumerate() {
        let are_new = block.parameters.iter().all(|reg| homes[reg.index()].replace(id).is_none());
        require(are_new, id, 0, "a parameter of the block is defined twice")?;
        for (index, step) in block.steps().enumerate() {
            let is_dominated =
                step.uses().all(|reg| homes[reg.index()].is_some_and(|home| dominators.dominates(home, id)));
            require(is_dominated, id, index, "a definition does not dominate its use")?;
            let are_new = step.results.iter().all(|reg| homes[reg.index()].replace(id).is_none());
            require(are_new, id, index, "a register is defined twice")?;
        }
    }
    Ok(())
}
