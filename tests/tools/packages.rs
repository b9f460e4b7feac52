//! `tancho new`, `add` and `fetch`, with repositories on this machine.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use crate::common::{Outcome, Project, command, finish, start};

fn git(folder: &Path, line: &str) -> String {
    let identity = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"];
    finish(start("git".as_ref(), folder).args(identity).args(line.split(' ')), "").success().trim().to_owned()
}

/// Commits all files, with this tag.
fn commit(repository: Project, tag: &str) -> Project {
    for line in ["init -q", "add -A", "commit -q -m next", &format!("tag {tag}")] {
        git(repository.path(), line);
    }
    repository
}

/// A repository whose module `base` has the number 1 at the tag `v1`, and 2 at `v2`.
fn base() -> Project {
    let first = commit(Project::new().with("src/base.kk", "val number = 1\n"), "v1");
    commit(first.with("src/base.kk", "val number = 2\n"), "v2")
}

fn url(repository: &Project) -> String {
    format!("file://{}", repository.path().display())
}

/// A repository that depends on another. `more` goes in that entry.
fn user_of(base: &Project, module: &str, more: &str) -> Project {
    let manifest = format!("version = 1\n[dependencies]\nbase = {{ git = \"{}\"{more} }}\n", url(base));
    let source = format!("import base\nval {module} = 10 * number\n");
    commit(Project::new().with("tancho.toml", manifest).with(&format!("{module}.kk"), source), "v1")
}

fn app(source: &str) -> Project {
    Project::of(source).with("tancho.toml", "version = 1 # stays\n")
}

fn add(project: &Project, name: &str, repository: &Project, more: &[&str]) -> Outcome {
    project.tancho([&["add", name, "--git", &url(repository)], more].concat())
}

fn read(project: &Project, name: &str) -> String {
    fs::read_to_string(project.path().join(name)).unwrap()
}

const PRINT_NUMBER: &str = "import base\nfun main() println(number)\n";

#[test]
fn a_new_project_runs_tests_and_builds_from_any_of_its_folders() {
    let outer = Project::new();
    outer.tancho(["new", "shop"]).success();
    let shop = outer.path().join("shop");
    let tancho = |word: &str| finish(command(&shop.join("src")).arg(word), "");
    assert_eq!(tancho("run").success(), "Hello, world!\n");
    assert!(tancho("test").success().ends_with("1 passed, 0 failed\n"));
    assert_eq!(tancho("check").stderr, "");
    tancho("build").success();
    assert_eq!(finish(&mut start(&shop.join("shop"), &shop), "").success(), "Hello, world!\n");
    assert!(outer.tancho(["new", "shop"]).failure().starts_with("error: cannot make shop: it is there already"));
    assert_eq!(outer.tancho(["run"]).status, Some(2));
    assert_eq!(fs::read_dir(outer.path()).unwrap().count(), 1);
}

#[test]
fn a_new_project_may_go_in_a_deep_folder_or_the_current_one() {
    let outer = Project::new();
    outer.tancho(["new", "tools/deep/convert"]).success();
    assert!(read(&outer, "tools/deep/convert/tancho.toml").contains("name = \"convert\""));
    // The shell must still be in the folder afterwards, so that may not be replaced.
    let script = "mkdir here && cd here && \"$0\" new . && cat tancho.toml";
    let made = finish(start("sh".as_ref(), outer.path()).args(["-c", script, env!("CARGO_BIN_EXE_tancho")]), "");
    assert!(made.success().contains("name = \"here\""));
}

#[test]
fn a_project_cannot_have_the_name_of_one_of_its_parts() {
    let outer = Project::new();
    for name in ["src", "test", "tancho.toml", "tancho.lock"] {
        let outcome = outer.tancho(["new", name]);
        assert!(outcome.status == Some(2) && outcome.stderr.contains("would take the place"), "{outcome:?}");
    }
    assert_eq!(fs::read_dir(outer.path()).unwrap().count(), 0);
}

#[test]
fn the_pin_of_a_relative_path_holds_in_another_checkout() {
    let manifest = "version = 1\ndependencies.base.git = \"../base\"\n";
    let (base, outer) = (base(), Project::new().with("old/app/tancho.toml", manifest));
    let outer = outer.with("old/app/main.kk", PRINT_NUMBER);
    git(outer.path(), &format!("clone -q {} old/base", url(&base)));
    assert_eq!(outer.tancho(["run", "old/app/main.kk"]).success(), "2\n");
    let lock = read(&outer, "old/app/tancho.lock");
    git(&outer.path().join("old/base"), "revert --no-edit HEAD");
    fs::remove_dir_all(outer.path().join("old/app/.tancho")).unwrap();
    fs::rename(outer.path().join("old"), outer.path().join("new")).unwrap();
    assert_eq!(outer.tancho(["run", "new/app/main.kk"]).success(), "2\n");
    assert_eq!(read(&outer, "new/app/tancho.lock"), lock);
}

#[test]
fn a_commit_stays_pinned_until_an_update_and_needs_no_repository() {
    let (base, project) = (base(), app(PRINT_NUMBER));
    add(&project, "base", &base, &[]).success();
    assert!(read(&project, "tancho.toml").starts_with("version = 1 # stays\n"));
    assert!(read(&project, "tancho.lock").contains(&git(base.path(), "rev-parse HEAD")));
    let base = commit(base.with("src/base.kk", "val number = 3\n"), "v3");
    fs::remove_dir_all(project.path().join(".tancho")).unwrap();
    assert_eq!(project.tancho(["run"]).success(), "2\n");
    project.tancho(["fetch", "--update"]).success();
    drop(base);
    assert_eq!(project.tancho(["run"]), Outcome { status: Some(0), stdout: "3\n".into(), stderr: "".into() });
}

#[test]
fn a_revision_is_a_tag_a_branch_or_a_commit() {
    let (base, project) = (base(), app(PRINT_NUMBER));
    git(base.path(), "branch old v1");
    for (revision, number) in
        [("v1", "1\n"), ("v2", "2\n"), ("old", "1\n"), (&git(base.path(), "rev-parse HEAD")[..9], "2\n")]
    {
        add(&project, "base", &base, &["--rev", revision]).success();
        assert_eq!(project.tancho(["run"]).success(), number, "{revision}");
    }
}

#[test]
fn whoever_names_no_revision_takes_that_of_another() {
    let base = base();
    let (left, project) = (
        user_of(&base, "left", ", rev = \"v1\""),
        app("import base\nimport left\nfun main() println(left + number)\n"),
    );
    add(&project, "base", &base, &[]).success();
    add(&project, "left", &left, &[]).success();
    drop((base, left));
    assert_eq!(project.tancho(["run"]).success(), "11\n");
}

#[test]
fn conflicting_revisions_are_reported_with_who_asked_and_change_nothing() {
    let (base, project) = (base(), app("import left\nfun main() println(left)\n"));
    let (left, right) = (user_of(&base, "left", ", rev = \"v1\""), user_of(&base, "right", ", rev = \"v2\""));
    add(&project, "left", &left, &[]).success();
    let before = [read(&project, "tancho.toml"), read(&project, "tancho.lock")];
    let error = add(&project, "right", &right, &[]).failure();
    for part in
        ["`base` is wanted from two revisions", "at `v1` is asked for by `left`", "at `v2` is asked for by `right`"]
    {
        assert!(error.contains(part), "{error}");
    }
    assert!(add(&project, "base", &right, &[]).failure().contains("`base` is wanted from two sources"));
    assert_eq!([read(&project, "tancho.toml"), read(&project, "tancho.lock")], before);
    assert_eq!(project.tancho(["run"]).success(), "10\n");
}

#[test]
fn a_folder_is_used_as_it_is_and_may_hide_a_module_of_the_library() {
    let project = Project::new()
        .with("app/koka.json", "{}")
        .with("app/deep/main.kk", "import std/data/sort\nfun main() println(own)\n");
    let project = project.with("other/std/data/sort.kk", "val own = 1\n");
    let project = project.with("other/tancho.toml", "version = 1\ndependencies.circle.path = \"../app\"\n");
    let tancho = |line: &str| finish(command(&project.path().join("app/deep")).args(line.split(' ')), "");
    tancho("add other --path ../../other").success();
    assert!(read(&project, "app/tancho.toml").ends_with("other = { path = \"../other\" }\n"));
    assert_eq!(tancho("run main.kk").success(), "1\n");
    assert_eq!(read(&project, "app/koka.json"), "{}");
}

#[test]
fn no_word_is_an_option_or_a_way_out() {
    let (base, project) = (base(), app(PRINT_NUMBER));
    let git = format!("--git={}", url(&base));
    let refused = [
        ["../x", &git, "--rev=v1"],
        ["a/b", &git, "--rev=v1"],
        ["x", "--git=--help", "--rev=v1"],
        ["x", &git, "--rev=--all"],
    ];
    for words in refused {
        assert_eq!(project.tancho([&["add"], &words[..]].concat()).status, Some(2), "{words:?}");
    }
    assert!(project.tancho(["add", "x", "--git", "ext::touch mark"]).failure().contains("not allowed"));
    assert!(!project.path().join("mark").exists());
    for entry in [
        "\"../x\" = { git = \"a:b\" }",
        "x = { git = \"-b\" }",
        "x = { git = \"a:b\", rev = \"-b\" }",
        "x = { branch = 1 }",
        "x =",
    ] {
        let project = app(PRINT_NUMBER).with("tancho.toml", format!("version = 1\n[dependencies]\n{entry}\n"));
        let error = project.tancho(["run", "main.kk"]).failure();
        assert!(error.contains("tancho.toml:3:") && !project.path().join(".tancho").exists(), "{error}");
    }
}

#[test]
fn a_fetched_package_reaches_nothing_outside_it() {
    let outside = Project::new().with("base.kk", "val number = 7\n");
    let linked = Project::new().with("koka.json", format!("{{ \"include_dirs\": [{:?}] }}", outside.path()));
    symlink(outside.path().join("base.kk"), linked.path().join("base.kk")).unwrap();
    let project = app(PRINT_NUMBER);
    add(&project, "linked", &commit(linked, "v1"), &[]).success();
    assert!(project.tancho(["run"]).failure().contains("cannot find the module `base`"));
    let escaping = commit(Project::new().with("tancho.toml", "version = 1\ndependencies.up.path = \"..\"\n"), "v1");
    assert!(add(&project, "escaping", &escaping, &[]).failure().contains("lies outside the fetched package"));
    let relative = commit(Project::new().with("tancho.toml", "version = 1\ndependencies.up.git = \"../up\"\n"), "v1");
    assert!(add(&project, "relative", &relative, &[]).failure().contains("`up` by a relative path"));
}

#[test]
fn a_fetch_that_is_killed_leaves_nothing_that_counts() {
    let (base, project) = (base(), app(PRINT_NUMBER));
    let real = finish(start("sh".as_ref(), project.path()).args(["-c", "command -v git"]), "").success();
    let script = format!("#!/bin/sh\n{} \"$@\"\ncase \"$*\" in *read-tree*) kill -9 $PPID;; esac\n", real.trim());
    let tools = Project::new().with("script", script);
    finish(start("install".as_ref(), tools.path()).args(["script", "git"]), "").success();
    let killed =
        finish(command(project.path()).env("PATH", tools.path()).args(["add", "base", "--git", &url(&base)]), "");
    assert_eq!((killed.status, read(&project, "tancho.toml")), (None, "version = 1 # stays\n".into()));
    add(&project, "base", &base, &[]).success();
    assert_eq!(project.tancho(["run"]).success(), "2\n");
    let names = fs::read_dir(project.path().join(".tancho/packages")).unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(names.filter(|name| name != ".lock").count(), 1);
}

#[test]
fn a_file_of_a_later_version_is_left_alone() {
    for name in ["tancho.toml", "tancho.lock"] {
        let project = app("fun main() ()\n").with(name, "version = 2\n");
        assert!(project.tancho(["run"]).failure().contains("version 2 of this format needs a newer Tancho"));
        assert_eq!(read(&project, name), "version = 2\n");
    }
}

#[test]
fn no_module_of_the_project_replaces_one_that_a_package_imports() {
    let package = Project::new()
        .with("src/limits.kk", "pub val most = 7\n")
        .with("src/shop/cart.kk", "import limits\npub val room = most\n");
    let project = app("import limits\nimport shop/cart\nfun main() println((most, room))\n")
        .with("limits.kk", "pub val most = \"ours\"\n");
    add(&project, "shop", &commit(package, "v1"), &[]).success();
    assert_eq!(project.tancho(["run"]).success(), "(\"ours\",7)\n");
}
