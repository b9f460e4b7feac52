//! The documents that the editor has open, whose text stands in for that on disk.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lsp_types::{Position, Uri};
use tancho_ide::Ide;
use tancho_infer::{Module, Project, Sources, Workspace};
use tancho_project::{packages, settings};
use tancho_syntax::{Name, Symbol};

use crate::client::Client;
use crate::inbox::Inbox;
use crate::positions::{BYTE_ORDER_MARK, Positions};
use crate::uris;

/// A workspace never forgets what it knew of a name or a file that has gone, so after so many edits it is replaced.
const EDITS_PER_WORKSPACE: usize = 500;

/// What the queries unwind with when their answer is no longer wanted. All that they had finished is kept.
pub struct Interruption;

struct Document {
    uri: Uri,
    version: i32,
    text: String,
}

struct Overlay {
    disk: Box<dyn Sources>,
    /// By the identity of their files.
    open: RefCell<BTreeMap<PathBuf, Document>>,
}

/// The files beside the modules that decide what an import means.
pub const PROJECT_FILES: [&str; 3] = [settings::FILE_NAME, packages::manifest::FILE_NAME, packages::lock::FILE_NAME];

struct Shared(Rc<Overlay>);

impl Sources for Shared {
    fn read(&self, path: &Path) -> io::Result<String> {
        let open = self.0.open.borrow().get(&self.identity(path)).map(|document| document.text.clone());
        open.map_or_else(|| self.0.disk.read(path), Ok)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.0.disk.identity(path)
    }

    fn project(&self, folder: &Path) -> Option<Project> {
        settings::nearest(self, folder)
    }

    // Opening a file must not reach out to the network.
    fn packages(&self, folder: &Path) -> Option<Project> {
        packages::nearest(self, folder, packages::Access::Offline)
    }
}

pub struct Documents {
    overlay: Rc<Overlay>,
    pub workspace: Workspace,
    pub client: Client,
    /// The editor's workspace folders.
    pub folders: Vec<PathBuf>,
    include: Vec<PathBuf>,
    inbox: Arc<Inbox>,
    /// Loading changes the workspace outside its queries, so it must not be interrupted.
    is_loading: Arc<AtomicBool>,
    /// How often this workspace has read the files again.
    edits: usize,
    /// The modules of the open documents. Absent after a change.
    modules: Option<Vec<Module>>,
}

/// A workspace, and the flag that shields it from interruptions while it loads files.
fn new_workspace(overlay: &Rc<Overlay>, inbox: &Arc<Inbox>) -> (Workspace, Arc<AtomicBool>) {
    let is_loading = Arc::new(AtomicBool::new(false));
    let (inbox, is_shielded) = (inbox.clone(), is_loading.clone());
    let before_query = move || {
        if inbox.is_work_needless() && !is_shielded.load(Ordering::Relaxed) {
            std::panic::resume_unwind(Box::new(Interruption));
        }
    };
    (Workspace::for_editor(Box::new(Shared(overlay.clone())), before_query), is_loading)
}

impl Documents {
    pub fn new(disk: Box<dyn Sources>, include: Vec<PathBuf>, inbox: Arc<Inbox>) -> Documents {
        let overlay = Rc::new(Overlay { disk, open: RefCell::default() });
        let (workspace, is_loading) = new_workspace(&overlay, &inbox);
        let (client, folders, edits, modules) = Default::default();
        Documents { overlay, workspace, client, folders, include, inbox, is_loading, edits, modules }
    }

    /// Forgets all but the texts of the open documents.
    pub fn start_afresh(&mut self) {
        (self.workspace, self.is_loading) = new_workspace(&self.overlay, &self.inbox);
        (self.edits, self.modules) = (0, None);
    }

    /// How many documents are open.
    pub fn count(&self) -> usize {
        self.overlay.open.borrow().len()
    }

    fn identity(&self, uri: &Uri) -> PathBuf {
        self.overlay.disk.identity(&uris::to_path(uri))
    }

    pub fn set(&mut self, uri: Uri, version: i32, text: String) {
        self.close(&uri);
        self.overlay.open.borrow_mut().insert(self.identity(&uri), Document { uri, version, text });
    }

    pub fn close(&mut self, uri: &Uri) {
        // The identity of a new file may change when it is first saved.
        self.overlay.open.borrow_mut().retain(|_, document| document.uri != *uri);
        self.invalidate();
    }

    /// Makes the next question read the files again.
    pub fn invalidate(&mut self) {
        self.modules = None;
    }

    fn load(&mut self, path: &Path) -> Option<Module> {
        if PROJECT_FILES.iter().any(|name| path.ends_with(name)) {
            return None;
        }
        self.search_around(path);
        self.is_loading.store(true, Ordering::Relaxed);
        let library = uris::library_module(path).and_then(|name| self.workspace.library_module(Symbol::new(name)));
        let module = library.or_else(|| self.workspace.open(path).ok());
        self.is_loading.store(false, Ordering::Relaxed);
        module
    }

    /// Imports are found as `tancho run` would in the file's workspace folder, and then as in the server's own folder.
    fn search_around(&mut self, file: &Path) {
        let around = self.folders.iter().filter(|folder| file.starts_with(folder));
        let root = around.max_by_key(|folder| folder.components().count()).or(self.folders.first());
        let own = self.overlay.disk.identity(Path::new("."));
        let root = root.filter(|root| self.overlay.disk.identity(root) != own).cloned().unwrap_or_default();
        let from = |start: &Path| {
            let included = self.include.iter().map(|folder| start.join(folder));
            [start.to_owned()].into_iter().chain(included).collect::<Vec<PathBuf>>()
        };
        self.workspace.search_in([from(&root), from(Path::new(""))].concat());
    }

    /// The modules of the open documents.
    pub fn modules(&mut self) -> Vec<Module> {
        if self.modules.is_none() {
            if self.edits == EDITS_PER_WORKSPACE {
                self.start_afresh();
            }
            self.edits += 1;
            let open = self.overlay.open.take().into_values();
            self.overlay.open.replace(open.map(|document| (self.identity(&document.uri), document)).collect());
            self.workspace.refresh();
            let paths: Vec<PathBuf> =
                self.overlay.open.borrow().values().map(|each| uris::to_path(&each.uri)).collect();
            self.modules = Some(paths.iter().filter_map(|path| self.load(path)).collect());
        }
        self.modules.clone().unwrap_or_default()
    }

    /// The module of any file, open or not.
    pub fn module(&mut self, uri: &Uri) -> Option<Module> {
        self.modules();
        self.load(&uris::to_path(uri))
    }

    pub fn ide(&self) -> Ide<'_> {
        Ide::new(&self.workspace)
    }

    /// A position as a module and an offset.
    pub fn point(&mut self, uri: &Uri, position: Position) -> Option<(Module, u32)> {
        let module = self.module(uri)?;
        Some((module, self.positions(module).offset(position)))
    }

    /// Loads the files that spell a name.
    pub fn load_files_with(&mut self, module: Module, name: Name) {
        // A tester or the constructor of a struct has the name in another case.
        let wanted = name.stem.trim_start_matches("is-").to_ascii_lowercase();
        self.load_files(module, |text| text.to_ascii_lowercase().contains(&wanted));
    }

    /// Loads the files whose text passes a test: those in the workspace folders, or else in the folder of `module`.
    pub fn load_files(&mut self, module: Module, is_wanted: impl Fn(&str) -> bool) {
        let own =
            Path::new(self.workspace.path(module)).parent().filter(|folder| folder.is_absolute()).map(Path::to_owned);
        let folders = if self.folders.is_empty() { own.into_iter().collect() } else { self.folders.clone() };
        for file in folders.iter().flat_map(|folder| tancho_project::source_files(folder).flatten()) {
            if self.overlay.disk.read(&file).is_ok_and(|text| is_wanted(&text)) {
                self.load(&file);
            }
        }
    }

    /// Runs work that tries other texts out. If it unwinds, the next question reads the true ones again.
    pub fn trying<T>(&mut self, work: impl FnOnce(&mut Workspace) -> T) -> T {
        let modules = self.modules.take();
        let outcome = work(&mut self.workspace);
        self.modules = modules;
        outcome
    }

    /// An editor hides the byte-order mark of a file that it opens, unless it has sent that as a part of the text.
    pub fn positions(&self, module: Module) -> Positions<'_> {
        let identity = self.overlay.disk.identity(Path::new(self.workspace.path(module)));
        let has_mark =
            self.overlay.open.borrow().get(&identity).is_some_and(|open| open.text.starts_with(BYTE_ORDER_MARK));
        Positions::new(self.workspace.text(module), self.client.encoding, has_mark)
    }

    /// With the version of the document, if it is open.
    pub fn uri(&self, module: Module) -> Option<(Uri, Option<i32>)> {
        let path = self.workspace.path(module);
        if self.workspace.is_library(module) {
            return Some((uris::library_copy(path, self.workspace.text(module))?, None));
        }
        match self.overlay.open.borrow().get(&self.overlay.disk.identity(Path::new(path))) {
            Some(document) => Some((document.uri.clone(), Some(document.version))),
            None => Some((uris::from_path(Path::new(path))?, None)),
        }
    }
}
