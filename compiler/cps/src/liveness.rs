//! Which registers are live where. The work is proportional to the size of the answer.

use crate::flow::{BlockId, Function, Reg};

/// The registers that are live at the start of each block, in order.
pub fn live_in(function: &Function) -> Vec<Vec<Reg>> {
    // For each register, the blocks that assign it, and those that read it first.
    let mut assigned: Vec<Vec<BlockId>> = vec![Vec::new(); function.reps.len()];
    let mut read = assigned.clone();
    for (index, block) in function.blocks.iter().enumerate() {
        for (operands, targets) in block.steps() {
            for reg in operands.into_iter().filter(|reg| assigned[reg.0 as usize].last() != Some(&index)) {
                read[reg.0 as usize].push(index);
            }
            targets.iter().for_each(|reg| assigned[reg.0 as usize].push(index));
        }
    }
    let predecessors = function.predecessors();
    let mut live: Vec<Vec<Reg>> = vec![Vec::new(); function.blocks.len()];
    for (index, (mut pending, assigned)) in read.into_iter().zip(assigned).enumerate() {
        let reg = Reg(index as u32);
        while let Some(block) = pending.pop() {
            if live[block].last() != Some(&reg) {
                live[block].push(reg);
                pending.extend(predecessors[block].iter().filter(|earlier| assigned.binary_search(earlier).is_err()));
            }
        }
    }
    live
}
