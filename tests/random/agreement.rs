//! The reference interpreter, `-O0` and the optimized code must print the same for each generated program.

use std::ops::Range;
use std::time::{Duration, Instant};

use tancho_codegen::Options;
use tancho_core::Program;
use tancho_runtime::process::Settings;

use crate::child::observe;
use crate::choices::Choices;
use crate::compiler::{Compiler, translate};
use crate::generator::{self, C_IMPORTS};

/// Resumptions can multiply without end. A program that the interpreter does not finish in this time is left out.
const INTERPRETER_TIME: Duration = Duration::from_millis(50);
const COMPILED_TIME: Duration = Duration::from_secs(5);
const SHRINKING_TIME: Duration = Duration::from_secs(30);
/// What `models.kk` prints when a library function fails its test.
const MODEL_FAULT: &str = "the library differs from its model";
/// The one failure that a generated program may end with.
const LATE_FINALIZER: &str = "error: a finalizer was resumed after";
/// One program in this many runs with the collector in stress mode.
const STRESSED: u64 = 4;

/// Gives whether the program was compared. The interpreter runs `reference`, which is the same but for its C, for at
/// most `time`.
pub fn compare(reference: &Program, program: &Program, stress: bool, time: Duration) -> Result<bool, String> {
    let settings = Settings { arguments: Vec::new(), max_stack: 64 << 20, max_heap: 1 << 30, stress };
    let Some(expected) = observe(time, || tancho_interpret::run(reference, &settings)) else {
        return Ok(false);
    };
    if expected.contains(MODEL_FAULT) || !(expected.ends_with("status 0") || expected.contains(LATE_FINALIZER)) {
        return Err(format!("the interpreter gives\n{expected}"));
    }
    for optimize in [false, true] {
        let options =
            Options { optimize, verify: cfg!(debug_assertions), stress, processor: tancho_codegen::Processor::This };
        let found = observe(COMPILED_TIME, || {
            program
                .foreign
                .iter()
                .for_each(|foreign| _ = tancho_project::c::load(foreign, &Default::default()).unwrap());
            let translated = translate(program.clone(), optimize);
            tancho_codegen::generate(&translated, options).unwrap().load().unwrap().run(&settings)
        });
        if found.as_ref() != Some(&expected) {
            let found = found.unwrap_or_else(|| "no end".to_owned());
            return Err(format!(
                "the interpreter gives\n{expected}\nbut with optimize = {optimize} and stress = {stress}\n{found}"
            ));
        }
    }
    Ok(true)
}

/// The core that the interpreter runs, and that which is compiled if it differs.
fn infer(compiler: &mut Compiler, source: &str) -> Result<(Program, Option<Program>), String> {
    let (with_c, without_c) = C_IMPORTS;
    let compiled = source.contains(with_c).then(|| compiler.infer(source)).transpose()?;
    Ok((compiler.infer(&source.replace(with_c, without_c))?, compiled))
}

pub fn run(seeds: Range<u64>) -> Result<String, String> {
    let (mut compiler, mut compared) = (Compiler::new(), 0);
    for seed in seeds.clone() {
        if seed % 250 == 0 {
            // Its memory grows, and each fork with it.
            compiler = Compiler::new();
        }
        let described = |source: &str, problem: &str| format!("seed {seed}:\n{source}\n{problem}");
        let (mut choices, stress) = (Choices::seeded(seed), seed % STRESSED == 0);
        let source = generator::program(&mut choices);
        let program = infer(&mut compiler, &source).map_err(|problem| described(&source, &problem))?;
        let compare = |(reference, compiled): &(Program, Option<Program>)| {
            compare(reference, compiled.as_ref().unwrap_or(reference), stress, INTERPRETER_TIME)
        };
        match compare(&program) {
            Ok(was_compared) => compared += u64::from(was_compared),
            Err(problem) => {
                let (mut smallest, start) = (described(&source, &problem), Instant::now());
                choices.shrink(|choices| {
                    let source = generator::program(choices);
                    let program =
                        (start.elapsed() < SHRINKING_TIME).then(|| infer(&mut compiler, &source).ok()).flatten();
                    let problem = program.and_then(|program| compare(&program).err());
                    problem.inspect(|problem| smallest = described(&source, problem)).is_some()
                });
                return Err(smallest);
            }
        }
    }
    let total = seeds.end - seeds.start;
    let summary = format!("{compared} programs agree three ways; {} ran too long to compare", total - compared);
    if compared * 10 >= total * 9 { Ok(summary) } else { Err(summary) }
}
