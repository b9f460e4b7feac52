//! What `std/os/exit` and `std/os/stream` do that a program cannot see for itself.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::common::Project;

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
