//! `tancho repl`, reading from a pipe.

use std::io::{Read, Write};

use crate::common::{Outcome, Project, command, files, finish, root};
use crate::dialogue::Dialogue;

fn session(project: &Project, options: &[&str], input: &str) -> Outcome {
    finish(command(project.path()).args(["repl", "--verify"]).args(options), input)
}

/// The lines of output that do not just announce a definition.
fn results(stdout: &str) -> Vec<&str> {
    let announces = |line: &&str| line.split_once(": ").is_some_and(|(name, _)| name != "_" && !name.contains(' '));
    stdout.lines().filter(|line| !announces(line)).collect()
}

/// The values must survive collections, and the answers must not depend on the optimizer.
#[track_caller]
fn assert_results(input: &str, expected: &[&str]) {
    for options in [&["--stress-collector"][..], &["-O0"]] {
        assert_eq!(results(&session(&Project::new(), options, input).success()), expected, "{options:?}");
    }
}

fn dialogue(project: &Project) -> Dialogue {
    let mut command = command(project.path());
    command.arg("repl");
    Dialogue::piped(command)
}

#[test]
fn values_and_definitions_are_shown() {
    let input =
        "1 + 2\n()\n[]\n(1, \"a\")\nfn(x : int) x\nval none = []\nfun twice(f) { f(); f() }\nval (a, b) = (1.5, 'b')";
    let expected =
        "3\n[]\n(1,\"a\")\n_: (x : int) -> _e int\nnone: list<a>\ntwice: (f : () -> e a) -> e a\na: float64\nb: char\n";
    assert_eq!(session(&Project::new(), &[], input).success(), expected);
}

#[test]
fn values_without_a_show_are_shown_by_their_structure() {
    let input = "type shape { Dot; Ring(size : float64, draw : () -> ()) }\n[Dot, Ring(1.5, fn() ())]\n2.5\n[1].vector\nJust(ref(1))\nref(1)\nDot < Dot\n";
    let outcome = session(&Project::new(), &[], input);
    assert_eq!(results(&outcome.stdout), ["[Dot,Ring(1.5,_)]", "2.5", "[1].vector", "Just(_)", "_: ref<_h,int>"]);
    assert!(outcome.stderr.contains("`shape` has no `cmp`, and none can be derived"), "{}", outcome.stderr);
}

#[test]
fn doc_gives_types_and_comments() {
    let input = ":{\n// Doubles it.\nfun twice(n : int) 2 * n\n:}\n:doc twice\n:doc unzip\n:doc std/os/exit\n:doc order\n:doc absent\n";
    let outcome = session(&Project::new(), &[], input);
    for part in [
        "twice : (n : int) -> int\n  Doubles it.\n",
        "unzip : (xs :",
        "module std/os/exit\n  Ending the program",
        "type order",
    ] {
        assert!(outcome.stdout.contains(part), "{part}: {}", outcome.stdout);
    }
    assert_eq!(outcome.stderr, "error: `absent` is not defined\n");
}

#[test]
fn an_entry_sees_what_it_uses_without_naming_it() {
    let input = "
struct money(cents : int)
fun money/show(m : money) \"$\"
fun money/@index(m : money, i : int) i
infixl 70 (+++)
fun (+++)(x : int, y : int) x * y
val unit = 5
fun scaled(n : int, ?unit : int) n * ?unit
val unit = 7
val wallet = Money(1)
[wallet]
wallet[1] + 2 +++ 3
scaled(2)
";
    assert_results(input, &["[$]", "7", "14"]);
}

#[test]
fn a_failure_names_the_entries_that_it_passes() {
    let outcome =
        session(&Project::new(), &[], "fun risky(n : int) if n > 0 then throw(\"no\") else n\n1 + risky(1)\n");
    let places: Vec<&str> = outcome.stderr.lines().filter(|line| line.contains("<entry")).collect();
    assert_eq!(places, ["  at <entry 1>:1:34, in `risky`", "  from <entry 2>:1:5"]);
}

#[test]
fn the_transcript_of_the_manual_is_true() {
    let page = std::fs::read_to_string(root().join("docs/repl.md")).unwrap();
    let transcript = page.split("```").nth(1).unwrap().lines().skip(1);
    let (typed, shown): (Vec<&str>, Vec<&str>) = transcript.partition(|line| line.starts_with(['>', '|']));
    let input: String = typed.iter().map(|line| format!("{}\n", line.get(2..).unwrap_or_default())).collect();
    assert_eq!(session(&Project::new(), &[], &input).success().lines().collect::<Vec<&str>>(), shown);
}

#[test]
fn a_side_effect_happens_once() {
    let input = "
val loud = { println(\"computing\"); 2 }
val traced = { trace(\"tracing\"); [3] }
fun both() Cons(loud, traced)
both()
both()
";
    let outcome = session(&Project::new(), &[], input);
    assert_eq!(outcome.stderr, "tracing\n");
    assert_eq!(results(&outcome.success()), ["computing", "[2,3]", "[2,3]"]);
}

#[test]
fn references_and_closures_keep_their_state() {
    let input = "
import std/num/float64
val count = ref(0)
val next = fn() { count := !count + 1; !count }
val counters = list(1, 3).map fn(step)
  val own = ref(0.5)
  fn() { own := !own + step.float64; !own }
next(); next()
list(1, 200000).map(fn(n) n.show).length
counters.map(fn(f) f()); counters.map(fn(f) f())
(next(), !count)
";
    assert_results(input, &["2", "200000", "[2.5,4.5,6.5]", "(3,3)"]);
}

#[test]
fn a_redefinition_hides_the_old_one_from_later_entries_only() {
    let input = "
val x = 1
fun f() x
val x = x + 10
fun g() f() + x
fun f(s : string) s ++ \"!\"
val x = \"text\"
(g(), f(x))
type shape { Dot }
val old = Dot
fun size(s : shape) 0
type shape { Line(length : int); Dot }
fun name(s : shape) match s { Dot -> \"dot\"; _ -> \"line\" }
(name(Dot), size(old))
fun map(n : int) n + 1
(map(1), [1].map(fn(n) n * 5))
";
    assert_results(input, &["(12,\"text!\")", "(\"dot\",0)", "(2,[5])"]);
    let error = session(&Project::new(), &[], &format!("{input}name(old)\n")).failure();
    assert!(error.contains("different declarations"), "{error}");
}

#[test]
fn an_old_closure_runs_under_effects_and_handlers_that_come_later() {
    let input = "
struct mapper(run : forall<e> (() -> e int) -> e list<int>)
effect fun ask() : int
val kept = ref(Mapper(fn(f) { with fun ask() 100; list(1, 2).map(fn(n) n * ask() + mask<ask>(f)) }))
val asking = ref(fn() ask() + ask())
effect ctl flip() : bool
fun all(action)
  with handler
    return(x) [x]
    ctl flip() resume(True) ++ resume(False)
  action()
val Mapper(run) = !kept
all { run(fn() if flip() then 1 else 2) }
val asks = !asking
all { with fun ask() (if flip() then 1 else 10); asks() }
named effect ctl pick() : int
with p <- named handler { return(x) [x]; ctl pick() resume(1) ++ resume(2) }
run(fn() p.pick())
";
    let product = "[[101,201],[101,202],[102,201],[102,202]]";
    assert_results(input, &[product, "[2,11,11,20]", product]);
}

#[test]
fn a_resumption_is_kept_and_resumed_under_later_handlers() {
    let input = "
effect ctl pause() : int
effect fun ask() : int
rec type step { Done(n : int); Paused(next : (int) -> <ask,console,div> step) }
fun start() : <ask,console,div> step
  with handler
    return(x) Done(x)
    ctl pause() Paused(resume)
  var total := 1
  with finally { println(\"finished\") }
  [1, 2].foreach fn(_)
    val n = pause()
    total := total + n * ask()
  total
fun feed(s : step, n : int) match s { Paused(next) -> next(n); _ -> s }
fun result(s : step) match s { Done(n) -> n; _ -> -1 }
val first = handle(start) { fun ask() 0 }
val second = handle({ first.feed(10) }) { fun ask() 2 }
effect ctl flip() : bool
with handler { return(x) [x]; ctl flip() resume(True) ++ resume(False) }
with fun ask() if flip() then 3 else 4
second.feed(100).result

handle({ first.feed(1).feed(1).result }) { fun ask() 1 }
";
    // Without `raw`, the finalizer also runs each time that the clause ends without having resumed.
    let outcome = session(&Project::new(), &["--stress-collector"], input).success();
    let numbers: Vec<&str> = results(&outcome).into_iter().filter(|line| *line != "finished").collect();
    assert_eq!(numbers, ["[321,421]", "3"]);
    assert!(outcome.contains("finished\nfinished\n[321,421]\n"), "{outcome}");
}

#[test]
fn finalizers_masks_and_open_types_work_across_entries() {
    let input = "
effect fun ask() : int
effect ctl quit() : a
val quitting = ref(fn() handle({ quit() }) { ctl quit() \"quit\" })
val guarded = ref(fn(f : () -> <console,quit> ()) handle({ f(); \"ran\" }) { ctl quit() \"left\" })
(!guarded)(fn() finally({ println(\"finalizer\") }, { quit() }))
val hiding = ref(fn(f : () -> ask int) mask<ask>(f))
val hide = !hiding
handle({ handle({ hide(ask) }) { fun ask() 1 } }) { fun ask() 2 }
extend type exception-info { First; Second(n : int) }
val info = ref([ExnRange, Second(7), First])
(!info).map fn(each) match each { First -> 1; ExnError -> 2; Second(n) -> n; ExnRange -> 4; _ -> 0 }
";
    assert_results(input, &["finalizer", "left", "2", "[4,7,1]"]);
}

#[test]
fn default_handlers_of_later_entries_apply() {
    let input = "
effect val first : int
effect val second : int
fun default-first(action) handle(action) { val first = 1 }
fun @default-second(action) handle(action) { val second = 20 }
val sum = first + second
sum
";
    assert_results(input, &["21"]);
}

#[test]
fn tasks_and_their_channels_work_across_entries() {
    let input = "
import std/async
import std/async/channel
val numbers : channel<int> = channel(4)
numbers.send(1); sleep(1.milli-seconds); numbers.send(2)
numbers.receive; numbers.receive
";
    assert_results(input, &["Just(2)"]);
}

#[test]
fn a_failed_entry_is_undone_and_loses_nothing() {
    let input = "
val r = ref(1)
fun deep(n : int) : div int
  1 + deep(n + 1)
fun hoard(xs : list<int>) : div int
  if xs.head(0) < 0 then xs.length else hoard(Cons(1, xs))
r := 2
r := 3; deep(0)
r := 4; hoard([])
val r = { r := 5; throw(\"thrown\") }
val r = 1 + True
val r = deep(
  ))
assert(\"asserted\", False)
!r
";
    let outcome = session(&Project::new(), &["--max-stack", "8M", "--max-heap", "16M"], input);
    assert_eq!(results(&outcome.stdout), ["2"]);
    let errors = outcome.failure();
    for part in ["stack overflow", "out of memory", "uncaught exception: thrown", "<entry 4>:1:13", ":2:4", "asserted"]
    {
        assert!(errors.contains(part), "{part}: {errors}");
    }
}

#[test]
fn what_cannot_be_kept_is_refused() {
    let cases = [
        ("val r = ref([])", "not fully known"),
        ("var v := 1", "val v = ref(..)"),
        ("type box { Box<a>(content : a) }\nval Box(inside) = Box(1)", "cannot be kept"),
        ("effect ctl flip() : bool\nflip()", "nothing handles it"),
        ("import absent", "cannot find the module"),
        ("extern now() : int\n  js \"Date.now\"\nnow()", "`the entry` reaches `now`"),
        ("fun f(", "<entry 1>:1:7"),
    ];
    for (input, part) in cases {
        let error = session(&Project::new(), &[], input).failure();
        assert!(error.contains(part), "{input}: {error}");
    }
}

#[test]
fn entries_span_lines_by_their_layout() {
    let input = "
// A comment.
type tree
  Leaf
  Node(left : tree, right : tree)
fun size(t : tree)
  match t
    Leaf -> 0

    Node(l, r) -> 1 + l.size + r.size
Node(Leaf, Node(Leaf, Leaf))
  .size
fun sign(n) {
if n < 0 then \"minus\"
else \"plus\"
}
[sign(1),
sign(-1)]
1 +
2
/* Not
code */
var total := 0
for(4) fn(n) total := total + n
total

:{
fun even(n) if n == 0 then True else odd(n - 1)
fun odd(n) if n == 0 then False else even(n - 1)
:}
infixr 5 (+++)
fun (+++)(a : int, b : int) a - b
(odd(7), 9 +++ 4 +++ 1)
:quit
\"not reached\"
";
    assert_results(input, &["2", "[\"plus\",\"minus\"]", "3", "6", "(True,6)"]);
}

#[test]
fn an_entry_can_read_the_lines_after_it() {
    assert_results("import std/os/readline\nval name = readline()\nAda\nname.count\n", &["3"]);
}

#[test]
fn type_and_why_run_nothing() {
    let input = "fun spin() { println(1); spin() }\n:type spin\n:t [println(2)]\n:type fn(x) x\n:why spin div\n";
    let output = session(&Project::new(), &[], input).success();
    let types = "spin: () -> <console,div> a\n".repeat(2)
        + "[println(2)]: list<()>, with the effect console\nfn(x) x: (x : a) -> a\n";
    assert!(output.starts_with(&types) && output.contains("<entry 1>:1:26"), "{output}");
}

#[test]
fn reload_reads_a_file_and_its_imports_again() {
    let project =
        Project::of("module main\nimport words\nfun greet() word ++ \"!\"\nfun gone() 0\nstruct point(x : int)\n")
            .with("words.kk", "val word = \"hello\"\nfun greet() \"hidden\"\n");
    let mut repl = dialogue(&project);
    repl.send(":load main.kk\nval before = ref(greet)\nval p = Point(3)\ngreet()\n").expect("hello!\n");
    let project = project.with("words.kk", "val word = 1 + True\n");
    repl.send(":reload\n").expect("words.kk:1:16");
    repl.send("greet()\n").expect("hello!\n");
    let _project = project
        .with("words.kk", "val word = \"bye\"\n")
        .with("main.kk", "module main\nimport words\nfun greet() word ++ \"?\"\nstruct point(w : string, x : int)\n");
    repl.send(":reload\n(greet(), (!before)(), word)\n").expect("(\"bye?\",\"hello!\",\"bye\")\n");
    repl.send("gone()\n").expect("`gone` is not defined");
    repl.send("p.x\n").expect("different declarations");
}

#[test]
fn an_interrupt_ends_only_the_entry() {
    let project = Project::new();
    let mut repl = dialogue(&project);
    repl.send("val r = ref(7)\nfun spin() : div () { spin() }\n");
    for _ in 0..2 {
        repl.send("r := 0; trace(\"spinning\"); spin()\n").expect("spinning\n");
        repl.signal(libc::SIGINT);
        repl.expect("interrupted\n");
        repl.send("!r * 6\n").expect("42\n");
    }
    assert_eq!(repl.send(":quit\n").end().0, Some(1));
}

#[test]
fn a_closed_output_ends_it_quietly() {
    for entry in ["val x = 1\n", "while { True } { println(1) }\n"] {
        let project = Project::new();
        let mut child = command(project.path()).arg("repl").spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        input.write_all(b"1\n").unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 2]).unwrap();
        while input.write_all(entry.as_bytes()).is_ok() {}
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
    }
}

#[test]
fn no_process_outlives_the_one_that_was_started() {
    let project = Project::new();
    let mut repl = dialogue(&project);
    repl.send("fun spin() : div () { spin() }\nthrow(\"first\")\ntrace(\"spinning\"); spin()\n").expect("spinning\n");
    repl.signal(libc::SIGKILL);
    assert_eq!(repl.end().0, None);
}

/// At the prompt nothing is known of later entries, so the translation differs from that of `tancho run`.
#[test]
fn the_programs_of_the_semantics_give_the_same_output() {
    let programs = files(&root().join("tests/programs/semantics"), "out");
    assert!(!programs.is_empty());
    for expected in programs {
        let source = expected.with_extension("kk");
        let output = session(&Project::new(), &[source.to_str().unwrap()], "main()\n").stdout;
        assert_eq!(output, format!("loaded {}\n{}", source.display(), std::fs::read_to_string(expected).unwrap()));
    }
}

#[test]
fn the_errors_that_only_a_prompt_has_are_worded_in_full() {
    let input = "\
var v := 1

val r = ref([])
type box { Box<a>(content : a) }
val Box(inside) = Box(1)
type t { A }
val old = A
type t { B }
[old, B]
";
    let expected = "\
error: a `var` ends with its entry, so nothing can use `v`
  ┌─ <entry 1>:1:5
  │
1 │ var v := 1
  │     ^
  │
  = a reference lasts: write `val v = ref(..)`

error: the type of `r` is not fully known: it is `ref<global,list<_a>>`
  ┌─ <entry 1>:1:5
  │
1 │ val r = ref([])
  │     ^
  │
  = a value that comes of an effect is not polymorphic, so annotate it

error: `inside` cannot be kept: its type `a` has a part that is hidden
  ┌─ <entry 2>:1:9
  │
1 │ val Box(inside) = Box(1)
  │         ^^^^^^

error: this has type `t`, but `t` is expected
  ┌─ <entry 5>:1:7
  │
1 │ [old, B]
  │       ^
  │
  = the names are the same, but they come from different declarations

";
    assert_eq!(session(&Project::new(), &[], input).failure(), expected);
}

#[test]
fn files_can_be_read_after_a_failure_that_left_the_worker_threads_behind() {
    let project = Project::new().with("word.txt", "found");
    assert!(std::process::Command::new("mkfifo").arg(project.path().join("silent")).status().unwrap().success());
    let mut repl = dialogue(&project);
    repl.send("import std/async\nimport std/async/file\nimport std/os/path\n");
    // First the threads are idle, and then all of them are stuck.
    for work in ["read-file(\"word.txt\".path)", "timeout(1.milli-seconds) { read-file(\"silent\".path) }"] {
        repl.send(&format!("list(1, 20).map(fn(_) fn() {work}).together.length\n")).expect("20\n");
        repl.send("throw(\"undone\") + 1\n").expect("exception: undone\n");
        repl.send("read-file(\"word.txt\".path)\n").expect("found\n");
    }
}

#[test]
fn a_value_that_needs_what_cannot_be_derived_is_shown_by_its_type() {
    let compared = "struct f(g : () -> int)\nstruct w<a>(x : a)\n\
        fun w/show(w : w<a>, ?(==) : (a,a) -> bool) : string { (w.x == w.x).show }\nW(F({1}))\n";
    assert!(session(&Project::new(), &[], compared).success().ends_with("_: w<f>\n"));
    let growing =
        "type t<a> { L; A(t<list<a>>); B(t<maybe<a>>); C(t<(a,int)>); D(t<(int,a)>) }\nval v : t<int> = L\nv\n";
    assert!(session(&Project::new(), &[], growing).success().ends_with("_: t<int>\n"));
}

#[test]
fn a_minus_without_spaces_is_the_one_that_an_entry_defined() {
    let input = "fun (-)(a : int, b : int) : int { 42 }\nval n = 5\nn-1\n";
    assert!(session(&Project::new(), &[], input).success().ends_with("42\n"));
}

#[test]
fn a_private_struct_of_a_loaded_file_can_be_copied() {
    let project = Project::new().with("lib.kk", "module lib\nstruct p(x : int, y : int)\n");
    assert!(session(&project, &[], ":load lib.kk\nval a = P(1, 2)\na(x = 5).x\n").success().ends_with("5\n"));
}
