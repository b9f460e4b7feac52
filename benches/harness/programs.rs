//! The programs to time, and the commands that run each.

use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::common::{self, files, root};

pub struct Program {
    /// Its group, a slash, and its own name.
    pub name: String,
    pub path: PathBuf,
    pub arguments: Vec<String>,
    pub expected: String,
}

/// Those under benches/ that have their output beside them.
pub fn own() -> Vec<Program> {
    let folder = root().join("benches");
    let program = |output: PathBuf| Program {
        name: output.strip_prefix(&folder).unwrap().with_extension("").display().to_string(),
        path: output.with_extension("kk"),
        arguments: Vec::new(),
        expected: std::fs::read_to_string(output).unwrap(),
    };
    files(&folder, "out").into_iter().map(program).collect()
}

/// Those of a file of JSON lines.
pub fn listed(suite: &Path) -> Vec<Program> {
    let text = |value: &Value| {
        value.as_str().unwrap_or_else(|| panic!("{}: {value} is no string", suite.display())).to_owned()
    };
    let program = |line: &str| {
        let entry: Value = serde_json::from_str(line).unwrap();
        Program {
            name: text(&entry["name"]),
            path: suite.with_file_name(text(&entry["path"])),
            arguments: entry["arguments"].as_array().into_iter().flatten().map(text).collect(),
            expected: text(&entry["stdout"]),
        }
    };
    std::fs::read_to_string(suite).unwrap().lines().map(program).collect()
}

pub fn tancho(path: &Path) -> Command {
    let mut command = common::command(root());
    command.arg("run").arg(path).arg("--");
    command
}

/// What Tancho is compared with.
#[derive(Clone)]
pub enum Peer {
    /// It has a name, and a folder of executables that are named as the programs are.
    Ready(String, PathBuf),
    /// The `koka` on PATH.
    Koka,
    /// The files of benches/by-hand.
    C,
    /// Tancho on one core, for the programs that have tasks.
    OneCore,
}

impl Peer {
    pub fn name(&self) -> &str {
        match self {
            Peer::Ready(name, _) => name,
            Peer::Koka => "Koka",
            Peer::C => "C",
            Peer::OneCore => "One core",
        }
    }

    /// `None` if it lacks the program, or cannot compile it.
    pub fn command(&self, program: &Program, scratch: &Path) -> Option<Command> {
        let built = scratch.join(format!("{}-{}", self.name(), program.name.replace('/', "-")));
        let executable = match self {
            Peer::Ready(_, folder) => folder.join(&program.name),
            Peer::Koka => {
                has_koka().then_some(())?;
                std::fs::copy(&program.path, scratch.join("main.kk")).unwrap();
                Command::new("koka").current_dir(scratch).args(["-O3", "main.kk", "-o"]).arg(&built).output().ok()?;
                std::fs::set_permissions(&built, std::os::unix::fs::PermissionsExt::from_mode(0o755)).ok()?;
                built
            }
            Peer::C => {
                let source = root().join("benches/by-hand").join(program.name.rsplit('/').next()?).with_extension("c");
                source.exists().then_some(())?;
                assert!(
                    Command::new("cc")
                        .arg("-O2")
                        .arg(source)
                        .args(["-lm", "-o"])
                        .arg(&built)
                        .status()
                        .unwrap()
                        .success()
                );
                built
            }
            Peer::OneCore => {
                let (mut pinned, ours) = (Command::new("taskset"), tancho(&program.path));
                pinned.args(["-c", "0"]).arg(ours.get_program()).args(ours.get_args());
                return program.name.starts_with("tasks/").then_some(pinned);
            }
        };
        executable.exists().then(|| with_largest_stack(Command::new(&executable)))
    }
}

/// Koka's code needs more than the usual stack.
fn with_largest_stack(mut command: Command) -> Command {
    let raise = || {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the first call fills the local, and the second only reads one.
        unsafe {
            libc::getrlimit(libc::RLIMIT_STACK, &mut limit);
            libc::setrlimit(libc::RLIMIT_STACK, &libc::rlimit { rlim_cur: limit.rlim_max, ..limit });
        }
        Ok(())
    };
    // SAFETY: it makes only system calls, which a forked child may.
    unsafe { command.pre_exec(raise) };
    command
}

/// Whether there is a `koka` on PATH that is not a link to Tancho.
pub fn has_koka() -> bool {
    let version = Command::new("koka").arg("--version").output();
    version.is_ok_and(|version| !String::from_utf8_lossy(&version.stdout).contains("Tancho"))
}
