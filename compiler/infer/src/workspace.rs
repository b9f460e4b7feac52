//! Finding modules, and the questions that tools ask about them.

mod history;
mod programs;
mod projects;
mod prompt;

use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use salsa::{Durability, Setter};
use tancho_core::Program;
use tancho_core::types::{Parameter, Type};
use tancho_syntax::{Diagnostic, Name, Symbol, ast};

use crate::database::Database;
use crate::declarations::declarations;
use crate::module::{self, Import, Module, Origin, PRELUDE, is_core};
use crate::report::{self, Report};
use crate::suggest::near_module;
use crate::why::{self, Explanation, Step};
use crate::{Db, Fault, checker, link};
pub use programs::{Survey, link_text, workspace_of};
pub use projects::Project;
use projects::{Listing, Projects, folder_of};
pub use prompt::{Entry, LoadError, Prompt};

/// Where the text of files comes from.
pub trait Sources {
    fn read(&self, path: &Path) -> io::Result<String>;
    /// The same for all paths of one file.
    fn identity(&self, path: &Path) -> PathBuf;
    /// The project that the files in a folder belong to.
    fn project(&self, _folder: &Path) -> Option<Project> {
        None
    }
    /// The same for the project file that lists packages, with their folders.
    fn packages(&self, _folder: &Path) -> Option<Project> {
        None
    }
}

/// Without a byte-order mark, and with each line ended by a line feed alone.
pub fn normalized(text: String) -> String {
    let text = if let Some(rest) = text.strip_prefix('\u{FEFF}') { rest.to_owned() } else { text };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

pub struct Workspace {
    db: Database,
    sources: Box<dyn Sources>,
    /// Where modules are looked for after the importer's own folders: the current one, and those of `-i`.
    include: Vec<PathBuf>,
    projects: Projects,
    /// Each file, and whether it has been read since the last refresh.
    files: FxHashMap<PathBuf, (Module, bool)>,
    library: FxHashMap<Symbol, Module>,
    names: FxHashSet<Symbol>,
    /// Each module that has its imports, after those imports, with the errors in them.
    loaded: Vec<(Module, Vec<Diagnostic>)>,
    /// The chain of imports being followed.
    loading: Vec<Module>,
    /// Those of a REPL.
    entries: Vec<Module>,
}

impl Workspace {
    pub fn new(sources: Box<dyn Sources>, include: Vec<PathBuf>) -> Workspace {
        let (projects, files, library, names, loaded, loading, entries) = Default::default();
        Workspace {
            db: Database::default(),
            sources,
            include: [PathBuf::new()].into_iter().chain(include).collect(),
            projects,
            files,
            library,
            names,
            loaded,
            loading,
            entries,
        }
    }

    /// One that keeps count of the queries that it runs. `before_query` may unwind, except while modules are loaded.
    pub fn for_editor(sources: Box<dyn Sources>, before_query: impl Fn() + Send + Sync + 'static) -> Workspace {
        Workspace { db: Database::counting(before_query), ..Workspace::new(sources, Vec::new()) }
    }

    /// From now on, these take the place of the current folder and the included ones.
    pub fn search_in(&mut self, folders: Vec<PathBuf>) {
        self.include = folders;
    }

    /// How often each query has run since the last call.
    pub fn take_query_counts(&self) -> Vec<(String, usize)> {
        self.db.take_counts()
    }

    /// Loads a file and all that it imports.
    pub fn open(&mut self, path: &Path) -> io::Result<Module> {
        self.projects.start = folder_of(path).to_owned();
        let opened = self.file(path, None, &[]);
        self.projects.start.clear();
        opened.inspect(|root| self.check_project(*root, folder_of(path)))
    }

    /// Makes the next `open` read the files again. What an edit leaves alone is not checked again.
    pub fn refresh(&mut self) {
        self.projects.forget();
        self.files.values_mut().for_each(|(_, is_read)| *is_read = false);
        self.loaded.retain(|(module, _)| module.origin(&self.db) == Origin::Library);
    }

    /// The files that have been read since the last refresh.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter(|(_, (_, is_read))| *is_read).map(|(path, _)| path.as_path())
    }

    /// Loads a module by name, such as `std/core/list`.
    pub fn open_module(&mut self, name: &str) -> Option<Module> {
        let root = self.find(Symbol::new(name), &[]).ok()?;
        if !self.is_library(root) {
            self.check_project(root, Path::new(""));
        }
        Some(root)
    }

    pub fn path(&self, module: Module) -> &str {
        module.path(&self.db)
    }

    pub fn is_library(&self, module: Module) -> bool {
        module.origin(&self.db) == Origin::Library
    }

    pub fn text(&self, module: Module) -> &str {
        module.text(&self.db)
    }

    /// All errors in `root` and in the user's modules that it imports.
    pub fn check(&self, root: Module) -> Vec<Report> {
        // Each import of a package would fail too.
        if let reports @ [_, ..] = self.projects.error_of(root, Listing::Packages).as_slice() {
            return reports.to_vec();
        }
        let reachable = module::reachable(&self.db, root);
        let modules = self.loaded.iter().filter(|(module, _)| {
            *module == root
                || (module.origin(&self.db) == Origin::User && reachable.contains_key(&module.name(&self.db)))
        });
        let mut reports = self.projects.error_of(root, Listing::Settings);
        reports.extend(self.errors_in(&modules.collect::<Vec<_>>()));
        reports
    }

    /// Each module comes with the errors in its imports.
    fn errors_in(&self, modules: &[&(Module, Vec<Diagnostic>)]) -> Vec<Report> {
        let (mut doubtful, mut reports) = (FxHashSet::default(), Vec::new());
        for (module, import_errors) in modules {
            let syntax = module::syntax(&self.db, *module);
            let mut faults: Vec<Fault> = import_errors.iter().chain(&syntax.errors).cloned().map(Fault::from).collect();
            // Without knowing what is in scope, other errors would only be noise.
            if syntax.is_garbled
                || !import_errors.is_empty()
                || module.imports(&self.db).iter().any(|import| doubtful.contains(&import.module))
            {
                doubtful.insert(*module);
            } else {
                faults.extend(report::semantic_errors(&self.db, *module));
            }
            report::blame_indentation(&self.db, *module, &mut faults);
            reports.extend(Report::all(*module, faults));
        }
        reports
    }

    /// The errors of the definitions that are meant to fail, as warnings.
    pub fn excused_errors(&self, module: Module) -> Vec<Report> {
        report::excused_errors(&self.db, module)
    }

    pub fn db(&self) -> &Db {
        &self.db
    }

    /// The user's modules that are loaded, each after its imports.
    pub fn user_modules(&self) -> impl Iterator<Item = Module> {
        self.loaded.iter().map(|(module, _)| *module).filter(|module| !self.is_library(*module))
    }

    /// Runs `look` as if these modules had these texts, whose imports must be the same. If it unwinds, they keep the texts
    /// until the next refresh.
    pub fn supposing<T>(&mut self, texts: Vec<(Module, String)>, look: impl FnOnce(&Workspace) -> T) -> T {
        let set = |(module, text): (Module, String)| (module, module.set_text(&mut self.db).to(text.into()));
        let former: Vec<_> = texts.into_iter().map(set).collect();
        let seen = look(self);
        former.into_iter().for_each(|(module, text)| _ = module.set_text(&mut self.db).to(text));
        seen
    }

    /// Whether an implicit parameter has this name, so that code may use a definition of it without naming that.
    pub fn is_implicit(&self, stem: Symbol) -> bool {
        self.user_modules().any(|module| crate::groups::implicit_names(&self.db, module).contains(&stem))
    }

    /// In a user's module, only a function that a declaration implies is marked as added.
    pub fn is_implied(&self, module: Module, is_added: bool) -> bool {
        is_added && !self.is_library(module)
    }

    /// For an error about an effect, the calls that lead on from its place to the source of that effect.
    pub fn chain(&self, report: &Report) -> Vec<Step> {
        report.lead.iter().flat_map(|lead| why::chain(&self.db, lead)).collect()
    }

    /// Why each meaning of a top-level name has an effect, or all of its effects. One with an error is left out.
    pub fn why(&self, module: Module, name: &str, effect: Option<&str>) -> Result<Vec<Explanation>, String> {
        why::why(&self.db, module, name, effect)
    }

    pub fn has_main(&self, root: Module) -> bool {
        module::syntax(&self.db, root).definition(Name::plain("main")).is_some()
    }

    /// What [`Workspace::check`] finds, or else the errors in using any `main` as the start of a program. A
    /// `main` that needs arguments is an ordinary function of a library.
    pub fn check_program(&self, root: Module) -> Vec<Report> {
        let reports = self.check(root);
        let needs_arguments = || {
            let function = checker::signature(&self.db, root, Name::plain("main")).map(|ty| ty.as_forall().1);
            function.and_then(Type::as_function).is_some_and(|main| main.parameters.iter().any(Parameter::is_required))
        };
        if reports.is_empty() && self.has_main(root) && !needs_arguments() { self.check_main(root) } else { reports }
    }

    /// Errors in using `main` as the start of a program.
    pub fn check_main(&self, root: Module) -> Vec<Report> {
        Report::all(root, checker::entry(&self.db, root).err().into_iter().flat_map(|failure| failure.faults()))
    }

    /// The definitions that `main` reaches. [`Workspace::check`] must have found nothing.
    pub fn link(&self, root: Module) -> Result<Program, Vec<Report>> {
        link::link(&self.db, &*self.sources, root)
    }

    /// Has the sources read the C files of a program, as linking would.
    pub fn read_c_files(&self, root: Module) {
        link::read_c_files(&self.db, &*self.sources, root);
    }

    /// An error that a later phase has found in a linked module.
    pub fn reports_in(&self, module: Symbol, diagnostic: Diagnostic) -> Vec<Report> {
        let mut modules = self.loaded.iter().map(|(each, _)| each).chain(&self.entries);
        let found = modules.rfind(|each| each.name(&self.db) == module);
        Report::all(*found.expect("a linked module is loaded"), [diagnostic])
    }

    /// The type of each definition, and on request of the constructors, accessors and operations too.
    pub fn types(&self, module: Module, with_generated: bool) -> Vec<(Name, Type)> {
        let written = module::outline(&self.db, module).iter();
        let written = written.filter(|entry| entry.is_public || module.origin(&self.db) == Origin::User);
        let written = written.filter(|entry| with_generated || !self.is_implied(module, entry.is_added));
        let written =
            written.filter_map(|entry| Some((entry.name, checker::signature(&self.db, module, entry.name)?.clone())));
        let generated = declarations(&self.db, module).generated.iter().filter(|_| with_generated);
        let generated = generated.filter(|each| each.is_public || module.origin(&self.db) == Origin::User);
        generated
            .map(|each| (each.name, each.ty.clone()))
            .chain(written)
            .filter(|(name, _)| !name.is_hidden())
            .collect()
    }

    fn file(&mut self, path: &Path, imported_as: Option<Symbol>, outer_roots: &[PathBuf]) -> io::Result<Module> {
        let identity = self.sources.identity(path);
        let known = self.files.get(&identity).copied();
        if let Some((module, true)) = known {
            return Ok(module);
        }
        let text = normalized(self.sources.read(path)?);
        let module = match known {
            Some((module, _)) if self.text(module) == text => module,
            Some((module, _)) => {
                module.set_text(&mut self.db).to(text.into());
                module
            }
            None => self.new_file(path, text, imported_as),
        };
        self.files.insert(identity, (module, true));
        let declared = module::header(&self.db, module).name.map(|(name, _)| name);
        let folder = folder_of(path);
        let mut roots = vec![folder.to_owned()];
        if let Some(declared) = declared {
            let depth = declared.matches('/').count();
            roots.push(match folder.components().count() >= depth && !folder.starts_with("..") {
                true => folder.ancestors().nth(depth).unwrap_or(folder).to_owned(),
                false => folder.join("../".repeat(depth)),
            });
        }
        roots.extend_from_slice(outer_roots);
        self.resolve_imports(module, &roots);
        Ok(module)
    }

    fn new_file(&mut self, path: &Path, text: String, imported_as: Option<Symbol>) -> Module {
        let stem = Symbol::new(&path.file_stem().unwrap_or_default().to_string_lossy());
        let module = Module::new(&self.db, stem, path.display().to_string(), text.into(), Origin::User, Vec::new());
        let mut name = imported_as.or(module::header(&self.db, module).name.map(|(name, _)| name)).unwrap_or(stem);
        while tancho_stdlib::source(&name).is_some() || !self.names.insert(name) {
            name = Symbol::new(&format!("{name}'"));
        }
        module.set_name(&mut self.db).to(name);
        module
    }

    pub fn library_module(&mut self, name: Symbol) -> Option<Module> {
        if let Some(module) = self.library.get(&name) {
            return Some(*module);
        }
        let text = tancho_stdlib::source(&name)?;
        let module = Module::builder(name, format!("{name}.kk"), text.into(), Origin::Library, Vec::new())
            .durability(Durability::HIGH)
            .new(&self.db);
        self.library.insert(name, module);
        self.resolve_imports(module, &[]);
        Some(module)
    }

    /// A module of the user or of a package wins over the library's, except for those that the language relies on. The
    /// folders of a project's settings come last, so they never change what an import means without them.
    fn find(&mut self, name: Symbol, roots: &[PathBuf]) -> Result<Module, (String, String)> {
        if is_core(name)
            && let Some(module) = self.library_module(name)
        {
            return Ok(module);
        }
        let mut tried: Vec<String> = Vec::new();
        let packages = self.package_roots();
        if let Some(module) = self.search(name, &[roots, &self.include, &packages].concat(), roots, &mut tried)? {
            return Ok(module);
        }
        if let Some(module) = self.library_module(name) {
            return Ok(module);
        }
        let (folders, mut notes) = self.project_roots();
        self.search(name, &folders, roots, &mut tried)?.ok_or_else(|| {
            notes.insert(0, format!("looked for {}", tried.join(", ")));
            notes.extend(near_module(name).map(|near| format!("did you mean `{near}`?")));
            (format!("cannot find the module `{name}`"), notes.join("\n"))
        })
    }

    /// Loads the module from the first of `folders` that has it. The paths that are missing are added to `tried`.
    fn search(
        &mut self,
        name: Symbol,
        folders: &[PathBuf],
        roots: &[PathBuf],
        tried: &mut Vec<String>,
    ) -> Result<Option<Module>, (String, String)> {
        for root in folders {
            let path = root.join(format!("{name}.kk"));
            let outer_roots = self.roots_for_package(root).unwrap_or_else(|| roots.to_vec());
            match self.file(&path, Some(name), &outer_roots) {
                Ok(module) => return Ok(Some(module)),
                Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {}
                Err(error) => return Err((format!("cannot read {}", path.display()), error.to_string())),
            }
            if !tried.contains(&path.display().to_string()) {
                tried.push(path.display().to_string());
            }
        }
        Ok(None)
    }

    fn resolve_import(
        &mut self,
        importer: Module,
        import: &ast::Import,
        roots: &[PathBuf],
    ) -> Result<Import, Diagnostic> {
        let error = |message: String| Diagnostic::new(import.span, message);
        let in_library =
            if importer.origin(&self.db) == Origin::Library { self.library_module(import.module) } else { None };
        let module = match in_library {
            Some(module) => module,
            None => self.find(import.module, roots).map_err(|(message, note)| error(message).with_note(note))?,
        };
        if let Some(start) = self.loading.iter().position(|each| *each == module) {
            let cycle: Vec<&str> = self.loading[start..].iter().chain([&module]).map(|each| self.path(*each)).collect();
            return Err(error(format!("modules import each other in a cycle: {}", cycle.join(" -> "))));
        }
        if let Some((declared, _)) = module::header(&self.db, module).name
            && declared.rsplit('/').next() != import.module.rsplit('/').next()
        {
            return Err(error(format!("{} calls itself `{declared}`, not `{}`", self.path(module), import.module)));
        }
        Ok(Import {
            module,
            names: import.alias.into_iter().chain([import.module]).collect(),
            is_public: import.is_public,
            is_open: import.is_open && module.origin(&self.db) == Origin::User,
        })
    }

    fn resolve_imports(&mut self, module: Module, roots: &[PathBuf]) {
        let mut wanted = module::header(&self.db, module).imports.clone();
        if module.origin(&self.db) == Origin::User || !is_core(module.name(&self.db)) {
            wanted.push(ast::Import {
                module: Symbol::new(PRELUDE),
                alias: None,
                is_public: false,
                is_open: false,
                span: Default::default(),
            });
        }
        self.loading.push(module);
        let (mut imports, mut errors) = (Vec::new(), Vec::new());
        for import in &wanted {
            match self.resolve_import(module, import, roots) {
                Ok(import) => imports.push(import),
                Err(error) => errors.push(error),
            }
        }
        self.loading.pop();
        if *module.imports(&self.db) != imports {
            module.set_imports(&mut self.db).to(imports);
        }
        self.loaded.push((module, errors));
    }
}
