//! Standard streams whose other end goes away, or that are non-blocking.

use std::io::{BufRead, BufReader, PipeWriter, Read, Write, pipe};
use std::os::fd::AsRawFd;
use std::process::Child;
use std::time::Duration;

use crate::common::{Project, command, split_backtrace};

fn without_reader() -> PipeWriter {
    pipe().unwrap().1
}

fn make_non_blocking(end: &impl AsRawFd) {
    // SAFETY: the descriptor is open.
    assert_eq!(unsafe { libc::fcntl(end.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) }, 0);
}

/// Returns when the child has ended, or one of its threads waits in `poll`.
fn await_poll(child: &mut Child) {
    let (threads, polling) = (format!("/proc/{}/task", child.id()), format!("{} ", libc::SYS_poll));
    // Where the system does not tell, the child has had ample time in the end.
    for _ in 0..500 {
        let threads = std::fs::read_dir(&threads).into_iter().flatten().flatten();
        let mut calls = threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("syscall")).ok());
        if calls.any(|call| call.starts_with(&polling)) || child.try_wait().unwrap().is_some() {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let project = Project::of("fun main() while({ True }) { println(\"again\") }");
    for mode in ["-O1", "--interpret"] {
        let mut child = command(project.path()).args(["run", mode, "main.kk"]).spawn().unwrap();
        let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((first.as_str(), output.status.code(), output.stderr.as_slice()), ("again", Some(0), &b""[..]));
    }
}

#[test]
fn a_closed_pipe_loses_nothing_that_was_written_to_files() {
    let project = Project::of(
        "import std/os/stream\nfun main()\n  with log <- writing(\"log\".path)\n  with new <- replacing(\"data\".path)\n  \
         log.write(\"kept\")\n  new.write(\"half\")\n  while({ True }) { println(\"again\") }",
    )
    .with("data", "old");
    let status = command(project.path()).arg("main.kk").stdout(without_reader()).status().unwrap();
    let contents = ["log", "data"].map(|name| std::fs::read_to_string(project.path().join(name)).unwrap());
    assert_eq!((status.code(), contents), (Some(0), ["kept", "old"].map(str::to_owned)));
    assert_eq!(std::fs::read_dir(project.path()).unwrap().count(), 3);
}

#[test]
fn a_closed_pipe_hides_no_failure() {
    let cases = [
        ("throw(\"lost\")", "uncaught exception: lost\n"),
        ("trace(\"note\"); throw(\"lost\")", "note\nuncaught exception: lost\n"),
        ("read-text-file(\"main.kk\".path); throw(\"lost\")", "uncaught exception: lost\n"),
        ("deep(0).println", "error: stack overflow\n"),
    ];
    for (ending, message) in cases {
        let project = Project::of(format!(
            "import std/os/file\nimport std/os/path\nfun deep(n : int) : div int\n  1 + deep(n + 1)\n\
             fun main() : io () {{ println(\"unread\"); {ending} }}"
        ));
        let mut command = command(project.path());
        let output = command.args(["run", "--max-stack", "8M", "main.kk"]).stdout(without_reader()).output().unwrap();
        assert_eq!(
            (output.status.code(), split_backtrace(str::from_utf8(&output.stderr).unwrap()).0),
            (Some(1), message)
        );
    }
}

#[test]
fn a_closed_pipe_ends_a_program_that_flushes_between_its_prints() {
    let project = Project::of("fun main() while({ True }) { println(\"again\"); trace(\"round\") }");
    let output = command(project.path()).arg("main.kk").stdout(without_reader()).output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &b"round\n"[..]));
}

#[test]
fn a_closed_standard_error_changes_no_status() {
    let project = Project::of("fun main() trace(\"unread\")");
    let output = command(project.path()).args(["run", "--stats", "main.kk"]).stderr(without_reader()).output().unwrap();
    assert_eq!(output.status.code(), Some(0));
}

#[test]
fn a_full_non_blocking_pipe_is_waited_for() {
    let project = Project::of("fun main() println(\"x\".repeat(100000))")
        .with("trace.kk", "fun main() trace(\"x\".repeat(100000))")
        .with("wrong.kk", "fun main() absent()");
    for arguments in [["run", "main.kk"], ["run", "trace.kk"], ["types", "main.kk"], ["check", "wrong.kk"]] {
        let (expected, (mut reader, mut writer)) = (project.tancho(arguments), pipe().unwrap());
        make_non_blocking(&writer);
        while writer.write(&[0; 4096]).is_ok() {}
        let mut child =
            command(project.path()).args(arguments).stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        await_poll(&mut child);
        let mut written = String::new();
        reader.read_to_string(&mut written).unwrap();
        assert_eq!(child.wait().unwrap().code(), expected.status, "{arguments:?}");
        assert!(written.trim_start_matches('\0') == expected.stdout + &expected.stderr, "{arguments:?}");
    }
}

#[test]
fn an_empty_non_blocking_input_is_waited_for() {
    let project = Project::of("import std/os/readline\nfun main() println(readline())");
    let (reader, mut writer) = pipe().unwrap();
    make_non_blocking(&reader);
    let mut child = command(project.path()).arg("main.kk").stdin(reader).spawn().unwrap();
    await_poll(&mut child);
    writer.write_all(b"late\n").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"late\n");
}
