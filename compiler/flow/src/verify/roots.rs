//! The roots at each safepoint: all that is used later, and nothing stale.
//!
//! A slot is *current* from a `save` until a safepoint that does not list it. The collector may then have moved the object,
//! so the slot must be neither restored nor listed again.

use super::{Verdict, require};
use crate::analysis::Liveness;
use crate::{Block, BlockId, Function, Op, Rep, Slot};

/// In order.
type Slots = Vec<Slot>;

pub(super) fn check(function: &Function) -> Verdict {
    check_registers(function)?;
    // What is current on every path so far. A loop can only take slots away, so this repeats until nothing changes.
    let mut at_start: Vec<Option<Slots>> = vec![None; function.blocks.len()];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (id, block) in function.blocks.iter().enumerate() {
            let current = check_slots(id, block, at_start[id].clone().unwrap_or_default())?;
            for &next in &block.successors {
                let common = at_start[next].get_or_insert_with(|| current.clone());
                let before = common.len();
                common.retain(|slot| current.binary_search(slot).is_ok());
                has_changed |= next <= id && common.len() < before;
            }
        }
    }
    Ok(())
}

fn check_registers(function: &Function) -> Verdict {
    let liveness = Liveness::new(function, |reg| function.rep(reg) == Rep::Value);
    for (id, block) in function.blocks.iter().enumerate() {
        let safepoints = block.instructions.iter().enumerate().filter(|(_, step)| step.op.is_safepoint());
        for ((index, _), live) in safepoints.zip(liveness.across_safepoints(block)) {
            require(live.is_empty(), id, index, "a value stays in a register across a safepoint")?;
        }
    }
    Ok(())
}

/// Gives the slots that are current at the end of the block.
fn check_slots(id: BlockId, block: &Block, mut current: Slots) -> Result<Slots, super::Fault> {
    // The slots that were written since the last safepoint.
    let mut written = Slots::new();
    for (index, step) in block.steps().enumerate() {
        match step.op {
            Op::Save(slot) => {
                require(!written.contains(&slot), id, index, "two values share a slot")?;
                written.push(slot);
                if let Err(place) = current.binary_search(&slot) {
                    current.insert(place, slot);
                }
            }
            Op::Restore(slot) => {
                require(current.binary_search(&slot).is_ok(), id, index, "the slot is unset, or was not a root")?
            }
            op if op.is_safepoint() => {
                let mut roots = step.roots.to_vec();
                roots.sort_unstable();
                require(roots.windows(2).all(|pair| pair[0] != pair[1]), id, index, "two values share a slot")?;
                // A heap check fills the first roots itself.
                let filled = if let Op::Reserve(_) = op { step.operands.len() } else { 0 };
                let are_current = step.roots[filled..].iter().all(|slot| current.binary_search(slot).is_ok());
                require(are_current, id, index, "a root is unset, or stale")?;
                current.retain(|slot| roots.binary_search(slot).is_ok());
                written.clear();
            }
            _ => {}
        }
    }
    Ok(current)
}
