//! Decides where the collector may run.
//!
//! Each allocation needs room in the nursery. Between two calls, one check covers all the allocations of a block:
//!
//! ```text
//! v1 = allocate 0(v0); v2 = allocate 1(v0, v1)   =>   reserve 5; v1 = allocate 0(v0); v2 = allocate 1(v0, v1)
//! ```
//!
//! Primitives and the slow paths of arithmetic allocate without collecting, so that they need no roots. A poll must then
//! follow before the function ends or a round of a loop starts. After a primitive that may allocate any amount, it must
//! also come before the next call:
//!
//! ```text
//! v1 = int/add(v0, 1); return(v1)   =>   v1 = int/add(v0, 1); poll; return(v1)
//! ```
//!
//! A check is safe anywhere but between a `reserve` and the allocations that it covers, where there is room that holds no
//! object yet.

use tancho_runtime::abi::LARGEST_INLINE_ALLOCATION;
use tancho_runtime::primitives::Allocation;
use tancho_runtime::value::WORD;

use crate::{Function, Instruction, Op};

/// The most fields of an object that generated code makes.
pub const MOST_FIELDS: usize = LARGEST_INLINE_ALLOCATION / WORD - 1;

pub(super) fn run(function: &mut Function) {
    // For each block, the most that the runtime may have allocated since the last check.
    let mut at_start = vec![Allocation::Nothing; function.blocks.len()];
    let is_header = function.loop_headers();
    for index in 0..function.blocks.len() {
        let instructions = std::mem::take(&mut function.blocks[index].instructions);
        let mut checked =
            Checked { code: Vec::with_capacity(instructions.len() + 1), unchecked: at_start[index], open: None };
        instructions.into_iter().for_each(|instruction| checked.add(function, instruction));
        let block = &mut function.blocks[index];
        let must_poll = block.exit.op.leaves_function() || block.successors.iter().any(|next| is_header[*next]);
        if must_poll && checked.unchecked != Allocation::Nothing {
            checked.reserve(0);
        }
        block.successors.iter().for_each(|next| at_start[*next] = at_start[*next].max(checked.unchecked));
        block.instructions = checked.code;
    }
}

/// The instructions of a block so far, with their checks.
struct Checked {
    code: Vec<Instruction>,
    unchecked: Allocation,
    /// The place of the check that later allocations may share.
    open: Option<usize>,
}

impl Checked {
    fn reserve(&mut self, words: usize) {
        (self.unchecked, self.open) = (Allocation::Nothing, (words > 0).then_some(self.code.len()));
        self.code.push(Instruction::new(Op::Reserve(words), []));
    }

    fn add(&mut self, function: &Function, instruction: Instruction) {
        let op = instruction.op;
        match (op, self.open.map(|place| &mut self.code[place].op)) {
            (Op::Allocate(_), Some(Op::Reserve(words))) if *words + instruction.operands.len() <= MOST_FIELDS => {
                *words += 1 + instruction.operands.len()
            }
            (Op::Allocate(_), _) => self.reserve(1 + instruction.operands.len()),
            (Op::Reserve(words), _) => return self.reserve(words),
            (Op::Call | Op::Enter, _) if self.unchecked == Allocation::Any => self.reserve(0),
            _ if op.is_call() => self.open = None,
            _ => {}
        }
        self.unchecked = self.unchecked.max(function.allocation(&instruction));
        self.code.push(instruction);
        if op.needs_poll_at_once() {
            self.reserve(0);
        }
    }
}

pub(super) fn objects_fit(function: &Function) -> bool {
    function.steps().all(|step| !matches!(step.op, Op::Allocate(_)) || step.operands.len() <= MOST_FIELDS)
}
