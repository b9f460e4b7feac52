//! `tancho.toml`, the project file.
//!
//! ```toml
//! version = 1
//! name = "shop"
//! main = "src/main.kk"
//!
//! [dependencies]
//! std = { git = "https://example.org/std.git", rev = "v2" }
//! prices = { path = "../prices" }
//! ```

use std::path::{Component, Path, PathBuf};

use tancho_infer::Sources;
use toml_edit::{DocumentMut, InlineTable, Item};

use super::document::{Document, Outcome, Place, VERSION};

pub const FILE_NAME: &str = "tancho.toml";
const LONGEST_NAME: usize = 100;
/// Where the program is sought if the file does not say.
const USUAL_MAINS: [&str; 2] = ["src/main.kk", "main.kk"];

pub struct Manifest {
    pub folder: PathBuf,
    pub name: Option<String>,
    main: Option<String>,
    pub(super) dependencies: Vec<Dependency>,
    pub(super) document: Document,
}

#[derive(Clone)]
pub(super) struct Dependency {
    pub name: String,
    pub source: Source,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// Without a revision, any will do, and the default branch is fetched.
    Git { url: String, revision: Option<String> },
    /// Relative to the project's folder.
    Path(String),
}

/// A name becomes that of a folder or an executable.
pub fn check_name(name: &str) -> Result<(), String> {
    let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte));
    match is_plain && name.starts_with(|first: char| first.is_ascii_alphanumeric()) && name.len() <= LONGEST_NAME {
        true => Ok(()),
        false => Err(format!(
            "a name starts with a letter or a digit, may go on with `-`, `_` and `.` too, and has at most {LONGEST_NAME} of them"
        )),
    }
}

pub fn check_url(url: &str) -> Result<(), String> {
    match url.is_empty() || url.starts_with('-') || url.contains(char::is_control) {
        true => Err("a URL cannot be empty, start with `-` or have control characters".to_owned()),
        false => Ok(()),
    }
}

pub fn check_revision(revision: &str) -> Result<(), String> {
    let is_special = |character: char| character.is_control() || " :*?[\\".contains(character);
    match revision.is_empty() || revision.starts_with(['-', '+', '^']) || revision.contains(is_special) {
        true => Err("expected a commit, a tag or a branch".to_owned()),
        false => Ok(()),
    }
}

fn check_path(path: &str) -> Result<(), String> {
    if path.is_empty() { Err("a path cannot be empty".to_owned()) } else { Ok(()) }
}

/// Whether git takes a URL for a path of this machine. Any other has a colon before its first slash.
pub fn is_path(url: &str) -> bool {
    !url.split('/').next().unwrap_or_default().contains(':')
}

pub(super) fn is_relative_path(url: &str) -> bool {
    is_path(url) && !url.starts_with('/')
}

/// The relative path from the folder `start` to `target`, which are both absolute.
pub fn relative(target: &Path, start: &Path) -> PathBuf {
    let shared = target.components().zip(start.components()).take_while(|(own, other)| own == other).count();
    let way: PathBuf =
        start.components().skip(shared).map(|_| Component::ParentDir).chain(target.components().skip(shared)).collect();
    if way == Path::new("") { ".".into() } else { way }
}

/// The text of a new project file.
pub(crate) fn text(name: Option<&str>) -> String {
    let name = name.map(|name| format!("name = \"{name}\"\n")).unwrap_or_default();
    format!("version = {VERSION} # of this file's format\n{name}\n[dependencies]\n")
}

impl Manifest {
    pub fn read(sources: &dyn Sources, folder: &Path) -> Outcome<Manifest> {
        Manifest::of(Document::read(sources, folder.join(FILE_NAME))?)
    }

    /// One without dependencies, which is not yet saved.
    pub fn new(folder: &Path) -> Outcome<Manifest> {
        Manifest::of(Document::parse(folder.join(FILE_NAME), text(None))?)
    }

    fn of(document: Document) -> Outcome<Manifest> {
        let table = &document.table;
        document.require_keys_among(table, &["version", "name", "main", "dependencies"])?;
        let (name, main) = (document.string(table, "name", check_name)?, document.string(table, "main", check_path)?);
        let mut dependencies = Vec::new();
        if let Some(item) = table.get("dependencies") {
            let wrong = || document.error(item.span(), "`dependencies` must be a table".to_owned());
            let listed = item.as_table_like().ok_or_else(wrong)?;
            for (name, item) in listed.iter() {
                let place = listed.key(name).and_then(|key| key.span());
                check_name(name).map_err(|message| document.error(place.clone(), message))?;
                dependencies.push(Dependency {
                    name: name.to_owned(),
                    source: source(&document, item, &place)?,
                    place,
                });
            }
        }
        let folder = document.file.parent().unwrap_or(Path::new("")).to_owned();
        Ok(Manifest { folder, name, main, dependencies, document })
    }

    /// The file with the project's `main` function.
    pub fn main(&self) -> PathBuf {
        let usual = || USUAL_MAINS.into_iter().find(|path| self.folder.join(path).exists()).unwrap_or(USUAL_MAINS[0]);
        self.folder.join(self.main.as_deref().unwrap_or_else(|| usual()))
    }

    /// The same with a further dependency, or another source for one. The rest of the text stays as it is.
    pub fn with(&self, name: &str, source: &Source) -> Outcome<Manifest> {
        let entries = match source {
            Source::Git { url, revision } => vec![("git", Some(url)), ("rev", revision.as_ref())],
            Source::Path(path) => vec![("path", Some(path))],
        };
        let entry: InlineTable = entries.into_iter().filter_map(|(key, value)| Some((key, value?))).collect();
        let mut edited: DocumentMut = self.document.text.parse().expect("it has been parsed before");
        edited.entry("dependencies").or_insert_with(toml_edit::table)[name] = toml_edit::value(entry);
        Manifest::of(Document::parse(self.document.file.clone(), edited.to_string())?)
    }

    pub fn save(&self) -> Outcome<()> {
        self.document.save()
    }
}

fn source(document: &Document, item: &Item, place: &Place) -> Outcome<Source> {
    let expected = r#"expected `{ git = "URL" }`, `{ git = "URL", rev = "REVISION" }` or `{ path = "FOLDER" }`"#;
    let wrong = || document.error(item.span().or(place.clone()), expected.to_owned());
    let table = item.as_table_like().ok_or_else(wrong)?;
    document.require_keys_among(table, &["git", "rev", "path"])?;
    let (url, revision) = (document.string(table, "git", check_url)?, document.string(table, "rev", check_revision)?);
    match (url, revision, document.string(table, "path", check_path)?) {
        (Some(url), revision, None) => Ok(Source::Git { url, revision }),
        (None, None, Some(path)) => Ok(Source::Path(path)),
        _ => Err(wrong()),
    }
}

#[test]
fn a_file_of_version_1_is_read() {
    let text = include_str!("manifest-version-1.sample").to_owned();
    let manifest = Document::parse("shop/tancho.toml".into(), text).and_then(Manifest::of).ok().unwrap();
    assert_eq!((manifest.name.as_deref(), manifest.main()), (Some("shop"), "shop/app/start.kk".into()));
    let git = |url: &str, revision: Option<&str>| Source::Git { url: url.into(), revision: revision.map(Into::into) };
    let found: Vec<(&str, &Source)> = manifest.dependencies.iter().map(|each| (&*each.name, &each.source)).collect();
    let (std, html) = (git("https://example.org/std.git", Some("v2")), git("git@example.org:html", None));
    assert_eq!(found, [("std", &std), ("prices", &Source::Path("../prices".into())), ("html", &html)]);
}
