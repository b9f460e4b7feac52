//! Puts polls on the way down a recursion.
//!
//! Arithmetic on big integers allocates without collecting, and counts on a poll when its function ends. A deep recursion
//! may pile up any amount of garbage before the first one does. So a call that may recur gets a poll before it, if a
//! result of arithmetic since the last heap check is dead once the call returns:
//!
//! ```text
//! d = n % 10; q = n / 10; r = digits(q); return d + r   =>   d = n % 10; q = n / 10; poll; r = digits(q); return d + r
//! ```
//!
//! Here `q` needs the poll. `d` does not: it lives as long as the frame, so no collection could free it. That spares the
//! usual walk over a tree, such as `size(left) + size(right)`. A cold block that has computed polls before it goes back to
//! hot code, which spares the hot code. A poll changes no meaning, so one is safe anywhere.

use std::cell::LazyCell;

use rustc_hash::FxHashMap;
use tancho_common::component_numbers;
use tancho_runtime::primitives::Allocation;

use crate::analysis::Liveness;
use crate::{Atom, BlockId, Function, Instruction, Op, Program, Reg, Rep};

/// So that a long function takes linear time.
const MOST_RESULTS: usize = 8;

pub(super) fn run(program: &mut Program) {
    // The call graph has one more node, for an unknown callee, which may call any function.
    let unknown = program.functions.len();
    let callee = |step: &Instruction| step.callee().map(|atom| if let Atom::Code(id) = atom { id.0 } else { unknown });
    let callees = |function: &Option<Function>| function.iter().flat_map(Function::steps).filter_map(callee).collect();
    let edges: Vec<Vec<usize>> = program.functions.iter().map(callees).chain([(0..unknown).collect()]).collect();
    let cycles = component_numbers(&edges);
    for function in program.functions.iter_mut().flatten() {
        let own = cycles[function.id.0];
        let recurs = |step: &Instruction| !step.op.is_exit() && callee(step).is_some_and(|other| cycles[other] == own);
        if function.steps().any(recurs) {
            for (block, place) in places(function, recurs).into_iter().rev() {
                function.blocks[block].instructions.insert(place, Instruction::new(Op::Reserve(0), []));
            }
        }
    }
}

/// The results of arithmetic since the last heap check.
#[derive(Clone, Default)]
struct Unchecked {
    results: Vec<Reg>,
    /// Whether there may be others, which are taken to be dead.
    has_more: bool,
    /// Whether a cold block computed any.
    is_cold: bool,
}

impl Unchecked {
    fn add(&mut self, result: Reg) {
        if !self.results.contains(&result) {
            self.has_more |= self.results.len() == MOST_RESULTS;
            self.results.truncate(MOST_RESULTS - 1);
            self.results.push(result);
        }
    }
}

/// The places that need a poll before them, in order.
fn places(function: &Function, recurs: impl Fn(&Instruction) -> bool) -> Vec<(BlockId, usize)> {
    let liveness = LazyCell::new(|| Liveness::new(function, |reg| function.rep(reg) == Rep::Value));
    let is_header = function.loop_headers();
    let (mut at_start, mut places) = (vec![Unchecked::default(); function.blocks.len()], Vec::new());
    for (index, block) in function.blocks.iter().enumerate() {
        let mut unchecked = std::mem::take(&mut at_start[index]);
        let last_uses: LazyCell<FxHashMap<Reg, usize>, _> = LazyCell::new(|| {
            block.steps().enumerate().flat_map(|(place, step)| step.uses().map(move |reg| (reg, place))).collect()
        });
        // The allocations between two calls will share a check, which comes before the first.
        let mut has_check = false;
        for (place, instruction) in block.instructions.iter().enumerate() {
            let outlives =
                |reg: &Reg| last_uses.get(reg).is_some_and(|last| *last > place) || liveness.is_live_after(block, *reg);
            if matches!(instruction.op, Op::Allocate(_)) && !has_check {
                (unchecked, has_check) = (Unchecked::default(), true);
            }
            has_check &= !instruction.op.is_call();
            if recurs(instruction) && (unchecked.has_more || !unchecked.results.iter().all(outlives)) {
                places.push((index, place));
                unchecked = Unchecked::default();
            }
            if function.allocation(instruction) == Allocation::Small {
                unchecked.add(instruction.results[0]);
                unchecked.is_cold |= block.is_cold && instruction.op.unbounded_arithmetic().is_some();
            }
        }
        if unchecked.is_cold && block.successors.iter().any(|next| !function.blocks[*next].is_cold) {
            places.push((index, block.instructions.len()));
            continue;
        }
        // A round of a loop starts after a poll.
        for &next in block.successors.iter().filter(|next| !is_header[**next]) {
            at_start[next].has_more |= unchecked.has_more;
            at_start[next].is_cold |= unchecked.is_cold;
            for &result in &unchecked.results {
                let passed = function.passed(index).find(|(_, argument)| *argument == result.into());
                at_start[next].add(passed.map_or(result, |(parameter, _)| parameter));
            }
        }
    }
    places
}
