//! The files of a new project.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use crate::packages::{lock, manifest};
use crate::settings;

const SOURCES: [(&str, &str); 3] = [
    ("src/main.kk", include_str!("template/main.kk")),
    ("src/greeting.kk", include_str!("template/greeting.kk")),
    ("test/greeting-test.kk", include_str!("template/greeting-test.kk")),
];

fn files(name: &str) -> impl Iterator<Item = (&'static str, String)> {
    let others = [
        // Koka's own tools find the modules by this one.
        (settings::FILE_NAME, "{ \"include_dirs\": [\"src\"] }\n".to_owned()),
        (".gitignore", format!("/{name}\n")),
        // It comes last, so that only a whole project counts as one.
        (manifest::FILE_NAME, manifest::text(Some(name))),
    ];
    SOURCES.into_iter().map(|(path, text)| (path, text.to_owned())).chain(others)
}

/// The executable gets the project's name, and git ignores it. So no other part of the project may have that name.
pub fn check_name(name: &str) -> Result<(), String> {
    manifest::check_name(name)?;
    let mut paths = files(name).map(|(path, _)| path).chain([lock::FILE_NAME]);
    match paths.any(|path| Path::new(path).starts_with(name)) {
        true => Err(format!("its executable would take the place of its own `{name}`")),
        false => Ok(()),
    }
}

/// Writes the files to a folder that is empty or not yet there. `name` has been checked.
pub fn create(folder: &Path, name: &str) -> io::Result<()> {
    if folder.symlink_metadata().is_ok() && !fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_none()) {
        return Err(io::Error::new(ErrorKind::AlreadyExists, "it is there already, and is not an empty folder"));
    }
    files(name).try_for_each(|(path, text)| {
        let file = folder.join(path);
        fs::create_dir_all(file.parent().unwrap_or(folder)).and_then(|()| fs::write(&file, text))
    })
}
