//! Programs that outgrow the stack or the heap.

mod common;

use std::os::unix::process::CommandExt;
use std::process::Command;

use common::{Outcome, Project, command, finish, split_backtrace};

const ENDLESS_RECURSIONS: [&str; 4] = [
    "fun deep(n : int) : div int\n  1 + deep(n + 1)\nfun go() deep(0)",
    "fun deep(n : int) : div int\n  [n].map(deep).sum + 1\nfun go() deep(0)",
    "effect ctl tick() : ()\nfun ticks() : <tick,div> int { tick(); ticks() }\n\
     fun go() { with ctl tick() { 1 + resume(()) }; ticks() }",
    "fun deep(n : int) : <div,exn> int\n  try({ n.show.count + deep(n + 1) }).default(0)\nfun go() deep(0)",
];
const ENDLESS_ALLOCATIONS: [&str; 11] = [
    "fun grow(xs : list<int>) : div int\n  if xs.head(0) < 0 then xs.length else grow(Cons(1, xs))\nfun go() grow([])",
    "fun grow(s : string) : div int\n  if s == \"\" then 0 else grow(s ++ s)\nfun go() grow(\"ab\")",
    "fun grow(n : int) : div int\n  if n < 0 then 0 else grow(n * 2^10000000)\nfun go() grow(1)",
    "fun go() vector(10^15, 0).length",
    "effect ctl tick() : ()\nfun deep() : <tick,div> int { tick(); 1 + deep() }\n\
     fun go() { with ctl tick() { keep(resume)(()) }; deep() }",
    // Nothing ever reads what these grow.
    "fun grow(xs : list<int>) : div int\n  grow(Cons(1, xs))\nfun go() grow([])",
    "fun grow(xs : list<int>, ys : list<int>) : div int\n  grow(ys, Cons(1, xs))\nfun go() grow([], [])",
    "fun grow(f : () -> int) : div int\n  grow(fn() f() + 1)\nfun go() grow({ 1 })",
    "fun go()\n  var xs := []\n  while { True } { xs := Cons(1, xs) }\n  0",
    "fun from(n : int) : div list<int>\n  Cons(n, from(n + 1))\nfun go() from(0).length",
    "fun from(n : int) : pure list<int>\n  if n < 0 then throw(\"no\") else Cons(n, from(n + 1))\nfun go() from(0).length",
];

fn project(definitions: &str) -> Project {
    Project::of(format!("{definitions}\nfun main()\n  println(\"started\")\n  println(go())\n"))
}

#[track_caller]
fn assert_ends_with(outcome: Outcome, message: &str, source: &str) {
    let expected = Outcome { status: Some(1), stdout: "started\n".into(), stderr: format!("error: {message}\n") };
    let (stderr, backtrace) = split_backtrace(&outcome.stderr);
    assert_eq!(Outcome { stderr: stderr.to_owned(), stdout: outcome.stdout.clone(), ..outcome }, expected, "{source}");
    assert!(backtrace.is_empty() || (backtrace.contains(" times\n") && backtrace.lines().count() < 12), "{backtrace}");
}

fn under_limit(resource: libc::__rlimit_resource_t, bytes: u64, project: &Project) -> Command {
    let (mut command, limit) = (command(project.path()), libc::rlimit { rlim_cur: bytes, rlim_max: bytes });
    // SAFETY: `setrlimit` may be called between fork and exec.
    unsafe { command.pre_exec(move || Ok(_ = libc::setrlimit(resource, &limit))) };
    command
}

#[test]
fn endless_recursion_is_a_stack_overflow() {
    for (source, level) in ENDLESS_RECURSIONS.into_iter().flat_map(|source| [(source, "-O0"), (source, "-O1")]) {
        let outcome = project(source).tancho(["run", level, "--max-stack", "8M", "main.kk"]);
        assert!(outcome.stderr.contains("\n  at main.kk:"), "{source}: {}", outcome.stderr);
        assert_ends_with(outcome, "stack overflow", source);
    }
}

#[test]
fn endless_allocation_is_out_of_memory() {
    for (source, level) in ENDLESS_ALLOCATIONS.into_iter().flat_map(|source| [(source, "-O0"), (source, "-O1")]) {
        let outcome = project(source).tancho(["run", level, "--max-heap", "8M", "main.kk"]);
        assert_ends_with(outcome, "out of memory", source);
    }
}

#[test]
fn the_interpreter_keeps_the_limits() {
    let run = |source: &str, limit: &str| project(source).tancho(["run", "--interpret", limit, "8M", "main.kk"]);
    assert_ends_with(run(ENDLESS_RECURSIONS[0], "--max-stack"), "stack overflow", "");
    assert_ends_with(run(ENDLESS_ALLOCATIONS[0], "--max-heap"), "out of memory", "");
}

#[test]
fn a_limit_on_the_process_gives_the_same_messages() {
    for resource in [libc::RLIMIT_DATA, libc::RLIMIT_AS] {
        let run = |source: &str| finish(under_limit(resource, 512 << 20, &project(source)).arg("main.kk"), "");
        assert_ends_with(run(ENDLESS_RECURSIONS[0]), "stack overflow", "");
        assert_ends_with(run(ENDLESS_ALLOCATIONS[0]), "out of memory", "");
        assert_ends_with(run(ENDLESS_ALLOCATIONS[1]), "out of memory", "");
    }
}

#[test]
fn garbage_does_not_count_against_a_limit_on_the_process() {
    // Each vector takes over half of what the heap can get.
    let project = project("fun go() [11, 12, 11].map(fn(millions) vector(millions * 1000000, 0).length).sum");
    for (resource, bytes) in [(libc::RLIMIT_DATA, 400 << 20), (libc::RLIMIT_AS, 512 << 20)] {
        assert_eq!(finish(under_limit(resource, bytes, &project).arg("main.kk"), "").success(), "started\n34000000\n");
    }
}

#[test]
fn programs_and_the_repl_need_few_addresses() {
    let project = Project::of("fun main() println(1)\nfun test-one() assert(\"one\", True)");
    let limited = || under_limit(libc::RLIMIT_AS, 2_000_000 << 10, &project);
    assert_eq!(finish(limited().arg("main.kk"), "").success(), "1\n");
    assert!(finish(limited().arg("test"), "").success().ends_with("1 passed, 0 failed\n"));
    assert_eq!(finish(limited().arg("repl"), &"1 + 1\n".repeat(20)).success(), "2\n".repeat(20));
}

#[test]
fn recursion_collects_the_big_integers_that_it_has_done_with() {
    let recursions = [
        "fun digits(n : int) : div int\n  if n == 0 then 0 else n % 10 + digits(n / 10)",
        "fun digits(n : int) : div int\n  if n == 0 then 0 else n % 10 + others(n / 10)\n\
         noinline fun others(n : int) : div int\n  digits(n)",
        "noinline fun apply(f : int -> div int, n : int) : div int\n  f(n)\n\
         fun digits(n : int) : div int\n  if n == 0 then 0 else n % 10 + apply(digits, n / 10)",
    ];
    // The quotients take 38 MB in all. The heap may pass its limit between collections, so those are counted.
    for (source, level) in recursions.into_iter().flat_map(|source| [(source, "-O0"), (source, "-O1")]) {
        let project = project(&format!("{source}\nfun go() digits(pow(10, 13500) - 1)"));
        let outcome = project.tancho(["run", level, "--stats", "--max-heap", "8M", "main.kk"]);
        let collections = outcome.stderr.lines().find_map(|line| line.strip_prefix("minor collections"));
        assert!(collections.is_some_and(|count| count.trim().parse::<usize>().unwrap() > 8), "{source}\n{outcome:?}");
        assert_eq!(outcome.success(), "started\n121500\n");
    }
}

#[test]
fn large_objects_that_are_dead_leave_room_for_the_next() {
    let sizes = ["vector(n * 100000, 0).length * 8", "\"12345678\".repeat(n * 100000).count"];
    let uses = ["[10, 8, 12, 12, 12].map(size).sum", "size(10) + size(8) + size(12) + size(12) + size(12)"];
    for (size, used) in sizes.into_iter().flat_map(|size| uses.map(|used| (size, used))) {
        let project = project(&format!("fun size(n : int) : int\n  {size}\nfun go() {used}"));
        assert_eq!(project.tancho(["run", "--max-heap", "20M", "main.kk"]).success(), "started\n43200000\n");
    }
}

#[test]
fn the_limits_leave_room_for_what_fits() {
    let sum = "fun sum-to(n : int) : div int\n  if n == 0 then 0 else n + sum-to(n - 1)\nfun go() sum-to(5000000)";
    assert_eq!(project(sum).run().success(), "started\n12500002500000\n");
    let churn = project("fun go() fold(100, 0, fn(_, n) n + list(1, 100000).length)");
    assert_eq!(churn.tancho(["run", "--max-heap", "8M", "main.kk"]).success(), "started\n10000000\n");
}
