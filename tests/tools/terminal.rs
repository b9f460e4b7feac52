//! The REPL and colour in a pseudo-terminal.

use crate::common::{Project, command};
use crate::dialogue::Dialogue;

const CONTROL_C: &str = "\x03";
const CONTROL_D: &str = "\x04";
const UP: &str = "\x1b[A";

fn repl(project: &Project) -> Dialogue {
    let mut command = command(project.path());
    command.args(["repl", "--max-stack", "8M"]).env("XDG_STATE_HOME", project.path());
    let mut repl = Dialogue::in_terminal(command);
    repl.expect("> ");
    repl
}

/// Types keys, and waits for an answer and the next prompt.
#[track_caller]
fn exchange(repl: &mut Dialogue, keys: &str, answer: &str) {
    repl.send(keys).expect(answer);
    repl.expect("> ");
}

#[test]
fn a_blank_line_or_a_closing_brace_ends_an_entry_of_several_lines() {
    let project = Project::new();
    let mut repl = repl(&project);
    repl.send("fun area(side)\r").expect("| ");
    repl.send("  val square = side * side\r").expect("| ");
    exchange(&mut repl, "  square\r\r", "area: (side : int) -> int");
    exchange(&mut repl, "fun half(n) {\r  n / 2\r}\r", "half: (n : int) -> int");
    exchange(&mut repl, "area(12).half\r", "\n72\r\n");
    exchange(&mut repl, "\x1b[200~val a = 20\nval b = a + 1\na * b\x1b[201~\r", "\n420\r\n");
    assert_eq!(repl.send(CONTROL_D).end().0, Some(0));
}

#[test]
fn control_c_and_a_stack_overflow_lose_nothing() {
    let project = Project::new();
    let mut repl = repl(&project);
    exchange(&mut repl, "val r = ref(6)\r", "r: ref<global,int>");
    exchange(&mut repl, "fun deep(n : int) : div int { 1 + deep(n) }\r", "deep: (n : int) -> div int");
    repl.send("while { True } { if !r == 6 then { r := 0; println(11 * 11) } }\r").expect("121\r\n");
    exchange(&mut repl, CONTROL_C, "interrupted");
    exchange(&mut repl, "deep(0)\r", "stack overflow");
    repl.send("fun unfinished(\r").expect("| ");
    exchange(&mut repl, CONTROL_C, "\n");
    exchange(&mut repl, "!r * 7\r", "\n42\r\n");
    assert_eq!(repl.send(":quit\r").end().0, Some(0));
}

#[test]
fn tab_completes_names_commands_modules_and_files() {
    let project = Project::new().with("shapes.kk", "val corner-count = 4\n");
    let mut repl = repl(&project);
    exchange(&mut repl, ":lo\t sha\t\r", "loaded shapes.kk");
    exchange(&mut repl, "import std/data/so\t\rval unusual-name = 25\r", "unusual-name: int");
    exchange(&mut repl, "[unus\t * corner\t, 1].sort.revers\t\r", "\n[100,1]\r\n");
}

#[test]
fn history_is_kept_between_sessions() {
    let project = Project::new();
    let mut first = repl(&project);
    exchange(&mut first, "[1, 2].map fn(n)\r  n * 111\r\r", "[111,222]");
    exchange(&mut first, &format!("{UP}\r\r"), "[111,222]");
    first.send(CONTROL_D).end();
    exchange(&mut repl(&project), &format!("{UP}\r\r"), "[111,222]");
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let project = Project::of("fun main() 1 + True\n").with("suite.kk", "fun test-nothing() ()\n");
    for arguments in [&["check", "main.kk"][..], &["check", "absent.kk"], &["test", "suite.kk"], &["--help"]] {
        let is_coloured = |no_color: &str| {
            let mut command = command(project.path());
            command.args(arguments).env("NO_COLOR", no_color).env_remove("CLICOLOR");
            Dialogue::in_terminal(command).end().1.contains('\x1b')
        };
        assert!(is_coloured("") && !is_coloured("1"), "{arguments:?}");
        let piped = project.tancho(arguments);
        assert!(!(piped.stdout + &piped.stderr).contains('\x1b'), "{arguments:?}");
    }
}
