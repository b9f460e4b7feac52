//! Tests on random programs. `cargo test` runs a short seeded sample of each; a longer run is
//!
//!     cargo test --release --test random -- agreement|backtraces|risky|closing|formatting|fuzz FIRST_SEED COUNT

mod agreement;
mod backtraces;
mod child;
mod choices;
mod closing;
#[path = "../common/mod.rs"]
mod common;
mod compiler;
mod formatting;
mod fuzz;
mod generator;
mod risky;

use std::ops::Range;
use std::process::ExitCode;

const STACK: usize = 1 << 30;

type Test = fn(Range<u64>) -> Result<String, String>;
const TESTS: [(&str, Test, u64); 6] = [
    ("agreement", agreement::run, 300),
    ("backtraces", backtraces::run, 100),
    ("risky", risky::run, 60),
    ("closing", closing::run, 1000),
    ("formatting", formatting::run, 300),
    ("fuzz", fuzz::run, 3000),
];

fn run() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let number = |index: usize| arguments.get(index).and_then(|text| text.parse::<u64>().ok());
    let filter = arguments.first().filter(|first| !first.starts_with('-'));
    for (name, test, sample) in TESTS.into_iter().filter(|(name, ..)| filter.is_none_or(|filter| name.contains(filter)))
    {
        let first = number(1).unwrap_or(0);
        match test(first..first + number(2).unwrap_or(sample)) {
            Ok(summary) => println!("test {name} ... ok: {summary}"),
            Err(failure) => {
                println!("test {name} ... FAILED\n{failure}");
                return ExitCode::FAILURE;
            }
        }
    }
    ExitCode::SUCCESS
}

fn main() -> ExitCode {
    // SAFETY: there is no other thread yet.
    unsafe { std::env::set_var("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR")) };
    std::thread::Builder::new().stack_size(STACK).spawn(run).unwrap().join().unwrap()
}
