//! The protocol apart from the features: bad messages, the life cycle, capabilities, folders and memory.

use std::io::{BufRead, Read, Write};

use serde_json::{Value, json};

use super::{Editor, SHAPES, place};
use crate::common::Project;

impl Editor {
    fn with_capabilities(capabilities: Value, text: &str) -> Editor {
        let mut editor = Editor::start(Project::new());
        editor.begin(json!({ "capabilities": capabilities }), text);
        editor
    }

    fn send_bytes(&mut self, content: &[u8]) {
        let header = format!("Content-Length: {}\r\n\r\n", content.len());
        self.server.stdin.as_mut().unwrap().write_all(&[header.as_bytes(), content].concat()).unwrap();
    }

    fn receive_json(&mut self) -> Value {
        let header: Vec<String> = self.output.by_ref().lines().take(2).map(Result::unwrap).collect();
        let length = header[0].strip_prefix("Content-Length: ").unwrap().parse().unwrap();
        serde_json::from_reader(self.output.by_ref().take(length)).unwrap()
    }

    fn resident_kibibytes(&self) -> usize {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.server.id())).unwrap();
        status.split_once("RssAnon:").unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
    }
}

#[test]
fn a_bad_message_gets_an_error_and_the_server_goes_on() {
    let mut editor = Editor::open(SHAPES);
    let deep = "[".repeat(100_000);
    for (content, id, code) in [
        ("", json!(null), -32700),
        ("{\"id\": 1, \"method\"", json!(null), -32700),
        ("\"\\ud8", json!(null), -32700),
        (&deep, json!(null), -32700),
        ("[]", json!(null), -32600),
        ("{}", json!(null), -32600),
        (r#"{"id": "a", "method": 5}"#, json!("a"), -32600),
        (r#"{"id": [], "method": "shutdown"}"#, json!(null), -32600),
        (r#"{"id": 9000000000, "method": "$/unknown"}"#, json!(9_000_000_000u64), -32601),
        (r#"{"id": 2, "method": "initialize", "params": {}}"#, json!(2), -32600),
    ] {
        editor.send_bytes(content.as_bytes());
        let answer = editor.receive_json();
        assert_eq!((answer.get("id"), &answer["error"]["code"]), (Some(&id), &json!(code)), "{content:.40}");
    }
    editor.send_bytes(br#"{"id": null, "error": {"code": 1, "message": "an answer needs none"}}"#);
    assert_eq!(editor.hover("3 * |r"), "r : int");
}

#[test]
fn text_that_is_not_unicode_keeps_its_columns() {
    let mut editor = Editor::open("");
    let start = r#"{"method": "textDocument/didChange", "params": {"textDocument": {"uri": "URI", "version": 1},
        "contentChanges": [{"text": "val v = /*"#;
    let start = start.replace("URI", &editor.uri("main.kk"));
    let cases: [(&[u8], usize); 8] = [
        (br"\ud83d", 1),
        (br"\uDE00", 1),
        (br"\ude00\ud83d", 2),
        (br"\ud83d\ud83d\ude00", 3),
        (br"\ud83d\u0041", 2),
        (br"\\ud83d", 6),
        (b"\xED\xA0\xBD", 1),
        (b"\xFF", 1),
    ];
    for (inside, width) in cases {
        editor.send_bytes(&[start.as_bytes(), inside, br#"*/ absent"}]}}"#].concat());
        assert_eq!(
            editor.await_errors("main.kk"),
            [format!("0:{}-{} `absent` is not defined", 13 + width, 19 + width)]
        );
    }
}

#[test]
fn nothing_is_done_before_initialize() {
    let mut editor = Editor::start(Project::new());
    editor.open_document(&editor.uri("early.kk"), "val v = absent\n");
    assert_eq!(editor.request("shutdown", Value::Null).unwrap_err().code, -32002);
    editor.begin(json!({ "capabilities": {} }), "");
    assert_eq!(editor.errors.len(), 1);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));
}

#[test]
fn columns_follow_the_encoding_and_count_a_byte_order_mark() {
    for (offered, start) in [(["utf-7", "utf-16"], 16), (["utf-8", "utf-16"], 20), (["utf-32", "utf-8"], 15)] {
        let mut editor = Editor::start(Project::new());
        let capabilities = json!({ "general": { "positionEncodings": offered } });
        let answer = editor.begin(json!({ "capabilities": capabilities }), "\u{FEFF}val v = /*😀*/ w+u\nval w = u\n");
        assert_eq!(answer["capabilities"]["positionEncoding"], offered[usize::from(offered[0] == "utf-7")]);
        let first = format!("0:{}-{} `u` is not defined", start + 2, start + 3);
        assert_eq!(editor.errors_in("main.kk"), [&first, "1:8-9 `u` is not defined"]);
        editor.replace("w+u\nval w = u", "w\nval w = 1");
        let at =
            json!({ "textDocument": { "uri": editor.uri("main.kk") }, "position": { "line": 0, "character": start } });
        assert_eq!(
            place(&editor.request("textDocument/hover", at).unwrap()["range"]),
            format!("0:{start}-{}", start + 1)
        );
    }
}

#[test]
fn an_editor_without_capabilities_gets_the_plainest_answers() {
    let mut editor = Editor::with_capabilities(json!({}), SHAPES);
    let plain = json!({ "kind": "plaintext", "value": "area : (s : shape) -> ask int\n\nThe area,\nroughly." });
    assert_eq!(editor.ask("hover", "map(ar|ea)")["contents"], plain);
    let items = editor.ask("completion", "s : sh|ape");
    let item = items.as_array().unwrap().iter().find(|item| item["label"] == "shape").unwrap();
    assert_eq!((&item["kind"], &item["documentation"]), (&json!(7), &json!("A figure in the plane.")));
    let symbols = editor.ask("documentSymbol", "|type");
    assert_eq!((&symbols[0]["kind"], &symbols[0]["location"]["uri"]), (&json!(5), &json!(editor.uri("main.kk"))));
    assert_eq!((&symbols[1]["name"], &symbols[1]["containerName"]), (&json!("Circle"), &json!("shape")));
    editor.replace("  with fun ask() 1\n", "");
    let error = &editor.errors[&editor.uri("main.kk")][0];
    assert!(error["message"].as_str().unwrap().contains("\nmain.kk:21: `main` passes on `area`"), "{error}");
    assert_eq!(error.get("relatedInformation"), None);
}

#[test]
fn an_editor_with_capabilities_is_asked_to_use_them() {
    let mut editor = Editor::start(Project::new());
    let capabilities = json!({
        "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true }, "inlayHint": { "refreshSupport": true } },
        "textDocument": {
            "publishDiagnostics": { "versionSupport": true },
            "documentSymbol": { "symbolKind": { "valueSet": [23] } },
            "hover": { "contentFormat": ["markdown"] },
        },
    });
    editor.request("initialize", json!({ "capabilities": capabilities })).unwrap();
    editor.notify("initialized", json!({}));
    let watchers = json!(
        ["*.kk", "koka.json", "tancho.toml", "tancho.lock"].map(|name| json!({ "globPattern": format!("**/{name}") }))
    );
    assert_eq!(editor.receive_json()["params"]["registrations"][0]["registerOptions"]["watchers"], watchers);
    editor.text = SHAPES.to_owned();
    editor.open_document(&editor.uri("main.kk"), SHAPES);
    assert_eq!(editor.receive_json()["params"]["version"], 0);
    assert_eq!(editor.receive_json()["method"], "workspace/inlayHint/refresh");
    assert_eq!(editor.ask("documentSymbol", "|type")[0]["kind"], 23);
    assert_eq!(
        editor.ask("hover", "3 * |r")["contents"],
        json!({ "kind": "markdown", "value": "```koka\nr : int\n```" })
    );
}

#[test]
fn imports_are_found_in_the_workspace_folder_of_each_document() {
    let project =
        || Project::new().with("a/words.kk", "pub val word = 1\n").with("b/words.kk", "pub val word = True\n");
    let errors = |editor: &mut Editor, file: &str, ty: &str| {
        editor.open_document(&editor.uri(file), &format!("import words\nval copy : {ty} = word\n"));
        editor.await_errors(file).len()
    };
    for key in ["rootUri", "rootPath"] {
        let mut editor = Editor::start(project());
        let root = editor.uri("a").replace("file://", if key == "rootUri" { "file://" } else { "" });
        editor.begin(json!({ "capabilities": {}, key: root }), "");
        assert_eq!(errors(&mut editor, "a/deep/x.kk", "int"), 0);
    }
    let mut editor = Editor::start(project());
    let [a, b] = ["a", "b"].map(|name| json!([{ "uri": editor.uri(name), "name": name }]));
    editor.begin(json!({ "capabilities": {}, "workspaceFolders": a }), "");
    editor.notify("workspace/didChangeWorkspaceFolders", json!({ "event": { "added": b, "removed": [] } }));
    assert_eq!([errors(&mut editor, "a/deep/x.kk", "int"), errors(&mut editor, "b/deep/y.kk", "bool")], [0, 0]);
    editor.notify("workspace/didChangeWorkspaceFolders", json!({ "event": { "added": [], "removed": b } }));
    assert_eq!(editor.await_errors("b/deep/y.kk").len(), 1);
}

#[test]
fn renaming_keeps_no_old_trees_and_answers_survive_a_fresh_start() {
    let numbers = (0..1000).map(|number| format!("{number} + n")).collect::<Vec<String>>().join(", ");
    let mut editor = Editor::open(&format!("fun long(n : int) : list<int>\n  [{numbers}]\nfun name0(x) x\n"));
    let before = editor.resident_kibibytes();
    for edit in 0..510 {
        assert_eq!(editor.replace(&format!("name{edit}("), &format!("name{}(", edit + 1)), [""; 0]);
        // The trees would take over 200 MiB.
        assert!(editor.resident_kibibytes() < before + (30 << 10), "after {edit} edits");
    }
    assert_eq!(editor.hover("fun |name"), "name510 : (x : a) -> a");
}
