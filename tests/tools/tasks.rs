//! The workers that run the tasks of `std/os/task` on other cores.

use std::io::{BufRead, BufReader, Write};
use std::process::Child;
use std::time::{Duration, Instant};

use crate::common::{Project, command};

/// Starts a program that makes a task, says so, and awaits the task after a line of input.
fn start(project: &Project) -> Child {
    let mut child = command(project.path()).args(["run", "--stats", "main.kk"]).spawn().unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    child
}

fn project(work: &str) -> Project {
    Project::of(format!(
        "import std/os/task\nimport std/os/readline\nimport std/core/unsafe\n\
         fun spin() : div int\n  spin()\n\
         fun main()\n  val promise = task {{ {work} }}\n  println(\"made\")\n  readline().ignore\n  println(promise.await)\n"
    ))
}

fn has_other_cores() -> bool {
    tancho_runtime::platform::cores() > 1
}

/// The fields of `/proc/ID/stat` after the name: the state, the parent, and so on.
fn status_of(process: &str) -> Vec<String> {
    let line = std::fs::read_to_string(format!("/proc/{process}/stat")).unwrap_or_default();
    line.rsplit(')').next().unwrap().split_whitespace().map(str::to_owned).collect()
}

fn workers_of(parent: &Child) -> Vec<String> {
    let processes = std::fs::read_dir("/proc").unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    processes.filter(|process| status_of(process).get(1) == Some(&parent.id().to_string())).collect()
}

fn wait_for_end(processes: &[String]) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while processes.iter().any(|process| status_of(process).first().is_some_and(|state| state != "Z")) {
        assert!(Instant::now() < deadline, "a worker goes on");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// What the program prints for a task that a worker has had time for, and whether the program ran that task itself.
fn outcome(work: &str) -> (String, bool) {
    let project = project(&format!("{work}; list(1, 1000000).map(fn(n) n * 2).sum"));
    let mut child = start(&project);
    wait_for_end(&workers_of(&child));
    child.stdin.take().unwrap().write_all(b"\n").unwrap();
    let output = child.wait_with_output().unwrap();
    let statistics = String::from_utf8(output.stderr).unwrap();
    let allocated = statistics.lines().find_map(|line| line.strip_prefix("bytes allocated")).expect(&statistics);
    (String::from_utf8(output.stdout).unwrap(), allocated.trim().parse::<usize>().unwrap() > 1_000_000)
}

#[test]
fn a_worker_runs_a_task_while_the_program_goes_on() {
    assert_eq!(outcome("()"), ("1000001000000\n".to_owned(), !has_other_cores()));
}

#[test]
fn a_task_that_prints_is_left_to_the_program() {
    assert_eq!(outcome("unsafe-total { println(\"once\") }"), ("once\n1000001000000\n".to_owned(), true));
}

#[test]
fn a_worker_ends_with_its_program() {
    let project = project("spin()");
    let mut child = start(&project);
    let workers = workers_of(&child);
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(workers.len(), usize::from(has_other_cores()));
    wait_for_end(&workers);
}
