//! Construction of SSA form, after "Efficiently Computing Static Single Assignment Form and the Control Dependence Graph"
//! (Cytron and others, 1991).
//!
//! The translation, and the passes that duplicate code, may define a register more than once. Such a register is a
//! *variable*. Each of its definitions gets a new name, and a block where several meet gets a parameter. All copies vanish:
//!
//! ```text
//!     if word/equal(v0, 0) -> b1, b2           if word/equal(v0, 0) -> b1, b2
//! b1: v1 = copy(7); jump b3            =>  b1: jump b3(7)
//! b2: v1 = copy(v0); jump b3               b2: jump b3(v0)
//! b3: return(v1)                           b3(v2): return(v2)
//! ```

use super::reorder;
use crate::analysis::{Dominators, Predecessors};
use crate::{Atom, BlockId, Function, Instruction, Op, Reg};

/// The blocks may be in any order. On every path to a use of a register, there must be a definition of it.
pub fn construct_ssa(function: &mut Function) {
    reorder(function);
    let predecessors = function.predecessors();
    let dominators = Dominators::new(&predecessors);
    let mut counts = vec![0; function.reps.len()];
    function.blocks.iter().flat_map(|block| block.definitions()).for_each(|reg| counts[reg.index()] += 1);
    let is_variable: Vec<bool> = counts.into_iter().map(|count| count > 1).collect();
    let meeting = meeting_variables(function, &is_variable, &predecessors, &dominators);
    let added = rename(function, &is_variable, &meeting, &dominators);
    drop_unused(function, &added);
}

/// For each block, the variables that need a parameter there: the iterated dominance frontier of their definitions.
fn meeting_variables(
    function: &Function,
    is_variable: &[bool],
    predecessors: &Predecessors,
    dominators: &Dominators,
) -> Vec<Vec<Reg>> {
    let mut definitions: Vec<(Reg, BlockId)> = Vec::new();
    for (index, block) in function.blocks.iter().enumerate() {
        definitions.extend(block.definitions().filter(|reg| is_variable[reg.index()]).map(|reg| (reg, index)));
    }
    definitions.sort_unstable();
    let frontiers = dominators.frontiers(predecessors);
    let mut meeting: Vec<Vec<Reg>> = vec![Vec::new(); function.blocks.len()];
    for own in definitions.chunk_by(|a, b| a.0 == b.0) {
        let (variable, mut pending): (Reg, Vec<BlockId>) = (own[0].0, own.iter().map(|(_, block)| *block).collect());
        // A path that avoids this block has no definition, so the variable is dead at any join that is not below it.
        let top = pending.iter().rfold(own[own.len() - 1].1, |top, block| dominators.common(top, *block));
        while let Some(block) = pending.pop() {
            for &join in &frontiers[block] {
                if join != top && dominators.dominates(top, join) && meeting[join].last() != Some(&variable) {
                    meeting[join].push(variable);
                    pending.push(join);
                }
            }
        }
    }
    for (variables, block) in meeting.iter_mut().zip(&function.blocks) {
        variables.retain(|variable| !block.parameters.contains(variable));
    }
    meeting
}

/// The present meaning of each of the original registers, during a walk down the dominator tree.
struct Names<'a> {
    is_variable: &'a [bool],
    meanings: Vec<Atom>,
    /// The meanings that later definitions hide, each with the block of the later one.
    hidden: Vec<(BlockId, Reg, Atom)>,
}

impl Names<'_> {
    fn set(&mut self, block: BlockId, reg: Reg, meaning: Atom) {
        let former = std::mem::replace(&mut self.meanings[reg.index()], meaning);
        self.hidden.extend(self.is_variable[reg.index()].then_some((block, reg, former)));
    }

    fn define(&mut self, function: &mut Function, block: BlockId, reg: &mut Reg) {
        if self.is_variable[reg.index()] {
            let fresh = function.new_reg(function.rep(*reg));
            self.set(block, std::mem::replace(reg, fresh), fresh.into());
        }
    }

    /// Gives whether the instruction stays.
    fn rename(&mut self, function: &mut Function, block: BlockId, step: &mut Instruction) -> bool {
        for operand in &mut step.operands {
            *operand = operand.reg().map_or(*operand, |reg| self.meanings[reg.index()]);
        }
        if let Op::Copy = step.op {
            self.set(block, step.results[0], step.operands[0]);
            return false;
        }
        step.results.iter_mut().for_each(|result| self.define(function, block, result));
        true
    }
}

/// Gives the parameters that it added.
fn rename(function: &mut Function, is_variable: &[bool], meeting: &[Vec<Reg>], dominators: &Dominators) -> Vec<Reg> {
    let meanings = (0..function.reps.len() as u32).map(|index| Reg(index).into()).collect();
    let (mut names, mut added) = (Names { is_variable, meanings, hidden: Vec::new() }, Vec::new());
    for index in dominators.preorder() {
        while let Some((_, reg, former)) = names.hidden.pop_if(|(block, ..)| !dominators.dominates(*block, index)) {
            names.meanings[reg.index()] = former;
        }
        let mut block = std::mem::take(&mut function.blocks[index]);
        block.parameters.extend(&meeting[index]);
        block.parameters.iter_mut().for_each(|parameter| names.define(function, index, parameter));
        added.extend(block.parameters.iter().rev().take(meeting[index].len()));
        block.instructions.retain_mut(|instruction| names.rename(function, index, instruction));
        block
            .exit
            .operands
            .extend(block.jump_target().iter().flat_map(|next| &meeting[*next]).map(|reg| Atom::Reg(*reg)));
        names.rename(function, index, &mut block.exit);
        function.blocks[index] = block;
    }
    added
}

/// Removes those of the `added` parameters that only other such parameters get. Their arguments may be undefined.
fn drop_unused(function: &mut Function, added: &[Reg]) {
    if added.is_empty() {
        return;
    }
    let mut is_unused = vec![false; function.reps.len()];
    added.iter().for_each(|reg| is_unused[reg.index()] = true);
    let (mut arguments, mut used): (Vec<Vec<Reg>>, Vec<Reg>) = (vec![Vec::new(); function.reps.len()], Vec::new());
    for (index, block) in function.blocks.iter().enumerate() {
        used.extend(block.steps().filter(|step| !matches!(step.op, Op::Jump)).flat_map(Instruction::uses));
        for (parameter, argument) in function.passed(index) {
            let list = if is_unused[parameter.index()] { &mut arguments[parameter.index()] } else { &mut used };
            list.extend(argument.reg());
        }
    }
    while let Some(reg) = used.pop() {
        is_unused[reg.index()] = false;
        used.append(&mut arguments[reg.index()]);
    }
    function.retain_parameters(|parameter| !is_unused[parameter.index()]);
}
