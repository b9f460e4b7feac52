//! Finding all packages of a project, breadth first.
//!
//! A program has one copy of each package. Whoever names no revision takes the commit that another asks for, and two
//! revisions must mean the same commit. A package's own lock file is not read.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use tancho_infer::Sources;

use super::document::{Outcome, Place};
use super::lock::{Lock, Pin};
use super::manifest::{self, Dependency, Manifest, Source, is_relative_path, relative};
use super::{Access, store};
use crate::settings;

pub(super) struct Resolution {
    /// The folders to search for modules.
    pub roots: Vec<PathBuf>,
    pub lock: Lock,
}

/// One project's wish for a package.
#[derive(Clone)]
struct Request {
    name: String,
    /// Its paths are absolute.
    source: Source,
    /// Whether it was written as a relative path to a repository.
    has_relative_url: bool,
    /// The packages that lead to it from the project.
    askers: Vec<String>,
    /// Where the project's own file has the first step.
    place: Place,
    /// The fetched package that the asker is part of. No path of the asker may leave it.
    bound: Option<PathBuf>,
}

impl Request {
    /// The same for all spellings of one repository or folder.
    fn origin(&self) -> &str {
        match &self.source {
            Source::Git { url, .. } => repository_of(url),
            Source::Path(folder) => folder,
        }
    }

    fn revision(&self) -> Option<&String> {
        if let Source::Git { revision, .. } = &self.source { revision.as_ref() } else { None }
    }

    fn asker(&self) -> String {
        let names: Vec<String> = self.askers.iter().rev().map(|name| format!("`{name}`")).collect();
        if names.is_empty() { "this project".to_owned() } else { names.join(", a dependency of ") }
    }

    fn describe(&self) -> String {
        let (Source::Git { url: origin, .. } | Source::Path(origin)) = &self.source;
        let revision = self.revision().map(|revision| format!(" at `{revision}`")).unwrap_or_default();
        format!("{origin}{revision} is asked for by {}", self.asker())
    }
}

fn repository_of(url: &str) -> &str {
    let url = url.strip_prefix("file://").unwrap_or(url).trim_end_matches('/');
    url.strip_suffix(".git").unwrap_or(url).trim_end_matches('/')
}

struct Package {
    /// The first request that names a revision, or else the first of all.
    request: Request,
    pin: Option<Pin>,
}

struct Resolver<'a> {
    sources: &'a dyn Sources,
    project: &'a Manifest,
    access: Access<'a>,
    /// The pins of the lock file, and of what was fetched since.
    known: Vec<Pin>,
    /// The repositories for which the search has started over.
    moved: Vec<String>,
}

pub(super) fn resolve(
    sources: &dyn Sources,
    project: &Manifest,
    access: Access,
    is_renewed: &dyn Fn(&str) -> bool,
) -> Outcome<Resolution> {
    let mut lock = Lock::read(sources, &project.folder)?;
    let mut resolver = Resolver { sources, project, access, known: Vec::new(), moved: Vec::new() };
    // A relative path stays one in the lock file, so that the pin holds wherever the project is checked out.
    for mut pin in lock.pins.drain(..).filter(|pin| !is_renewed(&pin.name)) {
        if is_relative_path(&pin.url) {
            pin.url = resolver.whole(&project.folder.join(&pin.url));
        }
        resolver.known.push(pin);
    }
    let own = resolver.whole(&project.folder);
    let recorded = |Package { request, pin }| {
        let mut pin: Pin = pin?;
        if request.has_relative_url {
            pin.url = relative(pin.url.as_ref(), own.as_ref()).display().to_string();
        }
        Some(pin)
    };
    loop {
        if let Some((packages, roots)) = resolver.attempt()? {
            lock.pins = packages.into_iter().filter_map(recorded).collect();
            return Ok(Resolution { roots, lock });
        }
    }
}

impl Resolver<'_> {
    /// Gives nothing if a package has moved to another commit, which may have other dependencies.
    fn attempt(&mut self) -> Outcome<Option<(Vec<Package>, Vec<PathBuf>)>> {
        let own = self.whole(&self.project.folder);
        let (mut packages, mut roots) = (Vec::<Package>::new(), self.roots(&self.project.folder, None, false));
        let mut pending: VecDeque<Request> = self.requests(self.project, None, None).collect();
        while let Some(request) = pending.pop_front() {
            if request.has_relative_url && request.bound.is_some() {
                let message =
                    format!("a fetched package names the repository of `{}` by a relative path", request.name);
                let note = format!("{} must give a URL or an absolute path", request.asker());
                return self.fail(&request, message, [note]);
            }
            if let Some(same) = packages.iter_mut().find(|each| each.request.origin() == request.origin()) {
                if !self.agree(same, request)? {
                    return Ok(None);
                }
            } else if let Some(namesake) = packages.iter().find(|each| each.request.name == request.name) {
                return self.conflict("two sources", &namesake.request, &request);
            } else if request.source != Source::Path(own.clone()) {
                let (folder, pin) = self.locate(&request)?;
                let bound = pin.as_ref().map(|_| self.sources.identity(&folder)).or(request.bound.clone());
                roots.extend(self.roots(&folder, bound.as_deref(), true));
                if folder.join(manifest::FILE_NAME).is_file() {
                    pending.extend(self.requests(&Manifest::read(self.sources, &folder)?, Some(&request), bound));
                }
                packages.push(Package { request, pin });
            }
        }
        Ok(Some((packages, roots)))
    }

    fn whole(&self, path: &Path) -> String {
        self.sources.identity(&path.join(".")).components().as_path().display().to_string()
    }

    fn requests(
        &self,
        manifest: &Manifest,
        asker: Option<&Request>,
        bound: Option<PathBuf>,
    ) -> impl Iterator<Item = Request> {
        manifest.dependencies.iter().cloned().map(move |Dependency { name, mut source, place }| {
            let has_relative_url = matches!(&source, Source::Git { url, .. } if is_relative_path(url));
            match &mut source {
                Source::Git { .. } if !has_relative_url => {}
                Source::Git { url: path, .. } | Source::Path(path) => *path = self.whole(&manifest.folder.join(&path)),
            }
            let askers =
                asker.into_iter().flat_map(|asker| asker.askers.iter().chain([&asker.name])).cloned().collect();
            Request {
                name,
                source,
                has_relative_url,
                askers,
                place: asker.map_or(place, |asker| asker.place.clone()),
                bound: bound.clone(),
            }
        })
    }

    /// Where a package has modules: in its folder, in `src`, and in those that its `koka.json` names.
    fn roots(&self, folder: &Path, bound: Option<&Path>, with_settings: bool) -> Vec<PathBuf> {
        let settings = with_settings.then(|| settings::read(self.sources, folder)).flatten();
        let named = settings.and_then(|settings| settings.include.ok()).unwrap_or_default();
        let is_inside = |root: &PathBuf| bound.is_none_or(|bound| self.sources.identity(root).starts_with(bound));
        let inner = [folder.join("src")].into_iter().chain(named).filter(|root| root.is_dir() && is_inside(root));
        [folder.to_owned()].into_iter().chain(inner).collect()
    }

    fn fail<T>(&self, request: &Request, message: String, notes: impl IntoIterator<Item = String>) -> Outcome<T> {
        let mut error = self.project.document.error(request.place.clone(), message);
        error.diagnostic.notes.extend(notes);
        Err(error)
    }

    fn conflict<T>(&self, what: &str, first: &Request, second: &Request) -> Outcome<T> {
        self.fail(second, format!("`{}` is wanted from {what}", first.name), [first.describe(), second.describe()])
    }

    /// Takes a further request for a package. Gives whether that leaves its commit as it is.
    fn agree(&mut self, package: &mut Package, request: Request) -> Outcome<bool> {
        let (Some(pin), Some(revision)) = (&mut package.pin, request.revision()) else { return Ok(true) };
        let asked = self.pin(&Request { name: pin.name.clone(), ..request.clone() })?;
        if asked.commit == pin.commit {
            pin.revisions.insert(revision.clone());
            if package.request.revision().is_none() {
                package.request = Request { name: pin.name.clone(), ..request };
            }
            return Ok(true);
        }
        if package.request.revision().is_some() || self.moved.iter().any(|origin| origin == request.origin()) {
            return self.conflict("two revisions", &package.request, &request);
        }
        self.moved.push(request.origin().to_owned());
        self.known.retain(|each| repository_of(&each.url) != request.origin());
        self.known.push(asked);
        Ok(false)
    }

    fn locate(&mut self, request: &Request) -> Outcome<(PathBuf, Option<Pin>)> {
        let Source::Path(folder) = &request.source else {
            let pin = self.pin(request)?;
            return Ok((store::folder(&self.project.folder, &pin.name, &pin.commit), Some(pin)));
        };
        let (folder, name) = (PathBuf::from(folder), &request.name);
        if !folder.is_dir() {
            self.fail(request, format!("there is no folder for `{name}`"), [request.describe()])
        } else if request.bound.as_ref().is_some_and(|bound| !folder.starts_with(bound)) {
            self.fail(
                request,
                format!("the folder for `{name}` lies outside the fetched package"),
                [request.describe()],
            )
        } else {
            let current = self.sources.identity(Path::new("."));
            Ok((folder.strip_prefix(current).unwrap_or(&folder).to_owned(), None))
        }
    }

    /// The commit that a request for a repository means, whose files are then there.
    fn pin(&mut self, request: &Request) -> Outcome<Pin> {
        let (Source::Git { url, .. } | Source::Path(url), name) = (&request.source, &request.name);
        let revisions: BTreeSet<String> = request.revision().into_iter().cloned().collect();
        let fits = |pin: &&Pin| repository_of(&pin.url) == request.origin() && revisions.is_subset(&pin.revisions);
        let known = self.known.iter().find(fits).map(|pin| pin.commit.clone());
        let pin = |commit: String| Pin { name: name.clone(), url: url.clone(), revisions: revisions.clone(), commit };
        if let Some(commit) = known.clone().filter(|commit| store::folder(&self.project.folder, name, commit).is_dir())
        {
            return Ok(pin(commit));
        }
        let Access::Online(announce) = self.access else {
            return self.fail(request, format!("`{name}` has not been fetched"), ["run `tancho fetch`".to_owned()]);
        };
        announce(name, url);
        let wanted = known.as_ref().or(request.revision()).map_or("HEAD", String::as_str);
        let fetched = store::fetch(&self.project.folder, name, url, wanted).map(pin);
        let fetched =
            fetched.or_else(|why| self.fail(request, format!("cannot fetch `{name}`"), [request.describe(), why]))?;
        self.known.push(fetched.clone());
        Ok(fetched)
    }
}
