//! `koka.json`, which editor plug-ins for Koka read too: `{ "include_dirs": ["src", "../shared"] }`.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use tancho_infer::{Project, Sources, normalized};
use tancho_syntax::{Diagnostic, Span};

pub const FILE_NAME: &str = "koka.json";
const EXAMPLE: &str = r#"the file is JSON, such as { "include_dirs": ["src"] }"#;

/// Other keys belong to other tools.
#[derive(Deserialize)]
struct Settings {
    include_dirs: Option<Vec<String>>,
}

/// A folder and those above it. Messages name the files under the current folder by their short paths.
pub(crate) fn folders_upwards(sources: &dyn Sources, folder: &Path) -> Vec<PathBuf> {
    let current = sources.identity(Path::new("."));
    let whole = sources.identity(&current.join(folder));
    whole.ancestors().map(|folder| folder.strip_prefix(&current).unwrap_or(folder).to_owned()).collect()
}

/// The project of the settings file in `folder`, or else in the closest folder above it.
pub fn nearest(sources: &dyn Sources, folder: &Path) -> Option<Project> {
    folders_upwards(sources, folder).iter().find_map(|folder| read(sources, folder))
}

pub(crate) fn read(sources: &dyn Sources, folder: &Path) -> Option<Project> {
    let file = folder.join(FILE_NAME);
    // Reading a pipe might never end.
    if file.exists() && !file.is_file() {
        return None;
    }
    match sources.read(&file).map(normalized) {
        Ok(text) => Some(Project { include: include_dirs(&text, folder), file, text }),
        // A folder that may not be searched hides whether the file is there.
        Err(error) if error.kind() == ErrorKind::NotFound || !file.exists() => None,
        Err(error) => {
            let error = Diagnostic::new(Span::default(), format!("cannot read {}: {error}", file.display()));
            Some(Project { file, text: String::new(), include: Err(error) })
        }
    }
}

fn include_dirs(text: &str, folder: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let malformed = |offset: usize, reason: &str| {
        let span = Span::new(text.floor_char_boundary(offset), text.ceil_char_boundary(offset + 1));
        Diagnostic::new(span, format!("{FILE_NAME} is malformed: {reason}")).with_note(EXAMPLE)
    };
    // `serde` would also take a list as the fields in their order.
    if !text.trim_start().starts_with('{') {
        return Err(malformed(text.find(|c: char| !c.is_whitespace()).unwrap_or(0), "expected `{`"));
    }
    let settings: Settings = serde_json::from_str(text).map_err(|error| {
        let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let message = error.to_string();
        let reason = message.rsplit_once(" at line ").map_or(message.as_str(), |(reason, _)| reason);
        malformed((line_start + error.column()).saturating_sub(1), &reason.replace("a sequence", "a list"))
    })?;
    // A file that was written on Windows may part its paths by backslashes.
    let resolve = |path: &String| folder.join(path.replace('\\', "/")).components().collect();
    Ok(settings.include_dirs.iter().flatten().map(resolve).collect())
}
