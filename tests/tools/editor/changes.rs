//! References, rename, signature help, quick fixes and warnings.

use serde_json::{Value, json};

use super::{Editor, place};
use crate::common::Project;

const SHAPES: &str = "\
module shapes
pub struct point(x : int, y : int = 0)
pub type colour { Red; Green }
pub effect fun ask() : int
// Scales a point.
pub fun scale(p : point, by : int = 2) : point
  Point(x = p.x * by, y = p.y * by)
pub fun int/size(n : int) n
pub fun point/size(p : point) p.x.size
";

const MAIN: &str = "\
import shapes

fun total(c : colour, xs : list<point>) : ask int
  var sum := ask()
  xs.foreach fn(p) { sum := sum + p.scale(by = 3).size }
  match xs
    Cons(Point(x = first), _) as all | c.is-red -> first + all.length
    _ -> sum.size

fun main()
  with fun ask() 1
  println(total(Red, [shapes/scale(Point(1))(x = 2)]))
";

/// No open document imports it.
const OTHER: &str = "import shapes\npub fun twice(p : point) p.scale.scale\n";

fn editor() -> Editor {
    Editor::in_project(Project::new().with("shapes.kk", SHAPES).with("other.kk", OTHER).with("main.kk", MAIN), MAIN)
}

/// The text is ASCII.
fn applied(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        let earlier = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        earlier.map(str::len).sum::<usize>() + position["character"].as_u64().unwrap() as usize
    };
    edits.as_array().into_iter().flatten().rfold(text.to_owned(), |mut text, edit| {
        text.replace_range(
            offset(&edit["range"]["start"])..offset(&edit["range"]["end"]),
            edit["newText"].as_str().unwrap(),
        );
        text
    })
}

impl Editor {
    /// The three files afterwards, or the reason for a refusal.
    fn renamed(&mut self, marked: &str, name: &str) -> Result<[String; 3], String> {
        let edit = self.ask_with("rename", marked, json!({ "newName": name })).map_err(|error| error.message)?;
        Ok([("shapes.kk", SHAPES), ("main.kk", MAIN), ("other.kk", OTHER)]
            .map(|(file, text)| applied(text, &edit["changes"][self.uri(file)])))
    }

    /// Each title, with the text after that fix.
    fn fixes(&mut self, marked: &str) -> Vec<(String, String)> {
        let actions = self.ask_with("codeAction", marked, json!({ "context": { "diagnostics": [] } })).unwrap();
        let fixed = |action: &Value| applied(&self.text, &action["edit"]["changes"][self.uri("main.kk")]);
        actions
            .as_array()
            .unwrap()
            .iter()
            .map(|action| (action["title"].as_str().unwrap().to_owned(), fixed(action)))
            .collect()
    }
}

#[test]
fn references_follow_overloads_labels_and_closed_files() {
    let mut editor = editor();
    let mut references = |marked: &str, with_declaration: bool| {
        let found = editor
            .ask_with("references", marked, json!({ "context": { "includeDeclaration": with_declaration } }))
            .unwrap();
        let shown = |each: &Value| {
            format!("{} {}", each["uri"].as_str().unwrap().rsplit('/').next().unwrap(), place(&each["range"]))
        };
        found.as_array().unwrap().iter().map(shown).collect::<Vec<String>>().join(", ")
    };
    assert_eq!(references("var s|um", true), "main.kk 3:6-9, main.kk 4:21-24, main.kk 4:28-31, main.kk 7:9-12");
    assert_eq!(references("sum.si|ze", false), "shapes.kk 8:34-38, main.kk 7:13-17");
    assert_eq!(references("p.sca|le", false), "main.kk 4:36-41, main.kk 11:22-34, other.kk 1:27-32, other.kk 1:33-38");
    assert_eq!(
        references("(b|y = 3", true),
        "shapes.kk 5:25-27, shapes.kk 6:18-20, shapes.kk 6:32-34, main.kk 4:42-44"
    );
}

#[test]
fn rename_changes_each_use_and_the_names_that_follow_from_it() {
    let mut editor = editor();
    let cases = [
        ("p.sca|le", "grow", [("scale", "grow")].as_slice()),
        (
            "list<poi|nt>",
            "spot",
            &[("Point(", "Spot("), ("point(", "spot("), (": point", ": spot"), ("<point", "<spot")],
        ),
        ("total(R|ed", "Blue", &[("Red", "Blue"), ("is-red", "is-blue")]),
        ("(|x = first", "across", &[("(x ", "(across "), (".x", ".across")]),
        (":= as|k()", "query", &[("ask", "query")]),
        ("al|l.length", "whole", &[("all", "whole")]),
        ("(b|y = 3", "factor", &[("by", "factor")]),
    ];
    for (marked, name, changes) in cases {
        let expected = [SHAPES, MAIN, OTHER]
            .map(|text| changes.iter().fold(text.to_owned(), |text, (old, new)| text.replace(old, new)));
        assert_eq!(editor.renamed(marked, name), Ok(expected), "{marked}");
    }
}

#[test]
fn rename_refuses_what_would_change_the_program() {
    let mut editor = editor();
    let cases = [
        ("print|ln", "say", "`println` belongs to the library"),
        ("var s|um", "match", "`match` is not a name"),
        ("var s|um", "Sum", "`Sum` must start with a small letter, as `sum` does"),
        ("c.is-r|ed", "is-blue", "`is-red` is named after `Red`: rename that"),
        ("import sha|pes", "forms", "a module has the name of its file"),
        ("var s|um", "xs", "the new name would cause an error: "),
        ("al|l.length", "first", "the new name would cause an error: "),
    ];
    for (marked, name, reason) in cases {
        let refusal = editor.renamed(marked, name).unwrap_err();
        assert!(refusal.starts_with(reason), "{marked}: {refusal}");
    }
    editor.replace("first + all", "first + sum + all");
    let refusal = editor.renamed("= fir|st", "sum").unwrap_err();
    assert!(
        refusal.starts_with("the new name would change what a name means at ") && refusal.ends_with("main.kk:7"),
        "{refusal}"
    );
    assert_eq!(editor.replace("+ sum + all", "+ all"), [""; 0]);
    assert_eq!(place(&editor.ask("prepareRename", "shapes/sca|le")), "11:29-34");
}

#[test]
fn rename_refuses_to_change_an_implicit_argument() {
    let text = "type a { A }\ntype b { B }\nfun a/show(_ : a) \"own\"\nfun b/text(_ : b) \"own\"\nfun main()\n  println(A)\n  println(B)\n";
    let mut editor = Editor::open(text);
    for (marked, name, line) in [("a/sh|ow", "display", 6), ("b/te|xt", "show", 7)] {
        let refusal = editor.renamed(marked, name).unwrap_err();
        assert!(
            refusal.contains("change what a name means") && refusal.ends_with(&format!("main.kk:{line}")),
            "{refusal}"
        );
    }
}

#[test]
fn rename_sees_an_implicit_argument_in_a_closed_file() {
    let text = "type a { A }\nfun a/show(_ : a) \"own\"\n";
    let project = Project::of(text).with("other.kk", "import main\nfun say() println(A)\n");
    let refusal = Editor::in_project(project, text).renamed("a/sh|ow", "display").unwrap_err();
    assert!(refusal.ends_with("other.kk:2"), "{refusal}");
}

#[test]
fn signature_help_marks_the_parameter_also_in_an_unfinished_call() {
    let mut editor = editor();
    let help = |editor: &mut Editor, marked: &str| {
        let found = editor.ask("signatureHelp", marked);
        let (first, active) = (&found["signatures"][0], found["activeParameter"].as_u64().unwrap() as usize);
        format!("{} at {}", first["label"].as_str().unwrap(), first["parameters"][active]["label"].as_str().unwrap())
    };
    assert_eq!(
        help(&mut editor, "total(Red, [|shapes"),
        "total(c : colour, xs : list<point>) : ask int at xs : list<point>"
    );
    assert_eq!(help(&mut editor, "p.scale(|by"), "scale(p : point, by : ? int) : point at by : ? int");
    assert_eq!(help(&mut editor, "(Point(1)|)"), "scale(p : point, by : ? int) : point at p : point");
    editor.replace("  with fun ask() 1\n", "  with fun ask() 1\n  total(Red, \n");
    assert!(help(&mut editor, "  total(Red, |\n").ends_with("at xs : list<point>"));
    assert_eq!(editor.ask("signatureHelp", "fun total(|c"), Value::Null);
}

#[test]
fn a_missing_case_is_named_on_hover_and_added_by_a_fix() {
    let text = "type colour { Red; Green; Blue }\nfun code(c : maybe<colour>)\n  match c\n    Just(Red) ->\n      1 // One.\nfun other(b) match b { True -> 1 }\n";
    let mut editor = Editor::open(text);
    assert_eq!(
        editor.hover("mat|ch c"),
        "These patterns have the effect `exn`: they do not cover `Just(Green)`, `Just(Blue)`, `Nothing`."
    );
    assert!(editor.hover("fun oth|er").ends_with("exn int\n\nThe patterns on line 6 do not cover `False`."));
    let arms = ["Just(Green)", "Just(Blue)", "Nothing"]
        .map(|pattern| format!("\n    {pattern} -> impossible(\"not written yet\")"))
        .concat();
    assert_eq!(
        editor.fixes("mat|ch c"),
        [("Add the 3 missing arms".to_owned(), text.replace("// One.", &format!("// One.{arms}")))]
    );
    let on_one_line = text.replace("True -> 1", "True -> 1; False -> impossible(\"not written yet\")");
    assert_eq!(editor.fixes("mat|ch b")[0], ("Add the missing arm `False`".to_owned(), on_one_line));
}

#[test]
fn fixes_add_an_import_and_an_annotation() {
    let text = "module main\nimport std/os/env\n\npub fun each(xs, f, limit = 3)\n  fun step(x) f(x)\n  xs.list/take(limit).list/map(step)\npub fun say() eprintln(get-args().show)\n";
    let mut editor = Editor::open(text);
    let imported = text.replace("os/env\n", "os/env\nimport std/os/stream\n");
    assert_eq!(editor.fixes("eprint|ln"), [("Add `import std/os/stream`".to_owned(), imported)]);
    let annotated =
        text.replace("each(xs, f, limit = 3)", "each(xs : list<a>, f : (a) -> e b, limit : int = 3) : e list<b>");
    assert_eq!(editor.fixes("fun ea|ch"), [("Annotate `each` with its type".to_owned(), annotated)]);
    assert_eq!(editor.fixes("list/ta|ke"), []);
}

#[test]
fn fixes_stay_out_of_comments_and_take_the_innermost_match() {
    let text = "import std/os/env /* For\n  arguments. */\nfun say() eprintln(get-args().show)\nfun f(a, b)\n  match a\n    True -> match b\n      False -> 1 // One.\n";
    let mut editor = Editor::open(text);
    let imported = text.replace("*/", "*/\nimport std/os/stream");
    assert_eq!(editor.fixes("eprint|ln"), [("Add `import std/os/stream`".to_owned(), imported)]);
    let completed = format!("{text}      True -> impossible(\"not written yet\")\n");
    assert_eq!(editor.fixes("mat|ch b"), [("Add the missing arm `True`".to_owned(), completed)]);
}

#[test]
fn warnings_come_and_go_with_edits() {
    let mut editor = Editor::open("fun first() 1\nfun main()\n  val spare = 1\n  println(2)\n");
    assert_eq!(editor.errors_in("main.kk"), ["2:6-11 `spare` is never used"]);
    assert_eq!(editor.errors[&editor.uri("main.kk")][0]["severity"], 2);
    assert_eq!(editor.replace("fun first", "\nfun first"), ["3:6-11 `spare` is never used"]);
    assert_eq!(editor.replace("(2)", "(spare)"), [""; 0]);
}

#[test]
fn formatting_replaces_the_lines_that_change_and_skips_a_broken_file() {
    let edits = |text: &str| {
        let mut editor = Editor::in_project(Project::of(text), text);
        editor.ask_with("formatting", "val |a", json!({ "options": { "tabSize": 4, "insertSpaces": true } })).unwrap()
    };
    let text = "val a = 1\nfun f(x:int) { x+1 }\n\nval b = 2\n";
    assert_eq!(applied(text, &edits(text)), "val a = 1\nfun f(x : int)\n  x + 1\n\nval b = 2\n");
    assert_eq!(place(&edits(text)[0]["range"]).split(':').next(), Some("1"));
    assert_eq!([edits("val a = 1\n"), edits("val a = (1\n")], [json!([]), Value::Null]);
}

#[test]
fn the_editor_sees_fetched_packages_and_fetches_none() {
    let text = "import prices\nval total = price\n";
    let project = |dependency: &str| {
        let manifest = format!("version = 1\ndependencies.prices = {{ {dependency} }}\n");
        Project::of(text).with("tancho.toml", manifest).with("elsewhere/src/prices.kk", "val price = 2\n")
    };
    let hover = |dependency: &str| {
        Editor::in_project(project(dependency), text).ask_with("hover", "= pri|ce", json!({})).unwrap()
    };
    assert!(hover("path = \"elsewhere\"").to_string().contains("price : int"));
    assert_eq!(hover("git = \"elsewhere\""), Value::Null);
}
