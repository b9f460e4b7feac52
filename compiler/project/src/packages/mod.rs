//! A project's dependencies: Koka repositories or folders, whose modules it may import.
//!
//! The [`manifest`] says what is wanted, and the [`lock`] file which commits that has come to mean. [`resolve`] follows the
//! dependencies of dependencies, and has the [`store`] fetch what is missing.

mod document;
mod git;
pub mod lock;
pub mod manifest;
mod resolve;
mod store;

use std::path::{Path, PathBuf};

pub use document::Error;
pub use manifest::{Manifest, Source};
use tancho_infer::{Project, Sources};

use crate::settings::folders_upwards;

/// Tancho's own folder in a project, which version control ignores.
pub const WORK_FOLDER: &str = ".tancho";

/// What resolving may do beyond reading.
#[derive(Clone, Copy)]
pub enum Access<'a> {
    Offline,
    /// It fetches what is missing, calling this with the name and the URL first, and keeps the lock file up to date.
    Online(&'a dyn Fn(&str, &str)),
}

/// The folder of the project that has this folder. A fetched package belongs to the project that fetched it.
pub fn project_folder(sources: &dyn Sources, folder: &Path) -> Option<PathBuf> {
    let is_project = |folder: &PathBuf| folder.join(manifest::FILE_NAME).is_file() && !store::has(folder);
    folders_upwards(sources, folder).into_iter().find(is_project)
}

/// The folders with the modules of the project around `folder`, and then those of its packages.
pub fn nearest(sources: &dyn Sources, folder: &Path, access: Access) -> Option<Project> {
    let folder = project_folder(sources, folder)?;
    let found = Manifest::read(sources, &folder).and_then(|manifest| {
        let resolution = resolve::resolve(sources, &manifest, access, &|_| false)?;
        if let Access::Online(_) = access {
            resolution.lock.save()?;
        }
        let document::Document { file, text, .. } = manifest.document;
        Ok(Project { file, text, include: Ok(resolution.roots) })
    });
    Some(found.unwrap_or_else(|error| Project { file: error.file, text: error.text, include: Err(error.diagnostic) }))
}

/// Fetches all that a project needs. The packages that `is_renewed` picks by name first lose their pins.
pub fn fetch(
    sources: &dyn Sources,
    manifest: &Manifest,
    announce: &dyn Fn(&str, &str),
    is_renewed: &dyn Fn(&str) -> bool,
) -> Result<(), Box<Error>> {
    resolve::resolve(sources, manifest, Access::Online(announce), is_renewed)?.lock.save()
}

/// Makes a folder under [`WORK_FOLDER`].
pub fn work_folder(project: &Path, name: &str) -> std::io::Result<PathBuf> {
    let (folder, ignore) = (project.join(WORK_FOLDER).join(name), project.join(WORK_FOLDER).join(".gitignore"));
    std::fs::create_dir_all(&folder)?;
    if !ignore.exists() {
        std::fs::write(ignore, "*\n")?;
    }
    Ok(folder)
}
