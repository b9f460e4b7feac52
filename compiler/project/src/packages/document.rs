//! What the project file and the lock file share: TOML, a version, and errors that have a place.

use std::ops::Range;
use std::path::PathBuf;

use tancho_infer::{Sources, normalized};
use tancho_syntax::{Diagnostic, Span};
use toml_edit::{Item, Table, TableLike};

/// The version of both formats.
pub(super) const VERSION: i64 = 1;

/// An error in a file that has this text.
pub struct Error {
    pub file: PathBuf,
    pub text: String,
    pub diagnostic: Diagnostic,
}

pub(super) type Outcome<T> = Result<T, Box<Error>>;
/// A range of bytes, if it is known.
pub(super) type Place = Option<Range<usize>>;

pub(super) struct Document {
    pub file: PathBuf,
    pub text: String,
    pub table: Table,
}

impl Document {
    pub fn read(sources: &dyn Sources, file: PathBuf) -> Outcome<Document> {
        match sources.read(&file) {
            Ok(text) => Document::parse(file, normalized(text)),
            Err(error) => {
                let message = format!("cannot read {}: {error}", file.display());
                Err(Document { file, text: String::new(), table: Table::new() }.error(None, message))
            }
        }
    }

    pub fn parse(file: PathBuf, text: String) -> Outcome<Document> {
        let mut document = Document { file, text, table: Table::new() };
        let parsed = toml_edit::Document::parse(document.text.as_str());
        let parsed =
            parsed.map_err(|error| document.error(error.span(), format!("this is not TOML: {}", error.message())))?;
        document.table = parsed.as_table().clone();
        let version = document.table.get("version");
        let message = match version.and_then(Item::as_integer) {
            Some(VERSION) => return Ok(document),
            Some(later) if later > VERSION => format!("version {later} of this format needs a newer Tancho"),
            _ => format!("expected `version = {VERSION}`, which is the version of this file's format"),
        };
        Err(document.error(version.and_then(Item::span), message))
    }

    pub fn error(&self, place: Place, message: String) -> Box<Error> {
        let place = place.unwrap_or_default();
        let span = Span::new(self.text.floor_char_boundary(place.start), self.text.ceil_char_boundary(place.end));
        Box::new(Error { file: self.file.clone(), text: self.text.clone(), diagnostic: Diagnostic::new(span, message) })
    }

    pub fn require_keys_among(&self, table: &dyn TableLike, known: &[&str]) -> Outcome<()> {
        let Some((key, _)) = table.iter().find(|(key, _)| !known.contains(key)) else { return Ok(()) };
        let message = format!("unknown key `{key}`: expected one of `{}`", known.join("`, `"));
        Err(self.error(table.key(key).and_then(|key| key.span()), message))
    }

    /// The text under a key, if that is there. `check` says what is wrong with it.
    pub fn string(
        &self,
        table: &dyn TableLike,
        key: &str,
        check: fn(&str) -> Result<(), String>,
    ) -> Outcome<Option<String>> {
        let Some(item) = table.get(key) else { return Ok(None) };
        let text = item.as_str().ok_or_else(|| format!("`{key}` must be a string"));
        let checked = text.and_then(|text| check(text).map(|()| Some(text.to_owned())));
        checked.map_err(|message| self.error(item.span(), message))
    }

    /// Replaces the file with this text.
    pub fn save(&self) -> Outcome<()> {
        let written = tancho_runtime::io::replace_file(&self.file, self.text.as_bytes(), false);
        written.map_err(|error| self.error(None, format!("cannot write {}: {error}", self.file.display())))
    }
}
