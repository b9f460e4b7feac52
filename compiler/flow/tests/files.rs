//! Runs each `.flow` file under `files/`. A file has a program, a line `=>`, and the text that is expected.
//!
//! | Folder | What is expected |
//! |---|---|
//! | That of a pass, by its name | The program after that pass. It must pass the verifier before and after. |
//! | `ssa` | The program after SSA construction |
//! | `text` | The program, printed; or the parser's error |
//! | `verifier` | The first line of the verifier's error |
//!
//! With `BLESS=1`, the expected text is rewritten.

use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::{Arguments, Failed, Trial};
use tancho_flow::passes::PASSES;
use tancho_flow::{Stage, construct_ssa, parse, verify};

const ARROW: &str = "\n=>\n";

fn outcome(folder: &str, text: &str) -> Result<String, String> {
    let mut program = match parse(text) {
        Err(error) if folder == "text" => return Ok(error + "\n"),
        parsed => parsed?,
    };
    match folder {
        "text" => {}
        "verifier" => {
            let error = verify(&program, Stage::Rooted).err().ok_or("the verifier found no fault")?;
            return Ok(error.split_inclusive('\n').take(1).collect());
        }
        "ssa" => {
            program.functions.iter_mut().flatten().for_each(construct_ssa);
            verify(&program, Stage::Translated)?;
        }
        _ => {
            let index = PASSES.iter().position(|pass| pass.name == folder).ok_or("no pass has the folder's name")?;
            verify(&program, PASSES[index.saturating_sub(1)].stage)?;
            PASSES[index].run(&mut program);
            verify(&program, PASSES[index].stage)?;
        }
    }
    let printed = program.to_string();
    assert_eq!(parse(&printed)?.to_string(), printed, "printed text reads back as itself");
    Ok(printed)
}

fn check(folder: &str, path: &Path) -> Result<(), Failed> {
    let text = fs::read_to_string(path)?;
    let (input, expected) = text.split_once(ARROW).ok_or("the file has no line `=>`")?;
    let found = outcome(folder, input)?;
    if std::env::var_os("BLESS").is_some() {
        return Ok(fs::write(path, [input, ARROW, &found].concat())?);
    }
    if found == expected { Ok(()) } else { Err(format!("expected:\n{expected}found:\n{found}").into()) }
}

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files");
    let mut trials = Vec::new();
    for folder in PASSES.iter().map(|pass| pass.name).chain(["ssa", "text", "verifier"]) {
        let entries = fs::read_dir(root.join(folder)).unwrap_or_else(|_| panic!("`{folder}` has no tests"));
        let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        trials.extend(paths.into_iter().map(|path| {
            Trial::test(format!("{folder}/{}", path.file_stem().unwrap().display()), move || check(folder, &path))
        }));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
