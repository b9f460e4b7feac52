//! Which registers are live where: a register is live if some path leads on to a use of it.
//!
//! From each use, it marks the blocks back to the definition. So the work is proportional to the size of the answer.

use rustc_hash::FxHashSet;

use crate::{Block, BlockId, Function, Instruction, Reg};

pub(crate) struct Liveness {
    /// The registers that are live at the start of each block, in order. The block's own parameters are not among them.
    pub live_in: Vec<Vec<Reg>>,
    is_tracked: Vec<bool>,
}

impl Liveness {
    /// The answer has only the registers that pass `is_wanted`.
    pub fn new(function: &Function, is_wanted: impl Fn(Reg) -> bool) -> Liveness {
        let is_tracked: Vec<bool> = (0..function.reps.len() as u32).map(|index| is_wanted(Reg(index))).collect();
        let (mut homes, mut uses) = (vec![0; function.reps.len()], Vec::new());
        for (index, block) in function.blocks.iter().enumerate() {
            block.definitions().for_each(|reg| homes[reg.index()] = index);
            let used = block.steps().flat_map(Instruction::uses);
            uses.extend(
                used.filter(|reg| is_tracked[reg.index()] && homes[reg.index()] != index).map(|reg| (reg, index)),
            );
        }
        uses.sort_unstable();
        let predecessors = function.predecessors();
        let (mut live_in, mut pending): (Vec<Vec<Reg>>, Vec<BlockId>) =
            (vec![Vec::new(); predecessors.len()], Vec::new());
        for (reg, user) in uses {
            pending.push(user);
            while let Some(block) = pending.pop() {
                if block != homes[reg.index()] && live_in[block].last() != Some(&reg) {
                    live_in[block].push(reg);
                    pending.extend(&predecessors[block]);
                }
            }
        }
        Liveness { live_in, is_tracked }
    }

    pub fn is_live_after(&self, block: &Block, reg: Reg) -> bool {
        block.successors.iter().any(|next| self.live_in[*next].binary_search(&reg).is_ok())
    }

    /// For each safepoint of a block, in order, the registers that are live both before it and after it.
    pub fn across_safepoints(&self, block: &Block) -> Vec<Vec<Reg>> {
        let Some(first) = block.instructions.iter().position(|each| each.op.is_safepoint()) else { return Vec::new() };
        let mut live: FxHashSet<Reg> = block.successors.iter().flat_map(|next| &self.live_in[*next]).copied().collect();
        let mut found: Vec<Vec<Reg>> = Vec::new();
        for step in block.instructions[first..].iter().chain([&block.exit]).rev() {
            step.results.iter().for_each(|result| _ = live.remove(result));
            if step.op.is_safepoint() {
                found.push(live.iter().copied().collect());
            }
            live.extend(step.uses().filter(|reg| self.is_tracked[reg.index()]));
        }
        found.iter_mut().for_each(|regs| regs.sort_unstable());
        found.reverse();
        found
    }
}
