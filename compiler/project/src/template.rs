//! The files of a new project.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use crate::packages::manifest;
use crate::settings;

const SOURCES: [(&str, &str); 3] = [
    ("src/main.kk", include_str!("template/main.kk")),
    ("src/greeting.kk", include_str!("template/greeting.kk")),
    ("test/greeting-test.kk", include_str!("template/greeting-test.kk")),
];

/// Makes the folder, which must not be there or be empty, with all of its files or none. `name` has been checked.
pub fn create(folder: &Path, name: &str) -> io::Result<()> {
    if folder.symlink_metadata().is_ok() && !fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_none()) {
        return Err(io::Error::new(ErrorKind::AlreadyExists, "it is there already"));
    }
    let others = [
        (manifest::FILE_NAME, manifest::text(Some(name))),
        // Koka's own tools find the modules by this one.
        (settings::FILE_NAME, "{ \"include_dirs\": [\"src\"] }\n".to_owned()),
        (".gitignore", format!("/{name}\n")),
    ];
    let scratch = tempfile::tempdir_in(Path::new(".").join(folder.parent().unwrap_or(Path::new(""))))?;
    let draft = scratch.path().join(name);
    for (path, text) in SOURCES.into_iter().chain(others.iter().map(|(path, text)| (*path, text.as_str()))) {
        let file = draft.join(path);
        fs::create_dir_all(file.parent().unwrap_or(&draft))?;
        fs::write(file, text)?;
    }
    fs::rename(draft, folder)
}
