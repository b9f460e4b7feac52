//! The exact words of the errors that no source file causes.

use crate::common::{Project, command, finish};
use crate::dialogue::Dialogue;

const SPINS: &str = "fun spin() : div () { trace(\"spinning\"); while({ True }, { () }) }\nfun main() spin()\n";

#[test]
fn an_internal_error_says_that_it_is_one() {
    let project = Project::of(SPINS);
    let mut command = command(project.path());
    command.arg("main.kk");
    let mut program = Dialogue::piped(command);
    program.expect("spinning\n");
    program.signal(libc::SIGILL);
    let expected = "internal error: this is a fault in Tancho, not in your program\n\
                    the program touched invalid memory, or reached code that cannot be reached\n";
    assert_eq!(program.end(), (Some(70), expected.to_owned()));
}

#[test]
fn the_repl_names_what_it_cannot_do() {
    let cases = [
        (":nonsense", "there is no command `:nonsense`: try `:help`"),
        (":why", "write `:why NAME [EFFECT]`"),
        (":{\n1", "the input ended before `:}`"),
        (":load absent.kk", "cannot read absent.kk: No such file or directory (os error 2)"),
        (
            "val x = { trace(\"\"); if True then return (); println(1) }",
            "the entry ended before it had defined its values",
        ),
    ];
    for (input, message) in cases {
        let error = finish(command(Project::new().path()).arg("repl"), input).failure();
        assert_eq!(error.trim_start(), format!("error: {message}\n"));
    }
    let project = Project::new().with("input", b"\"caf\xE9\"\n");
    let input = std::fs::File::open(project.path().join("input")).unwrap();
    let output = command(project.path()).arg("repl").stdin(input).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "error: a line of the input is not UTF-8\n");
}

#[test]
fn test_and_bench_name_what_they_looked_for() {
    let (project, start) = (Project::of(SPINS), "error: no function without parameters has a name that starts with");
    assert_eq!(project.tancho(["bench", "main.kk"]).failure(), format!("{start} `bench-`\n"));
    assert_eq!(project.tancho(["test", "--filter", "x"]).failure(), format!("{start} `test-` and contains `x`\n"));
}
