//! The passes over flow, and their order.

mod cold_blocks;
mod constant_folding;
mod dead_code;
mod heap_checks;
mod heap_frames;
mod jump_threading;
mod merge_blocks;
mod packs;
mod recursion_polls;
mod redundant_parameters;
mod roots;
mod sinking;
mod small_integers;

pub use heap_checks::MOST_FIELDS;

use crate::parallel::share_out;
use crate::{Function, Program, Stage, verify};

pub struct Pass {
    pub name: &'static str,
    run: Run,
    /// The rules that its result keeps.
    pub stage: Stage,
}

enum Run {
    Always(fn(&mut Function)),
    /// Only in an optimized program.
    Optimizing(fn(&mut Function)),
    OnProgram(fn(&mut Program)),
}

#[rustfmt::skip]
pub const PASSES: &[Pass] = {
    use {Run::*, Stage::*};
    const fn pass(name: &'static str, run: Run, stage: Stage) -> Pass { Pass { name, run, stage } }
    &[
        // Clean up first, so that less is saved in heap frames.
        pass("jump-threading",       Always(jump_threading::run),       Translated),
        pass("redundant-parameters", Always(redundant_parameters::run), Translated),
        pass("constant-folding",     Optimizing(constant_folding::run), Translated),
        pass("dead-code",            Always(dead_code::run),            Translated),
        pass("merge-blocks",         Always(merge_blocks::run),         Translated),
        // This bounds what is live at once, which keeps the passes below linear in time and in code.
        pass("packs",                Always(packs::run),                Translated),
        pass("heap-frames",          OnProgram(heap_frames::run),       Split),
        pass("sinking",              Optimizing(sinking::run),          Split),
        pass("cold-blocks",          Always(cold_blocks::run),          Split),
        pass("small-integers",       Optimizing(small_integers::run),   Split),
        // From here on, no pass may add or move an allocation.
        pass("recursion-polls",      OnProgram(recursion_polls::run),   Split),
        pass("heap-checks",          Always(heap_checks::run),          Checked),
        pass("roots",                Always(roots::run),                Rooted),
    ]
};

const BLOCKS_PER_THREAD: usize = 500;

impl Pass {
    pub fn run(&self, program: &mut Program) {
        run_group(&[self], program);
    }

    fn on_function(&self) -> Option<fn(&mut Function)> {
        if let Run::Always(run) | Run::Optimizing(run) = self.run { Some(run) } else { None }
    }
}

/// Runs one pass over the program, or any number over functions.
fn run_group(group: &[&Pass], program: &mut Program) {
    if let Run::OnProgram(run) = group[0].run {
        return run(program);
    }
    share_out(program.functions.iter_mut().flatten().collect(), BLOCKS_PER_THREAD, |functions| {
        for function in functions {
            group.iter().filter_map(|pass| pass.on_function()).for_each(|run| run(function));
        }
    });
}

#[derive(Debug)]
pub enum Failure {
    /// The function of this name makes an object of more than [`MOST_FIELDS`] fields.
    TooLarge(String),
    /// What the verifier found.
    Invalid(String),
}

/// Takes a program from the translation to what the code generator needs.
pub fn run_all(program: &mut Program, optimizes: bool, verifies: bool) -> Result<(), Failure> {
    let check = |program: &Program, after: &str, stage: Stage| match verifies {
        true => verify(program, stage).map_err(|problem| Failure::Invalid(format!("after {after}, {problem}"))),
        false => Ok(()),
    };
    check(program, "the translation", Stage::Translated)?;
    let passes: Vec<&Pass> =
        PASSES.iter().filter(|pass| optimizes || !matches!(pass.run, Run::Optimizing(_))).collect();
    // A function goes through as many passes as it can while it is in the cache.
    for group in passes.chunk_by(|a, b| !verifies && a.on_function().is_some() && b.on_function().is_some()) {
        run_group(group, program);
        check(program, group[0].name, group[0].stage)?;
    }
    let too_large = program.functions.iter().flatten().find(|function| !heap_checks::objects_fit(function));
    too_large.map_or(Ok(()), |function| Err(Failure::TooLarge(function.name.clone())))
}
