//! Running `tancho` as a user does.
#![allow(dead_code, reason = "each test binary uses a part")]

use std::env;
use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn failure(self) -> String {
        assert_eq!(self.status, Some(1), "{}{}", self.stdout, self.stderr);
        self.stderr
    }
}

/// What a failed program wrote before its backtrace, and the backtrace. Tail calls make that depend on the optimizer.
pub fn split_backtrace(stderr: &str) -> (&str, &str) {
    let start = ["\n  at ", "\n  under the handler "].iter().filter_map(|line| stderr.find(line)).min();
    stderr.split_at(start.map_or(stderr.len(), |newline| newline + 1))
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn command(folder: &Path) -> Command {
    start(env::var_os("TANCHO_UNDER_TEST").unwrap_or(env!("CARGO_BIN_EXE_tancho").into()).as_ref(), folder)
}

/// A command for Tancho, or for an executable that it has built. To test a build for another processor,
/// `TANCHO_UNDER_TEST` names that, and `TANCHO_EMULATOR` a command that runs its arguments.
pub fn start(program: &Path, folder: &Path) -> Command {
    let emulator = env::var_os("TANCHO_EMULATOR");
    let mut command = Command::new(emulator.as_deref().unwrap_or(program.as_ref()));
    command.args(emulator.map(|_| program)).env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
    command.current_dir(folder).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn finish(command: &mut Command, input: &str) -> Outcome {
    let mut child = command.spawn().unwrap();
    // A program may end without reading its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Outcome { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

/// A temporary folder of source files.
pub struct Project(TempDir);

impl Project {
    pub fn new() -> Project {
        Project(TempDir::new().unwrap())
    }

    /// A project whose one file is `main.kk`.
    pub fn of(source: impl AsRef<[u8]>) -> Project {
        Project::new().with("main.kk", source)
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Project {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn tancho(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Outcome {
        finish(command(self.path()).args(arguments), "")
    }

    pub fn run(&self) -> Outcome {
        self.tancho(["run", "main.kk"])
    }
}

/// The files under a folder that have this extension, in order.
pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut entries: Vec<PathBuf> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    let found = entries.into_iter().flat_map(|path| if path.is_dir() { files(&path, extension) } else { vec![path] });
    found.filter(|path| path.extension().is_some_and(|own| own == extension)).collect()
}
