//! `tancho test`.

use std::fs::OpenOptions;
use std::os::unix::fs::OpenOptionsExt;

use crate::common::Project;

const SUITE: &str = "import std/async
effect fun ask() : int
fun test-passes() println(\"not shown\")
fun test-true() 1 < 2
fun test-false() 1 > 2
fun test-throws()
  println(\"shown\")
  throw(\"oh dear\")
fun test-asserts() assert(\"sum\", 1 + 1 == 3)
fun test-overflows() : div int
  1 + test-overflows()
fun test-waits() sleep(1.milli-seconds)
fun test-helper(n : int) throw(\"not a test\")
val test-data = [1]
fun test-unhandled() ask()
";

#[test]
fn each_failure_has_its_message_and_stops_no_other_test() {
    let outcome = Project::of(SUITE).tancho(["test", "--verify", "--max-stack", "8M", "main.kk"]);
    let expected = "\
ok    main.kk:3  test-passes
ok    main.kk:4  test-true
FAIL  main.kk:5  test-false
      the test gave False
FAIL  main.kk:6  test-throws
      shown
      uncaught exception: oh dear
FAIL  main.kk:9  test-asserts
      assertion failed: main.kk(9): sum
FAIL  main.kk:10  test-overflows
      error: stack overflow
ok    main.kk:12  test-waits
FAIL  main.kk:15  test-unhandled
      error: `test-unhandled` has the effect `ask`, and nothing handles it
";
    let is_of_backtrace = |line: &&str| line.starts_with("        ");
    let reports: String = outcome.stdout.split_inclusive('\n').filter(|line| !is_of_backtrace(line)).collect();
    assert!(reports.starts_with(expected), "{}", outcome.stdout);
    assert!(outcome.stdout.contains("oh dear\n        at main.kk:8:3, in `test-throws`\n"), "{}", outcome.stdout);
    assert!(outcome.stdout.ends_with("\n3 passed, 5 failed\n"), "{}", outcome.stdout);
    outcome.failure();
}

#[test]
fn a_filter_picks_tests_and_none_is_an_error() {
    let project = Project::of(SUITE);
    let output = project.tancho(["test", "--filter", "true", "main.kk"]).success();
    assert_eq!(output, "ok    main.kk:4  test-true\n\n1 passed, 0 failed\n");
    assert!(project.tancho(["test", "--filter", "absent", "main.kk"]).failure().contains("`absent`"));
    assert!(project.tancho(["test", "absent.kk"]).failure().contains("absent.kk"));
}

#[test]
fn a_folder_is_searched_for_files_with_tests() {
    let project = Project::new()
        .with("suite/b.kk", "import shared\nfun test-b() two == 2\n")
        .with("suite/a/deep.kk", "fun test-a() ()\n")
        .with("suite/shared.kk", "val two = 2\nfun test-shared() ()\n")
        .with("suite/draft.kk", "fun (")
        .with("suite/.hidden/c.kk", "fun test-c() False\n");
    let expected =
        "ok    suite/a/deep.kk:1  test-a\nok    suite/b.kk:2  test-b\nok    suite/shared.kk:2  test-shared\n";
    assert_eq!(project.tancho(["test", "suite"]).success(), format!("{expected}\n3 passed, 0 failed\n"));
    let outcome = project.with("suite/c.kk", "fun test-c() 1 + True\n").tancho(["test"]);
    assert_eq!(outcome.stdout, format!("{expected}\n3 passed, 0 failed, 1 file with errors\n"));
    assert!(outcome.failure().contains("suite/c.kk:1:18"));
}

#[test]
fn a_background_process_is_not_waited_for() {
    // One waits in silence until the folder goes, and one writes until its output is closed.
    let project = Project::of(
        r#"import std/os/process
fun test-silent() run-system("(while [ -e main.kk ]; do sleep 0.1; done) &") == 0
fun test-loud() run-system("yes &") == 0
"#,
    );
    assert!(project.tancho(["test"]).success().ends_with("\n2 passed, 0 failed\n"));
}

#[test]
fn a_test_that_passes_its_time_is_killed_with_all_that_it_started() {
    let project = Project::of(
        r#"import std/os/process
fun test-spins()
  run-system("mkfifo lifeline; exec 3<>lifeline; (setsid sh -c 'sleep 600 & sleep 600' &)").ignore
  println("so far")
  while { True } { () }
fun test-next() ()
"#,
    );
    let outcome = project.tancho(["test", "--timeout", "3"]);
    let expected = "FAIL  main.kk:2  test-spins\n      so far\n      the test did not end within 3 s\n\
        ok    main.kk:6  test-next\n\n1 passed, 1 failed\n";
    assert_eq!((outcome.status, outcome.stdout.as_str()), (Some(1), expected));
    // Opening it so fails if no process has it open for reading.
    let lifeline = OpenOptions::new().write(true).custom_flags(libc::O_NONBLOCK).open(project.path().join("lifeline"));
    assert_eq!(lifeline.unwrap_err().raw_os_error(), Some(libc::ENXIO));
    assert_eq!(project.tancho(["test", "--timeout", "soon"]).status, Some(2));
}

#[test]
fn a_test_that_exits_fails_with_its_status() {
    let source = "import std/os/exit\nfun test-quits() : console () { println(\"bye\"); exit(3) }\n";
    let outcome = Project::of(source).tancho(["test", "main.kk"]);
    assert!(outcome.stdout.contains("      bye\n      the test exited with status 3\n"), "{}", outcome.stdout);
    outcome.failure();
}
