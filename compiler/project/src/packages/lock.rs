//! `tancho.lock`, which pins each repository to a commit. `lock-version-1.sample` shows the format.

use std::collections::BTreeSet;
use std::path::Path;

use tancho_infer::Sources;
use toml_edit::{Array, Item, Table, Value};

use super::document::{Document, Outcome, VERSION};
use super::manifest::{check_name, check_url};

pub const FILE_NAME: &str = "tancho.lock";
const HEADING: &str = "# Tancho writes this file. Commit it, so that everyone builds with the same packages.";

#[derive(Clone)]
pub(super) struct Pin {
    pub name: String,
    pub url: String,
    /// Those that were asked for, and meant this commit then.
    pub revisions: BTreeSet<String>,
    pub commit: String,
}

pub(super) struct Lock {
    pub pins: Vec<Pin>,
    /// As it was read. Its text is empty if there was no file.
    document: Document,
}

/// A hash of SHA-1 or SHA-256.
pub(super) fn check_commit(commit: &str) -> Result<(), String> {
    match [40, 64].contains(&commit.len()) && commit.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        true => Ok(()),
        false => Err("expected the whole hash of a commit".to_owned()),
    }
}

impl Lock {
    pub fn read(sources: &dyn Sources, project: &Path) -> Outcome<Lock> {
        let file = project.join(FILE_NAME);
        if !file.is_file() {
            return Ok(Lock {
                pins: Vec::new(),
                document: Document { file, text: String::new(), table: Table::new() },
            });
        }
        Document::read(sources, file).and_then(Lock::of).map_err(|mut error| {
            error.diagnostic.notes.push("without this file, each package is fetched and pinned anew".to_owned());
            error
        })
    }

    fn of(document: Document) -> Outcome<Lock> {
        document.require_keys_among(&document.table, &["version", "package"])?;
        let listed = document.table.get("package").map(|item| {
            item.as_array_of_tables().ok_or_else(|| document.error(item.span(), "expected `[[package]]`".to_owned()))
        });
        let pins = listed.transpose()?.into_iter().flatten().map(|table| pin(&document, table));
        Ok(Lock { pins: pins.collect::<Outcome<_>>()?, document })
    }

    fn text(&self) -> String {
        let mut pins: Vec<&Pin> = self.pins.iter().collect();
        pins.sort_by_key(|pin| &pin.name);
        let entries = pins.into_iter().map(|Pin { name, url, revisions, commit }| {
            let listed = format!("revs = {}\n", Array::from_iter(revisions));
            let (url, listed) = (Value::from(url), if revisions.is_empty() { "" } else { &listed });
            format!("\n[[package]]\nname = \"{name}\"\ngit = {url}\n{listed}commit = \"{commit}\"\n")
        });
        format!("{HEADING}\nversion = {VERSION}\n{}", entries.collect::<String>())
    }

    /// Writes the file if the pins have changed.
    pub fn save(self) -> Outcome<()> {
        let (text, file) = (self.text(), self.document.file.clone());
        let former = Lock::of(self.document)?;
        if text == former.text() { Ok(()) } else { Document { file, text, table: Table::new() }.save() }
    }
}

fn pin(document: &Document, table: &Table) -> Outcome<Pin> {
    document.require_keys_among(table, &["name", "git", "revs", "commit"])?;
    let required = |key: &str, check| {
        let missing = || document.error(table.span(), format!("this package has no `{key}`"));
        document.string(table, key, check)?.ok_or_else(missing)
    };
    let strings =
        |item: &Item| item.as_array()?.iter().map(|each| each.as_str().map(str::to_owned)).collect::<Option<_>>();
    let revisions = table.get("revs").map(|item| {
        strings(item).ok_or_else(|| document.error(item.span(), "`revs` must be a list of strings".to_owned()))
    });
    Ok(Pin {
        name: required("name", check_name)?,
        url: required("git", check_url)?,
        revisions: revisions.transpose()?.unwrap_or_default(),
        commit: required("commit", check_commit)?,
    })
}

#[test]
fn a_file_of_version_1_is_read_and_written() {
    const SAMPLE: &str = include_str!("lock-version-1.sample");
    let lock = Document::parse(FILE_NAME.into(), SAMPLE.to_owned()).and_then(Lock::of).ok().unwrap();
    assert_eq!(lock.pins.iter().map(|pin| pin.revisions.len()).collect::<Vec<usize>>(), [0, 2]);
    assert_eq!(lock.text(), SAMPLE);
}
