//! Runs each program of tests/programs and examples, and compares with the files beside it.
//!
//! | File | Holds |
//! |---|---|
//! | `NAME.out` | standard output |
//! | `NAME.err` | standard error, without a backtrace; the program must then exit with 1 |
//! | `NAME.trace` | the backtrace of optimized code |
//! | `NAME.warnings` | what `tancho check` prints. An example has none |
//! | `NAME.types` | what `tancho types` prints |
//! | `NAME.why` | what `tancho why` prints for each line `// why: NAME [EFFECT]` of the program |
//! | `NAME.log` | standard error of a program that ends well |
//! | `NAME.in` | standard input |
//!
//! A program with no `.out`, `.err`, `.warnings`, `.types` or `.why` is a module that others import. With `BLESS=1`, existing files are rewritten.
//! Each ```` ```koka ```` block of the docs that a ```` ```output ```` block follows is a test too.

mod common;

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

use common::{Project, command, files, finish, root, split_backtrace, start};
use libtest_mimic::{Arguments, Failed, Trial};

/// The ways to run a program, which must all agree.
const MODES: [&[&str]; 5] =
    [&["run", "--verify"], &["run", "--verify", "-O0"], BUILD, &["run", "--stress-collector"], &["run", "--interpret"]];
const BUILD: &[&str] = &["build", "-o", "program"];
/// A program that has this line takes millions of steps. Unless `THOROUGH` is set, it runs only in the fast modes.
/// `THOROUGH=compiled` leaves out the interpreter.
const LONG_RUNNING: &str = "// Long-running.";
/// So do the programs outside these folders.
const CORE_FOLDERS: [&str; 3] = ["papers", "semantics", "language"];
/// Their programs call C or have backtraces. They need all modes but the interpreter, which can do neither.
const COMPILED_FOLDERS: [&str; 2] = ["foreign", "backtraces"];
const FAST_MODES: usize = 2;
const COMPILED_MODES: usize = 4;
/// The interpreter's frames are large and each resumption copies them, so it cannot finish a program that says this.
const TOO_BIG_TO_INTERPRET: &str = "Too big for the interpreter.";

fn compare(path: &Path, actual: &str, how: &[&str]) -> Result<(), Failed> {
    let expected = read_to_string(path).unwrap_or_default();
    if expected != actual && path.exists() && std::env::var_os("BLESS").is_some() {
        return Ok(std::fs::write(path, actual)?);
    }
    let same = expected.lines().zip(actual.lines()).take_while(|(a, b)| a == b).count();
    let rest = |text: &str| text.lines().skip(same).take(12).collect::<Vec<&str>>().join("\n");
    let difference = format!(
        "{} differs from line {} with {how:?}\nexpected:\n{}\nfound:\n{}",
        path.display(),
        same + 1,
        rest(&expected),
        rest(actual)
    );
    if expected == actual { Ok(()) } else { Err(difference.into()) }
}

fn modes_for(text: &str, folder: &Path) -> &'static [&'static [&'static str]] {
    let is_long = text.contains(LONG_RUNNING) || !CORE_FOLDERS.iter().any(|name| folder.ends_with(name));
    let thorough = std::env::var("THOROUGH").ok();
    if COMPILED_FOLDERS.iter().any(|name| folder.ends_with(name)) || thorough.as_deref() == Some("compiled") {
        &MODES[..COMPILED_MODES]
    } else if is_long && thorough.is_none() {
        &MODES[..FAST_MODES]
    } else if text.contains(TOO_BIG_TO_INTERPRET) {
        &MODES[..COMPILED_MODES]
    } else {
        &MODES
    }
}

fn check_program(path: &Path) -> Result<(), Failed> {
    let text = read_to_string(path)?;
    let (beside, folder) = (|extension: &str| path.with_extension(extension), path.parent().unwrap());
    let invoke = |arguments: &[&str]| {
        let scratch = Project::new();
        let input = read_to_string(beside("in")).unwrap_or_default();
        let mut outcome = finish(command(scratch.path()).args(arguments).arg(path), &input);
        if arguments == BUILD && outcome.status == Some(0) {
            // It lies apart, since a program may list its folder.
            outcome = finish(&mut start(&scratch.path().join("program"), Project::new().path()), &input);
        }
        outcome.stderr = outcome.stderr.replace(&format!("{}/", folder.display()), "");
        outcome
    };
    if beside("types").exists() {
        compare(&beside("types"), &invoke(&["types"]).stdout, &["types"])?;
    }
    if beside("warnings").exists() || folder.ends_with("examples") {
        let checked = invoke(&["check"]);
        compare(&beside("warnings"), &checked.stderr, &["check"])?;
        checked.success();
    }
    if beside("why").exists() {
        let answers = text.lines().filter_map(|line| line.strip_prefix("// why: ")).map(|question| {
            let answer =
                finish(command(folder).arg("why").arg(path.file_name().unwrap()).args(question.split(' ')), "");
            format!("--- {question}\n{}", answer.success())
        });
        compare(&beside("why"), &answers.collect::<String>(), &["why"])?;
    }
    for mode in modes_for(&text, folder).iter().filter(|_| beside("out").exists() || beside("err").exists()) {
        let outcome = invoke(mode);
        let (message, backtrace) = split_backtrace(&outcome.stderr);
        compare(&beside(if beside("log").exists() { "log" } else { "err" }), message, mode)?;
        if beside("trace").exists() && [MODES[0], BUILD].contains(mode) {
            compare(&beside("trace"), backtrace, mode)?;
        }
        compare(&beside("out"), &outcome.stdout, mode)?;
        if outcome.status != Some(beside("err").exists().into()) {
            return Err(format!("the exit status is {:?} with {mode:?}", outcome.status).into());
        }
    }
    Ok(())
}

fn name_of(path: &Path) -> String {
    path.strip_prefix(root()).unwrap().display().to_string()
}

fn documented_programs(page: PathBuf) -> Vec<Trial> {
    let text = read_to_string(&page).unwrap();
    let blocks: Vec<&str> = text.split("```").skip(1).step_by(2).collect();
    let pairs = blocks.windows(2).filter_map(|pair| {
        Some((pair[0].strip_prefix("koka\n")?.to_owned(), pair[1].strip_prefix("output\n")?.to_owned()))
    });
    let trials = pairs.enumerate().map(|(index, (source, expected))| {
        Trial::test(format!("{} example {}", name_of(&page), index + 1), move || {
            let outcome = Project::of(source).tancho(["run", "--verify", "main.kk"]);
            let shown = outcome.stdout + &outcome.stderr;
            if shown == expected { Ok(()) } else { Err(format!("expected:\n{expected}found:\n{shown}").into()) }
        })
    });
    trials.collect()
}

fn main() {
    let programs = ["tests/programs", "examples"].into_iter().flat_map(|folder| files(&root().join(folder), "kk"));
    let programs = programs.filter(|path| {
        ["out", "err", "warnings", "types", "why"].iter().any(|extension| path.with_extension(extension).exists())
    });
    let trials = programs.map(|path| Trial::test(name_of(&path), move || check_program(&path)));
    let pages = files(&root().join("docs"), "md").into_iter().chain([root().join("README.md")]);
    libtest_mimic::run(&Arguments::from_args(), trials.chain(pages.flat_map(documented_programs)).collect()).exit();
}
