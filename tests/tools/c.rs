//! Finding, compiling and caching C, and its errors. What C can do is tested in tests/programs/foreign.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;

use crate::common::{Outcome, Project, command, finish};

const ANSWER: &str =
    "extern import\n  c file \"answer.c\"\nextern answer() : int\n  c \"kk_answer\"\nfun main() answer()\n";
const ANSWER_C: &str =
    "#include \"number.h\"\nkk_integer_t kk_answer(kk_context_t* ctx) { return kk_integer_from_int(NUMBER, ctx); }\n";

fn answer() -> Project {
    Project::of(ANSWER).with("answer.c", ANSWER_C).with("number.h", "#define NUMBER 1\n")
}

/// With a cache of its own, and a compiler that notes each use in the file `log`.
fn logged(project: &Project, arguments: &[&str]) -> Command {
    let compiler = project.path().join("logged-cc");
    if !compiler.exists() {
        fs::write(&compiler, "echo >> log\nexec cc \"$@\"\n").unwrap();
    }
    let mut command = command(project.path());
    command.args(arguments).env("CC", "sh logged-cc").env("XDG_CACHE_HOME", project.path().join("cache"));
    command
}

/// The output, and whether the compiler ran.
fn run_logged(project: &Project) -> (String, bool) {
    let output = finish(&mut logged(project, &["run", "main.kk"]), "").success();
    (output, fs::remove_file(project.path().join("log")).is_ok())
}

fn cached(project: &Project) -> Vec<PathBuf> {
    fs::read_dir(project.path().join("cache/tancho/c")).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn without_compiler(project: &Project, arguments: &[&str]) -> Outcome {
    finish(command(project.path()).args(arguments).env("PATH", "").env_remove("CC"), "")
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in:\n{text}"));
}

fn shell(project: &Project, script: &str) {
    assert!(Command::new("sh").args(["-ec", script]).current_dir(project.path()).status().unwrap().success());
}

#[test]
fn plain_calls_casts_and_elements_of_vectors_need_no_compiler() {
    let source = r##"import std/num/int32
extern import
  c file "unused.c"
extern pretend(f : () -> <ndet|e> a) : (() -> e a)
  inline "#1"
extern low(x : int32) : int8
  js inline "#1 & 255"
  c inline "(#1)"
extern code(x : char) : int32
  c inline "#1"
extern blank(n : ssize_t) : vector<a>
  c inline "kk_vector_alloc(#1, kk_box_null(), kk_context())"
extern put(v : vector<a>, i : ssize_t, x : a) : ()
  c "kk_vector_unsafe_assign"
extern get(^v : vector<a>, i : ssize_t) : a
  c "kk_vector_at_borrow"
extern size(^v : vector<a>) : ssize_t
  c "kk_vector_len_borrow"
extern unreached() : int
  c inline "no C at all"
fun casts()
  val v = blank(2.ssize_t)
  v.put(1.ssize_t, "x")
  println((pretend({ 1 })(), low(511.int32).int, code('a').int))
  println((v.get(1.ssize_t), v.size.int))
fun main() casts()
"##;
    let plain = "import casts\nextern magnitude(x : int) : int\n  c \"labs\"\nfun main()\n  casts()\n  magnitude(-3)\n";
    let project = Project::of(plain).with("casts.kk", source).with("unused.c", "no C either");
    let expected = "(1,-1,97)\n(\"x\",2)\n";
    assert_eq!(without_compiler(&project, &["run", "--verify", "main.kk"]).success(), format!("{expected}3\n"));
    assert_eq!(without_compiler(&project, &["run", "--interpret", "casts.kk"]).success(), expected);
    assert!(!project.tancho(["dump", "cps", "casts.kk"]).success().contains(" c \"casts/"));
    assert_has(&project.tancho(["dump", "cps", "main.kk"]).success(), &[" c \"main/magnitude\"("]);
}

#[test]
fn a_named_library_is_found_in_its_folder() {
    let source = "extern import\n  c { vcpkg = \"other\"; library = \"parity\"; library-dir = \"lib\" }\n\
        extern is-odd(x : int) : bool\n  c \"is_odd\"\nfun main() [is-odd(3), is-odd(256)].println\n";
    let project = Project::of(source).with("lib/parity.c", "_Bool is_odd(long x) { return x & 1; }");
    assert_has(&project.run().failure(), &["main.kk:3:8", "cannot find the C function `is_odd`", "libparity.so"]);
    shell(&project, "cd lib; cc -c -fPIC parity.c; ar rc libparity.a parity.o");
    assert_eq!(project.run().success(), "[True,False]\n");
    shell(&project, "cd lib; cc -shared parity.o -o libparity.so.3");
    assert_eq!(without_compiler(&project, &["run", "main.kk"]).success(), "[True,False]\n");
}

#[test]
fn each_module_has_its_own_c_and_sees_the_headers_of_its_imports() {
    let lower = "module deep/lower\npub value struct pair(a : int32, b : int32)\nextern import\n  c file \"c/lower\"\n\
        extern import\n  c header-end-file \"c/end.h\"\n  c { include-dir = \"c/include\" }\n";
    let main = "import std/num/int32\nimport deep/lower\nextern import\n  c header-file \"own.h\"\n  js file \"none.js\"\n\
        extern total(p : pair) : int32\n  c inline \"sum(#1) + private() + lower() + FAR\"\n\
        fun main() total(Pair(1.int32, 2.int32)).int\n";
    let project = Project::of(main)
        .with("own.h", "#include \"deep_lower.h\"\nstatic int private(void) { return 10; }")
        .with("math.h", "#error hidden")
        .with("deep/lower.kk", lower)
        .with("deep/c/lower.h", "#include <fnmatch.h>\nint lower(void);")
        .with("deep/c/lower.c", "static int private(void) { return 100; }\nint lower(void) { return private(); }")
        .with("deep/c/end.h", "static inline int sum(kk_deep_lower__pair p) { return p.a + p.b; }")
        .with("deep/c/include/fnmatch.h", "#define FAR 1000");
    assert_eq!(project.run().success(), "1113\n");
}

#[test]
fn odd_paths_stay_text() {
    let folder = "a \"b\" ??/ \\ $c #d,é";
    let file = |name: &str| format!("{folder}/{name}");
    let project = Project::new().with(&file("main.kk"), ANSWER).with(&file("answer.c"), ANSWER_C);
    for number in ["1", "2"] {
        fs::write(project.path().join(file("number.h")), format!("#define NUMBER {number}")).unwrap();
        assert_eq!(project.tancho(["run", &file("main.kk")]).success().trim(), number);
    }
}

#[test]
fn the_cache_follows_the_content_of_c_and_not_that_of_koka() {
    let project = answer();
    assert_eq!(run_logged(&project), ("1\n".to_owned(), true));
    assert_eq!(run_logged(&project), ("1\n".to_owned(), false));
    let project = project.with("main.kk", ANSWER.replace("main() answer()", "main() answer() + 4"));
    let project = project.with("number.h", "#define NUMBER 1\n");
    assert_eq!(run_logged(&project), ("5\n".to_owned(), false));
    let project = project.with("number.h", "#define NUMBER 2\n");
    assert_eq!(run_logged(&project), ("6\n".to_owned(), true));
    let project = project.with("answer.c", ANSWER_C.replace("(NUMBER", "(-NUMBER"));
    assert_eq!(run_logged(&project), ("2\n".to_owned(), true));
}

#[test]
fn a_damaged_unusable_or_contended_cache_does_no_harm() {
    let project = answer();
    let runs: Vec<_> = (0..3).map(|_| logged(&project, &["run", "main.kk"]).spawn().unwrap()).collect();
    runs.into_iter().for_each(|run| assert_eq!(run.wait_with_output().unwrap().stdout, b"1\n"));
    fs::remove_file(project.path().join("log")).unwrap();
    let [file] = cached(&project).try_into().unwrap();
    let whole = fs::read(&file).unwrap();
    fs::write(&file, &whole[..whole.len() / 2]).unwrap();
    assert_eq!(run_logged(&project), ("1\n".to_owned(), true));
    let folder = file.parent().unwrap();
    fs::set_permissions(folder, fs::Permissions::from_mode(0o500)).unwrap();
    assert_eq!(run_logged(&project), ("1\n".to_owned(), false));
    fs::set_permissions(folder, fs::Permissions::from_mode(0o700)).unwrap();
    // Unlike a permission, this also stops the superuser.
    fs::remove_dir_all(folder).unwrap();
    fs::write(folder, "").unwrap();
    assert_eq!(run_logged(&project), ("1\n".to_owned(), true));
}

#[test]
fn only_the_commands_that_run_a_program_compile_its_c() {
    let project = answer()
        .with("main.kk", format!("{ANSWER}fun test-it() assert(\"\", answer() == 1)\nfun bench-it() answer()\n"));
    let output = |arguments: &[&str]| finish(&mut logged(&project, arguments), "").success();
    for words in [&["check"][..], &["types"], &["explain"], &["dump", "asm"]] {
        output(&[words, &["main.kk"]].concat());
    }
    assert!(!project.path().join("log").exists());
    assert_has(&output(&["test", "main.kk"]), &["1 passed"]);
    assert_has(&output(&["bench", "--time", "0.01", "main.kk"]), &["bench-it"]);
    assert_has(
        &project.tancho(["run", "--interpret", "main.kk"]).failure(),
        &["main.kk:3:8", "the interpreter cannot"],
    );
}

#[test]
fn c_keeps_its_state_between_the_entries_of_a_repl() {
    let counter = "extern import\n  c include-inline \"static int count; static kk_function_t saved;\"\n\
        extern bump() : ndet ()\n  c inline \"count++\"\n\
        extern read() : ndet int\n  c inline \"kk_integer_from_int(count, _ctx)\"\n\
        extern save(f : () -> int) : ndet ()\n  c inline \"saved = #1\"\n\
        extern call() : ndet int\n  c inline \"kk_function_call(kk_integer_t, (kk_function_t, kk_context_t*), saved, (saved, _ctx), _ctx)\"\n";
    let input = "import counter\nbump()\nextern broken() : int\n  c inline \"?\"\nbroken()\nbump()\nval n = read()\nsave({ n * 21 })\ncall()\n";
    let project = Project::new().with("counter.kk", counter);
    let outcome = finish(command(project.path()).args(["repl", "--stress-collector"]), input);
    assert_has(&outcome.stdout, &["42"]);
    assert_has(&outcome.stderr, &["the C for `broken` does not compile", "<entry"]);
}

#[test]
fn errors_are_on_the_extern_at_fault() {
    let program = |code: &str| {
        format!(
            "extern import\n  c file \"own.c\"\nextern fine() : int32\n  c inline \"1\"\nextern it() : int32\n  {code}\nfun main() [fine(), it()].length\n"
        )
    };
    let cases: [(&str, &str, &[&str]); 7] = [
        (
            "c inline \"1 +\"",
            "",
            &["main.kk:5:8", "the C for `it` does not compile", "main.kk:6:", "expected expression"],
        ),
        ("c \"kk_it\"", "\nint kk_it(void* c) { return missing; }", &["main.kk:5:8", "own.c:2:", "missing"]),
        ("c \"kk_it\"", "int kk_it(void* c) { return kk_evv_get(c); }", &["main.kk:5:8", "`kk_evv_get` is neither"]),
        ("c \"kk_absent\"", "", &["main.kk:5:8", "does not link", "undefined", "`kk_absent` is neither"]),
        ("c inline \"(kk_evv_t)0\"", "", &["main.kk:5:8", "`kk_evv_t` is neither"]),
        ("js \"it\"", "", &["main.kk:5:8", "`it`, which has no code for C"]),
        ("prim \"int/add\"", "", &["main.kk:5:8", "no code for C"]),
    ];
    for (code, file, parts) in cases {
        assert_has(&Project::of(program(code)).with("own.c", file).run().failure(), parts);
    }
    assert_has(&Project::of(ANSWER).run().failure(), &["main.kk:2:10", "cannot read answer.c"]);
    let error = without_compiler(&answer(), &["run", "main.kk"]).failure();
    assert_has(&error, &["main.kk:3:8", "`answer` needs a C compiler", "cannot find `cc`"]);
    let absent = Project::of("extern it() : int\n  c \"absent\"\nfun main() it()\n");
    for outcome in [absent.run(), without_compiler(&absent, &["run", "main.kk"])] {
        assert_has(&outcome.failure(), &["main.kk:1:8", "cannot find the C function `absent`"]);
    }
}

#[test]
fn c_that_nothing_reaches_may_name_what_does_not_exist() {
    let project = answer().with("number.h", "#define NUMBER 1\nvoid unused(void) { kk_evv_get(); }\n");
    let project = project.with("top.kk", "import main\nimport broken\nfun main() answer()\n");
    let broken = "extern import\n  c file \"absent.c\"\n  c { library = \"absent\" }\n";
    assert_eq!(project.with("broken.kk", broken).tancho(["run", "top.kk"]).success(), "1\n");
}

#[test]
fn a_crash_in_c_is_not_a_fault_of_tancho_and_loses_no_output() {
    let cases = [
        ("c inline \"*(volatile int*)8 = 0\"", "error: C code touched invalid memory in a call of `crash`"),
        ("c inline \"assert(0)\"", "error: C code aborted in a call of `crash`"),
        ("c \"abort\"", "error: C code aborted in /"),
        ("c inline \"kk_fatal_error(EINVAL, \\\"no %d\\\\n\\\", 7)\"", "error: no 7\n"),
        ("c inline \"kk_vector_at_borrow(kk_vector_empty(), 0, _ctx)\"", "an element that a Koka value does not have"),
        (
            "c inline \"kk_string_t s = kk_string_alloc_from_utf8(\\\"\\\", _ctx); kk_string_drop(s, _ctx); kk_println(s, _ctx)\"",
            "after its last reference was dropped",
        ),
    ];
    for (code, message) in cases {
        let outcome =
            Project::of(format!("extern crash() : io ()\n  {code}\nfun main()\n  println(1)\n  crash()\n")).run();
        assert_eq!(outcome.stdout, "1\n");
        assert_has(&outcome.failure(), &[message]);
    }
}

#[test]
fn output_stays_in_order_however_c_writes_or_ends() {
    let source = "extern import\n  c include \"<unistd.h>\"\n\
        extern buffered() : io ()\n  c inline \"printf(\\\"b\\\")\"\n\
        extern direct() : io ()\n  c inline \"(void)!write(1, \\\"d\\\", 1)\"\n\
        extern quit() : io ()\n  c inline \"_exit(3)\"\n\
        fun main()\n  print(1)\n  direct()\n  buffered()\n  print(2)\n  buffered()\n  print(3)\n  quit()\n";
    let outcome = Project::of(source).run();
    assert_eq!((outcome.status, outcome.stdout.as_str()), (Some(3), "1db2b3"));
    let outcome = Project::of(source.replace("print(3)", "throw(\"no\")")).run();
    assert_eq!((outcome.status, outcome.stdout.as_str()), (Some(1), "1db2b"));
}

#[test]
fn no_continuation_is_captured_across_c() {
    let prelude = "effect ctl flip() : bool\neffect ctl inner() : ()\neffect fun relay() : bool\n\
        extern through(f : () -> e bool) : e bool\n  \
        c inline \"kk_function_call(bool, (kk_function_t, kk_context_t*), #1, (#1, _ctx), _ctx)\"\n\
        fun twice(f : () -> <inner|e> bool) : e bool\n  with ctl inner() resume(()) && resume(())\n  inner()\n  f()\n\
        fun main()\n  with ctl flip() { resume(True); resume(False) }\n  ";
    let bodies = [
        "println(through(flip))",
        "println(through { twice(flip) })",
        "with fun relay() twice(flip)\n  println(through(relay))",
    ];
    for (body, level) in bodies.into_iter().flat_map(|body| [(body, "-O0"), (body, "--verify")]) {
        let error = Project::of(format!("{prelude}{body}\n")).tancho(["run", level, "main.kk"]).failure();
        assert_has(&error, &["the operation `flip` cannot capture its continuation"]);
    }
    let beside = format!("{prelude}val truth = twice(flip)\n  println(through {{ twice {{ truth }} }})\n");
    assert_eq!(Project::of(beside).run().success().lines().next(), Some("True"));
}

#[test]
fn koka_is_called_only_from_its_own_thread() {
    let c = "#include <pthread.h>\nstatic void* start(void* f) {\n  kk_function_t own = *(kk_function_t*)f;\n  \
        kk_function_call(void, (kk_function_t, kk_context_t*), own, (own, NULL), NULL);\n  return NULL;\n}\n\
        static void elsewhere(kk_function_t f) { pthread_t t; pthread_create(&t, NULL, start, &f); pthread_join(t, NULL); }";
    let source = "extern import\n  c file \"own.c\"\nextern elsewhere(f : () -> ()) : io ()\n  c \"elsewhere\"\nfun main() elsewhere { () }\n";
    assert_has(&Project::of(source).with("own.c", c).run().failure(), &["on another thread"]);
}
