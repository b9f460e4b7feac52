//! Ctrl-C and SIGTERM.

use std::os::unix::process::CommandExt;

use crate::common::{Project, command};
use crate::dialogue::Dialogue;

const IMPORTS: &str = "import std/async\nimport std/os/child\nimport std/os/file\nimport std/os/process\n\
                       import std/os/stream\nimport std/os/task\n";
const HELPERS: &str = "
effect ctl tick() : ()
noinline fun spin(n : int) : div int
  if n < 0 then n else spin((n + 1) % 1000)
noinline fun churn(xs : list<int>) : div ()
  churn(list(0, 1000).map(fn(x) x + xs.length))
fun ready() : console ()
  eprintln(\"ready\")
";

/// Gives the program once it has called `ready`.
fn started(project: &Project, options: &[&str], ignored: Option<i32>) -> Dialogue {
    let mut command = command(project.path());
    command.arg("run").args(options).arg("main.kk");
    // SAFETY: the child only makes these system calls. A shell ignores Ctrl-C in what it runs in the background.
    unsafe {
        command.pre_exec(move || {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            ignored.inspect(|signal| _ = libc::signal(*signal, libc::SIG_IGN));
            Ok(())
        })
    };
    let mut dialogue = Dialogue::piped(command);
    dialogue.expect("ready\n");
    dialogue
}

fn program(main: &str) -> Project {
    Project::of(format!("{IMPORTS}{HELPERS}fun main()\n{main}"))
}

#[test]
fn finalizers_run_wherever_the_program_is() {
    let waits = [
        "spin(0).println",
        "churn([])",
        "with ctl tick() { resume(()); resume(()) }\n  while { True } { tick() }",
        "stdin.read-line.println",
        "std/async/sleep(1000.seconds)",
        "run-child(\"sleep\", [\"1000\"]).status.println",
        "run-attached(\"sleep\", [\"1000\"]).println",
        "[task { spin(0) }, task { spin(1) }].map(fn(each) each.await).println",
    ];
    for (index, wait) in waits.into_iter().enumerate() {
        let project = program(&format!(
            "  var state := \"early\"\n  with finally {{ println(\"outer \" ++ state) }}\n  finally({{ print(\"\") }}, {{ () }})\n  \
             with final ctl throw-exn(_) println(\"caught\")\n  with finally {{ print(list(1, 3)) }}\n  state := \"late\"\n  ready()\n  {wait}"
        ));
        let signal = [libc::SIGINT, libc::SIGTERM][index % 2];
        for option in ["-O0", "-O1", "--stress-collector"] {
            let mut dialogue = started(&project, &[option], None);
            dialogue.signal(signal);
            assert_eq!(dialogue.end_by_signal(), (Some(signal), "[1,2,3]outer late\n".to_owned()), "{wait} {option}");
        }
    }
}

#[test]
fn a_signal_ends_the_wait_for_a_pipe() {
    let waits = [
        "run-system-read(\"exec sleep 1000\").ignore",
        "read-text-file(\"/dev/stdin\".path).ignore",
        "read-text-file(\"pipe\".path).ignore",
        "write-text-file(\"pipe\".path, \"text\")",
        "reading(\"pipe\".path, fn(_) ())",
        "appending(\"pipe\".path, fn(_) ())",
    ];
    for wait in waits {
        // The child says "ready" once the wait has begun.
        let project = program(&format!(
            "  with finally {{ println(\"closed\") }}\n  run-system(\"mkfifo pipe; (sleep 0.2; echo ready) &\")\n  {wait}"
        ));
        let mut dialogue = started(&project, &[], None);
        dialogue.signal(libc::SIGTERM);
        assert_eq!(dialogue.end_by_signal(), (Some(libc::SIGTERM), "closed\n".to_owned()), "{wait}");
    }
}

#[test]
fn the_tasks_of_a_group_are_cancelled() {
    let project = program(
        "  fun worker(name)\n    with finally { std/async/sleep(1.milli-seconds); println(name) }\n    std/async/sleep(1000.seconds)\n  \
         together([{ worker(\"a\") }, { worker(\"b\") }, { ready(); stdin.read-line.ignore }]).ignore",
    );
    let mut dialogue = started(&project, &[], None);
    dialogue.signal(libc::SIGTERM);
    assert_eq!(dialogue.end_by_signal(), (Some(libc::SIGTERM), "a\nb\n".to_owned()));
}

#[test]
fn pending_output_is_written_without_finalizers_too() {
    // A child tells that the text is in the buffer, since the program's own ways would flush that.
    let project = Project::of(format!(
        "{IMPORTS}{HELPERS}fun main()\n  run-system(\"(sleep 1; echo ready) &\")\n  print(\"pending\")\n  spin(0)"
    ));
    let mut dialogue = started(&project, &[], None);
    dialogue.signal(libc::SIGINT);
    assert_eq!(dialogue.end_by_signal(), (Some(libc::SIGINT), "pending".to_owned()));
}

#[test]
fn a_second_signal_ends_the_program_at_once() {
    let project = program(
        "  with finally { println(\"never\") }\n  with finally { ready(); spin(0).println }\n  ready()\n  spin(0)",
    );
    let mut dialogue = started(&project, &[], None);
    dialogue.signal(libc::SIGINT);
    dialogue.expect("ready\n");
    dialogue.signal(libc::SIGTERM);
    assert_eq!(dialogue.end_by_signal(), (Some(libc::SIGTERM), String::new()));
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let project = program("  with finally { println(\"done\") }\n  ready()\n  stdin.read-line.println");
    let mut dialogue = started(&project, &[], Some(libc::SIGINT));
    dialogue.signal(libc::SIGINT);
    assert_eq!(dialogue.send("on\n").end(), (Some(0), "Just(\"on\")\ndone\n".to_owned()));
}

#[test]
fn files_are_closed_and_a_replacement_is_abandoned() {
    let project = program(
        "  with log <- writing(\"log\".path)\n  with new <- replacing(\"data\".path)\n  log.write(\"kept\")\n  new.write(\"half\")\n  ready()\n  spin(0)",
    )
    .with("data", "old");
    let mut dialogue = started(&project, &[], None);
    dialogue.signal(libc::SIGTERM);
    dialogue.end();
    let contents = ["log", "data"].map(|name| std::fs::read_to_string(project.path().join(name)).unwrap());
    assert_eq!((contents, std::fs::read_dir(project.path()).unwrap().count()), (["kept", "old"].map(str::to_owned), 3));
}
