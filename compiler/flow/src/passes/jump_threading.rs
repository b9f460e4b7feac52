//! Skips the tests whose outcome is known on some path.
//!
//! A block that passes a constant to a test of it jumps straight to the test's outcome:
//!
//! ```text
//! b1: jump b3(0)                             b1: jump b4
//! b2: jump b3(v0)                       =>   b2: jump b3(v0)
//! b3(v1): if word/equal(v1, 0) -> b4, b5     b3(v1): if word/equal(v1, 0) -> b4, b5
//! ```
//!
//! It skips only blocks without instructions, so no effect is lost. It never skips the header of a loop, since the loop
//! would get a second entry. Later code may use a skipped block's parameters, so the jump assigns them, and SSA form is
//! built again.

use crate::edit::construct_ssa;
use crate::{Atom, Block, BlockId, Function, Instruction, Op, Operator, Reg, Rep};

/// So that many jumps into a long chain of tests take linear time.
const MOST_SKIPPED: usize = 32;

pub(super) fn run(function: &mut Function) {
    let (is_header, mut has_changed) = (function.loop_headers(), false);
    for index in 0..function.blocks.len() {
        if let Some(Shortcut { target, skipped }) = shortcut(function, index, &is_header) {
            let block = &mut function.blocks[index];
            block
                .instructions
                .extend(skipped.into_iter().map(|(reg, atom)| Instruction::defining(reg, Op::Copy, [atom])));
            block.end(Instruction::new(Op::Jump, []), [target]);
            has_changed = true;
        }
    }
    if has_changed {
        construct_ssa(function);
    }
}

struct Shortcut {
    target: BlockId,
    /// The parameters of the blocks that it skips, with what they would have got.
    skipped: Vec<(Reg, Atom)>,
}

/// Follows the exit of a block as far as its way is known. `None` if that decides no test.
fn shortcut(function: &Function, mut index: BlockId, is_header: &[bool]) -> Option<Shortcut> {
    let (mut bound, mut found): (Vec<(Reg, Atom)>, _) = (Vec::new(), None);
    for _ in 0..MOST_SKIPPED {
        let block = &function.blocks[index];
        let known = |atom: Atom| bound.iter().find(|(reg, _)| atom == (*reg).into()).map_or(atom, |(_, value)| *value);
        if let Some(target) = block.jump_target() {
            let passed: Vec<(Reg, Atom)> = function.passed(index).map(|(reg, atom)| (reg, known(atom))).collect();
            bound.extend(passed);
            index = target;
        } else if let Some(target) = outcome(function, block, known) {
            found = Some(Shortcut { target, skipped: bound.clone() });
            index = target;
        } else {
            break;
        }
        if is_header[index] || !function.blocks[index].instructions.is_empty() {
            break;
        }
    }
    found
}

/// Where a block's test leads, if `known` tells enough about its operands.
fn outcome(function: &Function, block: &Block, known: impl Fn(Atom) -> Atom) -> Option<BlockId> {
    let operands = &block.exit.operands;
    let word = |index: usize| if let Atom::Word(word) = known(operands[index]) { Some(word) } else { None };
    let taken = match block.exit.op {
        Op::If(Operator::IntEqual | Operator::WordEqual) => usize::from(word(0)? != word(1)?),
        Op::If(Operator::WordIsImmediate)
            if operands.iter().all(|atom| function.rep(known(*atom)) == Rep::Immediate) =>
        {
            0
        }
        Op::Switch => {
            let value = Atom::Word(word(0)?);
            operands[1..].iter().take_while(|case| **case != value).count()
        }
        _ => return None,
    };
    Some(block.successors[taken])
}
