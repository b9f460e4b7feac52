//! The verifier. It shares no code with the passes that it checks, other than the analyses of dominance and liveness.

mod heap;
mod representations;
mod roots;
mod structure;

use crate::text::Printer;
use crate::{BlockId, Function, Program};

/// How far the passes have taken a program. Each stage keeps the rules of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// The blocks are in order, each definition dominates its uses, and representations agree.
    Translated,
    /// No `suspend` is left.
    Split,
    /// Each allocation has room, and each path has the polls that it needs.
    Checked,
    /// Each safepoint has the right roots.
    Rooted,
}

struct Fault {
    block: BlockId,
    /// The index of an instruction, or else their number, for the exit.
    step: usize,
    problem: String,
}

type Verdict = Result<(), Fault>;

fn fault(block: BlockId, step: usize, problem: &str) -> Verdict {
    Err(Fault { block, step, problem: problem.to_owned() })
}

fn require(holds: bool, block: BlockId, step: usize, problem: &str) -> Verdict {
    if holds { Ok(()) } else { fault(block, step, problem) }
}

/// The first line of an error names the fault and its instruction. The text of the function follows.
pub fn verify(program: &Program, stage: Stage) -> Result<(), String> {
    program.functions.iter().flatten().try_for_each(|function| {
        check(program, function, stage).map_err(|Fault { block, step, problem }| {
            let mut printer = Printer::new(program);
            let (whole, own) = (printer.function(function), &function.blocks[block]);
            let line = match own.instructions.get(step) {
                Some(instruction) => printer.instruction(instruction, &[]),
                None => printer.instruction(&own.exit, &own.successors),
            };
            format!("{problem}, at `{line}` in b{block}\n{whole}")
        })
    })
}

fn check(program: &Program, function: &Function, stage: Stage) -> Verdict {
    structure::check(function, stage)?;
    representations::check(program, function)?;
    if stage >= Stage::Checked {
        heap::check(function)?;
    }
    if stage >= Stage::Rooted {
        roots::check(function)?;
    }
    Ok(())
}
