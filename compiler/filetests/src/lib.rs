//! Runs tests of text in and text out. A test is a file with an input, a line `=>`, and the text that is expected.
//!
//! With `BLESS=1`, the expected text is rewritten.

use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::{Arguments, Failed, Trial};

const ARROW: &str = "\n=>\n";

/// From the name of a test's folder and the test's input to its output. An error fails the test.
pub type Subject = fn(&str, &str) -> Result<String, String>;

/// Runs each file in these folders of a package's `tests/files`, and ends the process.
pub fn run(package: &str, folders: impl IntoIterator<Item = &'static str>, subject: Subject) -> ! {
    let mut trials = Vec::new();
    for folder in folders {
        let entries = fs::read_dir(Path::new(package).join("tests/files").join(folder));
        let entries = entries.unwrap_or_else(|_| panic!("`{folder}` has no tests"));
        let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
        paths.sort();
        trials.extend(paths.into_iter().map(|path| {
            let name = format!("{folder}/{}", path.file_stem().unwrap_or_default().display());
            Trial::test(name, move || check(folder, &path, subject))
        }));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit()
}

fn check(folder: &str, path: &Path, subject: Subject) -> Result<(), Failed> {
    let text = fs::read_to_string(path)?;
    let (input, expected) = text.split_once(ARROW).ok_or("the file has no line `=>`")?;
    let found = subject(folder, input)?;
    if std::env::var_os("BLESS").is_some() {
        return Ok(fs::write(path, [input, ARROW, &found].concat())?);
    }
    if found == expected { Ok(()) } else { Err(format!("expected:\n{expected}found:\n{found}").into()) }
}
