//! `tancho new`, `add` and `fetch`, and finding the project that a command is run in.

use std::path::{Path, PathBuf};

use tancho_infer::{Project, Sources};
use tancho_project::packages::manifest::{self, is_path, relative};
use tancho_project::packages::{self, Access, Error, Manifest, Source};
use tancho_project::{settings, template};

use crate::arguments::{Add, Entry, Input};
use crate::diagnostics::{self, Status, misuse, note};
use crate::files::Disk;

fn announce(name: &str, url: &str) {
    note(format_args!("fetching {name} from {url}"));
}

fn report(error: impl AsRef<Error>) -> u8 {
    let Error { file, text, diagnostic } = error.as_ref();
    diagnostics::report_in(file, text, std::slice::from_ref(diagnostic))
}

/// The folders of the packages, which are fetched if they are missing.
pub fn packages(sources: &dyn Sources, folder: &Path) -> Option<Project> {
    packages::nearest(sources, folder, Access::Online(&announce))
}

/// The folder of the project around the current one.
pub fn folder() -> Option<PathBuf> {
    packages::project_folder(&Disk, Path::new(""))
}

pub fn current() -> Status<Manifest> {
    let outside = || misuse(format_args!("this is not a project: there is no {} here or above", manifest::FILE_NAME));
    Manifest::read(&Disk, &folder().ok_or_else(outside)?).map_err(report)
}

/// The paths that were given, or else the folder of the project, or else the current one.
pub fn paths_or_all(paths: &[PathBuf]) -> Vec<PathBuf> {
    if paths.is_empty() { vec![Path::new(".").join(folder().unwrap_or_default())] } else { paths.to_vec() }
}

impl Entry {
    pub fn input(&self) -> Status<Input> {
        let file = match &self.file {
            Some(file) => file.clone(),
            None if folder().is_some() => current()?.main(),
            None => return Err(misuse("name a <FILE>, or work in a project: `tancho new NAME` makes one")),
        };
        Ok(Input { search: self.search.clone(), file })
    }
}

pub fn new(folder: &Path) -> Status {
    // `.` has the name of the current folder.
    let whole = std::path::absolute(folder).unwrap_or_default();
    let name = whole.file_name().unwrap_or(folder.as_os_str()).to_string_lossy();
    template::check_name(&name).map_err(|reason| misuse(format_args!("`{name}` cannot name a project: {reason}")))?;
    let made = template::create(folder, &name);
    made.map_err(|error| diagnostics::error(format_args!("cannot make {}: {error}", folder.display())))?;
    note(format_args!("made {name}: in its folder, try `tancho run` and `tancho test`"));
    Ok(())
}

pub fn add(arguments: &Add) -> Status {
    let project = match folder() {
        Some(_) => current()?,
        // A project of Koka's gets the file beside its settings.
        None => {
            let settings = settings::nearest(&Disk, Path::new("")).map(|settings| settings.file).unwrap_or_default();
            Manifest::new(settings.parent().unwrap_or(Path::new(""))).map_err(report)?
        }
    };
    let whole = |path: &Path| {
        let found = path.join(".").canonicalize();
        found.map_err(|error| diagnostics::error(format_args!("cannot find {}: {error}", path.display())))
    };
    let text = |path: PathBuf| path.into_os_string().into_string().map_err(|_| misuse("the path is not UTF-8"));
    let source = match (&arguments.git, &arguments.path) {
        // Another project that depends on this one has it elsewhere, and must find the repository too.
        (Some(url), _) if is_path(url) => {
            Source::Git { url: text(whole(url.as_ref())?)?, revision: arguments.rev.clone() }
        }
        (Some(url), _) => Source::Git { url: url.clone(), revision: arguments.rev.clone() },
        (None, Some(path)) if path.is_relative() => {
            Source::Path(text(relative(&whole(path)?, &whole(&project.folder)?))?)
        }
        (None, path) => Source::Path(text(path.clone().unwrap_or_default())?),
    };
    let project = project.with(&arguments.name, &source).map_err(report)?;
    packages::fetch(&Disk, &project, &announce, &|name| name == arguments.name)
        .and_then(|()| project.save())
        .map_err(report)?;
    note(format_args!("added {}", arguments.name));
    Ok(())
}

pub fn fetch(updates: bool) -> Status {
    packages::fetch(&Disk, &current()?, &announce, &|_| updates).map_err(report)
}
