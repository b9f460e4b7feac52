//! What `std/os/exit` and `std/os/stream` do that a program cannot see for itself, and the example that uses them.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::common::{Project, command, finish, root};

#[test]
fn a_program_chooses_its_status() {
    for (status, expected) in [(0, 0), (3, 3), (255, 255), (256, 255), (-1, 255)] {
        let project = Project::of(format!(
            "import std/os/exit\nfun main()\n  print(\"out\")\n  exit({status})\n  println(\"never\")"
        ));
        for mode in ["-O1", "-O0", "--interpret"] {
            let outcome = project.tancho(["run", mode, "main.kk"]);
            assert_eq!((outcome.status, outcome.stdout.as_str(), outcome.stderr.as_str()), (Some(expected), "out", ""));
        }
    }
}

#[test]
fn a_replaced_file_keeps_its_permissions_and_its_links() {
    let project = Project::of("import std/os/stream\nfun main() replacing(\"link\".path, fn(w) w.write(\"new\"))")
        .with("real/data", "old");
    let (link, data) = (project.path().join("link"), project.path().join("real/data"));
    symlink("real/data", &link).unwrap();
    fs::set_permissions(&data, fs::Permissions::from_mode(0o664)).unwrap();
    project.run().success();
    assert!(link.is_symlink());
    assert_eq!(
        (fs::read_to_string(&data).unwrap().as_str(), fs::metadata(&data).unwrap().permissions().mode() & 0o777),
        ("new", 0o664)
    );
}

#[test]
fn the_csv_example_gives_the_right_totals_or_names_the_cause() {
    let run = |input: &str| finish(command(root()).arg("examples/csv-totals.kk"), input);
    assert_eq!(run("amount;region;note\r\n1.5;é;\r\n2;e\u{301};\r\n").success(), "{\n  \"é\": 3.5\n}\n");
    for (input, cause) in [
        ("date,region,amount\nMay,a,1\nTotal,,1\n", "line 3: in the column \"region\", the group is missing"),
        ("region,item,amount\na,5\" nail,1\nb,3\" nail,2\n", "line 2: a field has a quote in its middle"),
        ("region;amount\na;1.200\n", "the point of 1.200 may mark thousands"),
        ("region,amount,amount\na,1,2\n", "two columns are named \"amount\""),
        ("region,amount\na,1e999\na,0.5\n", "too large for a float64"),
    ] {
        let message = run(input).failure();
        assert!(message.contains(cause), "{message}");
    }
}

/// It is not among the test programs, which also run under QEMU. There `posix_spawn` cannot report the failure.
#[test]
fn a_missing_program_is_an_exception() {
    let source = "import std/os/child\nfun main() println(run-child(\"no-such-program\").status)\n";
    let error = Project::of(source).tancho(["run", "main.kk"]).failure();
    assert!(error.starts_with("uncaught exception: unable to run \"no-such-program\": No such file or directory\n"));
}
