//! The number and the representations of each instruction's operands and results.

use tancho_common::OperatorKind;
use tancho_common::Rep::{self, Immediate, Value};

use super::{Verdict, fault, require};
use crate::{Atom, Block, Function, Instruction, MOST_BASE_ARGUMENTS, Op, Operator, Program, Reg, rep_of_class};

pub(super) fn check(program: &Program, function: &Function) -> Verdict {
    for (id, block) in function.blocks.iter().enumerate() {
        for (index, step) in block.steps().enumerate() {
            require(has_valid_atoms(program, step), id, index, "an operand is out of place, or names nothing")?;
            let Some((operands, results)) = signature(program, function, block, step) else {
                return fault(id, index, "the instruction is not well formed");
            };
            let fit = |(atom, wanted): (&Atom, &Rep)| function.rep(*atom).fits(*wanted);
            if step.operands.len() != operands.len() || !step.operands.iter().zip(&operands).all(fit) {
                return fault(id, index, &format!("the operands must be {operands:?}"));
            }
            // A field's type may show that it is immediate.
            let is_narrowed = |reg: &Reg| matches!(step.op, Op::Load) && function.rep(*reg) == Immediate;
            let fit = |(reg, given): (&Reg, &Rep)| given.fits(function.rep(*reg)) || is_narrowed(reg);
            if step.results.len() != results.len() || !step.results.iter().zip(&results).all(fit) {
                return fault(id, index, &format!("the results must be {results:?}"));
            }
        }
    }
    Ok(())
}

fn has_valid_atoms(program: &Program, step: &Instruction) -> bool {
    step.operands.iter().all(|atom| match atom {
        Atom::Word(word) => word & 1 == 0,
        Atom::Constant(index) => *index < program.constants.len(),
        Atom::Itself => matches!(step.op, Op::Allocate(_)),
        Atom::Frame => matches!(step.op, Op::Suspend),
        _ => true,
    })
}

/// The representations of the operands, and those of the results.
type Signature = (Vec<Rep>, Vec<Rep>);

/// `None` if no operands or results could make it right.
fn signature(program: &Program, function: &Function, block: &Block, step: &Instruction) -> Option<Signature> {
    use Operator::*;
    let count = step.operands.len();
    let plain = |operands: &[Rep], results: &[Rep]| Some((operands.to_vec(), results.to_vec()));
    match step.op {
        Op::Copy | Op::Convert => {
            let (from, to) = (function.rep(*step.operands.first()?), function.rep(*step.results.first()?));
            plain(&[from], &[to]).filter(|_| from.is_uniform() || to == Value)
        }
        Op::Operator(Int64FromInt | Int64ToInt) => None,
        Op::Operator(operator) => match operator.kind() {
            OperatorKind::Unbounded => plain(&[Value; 2], &[Value]),
            OperatorKind::Unary(operand, result) => plain(&[operand], &[result]),
            OperatorKind::Binary(operand, result) => plain(&[operand; 2], &[result]),
            _ => None,
        },
        Op::If(operator) => match operator.kind() {
            OperatorKind::Test(operand) => plain(&vec![operand; count.max(1)], &[]),
            OperatorKind::Comparison(operand) => plain(&[operand; 2], &[]),
            _ => None,
        },
        Op::SmallDivision(IntDivide | IntModulo) | Op::Checked(IntAdd | IntSubtract | IntMultiply) => {
            plain(&[Immediate; 2], &[Immediate])
        }
        Op::SmallDivision(_) | Op::Checked(_) => None,
        Op::Load => plain(&[Value; 2], &[Value]),
        Op::Store => plain(&[Value; 3], &[]),
        Op::Tag | Op::Size => plain(&[Value], &[Immediate]),
        Op::Allocate(_) => plain(&vec![Value; count], &[Value]),
        Op::LoadGlobal(index) => plain(&[], &[Value]).filter(|_| index < program.globals),
        Op::StoreGlobal(index) => plain(&[Value], &[]).filter(|_| index < program.globals),
        Op::Count(_) => plain(&[], &[]),
        Op::Keep | Op::NoteStack | Op::Save(_) => plain(&[Value], &[]),
        Op::Restore(_) => plain(&[], &[Value]),
        Op::Base | Op::FramePointer => plain(&[], &[Immediate]),
        Op::Runtime(primitive) => Some((
            primitive.parameters.iter().copied().map(rep_of_class).collect(),
            vec![rep_of_class(primitive.result)],
        )),
        Op::Foreign(call) => {
            let operands =
                call.is_wrapped.then_some(Value).into_iter().chain(call.parameters.iter().map(|each| each.rep()));
            Some((operands.collect(), vec![call.result.rep()]))
        }
        Op::Reserve(_) => plain(&vec![Value; count], &vec![Value; count]).filter(|_| count <= step.roots.len()),
        Op::Unreachable => plain(&[], &[]),
        Op::Jump => Some((
            function.blocks[block.successors[0]].parameters.iter().map(|reg| function.rep(*reg)).collect(),
            Vec::new(),
        )),
        Op::IfIndex => plain(&[Value, Immediate], &[]),
        Op::Switch => plain(&vec![Value; count], &[])
            .filter(|_| count > 1 && step.operands[1..].iter().all(|case| matches!(case, Atom::Word(_)))),
        Op::Return => plain(&function.results, &[]),
        Op::Call | Op::Enter | Op::Suspend | Op::TailCall | Op::TailEnter | Op::Unwind => call(program, function, step),
    }
}

fn call(program: &Program, function: &Function, step: &Instruction) -> Option<Signature> {
    // The operands that come before the arguments.
    let leading = if let Op::Unwind = step.op { 2 } else { 1 };
    let (parameters, results): Signature = match *step.operands.get(leading - 1)? {
        Atom::Code(id) if let Some(callee) = &program.functions[id.0] => {
            (callee.parameters().iter().map(|reg| callee.rep(*reg)).collect(), callee.results.clone())
        }
        _ => (vec![Value; step.operands.len() - leading], vec![Value]),
    };
    let is_above_base = matches!(step.op, Op::Enter | Op::TailEnter | Op::Unwind);
    let fits_base = parameters.len() + leading - 1 <= MOST_BASE_ARGUMENTS
        && parameters.iter().chain(&results).all(|rep| rep.is_uniform());
    // Only the types of the core show whether a uniform result is immediate.
    let same = |(given, own): (&Rep, &Rep)| given == own || (given.is_uniform() && own.is_uniform());
    let returns_for_caller = results.len() == function.results.len() && results.iter().zip(&function.results).all(same);
    let results = match step.op {
        _ if is_above_base && !fits_base => return None,
        Op::TailCall | Op::TailEnter | Op::Suspend if !returns_for_caller => return None,
        Op::Call | Op::Enter => results,
        Op::Suspend => vec![Value; step.results.len()],
        _ => Vec::new(),
    };
    Some(([vec![Immediate; leading], parameters].concat(), results))
}
