//! `tancho fmt`. The style has its tests in `compiler/format`.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::common::{Project, command, finish, root};

const UNTIDY: &str = "fun main() {\n    println( 1+2 ) }";
const TIDY: &str = "fun main()\n  println(1 + 2)\n";

fn read(project: &Project, name: &str) -> String {
    fs::read_to_string(project.path().join(name)).unwrap()
}

#[test]
fn a_file_with_errors_is_left_alone_and_the_others_are_formatted() {
    let project = Project::new().with("a.kk", "fun  f( {").with("deep/b.kk", UNTIDY).with(".hidden/c.kk", UNTIDY);
    assert!(project.tancho(["fmt", "."]).failure().contains("a.kk:1:"));
    assert_eq!(["a.kk", "deep/b.kk", ".hidden/c.kk"].map(|name| read(&project, name)), ["fun  f( {", TIDY, UNTIDY]);
}

#[test]
fn check_lists_what_would_change() {
    let project = Project::of(UNTIDY).with("tidy.kk", TIDY).with("tancho.toml", "version = 1\n");
    let outcome = project.tancho(["fmt", "--check"]);
    assert_eq!(
        (outcome.status, &*outcome.stdout, &*read(&project, "main.kk")),
        (Some(1), "main.kk is not formatted\n", UNTIDY)
    );
    assert_eq!(project.tancho(["fmt"]).success() + &project.tancho(["fmt", "--check"]).success(), "");
}

#[test]
fn standard_input_is_filtered() {
    let project = Project::of(UNTIDY);
    for arguments in [&["fmt"][..], &["fmt", "-"]] {
        assert_eq!(finish(command(project.path()).args(arguments), UNTIDY).success(), TIDY);
        let broken = finish(command(project.path()).args(arguments), "fun (");
        assert!(broken.stdout.is_empty() && broken.failure().contains("<standard input>:1:"));
    }
    assert_eq!(read(&project, "main.kk"), UNTIDY);
}

#[test]
fn a_link_and_permissions_stay_and_the_text_becomes_plain_utf8() {
    let project = Project::of(format!("\u{FEFF}{}", UNTIDY.replace('\n', "\r\n")));
    let (file, link) = (project.path().join("main.kk"), project.path().join("link.kk"));
    fs::set_permissions(&file, fs::Permissions::from_mode(0o750)).unwrap();
    symlink("main.kk", &link).unwrap();
    project.tancho(["fmt", "link.kk"]).success();
    assert_eq!((&*read(&project, "main.kk"), file.metadata().unwrap().permissions().mode() & 0o777), (TIDY, 0o750));
    assert!(link.is_symlink());
}

/// The test programs of these folders are about notation, or have syntax errors on purpose.
const UNFORMATTED: [&str; 4] = ["errors", "everyday", "koka-3.2", "language"];

#[test]
fn our_own_files_are_formatted() {
    let programs = fs::read_dir(root().join("tests/programs")).unwrap().map(|entry| entry.unwrap().path());
    let programs = programs.filter(|folder| !UNFORMATTED.iter().any(|name| folder.ends_with(name)));
    let others = ["benches", "compiler", "examples", "stdlib", "tests/random"];
    let outcome = finish(command(root()).args(["fmt", "--check"]).args(others).args(programs), "");
    assert_eq!(outcome.stdout + &outcome.stderr, "");
}
