//! `tancho doc`.

use std::path::{Path, PathBuf};
use std::{fs, io};

use tancho_infer::{Module, Workspace};
use tancho_project::packages;

use crate::arguments::Doc;
use crate::diagnostics::{self, Status, print};
use crate::files::Disk;
use crate::output::refuse;
use crate::{pipeline, projects};

pub fn run(arguments: &Doc) -> Status {
    let mut workspace = Workspace::new(Box::new(Disk), arguments.search.include.clone());
    let is_library = arguments.library || (arguments.paths.is_empty() && projects::folder().is_none());
    let (title, modules) = if is_library {
        let modules = tancho_stdlib::MODULES
            .iter()
            .filter_map(|(name, _)| workspace.library_module(tancho_syntax::Symbol::new(name)));
        ("The library".to_owned(), modules.collect())
    } else {
        let (title, paths) = subject(&arguments.paths)?;
        (title, load(&mut workspace, &paths)?)
    };
    let files = tancho_doc::site(&workspace, &title, &modules);
    let folder = match &arguments.output {
        Some(folder) => fs::create_dir_all(folder).map(|()| folder.clone()).map_err(|error| refuse(folder, error))?,
        None => own_folder().map_err(|error| refuse(packages::WORK_FOLDER.as_ref(), error))?,
    };
    for (name, text) in files {
        let path = folder.join(name);
        fs::write(&path, text).map_err(|error| refuse(&path, error))?;
    }
    print(format_args!("{}\n", folder.join("index.html").display()))
}

/// The site's title, and where its modules are. A project's are those in `src`, if it has that.
fn subject(paths: &[PathBuf]) -> Status<(String, Vec<PathBuf>)> {
    let name_of = |path: &Path| path.canonicalize().ok()?.file_stem().map(|name| name.display().to_string());
    if let Some(first) = paths.first() {
        return Ok((name_of(first).unwrap_or_default(), paths.to_vec()));
    }
    let project = projects::current()?;
    let whole = Path::new(".").join(&project.folder);
    let sources = Some(whole.join("src")).filter(|folder| folder.is_dir());
    Ok((project.name.or_else(|| name_of(&whole)).unwrap_or_default(), vec![sources.unwrap_or(whole)]))
}

fn load(workspace: &mut Workspace, paths: &[PathBuf]) -> Status<Vec<Module>> {
    let mut modules = Vec::new();
    for path in paths {
        for file in pipeline::files_at(path)? {
            let loaded = pipeline::load(workspace, &file);
            modules.push(pipeline::checked(workspace, loaded).map_err(|errors| errors.print(workspace))?);
        }
    }
    if modules.is_empty() { Err(diagnostics::error("there is no `.kk` file to describe")) } else { Ok(modules) }
}

/// `.tancho/doc`, emptied of earlier pages. A folder that the user names is never emptied.
fn own_folder() -> io::Result<PathBuf> {
    let folder = packages::work_folder(&projects::folder().unwrap_or_default(), "doc")?;
    fs::remove_dir_all(&folder).and_then(|()| fs::create_dir(&folder)).map(|()| folder)
}
