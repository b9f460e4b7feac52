//! Moves an instruction that has no effect past a branch, if only one side needs its result.
//!
//! ```text
//! v1 = load(v0, 0)                        if word/equal(v2, 0) -> b1, b2
//! if word/equal(v2, 0) -> b1, b2    =>    b1: v1 = load(v0, 0); return(v1)
//! b1: return(v1)
//! ```
//!
//! So a match loads only the fields that the arm taken uses, and a message is built only when something fails. The
//! successor of a branch has no other predecessor, so the instruction runs no more often than before, and still dominates
//! its uses. A load does not pass anything that may store.

use rustc_hash::FxHashMap;

use crate::analysis::Liveness;
use crate::{Block, BlockId, Function, Instruction, Op, Reg};

/// Only so many at the end of a block may move, so that a long function takes linear time.
const MOST_INSTRUCTIONS: usize = 32;

pub(super) fn run(function: &mut Function) {
    let mut is_candidate = vec![false; function.reps.len()];
    let branches = function.blocks.iter().filter(|block| block.successors.len() > 1);
    let candidates = branches.flat_map(|block| block.instructions.iter().rev().take(MOST_INSTRUCTIONS));
    candidates.filter(|each| is_movable(each.op)).for_each(|each| is_candidate[each.results[0].index()] = true);
    if !is_candidate.contains(&true) {
        return;
    }
    let liveness = Liveness::new(function, |reg| is_candidate[reg.index()]);
    for index in 0..function.blocks.len() {
        if function.blocks[index].successors.len() > 1 {
            for (next, instruction) in take_sinking(&mut function.blocks[index], &liveness, &is_candidate) {
                function.blocks[next].instructions.insert(0, instruction);
            }
        }
    }
}

fn is_movable(op: Op) -> bool {
    op.is_removable() || matches!(op, Op::Runtime(primitive) if primitive.properties.is_pure)
}

/// Removes the instructions that can move, the last first, each with the successor that needs it.
fn take_sinking(block: &mut Block, liveness: &Liveness, is_candidate: &[bool]) -> Vec<(BlockId, Instruction)> {
    // Where each register is used by what has been passed so far. `None` is this block, or several successors.
    let mut users: FxHashMap<Reg, Option<BlockId>> = block.exit.uses().map(|reg| (reg, None)).collect();
    let (mut moved, mut may_have_stored) = (Vec::new(), false);
    for place in (0..block.instructions.len()).rev().take(MOST_INSTRUCTIONS) {
        let instruction = &block.instructions[place];
        let result = instruction.results.first().filter(|result| is_candidate[result.index()]);
        let is_stale = may_have_stored && matches!(instruction.op, Op::Load | Op::LoadGlobal(_));
        let target = result.filter(|_| !is_stale).and_then(|result| {
            let live = block.successors.iter().filter(|next| liveness.live_in[**next].binary_search(result).is_ok());
            let mut needing = live.map(|next| Some(*next)).chain(users.get(result).copied());
            let first = needing.next()?;
            first.filter(|_| needing.all(|other| other == first))
        });
        may_have_stored |= !is_movable(instruction.op);
        for reg in instruction.uses() {
            users.entry(reg).and_modify(|user| *user = user.filter(|_| *user == target)).or_insert(target);
        }
        moved.extend(target.map(|next| (next, block.instructions.remove(place))));
    }
    moved
}
