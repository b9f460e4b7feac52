//! The programs that time the compiler.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use crate::measure::{Measure, measure};
use crate::programs::{Program, has_koka, tancho};

const EDITS: usize = 10;

/// From a change of a small program to its output: the best for Tancho, and for the `koka` on PATH if there is one. Koka
/// compiles without optimization, and its first run fills its cache.
pub fn edit(scratch: &Path) -> (Measure, Option<Measure>) {
    let (path, has_koka) = (scratch.join("edited.kk"), has_koka());
    let edit = |edit: usize| {
        let source = format!(
            "effect fun ask() : int\nfun main()\n  with fun ask() {edit}\n  println([ask(), 1].map(fn(n) n + 1))\n"
        );
        std::fs::write(&path, source).unwrap();
        let expected = format!("[{},2]", edit + 1);
        let koka = || measure(Command::new("koka").current_dir(scratch).args(["-v0", "-e", "edited.kk"]), &expected);
        (measure(&mut tancho(&path), &expected), has_koka.then(koka))
    };
    let better = |a: (Measure, Option<Measure>), b: (Measure, Option<Measure>)| {
        (a.0.or_faster(b.0), a.1.zip(b.1).map(|(a, b)| a.or_faster(b)))
    };
    (0..EDITS).map(edit).reduce(better).expect("there is an edit")
}

/// Small effectful functions of nine lines, each of which calls the one before.
pub fn chain(scratch: &Path, length: usize) -> Program {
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
    let path = scratch.join(format!("chain{length}.kk"));
    std::fs::write(&path, source).unwrap();
    Program { name: format!("start/{}-lines", 9 * length), path, arguments: Vec::new(), expected: length.to_string() }
}
