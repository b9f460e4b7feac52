//! `--watch`: doing a command again whenever one of its files changes.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;
use std::rc::Rc;
use std::time::Duration;

use tancho_infer::{Project, Sources, Workspace};
use tancho_runtime::platform::Child;
use tancho_runtime::tools::child;

use crate::arguments::Input;
use crate::commands::Loaded;
use crate::diagnostics::{self, Status, note};
use crate::files::Disk;
use crate::pipeline::{self, Timings};

/// Looking at a few files this often costs nothing, and works on every file system.
const INTERVAL: Duration = Duration::from_millis(50);

/// Absent for a file that is missing.
type Version = Option<(u64, u64, i64, i64)>;

fn version(path: &Path) -> Version {
    path.metadata().ok().map(|file| (file.ino(), file.size(), file.ctime(), file.ctime_nsec()))
}

/// Every path that was read or looked for, since creating a missing module is a change too.
#[derive(Clone, Default)]
struct Watched(Rc<RefCell<BTreeMap<PathBuf, Version>>>);

impl Sources for Watched {
    fn read(&self, path: &Path) -> io::Result<String> {
        self.0.borrow_mut().entry(path.to_owned()).or_insert_with(|| version(path));
        Disk.read(path)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(path)
    }

    fn project(&self, folder: &Path) -> Option<Project> {
        tancho_project::settings::nearest(self, folder)
    }

    fn packages(&self, folder: &Path) -> Option<Project> {
        crate::projects::packages(self, folder)
    }
}

impl Watched {
    /// Brings the versions up to date, and gives a file that has changed.
    fn change(&self) -> Option<PathBuf> {
        let mut versions = self.0.borrow_mut();
        let changed = versions.iter_mut().filter_map(|(path, known)| {
            let current = version(path);
            (std::mem::replace(known, current) != current).then(|| path.clone())
        });
        changed.min()
    }
}

/// Runs `action` in a child after each change, stopping the one before. Only a signal ends it.
pub fn repeat(input: &Input, action: impl Fn(&Workspace, Loaded, Timings) -> Status) -> Status {
    let failed = |error: io::Error| diagnostics::error(format_args!("cannot watch {}: {error}", input.file.display()));
    let watched = Watched::default();
    let mut workspace = Workspace::new(Box::new(watched.clone()), input.search.include.clone());
    let load = |workspace: &mut Workspace| {
        let (mut timings, root) = (Timings::start(), pipeline::load(workspace, &input.file));
        timings.finish("load");
        (root, timings)
    };
    let (mut root, mut timings) = load(&mut workspace);
    if root.is_err() && !input.file.is_file() {
        return action(&workspace, root, timings);
    }
    loop {
        // What is checked here, and not in the child, need not be checked again in the next round.
        root.iter().for_each(|root| _ = workspace.check(*root));
        root.iter().for_each(|root| workspace.read_c_files(*root));
        let mut running = Some(child::spawn(|| action(&workspace, root, timings).err().unwrap_or(0)).map_err(failed)?);
        let changed = loop {
            std::thread::sleep(INTERVAL);
            running =
                running.map(Child::poll).transpose().map_err(failed)?.and_then(|state| state.map(tell_of_end).err());
            if let Some(path) = watched.change() {
                break path;
            }
        };
        running.map(Child::kill).transpose().map_err(failed)?;
        // An editor may save in several steps.
        std::thread::sleep(INTERVAL);
        while watched.change().is_some() {
            std::thread::sleep(INTERVAL);
        }
        note(format_args!("\n[{} changed]", changed.display()));
        watched.0.borrow_mut().clear();
        workspace.refresh();
        (root, timings) = load(&mut workspace);
    }
}

fn tell_of_end(status: ExitStatus) {
    note(format_args!("[{}; waiting for changes]", if status.success() { "done" } else { "failed" }));
}
