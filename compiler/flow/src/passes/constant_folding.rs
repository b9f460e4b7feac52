//! Computes with constants, and removes the branches that they decide.
//!
//! A literal of a machine type, such as `10.int32`, is a conversion with a test of its range. Cranelift would fold the
//! arithmetic, but not the test:
//!
//! ```text
//!     if int64/less(10i64, 0i64) -> b1, b2
//! b1: jump b3(0i64)                            =>   return(20)
//! b2: jump b3(10i64)
//! b3(i0): v1 = convert(i0); return(v1)
//! ```
//!
//! It also knows that a new object is no immediate value. One sweep is enough, since a block comes after all that jump to it,
//! and nothing is assumed of the parameters of a loop. The instructions that it folds are pure, and `dead-code` drops them.

use tancho_runtime::value::INT32_SHIFT;

use crate::edit::reorder;
use crate::{Atom, BlockId, Function, Instruction, Op, Operator, Rep};

#[derive(Clone, Copy, PartialEq)]
enum Fact {
    /// Of a parameter, before any jump to its block is seen.
    Unset,
    Constant(Atom),
    Object,
    Unknown,
}

pub(super) fn run(function: &mut Function) {
    let (is_header, mut facts) = (function.loop_headers(), vec![Fact::Unset; function.reps.len()]);
    let (mut is_reached, mut has_removed) = (vec![false; function.blocks.len()], false);
    is_reached[0] = true;
    for index in 0..function.blocks.len() {
        if !is_reached[index] {
            continue;
        }
        let Function { blocks, reps, .. } = function;
        if index == 0 || is_header[index] {
            blocks[index].parameters.iter().for_each(|parameter| facts[parameter.index()] = Fact::Unknown);
        }
        for step in blocks[index].steps_mut() {
            for operand in &mut step.operands {
                if let Fact::Constant(constant) = fact_of(*operand, &facts) {
                    *operand = constant;
                }
            }
            step.results.iter().for_each(|result| facts[result.index()] = evaluate(step, reps[result.index()]));
        }
        if let Some(taken) = outcome(&blocks[index].exit, &facts) {
            let target: BlockId = blocks[index].successors[taken];
            blocks[index].end(Instruction::new(Op::Jump, []), [target]);
            has_removed = true;
        }
        for (parameter, argument) in function.passed(index) {
            let (old, new) = (facts[parameter.index()], fact_of(argument, &facts));
            facts[parameter.index()] = if old == Fact::Unset || old == new { new } else { Fact::Unknown };
        }
        function.blocks[index].successors.iter().for_each(|next| is_reached[*next] = true);
    }
    if has_removed {
        reorder(function);
        super::redundant_parameters::run(function);
    }
}

fn fact_of(atom: Atom, facts: &[Fact]) -> Fact {
    match atom {
        Atom::Reg(reg) => facts[reg.index()],
        Atom::Word(_) | Atom::Int64(_) | Atom::Float(_) => Fact::Constant(atom),
        _ => Fact::Unknown,
    }
}

fn evaluate(step: &Instruction, result: Rep) -> Fact {
    use {Atom::*, Operator::*};
    Fact::Constant(match (step.op, step.operands.as_slice()) {
        (Op::Allocate(_), _) => return Fact::Object,
        (Op::Convert, &[Word(x)]) if result.is_uniform() => Word(x),
        (Op::Convert, &[Word(x)]) if result == Rep::Int64 => Int64(x >> 1),
        (Op::Convert, &[Int64(x)]) if let (true, Some(word)) = (result.is_uniform(), x.checked_mul(2)) => Word(word),
        (Op::Operator(Int64FromInt32), &[Word(x)]) => Int64(x >> INT32_SHIFT),
        (Op::Operator(Int64ToInt32), &[Int64(x)]) => Word(x << INT32_SHIFT),
        (Op::Operator(Int64ToFloat64), &[Int64(x)]) => Float((x as f64).to_bits()),
        (Op::Operator(WordAdd), &[Word(x), Word(y)]) => Word(x.wrapping_add(y)),
        (Op::Operator(WordSubtract), &[Word(x), Word(y)]) => Word(x.wrapping_sub(y)),
        (Op::Operator(Int64Add), &[Int64(x), Int64(y)]) => Int64(x.wrapping_add(y)),
        (Op::Operator(Int64Subtract), &[Int64(x), Int64(y)]) => Int64(x.wrapping_sub(y)),
        (Op::Operator(Int64Multiply), &[Int64(x), Int64(y)]) => Int64(x.wrapping_mul(y)),
        _ => return Fact::Unknown,
    })
}

/// The index of the successor that a test always takes.
fn outcome(exit: &Instruction, facts: &[Fact]) -> Option<usize> {
    use {Atom::*, Operator::*};
    let Op::If(test) = exit.op else { return None };
    let holds = match (test, exit.operands.as_slice()) {
        (_, &[Word(x), Word(y)] | &[Int64(x), Int64(y)]) => match test {
            IntEqual | WordEqual | Int64Equal => x == y,
            IntLess | WordLess | Int64Less => x < y,
            IntLessEqual | WordLessEqual | Int64LessEqual => x <= y,
            _ => return None,
        },
        (WordIsImmediate, &[Word(_)]) => true,
        (WordIsImmediate, &[object]) | (WordEqual, &[object, Word(_)]) if fact_of(object, facts) == Fact::Object => {
            false
        }
        _ => return None,
    };
    Some(usize::from(!holds))
}
