//! Times each program under benches/ that has its output beside it, and prints a table.
//!
//! Our time is that of the whole process, compilation included. If `koka` is on PATH, each program is also compiled
//! with `koka -O3`, and the executable alone is timed, in turn with ours. An argument selects programs by name.

#[path = "../tests/common/mod.rs"]
mod common;

use std::fmt::Write;
use std::hint::black_box;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use common::{Project, files, root};

const ROUNDS: usize = 3;
const EDITS: usize = 5;

#[derive(Clone, Copy)]
struct Measure {
    seconds: f64,
    mebibytes: f64,
}

impl Measure {
    const WORST: Measure = Measure { seconds: f64::INFINITY, mebibytes: 0.0 };

    fn or_faster(self, other: Measure) -> Measure {
        if other.seconds < self.seconds { other } else { self }
    }
}

#[expect(clippy::zombie_processes, reason = "wait4 reaps the child, and also gives its peak memory")]
fn measure(command: &mut Command, expected: &str) -> Measure {
    let start = Instant::now();
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::inherit()).spawn().unwrap();
    let (mut output, mut status) = (String::new(), 0);
    child.stdout.take().unwrap().read_to_string(&mut output).unwrap();
    // SAFETY: the child is ours, and all zeros are a valid `rusage`.
    let usage = unsafe {
        let mut usage = std::mem::zeroed();
        libc::wait4(child.id() as i32, &mut status, 0, &mut usage);
        usage
    };
    let seconds = start.elapsed().as_secs_f64();
    assert!(status == 0 && output.contains(expected), "{command:?} gave a wrong result:\n{output}");
    Measure { seconds, mebibytes: usage.ru_maxrss as f64 / 1024.0 }
}

fn tancho(program: &Path) -> Command {
    let mut command = common::command(root());
    command.arg("run").arg(program);
    command
}

/// Koka's code needs more than the usual stack.
fn with_largest_stack(executable: &Path) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", "ulimit -s $(ulimit -Hs); exec $0"]).arg(executable);
    command
}

/// `None` if there is no Koka, or if it lacks a library that the program needs.
fn compile_with_koka(program: &Path, scratch: &Path) -> Option<PathBuf> {
    let executable = scratch.join("program");
    std::fs::copy(program, scratch.join("main.kk")).unwrap();
    std::fs::remove_file(&executable).ok();
    Command::new("koka").current_dir(scratch).args(["-O3", "-o", "program", "main.kk"]).output().ok()?;
    std::fs::set_permissions(&executable, std::os::unix::fs::PermissionsExt::from_mode(0o755)).ok().map(|()| executable)
}

fn row(name: &str, ours: Measure, koka: Option<Measure>) {
    let theirs = koka.map_or(" | |".to_owned(), |koka| {
        format!("{:.3} | {:.0} | {:.2}", koka.seconds, koka.mebibytes, koka.seconds / ours.seconds)
    });
    println!("| {name} | {:.3} | {:.0} | {theirs} |", ours.seconds, ours.mebibytes);
}

fn program(name: &str, path: &Path, scratch: &Path) {
    let (expected, peer) =
        (std::fs::read_to_string(path.with_extension("out")).unwrap(), compile_with_koka(path, scratch));
    let (mut ours, mut koka) = (Measure::WORST, Measure::WORST);
    for _ in 0..ROUNDS {
        ours = ours.or_faster(measure(&mut tancho(path), &expected));
        koka = peer.iter().fold(koka, |best, peer| best.or_faster(measure(&mut with_largest_stack(peer), &expected)));
    }
    row(name, ours, peer.map(|_| koka));
}

/// The loop of papers/counter.kk, in Rust and without effects.
fn native_counter(name: &str, _: &Path) {
    #[inline(never)]
    fn work(i: i64) -> f64 {
        (i as f64).sqrt() as i64 as f64
    }
    let start = Instant::now();
    assert_eq!((1..=black_box(100_000_000)).rev().map(work).sum::<f64>(), 666_616_675_000.0);
    println!("| {name} | {:.3} | | | | |", start.elapsed().as_secs_f64());
}

/// From a change of the file to its output. Koka compiles without optimization, and its first run fills its cache.
fn edit(name: &str, scratch: &Path) {
    let (path, has_koka) = (scratch.join("edited.kk"), Command::new("koka").arg("--version").output().is_ok());
    let (mut ours, mut koka) = (Measure::WORST, Measure::WORST);
    for edit in 0..EDITS {
        let source = format!(
            "effect fun ask() : int\nfun main()\n  with fun ask() {edit}\n  println([ask(), 1].map(fn(n) n + 1))\n"
        );
        std::fs::write(&path, source).unwrap();
        let expected = format!("[{},2]\n", edit + 1);
        ours = ours.or_faster(measure(&mut tancho(&path), &expected));
        if has_koka {
            koka = koka.or_faster(measure(
                Command::new("koka").current_dir(scratch).args(["-v0", "-e", "edited.kk"]),
                &expected,
            ));
        }
    }
    row(name, ours, has_koka.then_some(koka));
}

/// Small effectful functions of nine lines, each of which calls the one before.
fn chain(name: &str, scratch: &Path, length: usize) {
    let mut source =
        "effect ctl pick() : bool\neffect fun ask() : int\neffect fun note(x : int) : ()\nfun f0(x : int) x\n"
            .to_owned();
    for index in 1..=length {
        let body = "  val y = x + ask()\n  note(1)\n  val z = match list(y, y + 1)\n    Cons(a, Cons(b, _)) -> (a + b) % 1000\n    _ -> 0\n  if z == 1000 && pick() then 0";
        writeln!(source, "\nfun f{index}(x : int)\n{body}\n  else f{}(z) + 1", index - 1).unwrap();
    }
    let handlers =
        "  with ctl pick() { resume(True); resume(False) }\n  with fun ask() 3\n  with fun note(x) notes := notes + x";
    writeln!(source, "fun main()\n  var notes := 0\n{handlers}\n  f{length}(1).ignore\n  println(notes)").unwrap();
    let path = scratch.join("chain.kk");
    std::fs::write(&path, source).unwrap();
    row(
        name,
        (0..ROUNDS)
            .map(|_| measure(&mut tancho(&path), &format!("{length}\n")))
            .fold(Measure::WORST, Measure::or_faster),
        None,
    );
}

fn main() {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let (scratch, folder) = (Project::new(), root().join("benches"));
    println!("| Program | Tancho s | MiB | Koka s | MiB | Times as fast |\n|---|--:|--:|--:|--:|--:|");
    for path in files(&folder, "out").into_iter().map(|expected| expected.with_extension("kk")) {
        let name = path.strip_prefix(&folder).unwrap().with_extension("").display().to_string();
        if name.contains(&filter) {
            program(&name, &path, scratch.path());
        }
    }
    type Special = fn(&str, &Path);
    let specials: [(&str, Special); 4] = [
        ("papers/counter, native loop", native_counter),
        ("start/edit to output", edit),
        ("start/9,000 lines", |name, scratch| chain(name, scratch, 1000)),
        ("start/90,000 lines", |name, scratch| chain(name, scratch, 10_000)),
    ];
    specials.into_iter().filter(|(name, _)| name.contains(&filter)).for_each(|(name, run)| run(name, scratch.path()));
}
