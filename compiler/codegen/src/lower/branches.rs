//! Tests and switches, and the branches to slow paths.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use cranelift_frontend::Switch;
use tancho_flow::{Atom, Operator, Rep};
use tancho_runtime::abi::SlowPath;
use tancho_runtime::value::POINTER_TAG;

use super::Lowering;

/// Up to this many cases, comparing one by one beats a table.
const MOST_COMPARISONS: usize = 4;

impl Lowering<'_, '_> {
    /// Goes to the first block if `condition` is not zero. Cranelift lays out the second target of a branch next.
    pub(super) fn branch(&mut self, condition: Value, [yes, no]: [Block; 2]) {
        if self.likely == Some(yes) {
            let fails = self.builder.ins().icmp_imm_s(IntCC::Equal, condition, 0);
            self.builder.ins().brif(fails, no, &[], yes, &[]);
        } else {
            self.builder.ins().brif(condition, yes, &[], no, &[]);
        }
    }

    /// Goes to `other` if `condition` is not zero, and else goes on.
    pub(super) fn leave_if(&mut self, condition: Value, other: Block) {
        let next = self.new_block();
        self.branch(condition, [other, next]);
        self.builder.switch_to_block(next);
    }

    /// Not zero for an object.
    pub(super) fn pointer_tag(&mut self, word: Value) -> Value {
        self.builder.ins().band_imm_u(word, POINTER_TAG as i64)
    }

    pub(super) fn leave_if_object(&mut self, word: Value, other: Block) {
        let tag = self.pointer_tag(word);
        self.leave_if(tag, other);
    }

    /// A word that is an object if any operand is. `None` if all are known to be immediate.
    fn any_object(&mut self, atoms: &[Atom]) -> Option<Value> {
        let unknown: Vec<Atom> = atoms.iter().copied().filter(|atom| self.function.rep(*atom) == Rep::Value).collect();
        self.atoms(&unknown).into_iter().reduce(|a, b| self.builder.ins().bor(a, b))
    }

    /// Goes to `other` if any operand is a big integer.
    pub(super) fn leave_if_big(&mut self, atoms: &[Atom], other: Block) {
        self.any_object(atoms).into_iter().for_each(|word| self.leave_if_object(word, other));
    }

    pub(super) fn test(&mut self, test: Operator, atoms: &[Atom], [yes, no]: [Block; 2]) {
        use Operator::*;
        if test == WordIsImmediate {
            let word = self.any_object(atoms).unwrap_or_else(|| self.word(0));
            let tag = self.pointer_tag(word);
            return self.branch(tag, [no, yes]);
        }
        let (x, y) = (self.atom(atoms[0]), self.atom(atoms[1]));
        let condition = match test {
            IntLess | WordLess | Int64Less => IntCC::SignedLessThan,
            IntLessEqual | WordLessEqual | Int64LessEqual => IntCC::SignedLessThanOrEqual,
            _ => IntCC::Equal,
        };
        // The operands that may call for the slow path. Each integer has one form, so a small one equals only the same word.
        let may_be_big = |atom: &Atom| self.function.rep(*atom) == Rep::Value;
        let doubtful = match test {
            IntEqual if atoms.iter().all(may_be_big) => &atoms[..1],
            IntLess | IntLessEqual if atoms.iter().any(may_be_big) => atoms,
            _ => &[],
        };
        let slow = (!doubtful.is_empty()).then(|| self.cold_block());
        slow.into_iter().for_each(|slow| self.leave_if_big(doubtful, slow));
        let holds = match test {
            FloatEqual => self.builder.ins().fcmp(FloatCC::Equal, x, y),
            FloatLess => self.builder.ins().fcmp(FloatCC::LessThan, x, y),
            FloatLessEqual => self.builder.ins().fcmp(FloatCC::LessThanOrEqual, x, y),
            _ => self.builder.ins().icmp(condition, x, y),
        };
        self.branch(holds, [yes, no]);
        if let Some(slow) = slow {
            self.builder.switch_to_block(slow);
            let order = self.slow_result(SlowPath::Compare, &[x, y]);
            let holds = self.builder.ins().icmp_imm_s(condition, order, 0);
            self.branch(holds, [yes, no]);
        }
    }

    /// Without a sign, a negative index is larger than any length.
    pub(super) fn test_index(&mut self, atoms: &[Atom], [yes, no]: [Block; 2]) {
        self.leave_if_big(atoms, no);
        let (index, length) = (self.atom(atoms[0]), self.atom(atoms[1]));
        let holds = self.builder.ins().icmp(IntCC::UnsignedLessThan, index, length);
        self.branch(holds, [yes, no]);
    }

    pub(super) fn switch(&mut self, value: Atom, cases: &[Atom], blocks: &[Block]) {
        let (value, default) = (self.atom(value), blocks[cases.len()]);
        let words = cases.iter().filter_map(|case| if let Atom::Word(word) = case { Some(*word) } else { None });
        if cases.len() > MOST_COMPARISONS {
            let mut switch = Switch::new();
            words.zip(blocks).for_each(|(word, block)| switch.set_entry((word as u64 >> 1).into(), *block));
            // Rotated, an object's address is far from any small number.
            let number = self.builder.ins().rotr_imm_u(value, 1);
            return switch.emit(&mut self.builder, number, default);
        }
        for (index, word) in words.enumerate() {
            let is_equal = self.builder.ins().icmp_imm_s(IntCC::Equal, value, word);
            if index + 1 < cases.len() {
                self.leave_if(is_equal, blocks[index])
            } else {
                self.branch(is_equal, [blocks[index], default])
            }
        }
    }
}
