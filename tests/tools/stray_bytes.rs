//! Input, arguments, environment values and file names that are not UTF-8.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::process::Command;

use crate::common::{Project, command};

/// Latin-1, a cut character, and a reserved code point in UTF-8.
const ODD: &[u8] = b"caf\xE9-\xE2\x82-\xF3\xAE\x83\xA9";

fn odd() -> &'static OsStr {
    OsStr::from_bytes(ODD)
}

/// `expected` has `@` for [`ODD`].
#[track_caller]
fn assert_prints(command: &mut Command, expected: &str) {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let expected = expected.split('@').map(str::as_bytes).collect::<Vec<&[u8]>>().join(ODD);
    assert_eq!([output.stdout, output.stderr].concat().escape_ascii().to_string(), expected.escape_ascii().to_string());
}

#[test]
fn every_line_of_the_input_is_delivered() {
    let source = "import std/os/readline\nfun main() : io ()\n  println(readline().show)\n  \
                  try { while({ True }) { println(readline()) } } fn(error) println(error.message)";
    let project = Project::of(source).with("input", [b"\xE9\none\n", ODD, b"\ntwo\n", ODD].concat());
    for mode in ["-O1", "--interpret"] {
        let input = fs::File::open(project.path().join("input")).unwrap();
        assert_prints(
            command(project.path()).args(["run", mode, "main.kk"]).stdin(input),
            "\"\\U0EE0E9\"\none\n@\ntwo\n@\nunable to read from stdin: end of input\n",
        );
    }
}

#[test]
fn a_stream_passes_a_reserved_code_point_on() {
    let source =
        "import std/os/stream\nfun main() reading(\"input\".path, fn(r) r.each-line(fn(l) stdout.write-line(l)))";
    let project = Project::of(source).with("input", "a\u{EE0E9}\u{F0000}\n");
    assert_prints(command(project.path()).arg("main.kk"), "a\u{EE0E9}\u{F0000}\n");
}

#[test]
fn json_escapes_stray_bytes_and_reads_them_back() {
    let project = Project::of(
        "import std/os/env\nimport std/text/json\nfun main()\n  println(JsonString(\"a\\U0EE0E9\\U0F0000\"))\n  \
         println(parse-json(JsonString(get-args().head(\"\")).show).as-string)",
    );
    assert_prints(command(project.path()).arg("main.kk").arg(odd()), "\"a\\udb78\\udce9\u{F0000}\"\n@\n");
}

#[test]
fn a_name_from_anywhere_names_the_same_file() {
    let project = Project::of(
        r#"import std/core/bytes
import std/os/dir
import std/os/env
import std/os/file
import std/os/path
import std/os/process
fun main() : io ()
  val name = get-args().head("")
  val listed = list-directory("data".path).map(nodir).map(string)
  println([get-env-value(name).default(""), name.bytes.string].append(listed).all(fn(each) each == name))
  val file = "data".path / name.path
  println(file.is-file && file.realpath.is-file)
  println(read-text-file(file))
  write-text-file(name.path / name.path, "written")
  copy-file(name.path / name.path, file)
  println(name.path.is-directory)
  println(name.bytes.length)
  trace(name)
"#,
    );
    let file = project.path().join("data").join(odd());
    fs::create_dir(project.path().join("data")).unwrap();
    fs::write(&file, "content").unwrap();
    assert_prints(
        command(project.path()).arg("main.kk").arg(odd()).env(odd(), odd()),
        "True\nTrue\ncontent\nTrue\n12\n@\n",
    );
    assert_eq!(fs::read(project.path().join(odd()).join(odd())).unwrap(), b"written");
    assert_eq!(fs::read(file).unwrap(), b"written");
}

#[test]
fn tasks_reach_such_a_file_too() {
    let project = Project::of(
        "import std/async\nimport std/async/file\nimport std/async/os/file\nimport std/os/env\nimport std/os/path\n\
         fun main()\n  val name = get-args().head(\"\").path\n  write-file(name, \"text\")\n  \
         println(read-file(name) ++ file-read-text(name))",
    );
    assert_prints(command(project.path()).arg("main.kk").arg(odd()), "texttext\n");
    assert_eq!(fs::read(project.path().join(odd())).unwrap(), b"text");
}

#[test]
fn a_program_may_lie_in_such_a_folder() {
    let project = Project::new()
        .with("plain/main.kk", "import std/os/env\nimport other\nfun main() println(get-argv().head(\"\") ++ mark)")
        .with("plain/other.kk", "pub val mark = \"!\"");
    fs::rename(project.path().join("plain"), project.path().join(odd())).unwrap();
    assert_prints(command(project.path()).arg(std::path::Path::new(odd()).join("main.kk")), "@/main.kk!\n");
}

#[test]
fn c_gets_and_gives_the_same_bytes() {
    let source = "import std/os/env\nextern import\n  c file \"names.c\"\n\
                  extern through(name : string) : string\n  c \"kk_through\"\n\
                  extern copied(name : string) : string\n  c \"kk_copied\"\n\
                  fun main()\n  val name = get-args().head(\"\")\n  println(name.through)\n  println(name.copied)";
    let c = r#"
kk_string_t kk_through(kk_string_t name, kk_context_t* ctx) {
  kk_string_t result = kk_string_empty();
  kk_with_string_as_qutf8_borrow(name, bytes, ctx) {
    printf("%s\n", bytes);
    result = kk_string_alloc_from_qutf8(bytes, ctx);
  }
  kk_string_drop(name, ctx);
  return result;
}

kk_string_t kk_copied(kk_string_t name, kk_context_t* ctx) {
  char text[100];
  sprintf(text, "caf\xE9%s", strchr(kk_string_cbuf_borrow(name, NULL, ctx), '-'));
  kk_string_drop(name, ctx);
  return kk_string_alloc_from_utf8(text, ctx);
}
"#;
    let project = Project::of(source).with("names.c", c);
    assert_prints(command(project.path()).arg("main.kk").arg(odd()), "@\n@\n@\n");
}
