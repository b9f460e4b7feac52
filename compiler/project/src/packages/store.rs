//! The fetched packages of a project, each in `.tancho/packages/NAME-COMMIT`.
//!
//! A package is put together in a scratch folder, and gets its place by a rename. So a folder that is there is whole.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::git::Repository;
use super::lock::check_commit;
use super::{WORK_FOLDER, work_folder};

const FOLDER: &str = "packages";
const SCRATCH_PREFIX: &str = ".fetching-";
const SHOWN_DIGITS: usize = 12;

pub(super) fn folder(project: &Path, name: &str, commit: &str) -> PathBuf {
    project.join(WORK_FOLDER).join(FOLDER).join(format!("{name}-{}", &commit[..SHOWN_DIGITS]))
}

/// Whether a folder lies in some project's store.
pub(super) fn has(folder: &Path) -> bool {
    let whole = std::path::absolute(folder.join(".")).unwrap_or_default();
    whole.ancestors().any(|each| each.ends_with(Path::new(WORK_FOLDER).join(FOLDER)))
}

/// Gives the commit that the revision means, whose folder is then there.
pub(super) fn fetch(project: &Path, name: &str, url: &str, revision: &str) -> Result<String, String> {
    let failed = |error: io::Error| format!("cannot write to {}: {error}", project.join(WORK_FOLDER).display());
    let store = work_folder(project, FOLDER).and_then(fs::canonicalize).map_err(failed)?;
    // Whoever has the lock knows that any scratch folder is left from a fetch that was cut short.
    let _lock = File::create(store.join(".lock")).and_then(|file| file.lock().map(|()| file)).map_err(failed)?;
    for entry in fs::read_dir(&store).map_err(failed)?.flatten() {
        if entry.file_name().as_encoded_bytes().starts_with(SCRATCH_PREFIX.as_bytes()) {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
    let scratch = tempfile::Builder::new().prefix(SCRATCH_PREFIX).tempdir_in(&store).map_err(failed)?;
    let repository = Repository::new(url, scratch.path().join("repository"))?;
    let commit = repository.commit(revision)?;
    check_commit(&commit)?;
    let (files, place) = (scratch.path().join("files"), folder(project, name, &commit));
    if !place.is_dir() {
        fs::create_dir(&files).map_err(failed)?;
        repository.extract(&commit, &files)?;
        remove_links_out_of(&files, &files).and_then(|()| fs::rename(&files, place)).map_err(failed)?;
    }
    Ok(commit)
}

/// Through such a link, a package could pass off any of the user's files as its own.
fn remove_links_out_of(package: &Path, folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let (path, kind) = entry.and_then(|entry| Ok((entry.path(), entry.file_type()?)))?;
        if kind.is_dir() {
            remove_links_out_of(package, &path)?;
        } else if kind.is_symlink() && !path.canonicalize().is_ok_and(|target| target.starts_with(package)) {
            fs::remove_file(path)?;
        }
    }
    Ok(())
}
