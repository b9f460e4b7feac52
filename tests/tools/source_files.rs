//! Source files as editors save them: each gives the same result, or a message that names the cause.

use crate::common::{Project, command, finish};

const SOURCE: &str = "\
// Café prices.
fun total(xs : list<int>)
    var sum := 0
    xs.foreach fn(x)
        if x > 1 then
            sum := sum + x
        sum := sum + 10
    sum

fun main()
    println(\"café 😀 \" ++ total([1, 2, 3]).show)
    println(r\"two
lines\")
";
const OUTPUT: &str = "café 😀 35\ntwo\nlines\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The first line of the error, and the place if it has one.
fn refusal(source: impl AsRef<[u8]>) -> String {
    let error = Project::of(source).run().failure();
    assert_eq!(error.matches("error: ").count(), 1, "{error}");
    let place = error.lines().find_map(|line| line.split_once("┌─")).map(|(_, place)| place);
    format!("{}{}", error.lines().next().unwrap(), place.unwrap_or_default())
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let (marked, windows) = (format!("\u{FEFF}{SOURCE}"), SOURCE.replace('\n', "\r\n"));
    let variants: [(&str, Vec<u8>); 13] = [
        ("plain", SOURCE.into()),
        ("byte-order mark", marked.clone().into()),
        ("CRLF", windows.clone().into()),
        ("CR", SOURCE.replace('\n', "\r").into()),
        ("mixed line ends", SOURCE.replacen('\n', "\r\n", 4).into()),
        ("UTF-16LE", utf16(&format!("\u{FEFF}{windows}"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(SOURCE, u16::to_le_bytes)),
        ("no final newline", SOURCE.trim_end().into()),
        ("trailing blanks", (SOURCE.replacen('\n', " \t\n", 11) + "  \n\n").into()),
        ("tabs", SOURCE.replace("    ", "\t").into()),
        ("tabs in one function", SOURCE.replace("    println", "\tprintln").into()),
        ("#! line", format!("\u{FEFF}#!/usr/bin/env tancho\r\n{SOURCE}").into()),
    ];
    for (name, bytes) in variants {
        assert_eq!(Project::of(bytes).run().stdout, OUTPUT, "{name}");
    }
}

#[test]
fn errors_keep_their_place_in_any_encoding() {
    let source = "\u{FEFF}// é\r\nfun main()\r\n  println(\"é\" ++ absent)\r\n";
    for bytes in [source.into(), utf16(source, u16::to_le_bytes)] {
        assert_eq!(refusal(bytes), "error: `absent` is not defined main.kk:3:18");
    }
}

#[test]
fn a_path_may_have_spaces_capitals_and_accents() {
    let (folder, main) = ("My Programs (copy 2)/été 夏", "import prices\nfun main() prices/main()\n");
    for name in ["Hello World.kk", "Ça.va.KK", "2024"] {
        let project =
            Project::new().with(&format!("{folder}/{name}"), main).with(&format!("{folder}/prices.kk"), SOURCE);
        assert_eq!(project.tancho(["run", &format!("{folder}/{name}")]).success(), OUTPUT);
    }
}

#[test]
fn mixed_tabs_and_spaces_mean_the_same_or_are_named() {
    let message = "error: this indentation mixes tabs and spaces, so it depends on the width of a tab";
    // At 8 columns a tab would put this line in another block, and the program would still compile.
    assert_eq!(
        refusal(SOURCE.replace("        sum := sum + 10", "\t\tsum := sum + 10")),
        format!("{message} main.kk:7:1")
    );
    assert_eq!(refusal(SOURCE.replace("    sum\n", "\tsum\n")), format!("{message} main.kk:8:1"));
    assert_eq!(Project::of(SOURCE.replace("        ", "\t")).run().success(), OUTPUT);
    assert_eq!(
        Project::of("fun main()\n  println(1)\n\tprintln(2)\n").run().failure(),
        format!(
            "{message}
  ┌─ main.kk:3:1
  │
2 │   println(1)
  │ -- this line is indented otherwise
3 │     println(2)
  │ ^^^^
  │
  = a tab counts up to the next of every 8 columns: use only spaces, or only tabs

"
        )
    );
}

#[test]
fn other_encodings_are_named() {
    let unread = "error: cannot read main.kk:";
    assert_eq!(
        refusal(b"fun main()\n  println(\"caf\xE9\")\n"),
        format!(
            "{unread} line 2, column 15 is not UTF-8: the file may have a legacy encoding such as Latin-1, so save it as UTF-8"
        )
    );
    assert_eq!(refusal(b"\xFF\xFEf\0u"), format!("{unread} it starts as UTF-16, but is not valid UTF-16"));
    assert_eq!(refusal(b"\xFF\xFE\0\0f\0\0\0"), format!("{unread} it is in UTF-32, so save it as UTF-8"));
}

#[test]
fn characters_from_a_web_page_are_named() {
    assert_eq!(
        refusal("fun main() println(“hello world”)\n"),
        "error: a curly quote cannot start a string: use a plain `\"` main.kk:1:20"
    );
    assert_eq!(
        refusal("fun f()\n\u{A0}\u{A0}1\nfun main() f()\n"),
        "error: a non-breaking space cannot stand here: use a plain space main.kk:2:1"
    );
    assert_eq!(
        refusal("\u{1B}[32mfun f() 1\nfun main() f()\n"),
        "error: unexpected control character U+001B main.kk:1:1"
    );
}

#[test]
fn a_bracket_that_is_left_open_does_not_take_the_next_declaration() {
    assert_eq!(
        refusal("struct point(\n\nfun f() 1\nfun main() f()\n"),
        "error: this declaration is not finished main.kk:1:13"
    );
}

#[test]
fn what_cannot_be_read_is_named() {
    assert!(Project::new().tancho(["run", "absent.kk"]).failure().starts_with("error: cannot read absent.kk: "));
    let error = Project::of("import folder\n").with("folder.kk/inner", "").run().failure();
    assert!(error.starts_with("error: cannot read folder.kk\n") && error.contains("main.kk:1:8"), "{error}");
}

#[test]
fn output_that_cannot_be_written_is_an_error() {
    let project = Project::of("fun main() println(1)\n");
    for name in ["types", "run"] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let error = finish(command(project.path()).args([name, "main.kk"]).stdout(full), "").failure();
        assert!(error.starts_with("error: cannot write to standard output: "), "{error}");
    }
}
