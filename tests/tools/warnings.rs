//! Which commands show warnings, and which of them fail.

use serde_json::{Value, json};
use tancho_ide::Ide;

use crate::common::Project;

const UNUSED: &str = "fun main()\n  val spare = 1\n  println(2)\n";

#[test]
fn only_check_shows_them_and_only_a_flag_makes_them_fail() {
    let project = Project::of(UNUSED);
    assert_eq!((project.run().stderr, project.tancho(["types", "main.kk"]).stderr), (String::new(), String::new()));
    let checked = project.tancho(["check", "main.kk"]);
    assert!(checked.status == Some(0) && checked.stderr.starts_with("warning: `spare` is never used"), "{checked:?}");
    assert_eq!(project.tancho(["check", "--deny-warnings", "main.kk"]).failure(), checked.stderr);
    Project::of(UNUSED.replace("spare", "_spare")).tancho(["check", "--deny-warnings", "main.kk"]).success();
}

#[test]
fn json_has_them_in_a_list_of_their_own() {
    let project = Project::of(UNUSED);
    let text = project.tancho(["check", "--format", "json", "main.kk"]).success();
    let warning = json!({
        "severity": "warning", "message": "`spare` is never used", "notes": ["if that is meant, name it `_spare`"],
        "file": "main.kk", "line": 2, "column": 7, "end_line": 2, "end_column": 12, "related": [],
    });
    assert_eq!(serde_json::from_str::<Value>(&text).unwrap(), json!({ "diagnostics": [], "warnings": [warning] }));
    let denied = project.tancho(["check", "--format", "json", "--deny-warnings", "main.kk"]);
    assert_eq!((denied.status, denied.stdout), (Some(1), text));
}

#[test]
fn an_import_from_another_folder_gets_none() {
    let module = |name: &str| format!("pub fun {name}()\n  val in-{name} = 1\n  2");
    let project = Project::new()
        .with("app/main.kk", "import near\nimport far\nfun main() println(near() + far())")
        .with("app/near.kk", module("near"))
        .with("vendor/far.kk", module("far"));
    let shown = project.tancho(["check", "-i", "vendor", "app/main.kk"]).stderr;
    assert!(shown.contains("`in-near` is never used") && !shown.contains("in-far"), "{shown}");
}

#[test]
fn the_library_has_none() {
    let mut workspace = tancho_infer::workspace_of("");
    for (name, _) in tancho_stdlib::MODULES {
        let module = workspace.open_module(name).unwrap();
        let warnings: Vec<String> =
            Ide::new(&workspace).warnings(module).into_iter().map(|each| each.diagnostic.message).collect();
        assert_eq!(warnings, [""; 0], "{name}");
    }
}
