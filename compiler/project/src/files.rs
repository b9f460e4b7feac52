//! The source files of a folder.

use std::io;
use std::path::{Path, PathBuf};

/// The `.kk` files under a folder, in order, among the errors of the folders that cannot be read. Hidden entries are left
/// out, and links to folders are not followed.
pub fn source_files(folder: &Path) -> impl Iterator<Item = io::Result<PathBuf>> + use<> {
    let mut pending = vec![(folder.to_owned(), true)];
    std::iter::from_fn(move || {
        loop {
            match pending.pop()? {
                (file, false) => return Some(Ok(file.strip_prefix(".").unwrap_or(&file).to_owned())),
                (folder, true) => match entries(&folder) {
                    Ok(entries) => pending.extend(entries.into_iter().rev()),
                    Err(error) => return Some(Err(error)),
                },
            }
        }
    })
}

/// Each with whether it is a folder.
fn entries(folder: &Path) -> io::Result<Vec<(PathBuf, bool)>> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let entry = entry?;
        let (path, is_folder) = (entry.path(), entry.file_type()?.is_dir());
        let is_source = path.extension().is_some_and(|extension| extension == "kk") && path.is_file();
        if (is_folder || is_source) && !entry.file_name().as_encoded_bytes().starts_with(b".") {
            found.push((path, is_folder));
        }
    }
    found.sort();
    Ok(found)
}
