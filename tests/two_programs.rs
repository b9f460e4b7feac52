//! Two programs run at once in one process, each with a state of its own.

#[path = "random/compiler.rs"]
mod compiler;

use std::path::Path;

use tancho_codegen::Options;
use tancho_runtime::heap::{self, Statistics};
use tancho_runtime::process::Settings;

/// It keeps a list on a deep stack and under a handler, and waits halfway until the other program has got as far.
const PROGRAM: &str = r#"
import std/os/env
import std/os/file
import std/os/dir
import std/os/path

effect ctl meet() : ()

fun climb(n : int, xs : list<int>) : <meet,div> int
  if n == 0 then { meet(); xs.sum } else list(1, 200).sum - 20100 + climb(n - 1, Cons(n, xs))

fun main()
  match get-args()
    [own, other, size] ->
      with ctl meet()
        write-text-file(own.path, "")
        while { !other.path.is-file } { () }
        resume(())
      val first = unique()
      val total = climb(size.parse-int.default(0), [])
      write-text-file(own.path, total.show ++ " " ++ (unique() - first).show)
    _ -> ()
"#;

fn run(own: &Path, other: &Path, size: usize) -> Statistics {
    let program = compiler::translate(compiler::Compiler::new().infer(PROGRAM).unwrap(), true);
    let arguments = vec!["two".into(), own.into(), other.into(), size.to_string().into()];
    let settings = Settings { arguments, max_stack: 64 << 20, max_heap: 1 << 30, stress: false };
    let options = Options { optimize: true, verify: true, stress: false, processor: tancho_codegen::Processor::This };
    tancho_codegen::generate(&program, options).unwrap().load().unwrap().run(&settings);
    heap::statistics()
}

#[test]
fn two_programs_do_not_disturb_each_other() {
    let folder = tempfile::TempDir::new().unwrap();
    let (first, second) = (folder.path().join("first"), folder.path().join("second"));
    let [small, large] = std::thread::scope(|scope| {
        let threads = [(&first, &second, 10_000), (&second, &first, 40_000)].map(|(own, other, size)| {
            std::thread::Builder::new()
                .stack_size(256 << 20)
                .spawn_scoped(scope, move || run(own, other, size))
                .unwrap()
        });
        threads.map(|thread| thread.join().unwrap())
    });
    assert_eq!(std::fs::read_to_string(&first).unwrap(), "50005000 1");
    assert_eq!(std::fs::read_to_string(&second).unwrap(), "800020000 1");
    assert!(small.minor_collections > 0 && large.minor_collections > 0, "{small:?} {large:?}");
    assert!(large.allocated_bytes > small.allocated_bytes, "{small:?} {large:?}");
    assert_eq!(heap::statistics().allocated_bytes, 0);
}
