//! The command line: options, exit statuses, and how modules are found.

mod common;

use common::Project;

const USES_GREETING: &str = "import words/greeting\nfun main() println(greeting())\n";
const GREETING: &str = "module words/greeting\npub fun greeting() \"hello\"\n";

#[test]
fn arguments_follow_two_dashes() {
    let project = Project::of("import std/os/env\nfun main() println(get-args())\n");
    assert_eq!(project.tancho(["run", "main.kk", "--", "-x", "two words"]).success(), "[\"-x\",\"two words\"]\n");
}

#[test]
fn a_result_of_main_is_printed() {
    assert_eq!(Project::of("fun main() [1, 2]\n").run().success(), "[1,2]\n");
}

#[test]
fn an_uncaught_exception_follows_the_output() {
    let outcome = Project::of("fun main()\n  println(1)\n  throw(\"oh dear\")\n").run();
    assert_eq!(outcome.stdout, "1\n");
    assert_eq!(
        outcome.failure(),
        "uncaught exception: oh dear\n  at main.kk:3:3, in `main`\n    3 |   throw(\"oh dear\")\n      |   ^\n"
    );
}

#[test]
fn misuse_exits_with_two() {
    for arguments in [&["run"][..], &["run", "--no-such-option", "main.kk"], &["dump", "nothing", "main.kk"], &[]] {
        assert_eq!(Project::of("").tancho(arguments).status, Some(2), "{arguments:?}");
    }
}

#[test]
fn check_runs_nothing() {
    assert_eq!(Project::of("fun main() println(1)\n").tancho(["check", "main.kk"]).success(), "");
    assert!(Project::of("fun main() 1 + True\n").tancho(["check", "main.kk"]).failure().contains("main.kk:1:16"));
}

#[test]
fn imports_are_found_beside_the_file() {
    let project = Project::new().with("app/main.kk", USES_GREETING).with("app/words/greeting.kk", GREETING);
    assert_eq!(project.tancho(["run", "app/main.kk"]).success(), "hello\n");
}

#[test]
fn imports_are_found_under_the_root_of_the_module_line() {
    let project = Project::new()
        .with("src/app/main.kk", format!("module app/main\n{USES_GREETING}"))
        .with("src/words/greeting.kk", GREETING);
    assert_eq!(project.tancho(["run", "src/app/main.kk"]).success(), "hello\n");
}

#[test]
fn imports_are_found_in_the_current_folder_and_under_each_include() {
    let project = Project::new().with("app/main.kk", USES_GREETING).with("lib/words/greeting.kk", GREETING);
    assert!(project.tancho(["run", "app/main.kk"]).failure().contains("app/words/greeting.kk"));
    assert_eq!(project.tancho(["run", "-i", "other", "-i", "lib", "app/main.kk"]).success(), "hello\n");
    assert_eq!(project.with("words/greeting.kk", GREETING).tancho(["run", "app/main.kk"]).success(), "hello\n");
}

#[test]
fn a_module_of_the_user_wins_over_the_library() {
    let project =
        Project::of("import std/os/env\nfun main() println(mine)\n").with("std/os/env.kk", "pub val mine = 7\n");
    assert_eq!(project.run().success(), "7\n");
}

#[test]
fn a_cycle_names_its_files() {
    let error = Project::of("import other\nfun main() ()\n").with("other.kk", "import main\n").run().failure();
    assert!(error.contains("main.kk -> other.kk -> main.kk"), "{error}");
}

#[test]
fn types_takes_a_library_module_and_all_adds_accessors() {
    let project = Project::of("struct point(x : int)\nfun norm(p : point) p.x\n");
    assert_eq!(project.tancho(["types", "main.kk"]).success(), "norm: (p : point) -> int\n");
    assert!(project.tancho(["types", "--all", "main.kk"]).success().contains("point/x: (point : point) -> int\n"));
    assert!(project.tancho(["types", "std/core/list"]).success().contains("reverse: (xs : list<a>) -> list<a>\n"));
}

#[test]
fn every_module_of_the_library_checks() {
    let library = common::root().join("stdlib");
    for path in common::files(&library.join("std"), "kk") {
        let module = path.strip_prefix(&library).unwrap().with_extension("");
        Project::new().tancho(["check".as_ref(), module.as_os_str()]).success();
    }
}

#[test]
fn foreign_code_is_an_error_only_when_main_reaches_it() {
    let foreign = "extern now() : ndet int\n  js \"Date.now\"\n";
    assert_eq!(Project::of(format!("{foreign}fun main() 1\n")).run().success(), "1\n");
    assert!(Project::of(format!("{foreign}fun main() now()\n")).run().failure().contains("main.kk:1:8"));
}

#[test]
fn why_refuses_what_it_cannot_explain() {
    let project = Project::of("fun double(n : int) 2 * n\n");
    assert_eq!(
        project.tancho(["why", "main.kk", "duoble"]).failure(),
        "error: `duoble` is not defined at the top level of main.kk: did you mean `double`?\n"
    );
    assert_eq!(
        project.tancho(["why", "main.kk", "double", "div"]).failure(),
        "error: `double` does not have the effect `div`: its type is `(n : int) -> int`\n"
    );
    assert!(Project::of("fun f() 1 + True\n").tancho(["why", "main.kk", "f"]).failure().contains("main.kk:1:13"));
}

#[test]
fn regular_expressions_need_no_shared_library() {
    let project = Project::of(
        "import std/os/file\nimport std/os/path\nimport std/text/regex
fun main() read-text-file(\"/proc/self/maps\".path).find-all(regex(r\"lib(c\\.|pcre)\")).foreach(println)\n",
    );
    let libraries = project.run().success();
    assert!(libraries.contains("libc.") && !libraries.contains("pcre"), "{libraries}");
}
