//! Removes the instructions and block parameters whose values nothing needs.
//!
//! ```text
//! v1 = load(v0, 0); v2 = allocate 0(v1); return(v0)   =>   return(v0)
//! ```
//!
//! Only instructions without an effect go. One kind of unread object stays: that which a loop makes of its former self,
//! as in `xs = Cons(x, xs)`. So a loop that grows a list for ever runs out of memory, where it would otherwise hang.

use smallvec::SmallVec;
use tancho_common::strongly_connected;

use crate::{Function, Op, Reg};

/// For each register, those that are needed if it is.
type Sources = Vec<SmallVec<[Reg; 4]>>;

pub(super) fn run(function: &mut Function) {
    let (mut sources, mut needed): (Sources, Vec<Reg>) = (vec![SmallVec::new(); function.reps.len()], Vec::new());
    for (index, block) in function.blocks.iter().enumerate() {
        for step in block.steps().filter(|step| !matches!(step.op, Op::Jump)) {
            match step.op.is_removable() {
                true => sources[step.results[0].index()].extend(step.uses()),
                false => needed.extend(step.uses()),
            }
        }
        function.passed(index).for_each(|(parameter, argument)| sources[parameter.index()].extend(argument.reg()));
    }
    let mut is_needed = vec![false; function.reps.len()];
    mark(needed, &mut sources, &mut is_needed);
    mark(growing(function, &sources), &mut sources, &mut is_needed);
    function.retain_parameters(|parameter| is_needed[parameter.index()]);
    for block in &mut function.blocks {
        block.instructions.retain(|each| !each.op.is_removable() || is_needed[each.results[0].index()]);
    }
}

/// Leaves only the unmarked registers with sources.
fn mark(mut needed: Vec<Reg>, sources: &mut Sources, is_needed: &mut [bool]) {
    while let Some(reg) = needed.pop() {
        is_needed[reg.index()] = true;
        needed.extend(sources[reg.index()].drain(..));
    }
}

/// The unmarked objects that are among their own sources.
fn growing(function: &Function, sources: &Sources) -> Vec<Reg> {
    let allocations = function.steps().filter(|step| matches!(step.op, Op::Allocate(_)));
    let mut objects: Vec<Reg> =
        allocations.map(|step| step.results[0]).filter(|reg| !sources[reg.index()].is_empty()).collect();
    if !objects.is_empty() {
        let edges: Vec<Vec<usize>> = sources.iter().map(|regs| regs.iter().map(|reg| reg.index()).collect()).collect();
        let mut is_in_cycle = vec![false; sources.len()];
        let cycles = strongly_connected(&edges).into_iter().filter(|component| component.len() > 1);
        cycles.flatten().for_each(|index| is_in_cycle[index] = true);
        objects.retain(|reg| is_in_cycle[reg.index()]);
    }
    objects
}
