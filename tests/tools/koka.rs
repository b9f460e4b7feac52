//! Koka's command line, through a link of that name.

use std::os::unix::fs::symlink;

use crate::common::{Outcome, Project, finish, start};

const GREET: &str = "import std/os/env\nimport words\nfun main() println(word ++ get-args().join(\"|\"))\n";

fn koka_with(project: &Project, line: &str, input: &str) -> Outcome {
    let link = project.path().join("koka");
    let _ = symlink(env!("CARGO_BIN_EXE_tancho"), &link);
    finish(start(&link, project.path()).args(line.split_whitespace()), input)
}

fn koka(project: &Project, line: &str) -> Outcome {
    koka_with(project, line, "")
}

fn run(project: &Project, executable: &str) -> String {
    finish(&mut start(&project.path().join(executable), project.path()), "").success()
}

fn greeter() -> Project {
    Project::of(GREET).with("lib/words.kk", "val word = \"hi\"\n")
}

#[test]
fn execute_runs_with_the_arguments_after_two_dashes() {
    let project = greeter();
    for flags in ["-e -ilib", "-ev0 --include=other;lib", "--exec --incl=lib -O2 --no-debug --target=c -j4 --fno-trmc"]
    {
        assert_eq!(koka(&project, &format!("main {flags} -- -e b")).success(), "hi-e|b\n", "{flags}");
    }
    assert!(koka(&project, "-e -ilib -i main.kk").failure().contains("cannot find the module `words`"));
    assert!(!project.path().join(".koka").exists());
}

#[test]
fn compiling_is_the_default_and_says_where_the_executable_is() {
    let project = greeter();
    let placed = [
        ("-o out/hi", "out/hi"),
        ("-e -c --builddir=b", "b/v3.2.9/tancho/main__main"),
        ("--outputdir o --buildname=n", "o/n"),
    ];
    for (flags, path) in placed {
        assert_eq!(koka(&project, &format!("-ilib {flags} main.kk")).success(), format!("created : {path}\n"));
        assert_eq!(run(&project, path), "hi\n");
    }
    assert_eq!(koka(&project, "-ilib -v0 -oquiet main.kk").success(), "");
    assert_eq!(koka(&project, "-ilib -e -oboth main.kk").success(), run(&project, "both"));
}

#[test]
fn the_environment_adds_flags() {
    let project = greeter();
    let link = project.path().join("koka");
    symlink(env!("CARGO_BIN_EXE_tancho"), &link).unwrap();
    let variables = [("koka_options", "-O2 -ilib"), ("KOKA_BUILD_DIR", "my out")];
    finish(start(&link, project.path()).envs(variables).arg("main.kk"), "").success();
    assert_eq!(run(&project, "my out/v3.2.9/tancho/main__main"), "hi\n");
}

#[test]
fn a_library_is_only_checked() {
    let project = greeter().with("bad.kk", "val x = 1 + True\n");
    assert_eq!(koka(&project, "-l -ilib main.kk").success() + &koka(&project, "-c lib/words.kk").success(), "");
    assert!(koka(&project, "-l bad.kk").failure().contains("bad.kk:1:"));
    assert!(!project.path().join(".koka").exists());
}

#[test]
fn several_files_run_in_order() {
    let project = Project::of("fun main() println(1)\n").with("next.kk", "fun main() println(2)\n");
    assert_eq!(koka(&project, "-e main.kk next.kk").success(), "1\n2\n");
}

#[test]
fn the_stack_has_the_given_size() {
    let project = Project::of(
        "fun down(n : int) : div int\n  if n == 0 then 0 else 1 - down(n - 1)\nfun main() down(1000000).println\n",
    );
    assert!(koka(&project, "-e --stack=1m main.kk").failure().starts_with("error: stack overflow"));
    assert_eq!(koka(&project, "-e --stack 256MiB main.kk").success(), "0\n");
}

#[test]
fn c_gets_its_headers_libraries_and_options() {
    let source = "import std/num/int32\nextern import\n  c header-file \"own.h\"\n\
        extern answer() : int32\n  c inline \"base() + EXTRA\"\nfun main() answer().int.println\n";
    let project = Project::of(source).with("own.h", "#include <base.h>\n").with("include/base.h", "int base(void);\n");
    let project = project.with("c/base.c", "int base(void) { return 40; }\n");
    let archive = "cd c && cc -fPIC -c base.c && ar rc libbase.a base.o";
    finish(start("sh".as_ref(), project.path()).args(["-c", archive]), "").success();
    for linking in ["--cclib=base --cclibdir=c", "--cclibpath=c/libbase.a"] {
        koka(&project, &format!("--ccincdir=include --ccopts=-DEXTRA=2 {linking} -o main main.kk")).success();
        assert_eq!(run(&project, "main"), "42\n");
    }
}

#[test]
fn what_cannot_be_honoured_is_refused_by_name() {
    let project = greeter();
    for flag in
        ["--target=js", "--html", "--no-semi", "--language-server", "--lsport=9", "--unheard-of", "-Z", "--stack=x"]
    {
        let outcome = koka(&project, &format!("{flag} main.kk"));
        assert!(outcome.status == Some(2) && outcome.stderr.contains(&format!("`{flag}`")), "{outcome:?}");
    }
}

#[test]
fn the_version_the_prompt_and_the_language_server() {
    let project = Project::new();
    assert!(koka(&project, "--version --console=raw").success().contains("\nversion: 3.2."));
    assert_eq!(koka_with(&project, "", "1 + 2\n").success(), "3\n");
    let request = r#"{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}"#;
    let answer = koka_with(
        &project,
        "--language-server --lsstdio",
        &format!("Content-Length: {}\r\n\r\n{request}", request.len()),
    );
    assert!(answer.stdout.contains("hoverProvider"), "{answer:?}");
}
