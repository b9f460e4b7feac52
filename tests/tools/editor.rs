//! `tancho lsp`, driven over its protocol as an editor does.

mod changes;
mod protocol;

use std::collections::HashMap;
use std::io::BufReader;
use std::process::{Child, ChildStdout};

use crate::common::{Project, command, finish};
use lsp_server::{Message, Notification, Request, ResponseError};
use serde_json::{Value, json};

struct Editor {
    project: Project,
    server: Child,
    output: BufReader<ChildStdout>,
    count: i32,
    /// The text of `main.kk`.
    text: String,
    errors: HashMap<String, Value>,
    trace: String,
}

impl Editor {
    fn open(text: &str) -> Editor {
        Editor::in_project(Project::new(), text)
    }

    fn in_project(project: Project, text: &str) -> Editor {
        let markdown = json!(["markdown", "plaintext"]);
        let document = json!({
            "hover": { "contentFormat": markdown },
            "completion": { "completionItem": { "documentationFormat": markdown } },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "publishDiagnostics": { "relatedInformation": true },
        });
        let mut editor = Editor::start(project);
        let answer = editor.begin(json!({ "capabilities": { "textDocument": document }, "trace": "messages" }), text);
        assert_eq!(answer["capabilities"]["positionEncoding"], "utf-16");
        editor
    }

    fn start(project: Project) -> Editor {
        let cache = project.path().join("cache é");
        let mut server = command(project.path()).args(["lsp", "--stdio"]).env("XDG_CACHE_HOME", cache).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let (text, errors, trace) = Default::default();
        Editor { project, server, output, count: 0, text, errors, trace }
    }

    /// Initializes the server and opens `main.kk`. Gives what the server says of itself.
    fn begin(&mut self, parameters: Value, text: &str) -> Value {
        let answer = self.request("initialize", parameters).unwrap();
        self.notify("initialized", json!({}));
        self.text = text.to_owned();
        self.open_document(&self.uri("main.kk"), text);
        self.await_errors("main.kk");
        answer
    }

    fn uri(&self, file: &str) -> String {
        format!("file://{}/{file}", self.project.path().display())
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn notify(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.to_owned(), parameters));
    }

    fn receive(&mut self) -> Message {
        let message = Message::read(&mut self.output).unwrap().expect("the server has ended");
        if let Message::Notification(Notification { method, params }) = &message {
            match method.as_str() {
                "$/logTrace" => self.trace = params["message"].as_str().unwrap().to_owned(),
                "textDocument/publishDiagnostics" => {
                    self.errors.insert(params["uri"].as_str().unwrap().to_owned(), params["diagnostics"].clone());
                }
                _ => {}
            }
        }
        message
    }

    fn request(&mut self, method: &str, parameters: Value) -> Result<Value, ResponseError> {
        self.count += 1;
        self.send(Request::new(self.count.into(), method.to_owned(), parameters));
        loop {
            if let Message::Response(response) = self.receive() {
                assert_eq!(response.id, self.count.into());
                return response.response_result;
            }
        }
    }

    fn open_document(&mut self, uri: &str, text: &str) {
        let document = json!({ "uri": uri, "languageId": "koka", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// The next list of errors for a file.
    fn await_errors(&mut self, file: &str) -> Vec<String> {
        let uri = self.uri(file);
        while !matches!(self.receive(), Message::Notification(note) if note.params["uri"] == *uri) {}
        self.errors_in(file)
    }

    /// Each as `line:column-column message`, with the first line of the message.
    fn errors_in(&self, file: &str) -> Vec<String> {
        let errors = self.errors[&self.uri(file)].as_array().unwrap().iter();
        let first_line = |error: &Value| error["message"].as_str().unwrap().lines().next().unwrap().to_owned();
        errors.map(|error| format!("{} {}", place(&error["range"]), first_line(error))).collect()
    }

    fn replace(&mut self, old: &str, new: &str) -> Vec<String> {
        assert_eq!(self.text.matches(old).count(), 1, "{old}");
        (self.text, self.count) = (self.text.replace(old, new), self.count + 1);
        let document = json!({ "uri": self.uri("main.kk"), "version": self.count });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "text": self.text }] }),
        );
        self.await_errors("main.kk")
    }

    /// Asks about the place of the `|` in `marked`, which is otherwise a part of the text.
    fn ask(&mut self, method: &str, marked: &str) -> Value {
        self.ask_with(method, marked, json!({})).unwrap()
    }

    /// The same with more parameters.
    fn ask_with(&mut self, method: &str, marked: &str, mut parameters: Value) -> Result<Value, ResponseError> {
        let start = self.text.find(&marked.replace('|', "")).expect(marked);
        let before = &self.text[..start + marked.find('|').unwrap()];
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({ "line": before.matches('\n').count(), "character": character });
        parameters["textDocument"] = json!({ "uri": self.uri("main.kk") });
        (parameters["range"], parameters["position"]) = (json!({ "start": position, "end": position }), position);
        self.request(&format!("textDocument/{method}"), parameters)
    }

    fn hover(&mut self, marked: &str) -> String {
        let value = self.ask("hover", marked)["contents"]["value"].as_str().unwrap_or("nothing").to_owned();
        value.replace("```koka\n", "").replace("\n```", "")
    }

    /// As `file line:column-column`.
    fn definition(&mut self, marked: &str) -> String {
        let found = self.ask("definition", marked);
        assert_eq!(found.as_array().unwrap().len(), 1, "{found}");
        format!("{} {}", found[0]["uri"].as_str().unwrap().replace(&self.uri(""), ""), place(&found[0]["range"]))
    }

    fn completions(&mut self, marked: &str) -> Vec<String> {
        let items = self.ask("completion", marked);
        items.as_array().into_iter().flatten().map(|item| item["detail"].as_str().unwrap().to_owned()).collect()
    }

    fn hints(&mut self) -> Vec<String> {
        let range = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 1_000_000, "character": 0 } });
        let parameters = json!({ "textDocument": { "uri": self.uri("main.kk") }, "range": range });
        let hints = self.request("textDocument/inlayHint", parameters).unwrap();
        let shown = |hint: &Value| {
            format!(
                "{}:{} {}",
                hint["position"]["line"],
                hint["position"]["character"],
                hint["label"].as_str().unwrap()
            )
        };
        hints.as_array().unwrap().iter().map(shown).collect()
    }

    /// How many definitions, or groups of them, the last check looked into.
    fn checked(&self) -> usize {
        let counts =
            self.trace.strip_prefix("queries run: ").unwrap().split(", ").filter_map(|each| each.split_once(' '));
        counts
            .filter(|(query, _)| ["annotated", "inferred"].contains(query))
            .map(|(_, count)| count.parse::<usize>().unwrap())
            .sum()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

fn place(range: &Value) -> String {
    format!("{}:{}-{}", range["start"]["line"], range["start"]["character"], range["end"]["character"])
}

const SHAPES: &str = "\
// A figure in the plane.
type shape
  Circle(radius : int) // Round.
  Square(side : int)

effect ask
  // Gives a number.
  fun ask() : int

// The area,
// roughly.
fun area(s : shape)
  match s
    Circle(r) -> 3 * r * r
    Square(n) -> n * n + ask()

fun main()
  with fun ask() 1
  val all-shapes = [Circle(1), Square(2)]
  var total := 0
  fun add(n : int) total := total + n
  all-shapes.map(area).foreach(add)
  println(total)
";

#[test]
fn errors_come_and_go_while_typing() {
    let mut editor = Editor::open(SHAPES);
    assert_eq!(editor.errors_in("main.kk"), [""; 0]);
    assert_eq!(editor.replace("println(total)", "println(totl)"), ["22:10-14 `totl` is not defined"]);
    assert_eq!(
        editor.replace("3 * r * r", "3 * * r"),
        ["13:21-22 expected an expression, found `*`", "22:10-14 `totl` is not defined"]
    );
    editor.replace("3 * * r", "r");
    assert_eq!(editor.replace("totl", "total"), [""; 0]);
    assert_eq!(
        editor.replace("  with fun ask() 1\n", ""),
        ["16:4-8 `main` has the effect `ask`, and nothing handles it"]
    );
    let related = &editor.errors[&editor.uri("main.kk")][0]["relatedInformation"];
    assert_eq!(related[0]["message"], "`main` passes on `area`");
    assert_eq!(place(&related[1]["location"]["range"]), "14:25-30");
}

#[test]
fn hover_gives_types_and_comments() {
    let mut editor = Editor::open(SHAPES);
    assert_eq!(editor.hover("map(ar|ea)"), "area : (s : shape) -> ask int\n\nThe area,\nroughly.");
    assert_eq!(editor.hover("fun |main"), "main : () -> console ()");
    assert_eq!(editor.hover("val all-sh|apes"), "all-shapes : list<shape>");
    assert_eq!(editor.hover("println(total|)"), "total : int");
    assert_eq!(editor.hover("3 * |r"), "r : int");
    assert_eq!(editor.hover("|Circle(r)"), "Circle : (radius : int) -> shape\n\nRound.");
    assert_eq!(editor.hover("with fun a|sk"), "ask : () -> ask int\n\nGives a number.");
    assert!(editor.hover("s : sh|ape").starts_with("type shape\n  Circle("));
    assert!(editor.hover("s : sh|ape").ends_with("\n\nA figure in the plane."));
    assert!(
        editor.hover("|println").starts_with(
            "default/show/println : (x : a, ?show : (a) -> <console|e> string) -> <console|e> ()\n\nWrites"
        )
    );
    assert!(editor.hover("n |+ ask").starts_with("(+) : (x : int, y : int) -> int"));
    assert_eq!(editor.hover("// The ar|ea"), "nothing");
    assert_eq!(editor.hover("(|side :"), "side : int");
    editor.replace("[Circle(1)", "[Circle(length = 1)");
    assert_eq!(editor.hover("(|length ="), "nothing");
}

#[test]
fn definitions_are_found_in_the_file_in_imports_and_in_the_library() {
    let project = Project::new().with("my tools/é.kk", "").with("tools.kk", "\r\npub fun twice(n : int) n * 2\r\n");
    let mut editor =
        Editor::in_project(project, &format!("import tools\n{SHAPES}val four = twice(Square(2).area-of)\n"));
    assert_eq!(editor.definition("map(|area)"), "main.kk 12:4-8");
    assert_eq!(editor.definition("println(|total)"), "main.kk 20:6-11");
    assert_eq!(editor.definition("foreach(|add)"), "main.kk 21:6-9");
    assert_eq!(editor.definition("[|Circle"), "main.kk 3:2-8");
    assert_eq!(editor.definition("s : |shape"), "main.kk 2:5-10");
    assert_eq!(editor.definition("+ |ask()"), "main.kk 8:6-9");
    assert_eq!(editor.definition("= |twice"), "tools.kk 1:8-13");
    assert_eq!(editor.definition("import |tools"), "tools.kk 0:0-0");

    let found = editor.ask("definition", ".|map(")[0].clone();
    let copy = format!("tancho/library-{}/std/core/list.kk", env!("CARGO_PKG_VERSION"));
    assert_eq!(found["uri"], editor.uri(&format!("cache%20%C3%A9/{copy}")));
    let library = std::fs::read_to_string(editor.project.path().join("cache é").join(copy)).unwrap();
    assert!(
        library
            .lines()
            .nth(found["range"]["start"]["line"].as_u64().unwrap() as usize)
            .unwrap()
            .starts_with("pub fun map(")
    );
    editor.open_document(found["uri"].as_str().unwrap(), &library);
    let inside = json!({ "textDocument": { "uri": found["uri"] }, "position": found["range"]["start"] });
    let hover = editor.request("textDocument/hover", inside).unwrap();
    assert!(hover["contents"]["value"].as_str().unwrap().contains("map : (xs : list<a>"), "{hover}");
    editor.replace("area-of", "area-at");
    assert!(!editor.errors.contains_key(found["uri"].as_str().unwrap()));
}

#[test]
fn hints_show_effects() {
    let mut editor = Editor::open(SHAPES);
    assert_eq!(editor.hints(), ["11:19 : ask int", "16:10 : console ()", "20:18 : (local<h>) ()"]);
    editor.replace("fun area(s : shape)", "\nfun area(s : shape) : ask int");
    assert_eq!(editor.hints(), ["17:10 : console ()", "21:18 : (local<h>) ()"]);
}

#[test]
fn completion_knows_the_scope_and_the_receiver() {
    let has = |all: &[String], start: &str| all.iter().any(|each| each.starts_with(start));
    let mut editor = Editor::open(SHAPES);
    let names = editor.completions("Circle(r) -> 3 * |r");
    assert_eq!(names[..2], ["r : int", "s : shape"]);
    assert!(
        has(&names, "area : ")
            && has(&names, "string/println : ")
            && !has(&names, "total : int")
            && !has(&names, "type ")
    );
    assert!(has(&editor.completions("s : sh|ape"), "type shape"));
    assert_eq!(editor.completions("// The ar|ea"), [""; 0]);

    editor.replace("  println(total)\n", "  println(all-shapes.\n");
    let names = editor.completions("println(all-shapes.|");
    assert!(has(&names, "reverse : (xs : list<a>)") && !has(&names, "area : ") && !has(&names, "total"), "{names:?}");
    editor.replace("println(all-shapes.\n", "all-sh\n");
    let items = editor.ask("completion", "all-sh|\n");
    let item = items.as_array().unwrap().iter().find(|item| item["label"] == "all-shapes").unwrap();
    assert_eq!(place(&item["textEdit"]["range"]), "22:2-8");
    editor.replace("// A figure", "import std/nu\n// A figure");
    assert!(has(&editor.completions("std/nu|"), "module std/num/float64"));
}

#[test]
fn symbols_have_their_members() {
    let mut editor = Editor::open(SHAPES);
    let symbols =
        editor.request("textDocument/documentSymbol", json!({ "textDocument": { "uri": editor.uri("main.kk") } }));
    let name = |symbol: &Value| symbol["name"].as_str().unwrap().to_owned();
    let outline = |symbol: &Value| {
        let members: Vec<String> = symbol["children"].as_array().unwrap().iter().map(name).collect();
        format!(
            "{} {}-{} {}",
            name(symbol),
            symbol["range"]["start"]["line"],
            symbol["range"]["end"]["line"],
            members.join(",")
        )
    };
    assert_eq!(
        symbols.unwrap().as_array().unwrap().iter().map(outline).collect::<Vec<String>>(),
        ["shape 1-3 Circle,radius,Square,side", "ask 5-7 ask", "area 11-14 ", "main 16-22 "]
    );
}

#[test]
fn a_file_with_errors_still_has_answers() {
    let mut editor = Editor::open(SHAPES);
    editor.replace("  var total", "  val = )\n  var total");
    assert_eq!(editor.replace("// The area", "struct broken(\n\n// The area").len(), 2);
    assert_eq!(editor.hover("map(ar|ea)").lines().next(), Some("area : (s : shape) -> ask int"));
    assert_eq!(editor.hover("val |all-shapes"), "all-shapes : list<shape>");
    assert_eq!(editor.definition("+ |ask()"), "main.kk 7:6-9");
    assert_eq!(editor.hints()[0], "13:19 : ask int");
}

#[test]
fn columns_count_utf16_units() {
    let mut editor = Editor::open("// é\r\nfun main()\r\n  val wide = \"😀é\"; println(\"😀\" ++ wide ++ absent)\r\n");
    assert_eq!(editor.errors_in("main.kk"), ["2:44-50 `absent` is not defined"]);
    assert_eq!(place(&editor.ask("hover", "++ |wide")["range"]), "2:36-40");
    assert_eq!(editor.hover("++ wid|e"), "wide : string");
    for (line, character) in [(2, 15), (2, 4_000_000_000u32), (900, 0)] {
        let at = json!({ "textDocument": { "uri": editor.uri("main.kk") }, "position": { "line": line, "character": character } });
        assert_eq!(editor.request("textDocument/hover", at).unwrap(), Value::Null);
    }
}

#[test]
fn an_open_document_stands_in_for_its_file() {
    let project = Project::new().with("tools.kk", "pub val answer = 1 + True\n");
    let mut editor = Editor::in_project(project, "import tools\nval twice = 2 * answer\n");
    assert_eq!(editor.await_errors("tools.kk").len(), 1);
    editor.open_document(&editor.uri("tools.kk"), "pub val answer = \"text\"\n");
    assert_eq!(editor.await_errors("main.kk").len(), 1);
    assert_eq!(editor.await_errors("tools.kk"), [""; 0]);
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri("tools.kk") } }));
    assert_eq!(editor.await_errors("main.kk"), [""; 0]);
    assert_eq!(editor.await_errors("tools.kk").len(), 1);
    editor.replace("import tools\nval twice = 2 * answer", "");
    assert_eq!(editor.await_errors("tools.kk"), [""; 0]);
}

/// A thousand polymorphic functions, each calling the one before. Every other one is annotated.
fn long_chain() -> String {
    let function = |n: usize| {
        let head = if n.is_multiple_of(2) { "(x : a, n : int) : ask (a, int)" } else { "(x, n : int)" };
        let previous = if n == 0 { "(x, n)".to_owned() } else { format!("step{}(x, n)", n - 1) };
        format!(
            "fun step{n}{head}\n  val (y, m) = {previous}\n  val k{n} = ask()\n  val sum = m + k{n}\n  if sum > 0 then\n    (y, sum)\n  else\n    (y, {n})\n\n"
        )
    };
    format!("effect fun ask() : int; effect fun tell() : ()\n{}", (0..1000).map(function).collect::<String>())
}

#[test]
fn an_edit_checks_again_only_what_depends_on_it() {
    let mut editor = Editor::open(&long_chain());
    assert_eq!((editor.text.lines().count(), editor.errors_in("main.kk").len(), editor.checked()), (9001, 0, 1000));
    let mut edit = |old: &str, new: &str| (editor.replace(old, new).len(), editor.checked());
    assert_eq!(edit("(y, 500)", "// longer\n    (y, 1 + 500)"), (0, 1), "annotated");
    assert_eq!(edit("(y, 501)", "(y, 1 + 501)"), (0, 1), "inferred, with the same type");
    assert_eq!(edit("k600 = ask()", "k600 = ask(]"), (1, 1), "a syntax error");
    assert_eq!(edit("k600 = ask(]", "k600 = ask()"), (0, 1), "its repair");
    assert_eq!(edit("k701 = ask()", "k701 = ask(); tell()"), (1, 2), "a new effect, which its caller forbids");
    assert_eq!(edit("effect fun ask", "// a comment\neffect fun ask"), (1, 0), "between functions");
    assert_eq!(editor.errors_in("main.kk"), ["6322:15-28 the effect `tell` is not allowed here"]);
}

#[test]
fn bad_requests_get_errors_and_the_server_goes_on() {
    let mut editor = Editor::open(SHAPES);
    let refusal = editor.request("textDocument/moniker", json!({})).unwrap_err();
    assert_eq!((refusal.code, &*refusal.message), (-32601, "the server has no method `textDocument/moniker`"));
    assert_eq!(editor.request("textDocument/hover", json!({ "position": 1 })).unwrap_err().code, -32602);
    let change = json!({ "textDocument": { "uri": editor.uri("main.kk"), "version": 1 }, "contentChanges": [] });
    editor.notify("textDocument/didChange", change);
    let Message::Notification(log) = editor.receive() else { panic!("the server answered a notification") };
    let message = "textDocument/didChange has bad parameters: the server takes only the whole text of a document";
    assert_eq!(log.params["message"], message);
    let absent = json!({ "textDocument": { "uri": editor.uri("absent.kk") } });
    assert_eq!(editor.request("textDocument/documentSymbol", absent).unwrap(), Value::Null);
    assert_eq!(editor.hover("3 * |r"), "r : int");
    assert_eq!(editor.request("shutdown", Value::Null).unwrap(), Value::Null);
    let refusal = editor.request("textDocument/hover", json!({})).unwrap_err();
    assert_eq!((refusal.code, &*refusal.message), (-32600, "the server has been shut down"));
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
}

#[test]
fn input_that_is_not_the_protocol_ends_the_server() {
    for input in ["", "hello\n", "Content-Length: 2\r\n\r\n[]"] {
        let error = finish(command(crate::common::root()).arg("lsp"), input).failure();
        assert!(error.starts_with("error: the language server stopped: "), "{error}");
    }
}

#[test]
fn each_document_follows_its_own_project_settings_as_they_change() {
    let project = Project::new()
        .with("koka.json", r#"{ "include_dirs": ["one"] }"#)
        .with("one/words.kk", "pub val word = 1\n")
        .with("inner/koka.json", r#"{ "include_dirs": ["../two"] }"#)
        .with("two/words.kk", "pub val word = True\n");
    let mut editor = Editor::in_project(project, "import words\nval copy = word\n");
    assert_eq!(editor.hover("val |copy"), "copy : int");
    editor.open_document(&editor.uri("inner/other.kk"), "import words\nval copy : bool = word\n");
    assert_eq!(editor.await_errors("inner/other.kk"), [""; 0]);

    let mut save = |text: &str| {
        std::fs::write(editor.project.path().join("koka.json"), text).unwrap();
        editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
        editor.await_errors("koka.json");
        (editor.hover("val |copy"), editor.errors.get(&editor.uri("koka.json")).cloned().unwrap_or_default())
    };
    assert_eq!(save("{\n  \"include_dirs\": [1] }").1[0]["range"]["start"], json!({ "line": 1, "character": 19 }));
    assert_eq!(save(r#"{ "include_dirs": ["two"] }"#), ("copy : bool".to_owned(), json!([])));
}
