//! The program's surroundings: arguments, environment, clock, standard input and child processes.

use std::env;
use std::ffi::OsString;
use std::io::{self, Read};
use std::os::fd::AsRawFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Instant;

use super::properties::SYSTEM;
use super::{Primitive, primitive};
use crate::current::Part;
use crate::io::input::{self, Patience};
use crate::io::output;
use crate::io::qutf8::{from_os, to_os};
use crate::platform::system::Clock;
use crate::platform::{Blocking, Child};

/// A result, or the error number and the message that `std/os/failure` raises.
pub(super) type Outcome<T> = Result<T, (isize, String)>;

pub(crate) struct Surroundings {
    /// The program's name and its arguments.
    pub arguments: Vec<OsString>,
    /// Whether `trace` prints.
    pub(super) is_tracing: bool,
    /// When the program first read the clock.
    clock_start: Option<Instant>,
    unique_numbers: usize,
}

impl Default for Surroundings {
    fn default() -> Surroundings {
        Surroundings { arguments: Vec::new(), is_tracing: true, clock_start: None, unique_numbers: 0 }
    }
}

impl Surroundings {
    pub(super) fn next_unique(&mut self) -> usize {
        self.unique_numbers += 1;
        self.unique_numbers - 1
    }
}

pub(super) fn primitives() -> Vec<Primitive> {
    vec![
        primitive("system/arguments", SYSTEM, || {
            Surroundings::with(|surroundings| surroundings.arguments.iter().map(from_os).collect::<Vec<String>>())
        }),
        primitive("system/variables", SYSTEM, || -> Vec<(String, String)> {
            env::vars_os().map(|(name, value)| (from_os(name), from_os(value))).collect()
        }),
        primitive("system/variable", SYSTEM, |name: &str| env::var_os(to_os(name)).map(from_os)),
        primitive("system/os-name", SYSTEM, || env::consts::OS),
        primitive("system/architecture", SYSTEM, || match env::consts::ARCH {
            "x86_64" => "x64",
            "aarch64" => "arm64",
            other => other,
        }),
        primitive("system/compiler-version", SYSTEM, || env!("CARGO_PKG_VERSION")),
        primitive("system/processor-count", SYSTEM, crate::platform::cores),
        primitive("system/is-little-endian", SYSTEM, || cfg!(target_endian = "little")),
        primitive("system/word-bits", SYSTEM, || usize::BITS as usize),
        primitive("system/home-directory", SYSTEM, || env::home_dir().map(from_os)),
        primitive("system/temporary-directory", SYSTEM, || from_os(env::temp_dir())),
        primitive("system/clock", SYSTEM, || {
            let start = Surroundings::with(|surroundings| *surroundings.clock_start.get_or_insert_with(Instant::now));
            start.elapsed().as_nanos() as usize
        }),
        primitive("system/clock-resolution", SYSTEM, || Clock::Monotonic.resolution()),
        primitive("system/read-line", SYSTEM, || explain(read_line(), || "read from stdin".to_owned())),
        primitive("system/run", SYSTEM, |command: &str| explain(run(command), || format!("run {command:?}"))),
        primitive("system/run-and-read", SYSTEM, |command: &str| {
            explain(run_and_read(command), || format!("run {command:?}"))
        }),
    ]
}

/// `attempt` completes the words "unable to".
pub(super) fn explain<T>(result: io::Result<T>, attempt: impl FnOnce() -> String) -> Outcome<T> {
    result.map_err(|error| {
        let number = error.raw_os_error().unwrap_or(libc::EINVAL);
        let cause = error.to_string();
        let cause = cause.trim_end_matches(&format!(" (os error {number})"));
        (number as isize, format!("unable to {}: {cause}", attempt()))
    })
}

fn read_line() -> io::Result<String> {
    input::read_line(Patience::Wait)?.ok_or_else(|| io::Error::other("end of input"))
}

fn shell(command: &str) -> Command {
    output::flush();
    let mut shell = Command::new("/bin/sh");
    shell.arg("-c").arg(to_os(command));
    shell
}

/// As in the shell, a signal gives 128 more than its number.
pub(super) fn exit_code(status: ExitStatus) -> isize {
    status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0)) as isize
}

fn run(command: &str) -> io::Result<isize> {
    Child::of(&shell(command).spawn()?).wait_unless_stopping().map(exit_code)
}

fn run_and_read(command: &str) -> io::Result<String> {
    let (mut spawned, mut output) = (shell(command).stdout(Stdio::piped()).spawn()?, Vec::new());
    let read = spawned.stdout.take().map(|pipe| Blocking(pipe.as_raw_fd()).read_to_end(&mut output));
    Child::of(&spawned).wait_unless_stopping()?;
    read.transpose()?;
    String::from_utf8(output).map_err(|_| io::Error::other("its output is not valid UTF-8"))
}
