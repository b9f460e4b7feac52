//! Programs that may be unsound: each must be refused, or else run soundly and end.
//!
//! Each has a *control*, made by the same choices, that lacks only the dangerous step. The control must be accepted. So no
//! program passes by a mistake in its text, and the checks refuse no more than they need to.

mod loops;
mod shallow;
mod state;

use std::ops::Range;
use std::time::Duration;

use crate::agreement::compare;
use crate::choices::Choices;
use crate::compiler::Compiler;

/// A program that ends needs far less processor time than this.
const ENDLESS: Duration = Duration::from_secs(1);

/// Makes a program, or its control.
type Family = fn(&mut Choices, bool) -> String;

/// Hidden state has the most forms.
const FAMILIES: [Family; 6] =
    [state::program, state::program, state::program, shallow::program, loops::knot, loops::default];

fn pick<'a>(choices: &mut Choices, options: &[&'a str]) -> &'a str {
    options[choices.below(options.len())]
}

pub fn run(seeds: Range<u64>) -> Result<String, String> {
    let (mut compiler, mut refused) = (Compiler::new(), 0);
    for seed in seeds.clone() {
        if seed % 250 == 0 {
            compiler = Compiler::new();
        }
        for is_control in [true, false] {
            let mut choices = Choices::seeded(seed);
            let source = FAMILIES[choices.below(FAMILIES.len())](&mut choices, is_control);
            let problem = match compiler.infer(&source).map(|program| compare(&program, &program, false, ENDLESS)) {
                Ok(Ok(true)) => continue,
                Ok(Ok(false)) => "it is accepted, but does not end".to_owned(),
                Ok(Err(problem)) => format!("it is accepted, but {problem}"),
                Err(reason) if is_control => format!("it is sound, but refused: {reason}"),
                Err(_) => {
                    refused += 1;
                    continue;
                }
            };
            return Err(format!("seed {seed}:\n{source}\n{problem}"));
        }
    }
    let total = seeds.end - seeds.start;
    Ok(format!("{refused} programs are refused; the other {} and all {total} controls run soundly", total - refused))
}
