//! The folders that a project's settings and packages add to the search for modules.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use salsa::Setter;
use tancho_syntax::{Diagnostic, Symbol};

use super::Workspace;
use crate::module::Module;
use crate::module::Origin;
use crate::report::Report;

/// A file that lists folders of modules.
#[derive(Clone, PartialEq)]
pub struct Project {
    pub file: PathBuf,
    pub text: String,
    /// The folders to search for modules, or an error in the text.
    pub include: Result<Vec<PathBuf>, Diagnostic>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Listing {
    Settings,
    Packages,
}

#[derive(Default)]
pub(super) struct Projects {
    /// The folder of the file that is being opened. Otherwise it is empty, which means the current folder.
    pub start: PathBuf,
    by_folder: FxHashMap<(Listing, PathBuf), Option<Project>>,
    /// A report needs a module, so one holds the text of each settings file that has had an error.
    texts: FxHashMap<PathBuf, Module>,
    /// The error in the settings of each module that was opened, with the module that holds their text.
    errors: FxHashMap<(Listing, Module), (Module, Diagnostic)>,
}

impl Projects {
    pub fn forget(&mut self) {
        self.by_folder.clear();
        self.errors.clear();
    }

    pub fn error_of(&self, root: Module, listing: Listing) -> Vec<Report> {
        self.errors.get(&(listing, root)).map(|(text, error)| Report::all(*text, [error.clone()])).unwrap_or_default()
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

impl Workspace {
    fn read_listing(&self, listing: Listing, folder: &Path) -> Option<Project> {
        match listing {
            Listing::Settings => self.sources.project(folder),
            Listing::Packages => self.sources.packages(folder),
        }
    }

    fn project(&mut self, listing: Listing, folder: &Path) -> Option<Project> {
        let key = (listing, folder.to_owned());
        if !self.projects.by_folder.contains_key(&key) {
            self.projects.by_folder.insert(key.clone(), self.read_listing(listing, folder));
        }
        self.projects.by_folder[&key].clone()
    }

    pub(super) fn have_projects_changed(&self) -> bool {
        self.projects.by_folder.iter().any(|((listing, folder), known)| self.read_listing(*listing, folder) != *known)
    }

    /// Makes an error in the settings or the packages for `folder` one of `root`.
    pub(super) fn check_project(&mut self, root: Module, folder: &Path) {
        for listing in [Listing::Settings, Listing::Packages] {
            let Some(Project { file, text, include: Err(error) }) = self.project(listing, folder) else { continue };
            let path = file.display().to_string();
            let new = || Module::new(&self.db, Symbol::new(&path), path, "".into(), Origin::User, Vec::new());
            let holder = *self.projects.texts.entry(file).or_insert_with(new);
            holder.set_text(&mut self.db).to(text.into());
            self.projects.errors.insert((listing, root), (holder, error));
        }
    }

    /// Those of the opened file's project, for all files that it reaches.
    pub(super) fn package_roots(&mut self) -> Vec<PathBuf> {
        let project = self.project(Listing::Packages, &self.projects.start.clone());
        project.and_then(|project| project.include.ok()).unwrap_or_default()
    }

    /// Where a module that is found in `root` seeks its imports first, if that folder is a package's: in the same package, and
    /// then in the others. So no module of the project takes the place of one that a package needs.
    pub(super) fn roots_for_package(&mut self, root: &Path) -> Option<Vec<PathBuf>> {
        let Project { file, include, .. } = self.project(Listing::Packages, &self.projects.start.clone())?;
        let (mut roots, own) = (include.ok()?, folder_of(&file));
        roots.retain(|each| each != own && *each != own.join("src"));
        roots.sort_by_key(|each| (each != root, !each.starts_with(root) && !root.starts_with(each)));
        (roots.first()? == root).then_some(roots)
    }

    /// The folders of the opened file's project and then of the importer's, and a note for each malformed file.
    pub(super) fn project_roots(&mut self) -> (Vec<PathBuf>, Vec<String>) {
        let importer = self.loading.last().map(|module| folder_of(self.path(*module).as_ref()).to_owned());
        let folders: Vec<PathBuf> = [self.projects.start.clone()].into_iter().chain(importer).collect();
        let mut projects: Vec<Project> =
            folders.iter().filter_map(|folder| self.project(Listing::Settings, folder)).collect();
        projects.dedup();
        let (mut roots, mut notes) = (Vec::new(), Vec::new());
        for Project { file, text, include } in projects {
            match include {
                Ok(folders) => roots.extend(folders),
                Err(error) => {
                    let before = &text[..error.span.start as usize];
                    let line = before.matches('\n').count() + 1;
                    let column = before.chars().rev().take_while(|c| *c != '\n').count() + 1;
                    notes.push(format!("{}:{line}:{column}: {}", file.display(), error.message));
                }
            }
        }
        (roots, notes)
    }
}
