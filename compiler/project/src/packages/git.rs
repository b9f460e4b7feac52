//! Running `git`, so that nothing of a repository is run and nothing of the user's text is an option.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Any other, such as `ext`, is a command to run.
const PROTOCOLS: &str = "file:git:http:https:ssh";
const SETTINGS: [&str; 4] =
    ["core.hooksPath=/dev/null", "core.fsmonitor=false", "core.autocrlf=false", "maintenance.auto=false"];
/// They are set while a hook runs, and would turn the commands on the user's own repository.
const LOCATING_VARIABLES: [&str; 7] = [
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_INDEX_FILE",
    "GIT_COMMON_DIR",
    "GIT_OBJECT_DIRECTORY",
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
    "GIT_NAMESPACE",
];

/// Gives the output, or else the complaint.
fn git(repository: Option<&Path>, arguments: &[&dyn AsRef<OsStr>]) -> Result<String, String> {
    let mut command = Command::new("git");
    LOCATING_VARIABLES.iter().for_each(|variable| _ = command.env_remove(variable));
    command.envs(repository.map(|folder| ("GIT_DIR", folder))).env("GIT_ALLOW_PROTOCOL", PROTOCOLS);
    command.args(SETTINGS.iter().flat_map(|setting| ["-c", setting])).args(arguments.iter().map(|each| each.as_ref()));
    let output = command.stdin(Stdio::null()).output().map_err(|error| format!("cannot run `git`: {error}"))?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim().to_owned();
    if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) }
}

/// A bare clone.
pub(super) struct Repository(PathBuf);

impl Repository {
    /// `folder` is absolute, and not yet there.
    pub fn new(url: &str, folder: PathBuf) -> Result<Repository, String> {
        git(
            None,
            &[&"clone", &"--bare", &"--quiet", &"--no-local", &"--template=", &"--origin=origin", &"--", &url, &folder],
        )?;
        // The repository's own attributes could start a filter that the user has installed.
        let attributes =
            |folder: &Path| fs::create_dir_all(folder).and(fs::write(folder.join("attributes"), "* -filter\n"));
        attributes(&folder.join("info")).map_err(|error| error.to_string())?;
        Ok(Repository(folder))
    }

    /// The hash of a commit, a tag or a branch.
    pub fn commit(&self, revision: &str) -> Result<String, String> {
        let parse = |name: &str| {
            git(
                Some(&self.0),
                &[&"rev-parse", &"--verify", &"--quiet", &"--end-of-options", &format!("{name}^{{commit}}")],
            )
        };
        // A clone has only what the branches and the tags reach.
        let fetched = |_| {
            git(Some(&self.0), &[&"fetch", &"--quiet", &"--", &"origin", &revision]).and_then(|_| parse("FETCH_HEAD"))
        };
        parse(revision).or_else(fetched).map_err(|_| match revision {
            "HEAD" => "the repository has no commit on its default branch".to_owned(),
            _ => format!("the repository has no commit, tag or branch `{revision}`"),
        })
    }

    /// Writes the files of a commit to an empty folder, whose path is absolute.
    pub fn extract(&self, commit: &str, folder: &Path) -> Result<(), String> {
        git(Some(&self.0), &[&"--work-tree", &folder, &"read-tree", &"--reset", &"-u", &commit]).map(drop)
    }
}
