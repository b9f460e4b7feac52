//! `tancho build`. The test programs run as executables too, in `tests/programs.rs`.

use std::fs;
use std::path::Path;

use crate::common::{Outcome, Project, finish, start};

const ECHO: &str = "import std/os/env\nfun main() println(get-args().join(\"|\"))\n";
const WITH_C: &str = r#"
import std/num/float64
import std/num/int32
extern import
  c file "twice.c"
extern twice(x : int32) : int32
  c "twice"
extern cosine(x : float64) : float64
  c inline "cos(#1)"
fun main() println(twice(21.int32).int.show ++ " " ++ (cosine(0.0) == 1.0).show)
"#;

/// Runs it with no environment, in an empty folder.
fn run_alone(executable: &Path, arguments: &[&str]) -> Outcome {
    finish(start(executable, Project::new().path()).env_clear().args(arguments), "")
}

fn built(project: &Project) -> Vec<u8> {
    project.tancho(["build", "main.kk"]).success();
    fs::read(project.path().join("main")).unwrap()
}

#[test]
fn all_arguments_are_the_programs() {
    let project = Project::of(ECHO);
    project.tancho(["build", "main.kk", "-o", "bin/echo"]).success();
    fs::remove_file(project.path().join("main.kk")).unwrap();
    let arguments = ["--help", "--", "run", "x.kk", "--version", ""];
    assert_eq!(run_alone(&project.path().join("bin/echo"), &arguments).success(), arguments.join("|") + "\n");
}

#[test]
fn a_backtrace_needs_no_sources_and_other_lines_stay_out() {
    let project = Project::of(
        "// a secret\nnoinline fun risky(n : int)\n  [1][n].default(0) + throw(\"no\")\nfun main() risky(1).println\n",
    );
    let (expected, bytes) = (project.run().failure(), built(&project));
    fs::remove_file(project.path().join("main.kk")).unwrap();
    assert!(expected.contains("at main.kk:3:"), "{expected}");
    assert_eq!(run_alone(&project.path().join("main"), &[]).failure(), expected);
    assert!(!bytes.windows(11).any(|part| part == b"// a secret"));
}

#[test]
fn c_is_carried_inside_and_the_bytes_depend_only_on_the_input() {
    let new = || Project::of(WITH_C).with("twice.c", "static int32_t twice(int32_t x) { return 2 * x; }\n");
    let (first, second) = (new(), new());
    assert!(built(&first) == built(&second));
    fs::remove_file(first.path().join("twice.c")).unwrap();
    assert_eq!(run_alone(&first.path().join("main"), &[]).success(), "42 True\n");
}

#[test]
fn a_failed_build_leaves_the_earlier_output() {
    let project = Project::of(ECHO);
    let earlier = built(&project);
    let project = project.with("main.kk", "fun main() 1 + True\n");
    assert!(project.tancho(["build", "main.kk"]).failure().contains("main.kk:1:"));
    assert!(fs::read(project.path().join("main")).unwrap() == earlier);
    assert_eq!(fs::read_dir(project.path()).unwrap().count(), 2);
}

#[test]
fn no_source_or_folder_is_replaced() {
    let project = Project::of(ECHO).with("script", ECHO).with("folder/x", "");
    for (file, output) in [("main.kk", "main.kk"), ("script", "script"), ("main.kk", "folder")] {
        assert!(project.tancho(["build", file, "-o", output]).failure().starts_with("error: cannot write"), "{output}");
    }
    assert_eq!(fs::read_to_string(project.path().join("script")).unwrap(), ECHO);
}

#[test]
fn without_a_chosen_name_only_an_executable_is_replaced() {
    let project = Project::of(ECHO).with("main", "some notes");
    assert!(project.tancho(["build", "main.kk"]).failure().contains("is not an executable"));
    assert_eq!(fs::read_to_string(project.path().join("main")).unwrap(), "some notes");
    project.tancho(["build", "main.kk", "-o", "main"]).success();
    project.tancho(["build", "main.kk"]).success();
}

#[test]
fn a_truncated_or_damaged_executable_says_so() {
    let project = Project::of(ECHO);
    let (whole, path) = (built(&project), project.path().join("main"));
    // A copy that this process wrote could still be open in the child of another test.
    let change = |script: String| {
        project.tancho(["build", "main.kk"]).success();
        finish(start("sh".as_ref(), project.path()).args(["-c", &script]), "").success();
        run_alone(&path, &[]).failure()
    };
    for lost in [1, 100_000] {
        let size = whole.len() - lost;
        let expected = format!("it is truncated, to {size} of its {} bytes\n", whole.len());
        assert!(change(format!("truncate -s {size} main")).ends_with(&expected));
    }
    let complaint = change(format!("truncate -s {} main; printf 'other bytes' >>main", whole.len() - 11));
    assert_eq!(complaint, "error: cannot run this executable: it is damaged\n");
}

#[test]
fn limits_are_built_in() {
    let project = Project::of(
        "fun down(n : int) : div int\n  if n == 0 then 0 else 1 - down(n - 1)\nfun main() down(1000000).println\n",
    );
    project.tancho(["build", "--max-stack", "1M", "--native", "main.kk"]).success();
    assert!(run_alone(&project.path().join("main"), &[]).failure().starts_with("error: stack overflow"));
}

#[test]
fn a_lone_tancho_builds_from_itself() {
    let project = Project::of(ECHO);
    finish(start("cp".as_ref(), project.path()).args([env!("CARGO_BIN_EXE_tancho"), "tancho"]), "").success();
    let project = project.with("tancho-host", "of another build");
    finish(start(&project.path().join("tancho"), project.path()).args(["build", "main.kk"]), "").success();
    assert_eq!(run_alone(&project.path().join("main"), &["--help"]).success(), "--help\n");
}

#[test]
fn a_script_with_the_name_of_a_later_command_still_runs() {
    let project = Project::of(ECHO).with("build", ECHO);
    assert_eq!(project.tancho(["build", "main.kk"]).success(), "main.kk\n");
    let project = project.with("build", "#!/bin/sh\nmake\n");
    assert_eq!(project.tancho(["build", "main.kk"]).stderr, "built main\n");
}
