//! Changes to a function that several passes make.

mod order;
mod ssa;

pub(crate) use order::reorder;
pub use ssa::construct_ssa;

use crate::{Atom, BlockId, Function, Instruction, Op, Reg, Rep};

impl Function {
    /// Gives a register in the uniform form that a field takes.
    pub(crate) fn boxed(&mut self, reg: Reg, code: &mut Vec<Instruction>) -> Atom {
        if self.rep(reg).is_uniform() {
            return reg.into();
        }
        let boxed = self.new_reg(Rep::Value);
        code.push(Instruction::defining(boxed, Op::Convert, [reg.into()]));
        boxed.into()
    }

    /// Defines a register as what [`Function::boxed`] put in a field.
    pub(crate) fn load_boxed(&mut self, reg: Reg, object: Reg, field: usize, code: &mut Vec<Instruction>) {
        let loaded = if self.rep(reg).is_uniform() { reg } else { self.new_reg(Rep::Value) };
        code.push(Instruction::defining(loaded, Op::Load, [object.into(), Atom::small(field)]));
        if loaded != reg {
            code.push(Instruction::defining(reg, Op::Convert, [loaded.into()]));
        }
    }

    /// Removes the block parameters that fail `keep`, and their arguments. Those of the function stay.
    pub(crate) fn retain_parameters(&mut self, keep: impl Fn(Reg) -> bool) {
        for index in 0..self.blocks.len() {
            if let Some(target) = self.blocks[index].jump_target() {
                let mut arguments = std::mem::take(&mut self.blocks[index].exit.operands);
                let mut parameters = self.blocks[target].parameters.iter();
                arguments.retain(|_| parameters.next().is_some_and(|parameter| keep(*parameter)));
                self.blocks[index].exit.operands = arguments;
            }
        }
        self.blocks[1..].iter_mut().for_each(|block| block.parameters.retain(|parameter| keep(*parameter)));
    }

    /// Each argument of a block's exit with the parameter that gets it. There are none unless the exit is a jump.
    pub(crate) fn passed(&self, block: BlockId) -> impl Iterator<Item = (Reg, Atom)> {
        let parameters = self.blocks[block].jump_target().map_or(&[][..], |target| &self.blocks[target].parameters);
        parameters.iter().copied().zip(self.blocks[block].exit.operands.iter().copied())
    }
}
