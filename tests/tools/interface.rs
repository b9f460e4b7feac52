//! The short form of `run`, JSON, help and completions.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use serde_json::{Value, json};

use crate::common::{Project, command, finish, root};

const ECHO: &str = "import std/os/env\nfun main() println(get-args())\n";

#[test]
fn a_file_alone_is_run_with_the_words_after_it() {
    let project = Project::of(ECHO).with("script", ECHO).with("check", "");
    assert_eq!(project.tancho(["main.kk"]).success(), "[]\n");
    assert_eq!(project.tancho(["script", "-x", "run"]).success(), "[\"-x\",\"run\"]\n");
    assert_eq!(project.tancho(["main.kk", "--", "-x"]).success(), "[\"-x\"]\n");
    assert_eq!(project.tancho(["-O0", "main.kk", "--", "a"]).success(), "[\"a\"]\n");
    assert_eq!(project.tancho(["check", "main.kk"]).success(), "");
    assert!(project.tancho(["absent.kk"]).failure().contains("cannot read absent.kk"));
    let mistyped = project.tancho(["chek", "main.kk"]);
    assert!(mistyped.status == Some(2) && mistyped.stderr.contains("'check'"), "{}", mistyped.stderr);
}

#[test]
fn a_script_runs_with_an_empty_environment() {
    let project = Project::new().with("script", format!("#!{}\n{ECHO}", env!("CARGO_BIN_EXE_tancho")));
    std::fs::set_permissions(project.path().join("script"), PermissionsExt::from_mode(0o755)).unwrap();
    // Through a copy, which no thread of this process can have open for writing.
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", "/bin/cp script copy && ./copy word"]).current_dir(project.path()).env_clear().env("PATH", "");
    assert_eq!(shell.output().unwrap().stdout, b"[\"word\"]\n");
}

fn json_of(project: &Project, name: &str, status: i32) -> Value {
    let outcome = finish(command(project.path()).args([name, "--format", "json", "main.kk"]), "");
    assert_eq!((outcome.status, outcome.stderr.as_str(), outcome.stdout.lines().count()), (Some(status), "", 1));
    serde_json::from_str(&outcome.stdout).unwrap()
}

#[test]
fn json_has_types() {
    let project = Project::of("val one = 1\nfun main() println(one)\n");
    assert_eq!(json_of(&project, "check", 0), json!({ "diagnostics": [], "warnings": [] }));
    let types = json!([{ "name": "one", "type": "int" }, { "name": "main", "type": "() -> console ()" }]);
    assert_eq!(json_of(&project, "types", 0), json!({ "diagnostics": [], "types": types }));
}

#[test]
fn json_has_errors_with_their_places() {
    let project = Project::of("import other\nval x = (\"é\", lenght)\nfun calm() : ()\n  loud()\n")
        .with("other.kk", "fun loud() println(1)\n");
    let found = json_of(&project, "check", 1);
    let undefined = json!({
        "severity": "error", "message": "`lenght` is not defined", "notes": ["did you mean `length`?"], "related": [],
        "file": "main.kk", "line": 2, "column": 15, "end_line": 2, "end_column": 21,
    });
    assert_eq!(found["diagnostics"][0], undefined);
    let related = found["diagnostics"][1]["related"].as_array().unwrap();
    assert!(related.iter().any(|place| place["file"] == "other.kk" && place["column"] == 12), "{related:?}");
    assert_eq!(json_of(&project, "types", 1), json!({ "diagnostics": found["diagnostics"], "types": [] }));
    assert_eq!(json_of(&Project::new(), "check", 1)["diagnostics"][0]["file"], "main.kk");
}

#[test]
fn every_command_has_examples_a_completion_and_a_place_in_the_manual() {
    let project = Project::new();
    let help = project.tancho(["--help"]).success();
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed.filter_map(|line| line.split_whitespace().next()).collect();
    let scripts = ["bash", "zsh", "fish"].map(|shell| project.tancho(["completions", shell]).success());
    let manual = std::fs::read_to_string(root().join("docs/commands.md")).unwrap();
    assert!(commands.contains(&"repl") && help.contains("Examples:"));
    for name in commands.into_iter().filter(|name| *name != "help") {
        let help = project.tancho([name, "--help"]).success();
        assert!(help.split("Examples:").nth(1).is_some_and(|text| text.contains(&format!("tancho {name}"))), "{name}");
        assert!(scripts.iter().all(|script| script.contains(name)), "{name}");
        assert!(manual.contains(&format!("`tancho {name}")), "{name}");
    }
}

#[test]
fn bash_completes_commands_and_options() {
    let project = Project::new();
    let project = Project::new().with("tancho.bash", project.tancho(["completions", "bash"]).success());
    let complete = |words: &str, place: usize, current: &str, previous: &str| {
        let script = format!(
            "source tancho.bash; COMP_WORDS=({words}); COMP_CWORD={place}; _tancho tancho {current} {previous}; echo ${{COMPREPLY[@]}}"
        );
        Command::new("bash").args(["-c", &script]).current_dir(project.path()).output().unwrap().stdout
    };
    assert_eq!(complete("tancho exp", 1, "exp", "tancho"), b"explain\n");
    assert_eq!(complete("tancho run --wa", 2, "--wa", "run"), b"--watch\n");
}

#[test]
fn the_readme_shows_the_types_of_its_example() {
    let readme = std::fs::read_to_string(root().join("README.md")).unwrap();
    let commented = readme.lines().filter_map(|line| {
        Some(format!("{}: {}\n", line.strip_prefix("fun ")?.split('(').next()?, line.split_once("// ")?.1))
    });
    let inferred = finish(command(root()).args(["types", "examples/ambiguity.kk"]), "").success();
    assert_eq!(commented.collect::<String>(), inferred);
}
