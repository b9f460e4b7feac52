//! The entries of a REPL. Each is a module that imports earlier ones, newest first, and hides their names. A
//! module never changes once an entry has used it, so old values keep their types.

use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use tancho_core::types::{Type, TypePrinter, builtin};
use tancho_core::{Expr, Global, Program, Var};
use tancho_syntax::ast::{DefinitionBody, ExprKind, Statement};
use tancho_syntax::prompt::{STATEMENTS, starts_with};
use tancho_syntax::{Name, Symbol};

use super::Workspace;
use super::history::History;
use crate::link::{Linker, located_by};
use crate::module::{self, Form, Import, Module, Origin, syntax};
use crate::report::Report;
use crate::scope::{TypeScope, ValueScope};
use crate::{checker, primitives};

/// It brings no name into scope, but puts the `show` of each kind of number within reach.
const NUMBERS: &str = "std/num/all";

/// What the next entry sees.
#[derive(Clone, Default)]
pub struct Prompt {
    /// The newest first.
    imports: Vec<Import>,
    /// The files that the user has asked to load, the oldest first, also those that failed.
    files: Vec<PathBuf>,
    accepted: usize,
    history: History,
}

impl Prompt {
    fn next_path(&self) -> String {
        format!("<entry {}>", self.accepted + 1)
    }
}

/// An entry that has no errors.
pub struct Entry {
    pub program: Option<Program>,
    /// What the runtime must keep once the program has run.
    pub keys: Vec<String>,
    pub defined: Vec<(Name, Type)>,
    /// The prompt after it.
    pub prompt: Prompt,
}

pub enum LoadError {
    Unreadable(PathBuf, io::Error),
    Errors(Vec<Report>),
}

type Checked<T> = Result<T, Vec<Report>>;

fn require_none(reports: Vec<Report>) -> Checked<()> {
    if reports.is_empty() { Ok(()) } else { Err(reports) }
}

impl Workspace {
    /// `is_kept` tells by its key whether the runtime has a value, which is then not computed again.
    pub fn enter(&mut self, prompt: &Prompt, text: &str, is_kept: &dyn Fn(&str) -> bool) -> Checked<Entry> {
        let mut prompt = prompt.clone();
        self.add_imports(&mut prompt, text)?;
        let imports = prompt.history.relevant(&self.db, &prompt.imports, text);
        // An error may suggest any name, and Koka forgives the case of a letter.
        match self.enter_among(prompt.clone(), &imports, text, is_kept) {
            Err(_) if imports.len() < prompt.imports.len() => {
                self.enter_among(prompt.clone(), &prompt.imports, text, is_kept)
            }
            outcome => outcome,
        }
    }

    fn enter_among(
        &mut self,
        mut prompt: Prompt,
        imports: &[Import],
        text: &str,
        is_kept: &dyn Fn(&str) -> bool,
    ) -> Checked<Entry> {
        let path = prompt.next_path();
        let [declarations, statements] =
            [Form::Declarations, Form::Statements].map(|form| self.new_entry(path.clone(), imports, text, form));
        let [declares, states] = [declarations, statements].map(|each| syntax(&self.db, each).errors.is_empty());
        // A total `val` is best a declaration, which is generalized. Any other is a statement.
        let is_value = starts_with(text, &["val"]);
        let is_declaration = match (declares, states) {
            (true, true) => !is_value || self.entry_errors(declarations).is_empty(),
            (false, false) => starts_with(text, &DECLARATION_WORDS),
            _ => declares,
        };
        let (module, defined, start) = if is_declaration {
            require_none(self.entry_errors(declarations))?;
            let defined = self.types(declarations, false);
            let values = defined.iter().filter(|(name, _)| self.is_value(declarations, *name));
            let values: Vec<Global> = values.map(|(name, ty)| self.global(declarations, *name, ty)).collect();
            let start =
                |values: Vec<Global>| primitives::start_reaching(declarations.name(&self.db), values.into_iter());
            (declarations, defined, (!values.is_empty()).then(|| start(values)))
        } else {
            require_none(Report::all(statements, syntax(&self.db, statements).errors.clone()))?;
            let checked = checker::checked_statements(&self.db, statements).as_ref();
            let checked = checked.map_err(|failure| Report::all(statements, failure.clone().faults()))?;
            (statements, checked.bound.clone(), Some(located_by(&self.db, statements, &checked.start, |offset| offset)))
        };
        let stand_in = |global: &Global| is_kept(&primitives::key(global.name)).then(|| primitives::read_kept(global));
        let linked = start.map(|start| {
            Linker::new(&self.db, &*self.sources, module, Name::plain(STATEMENTS), &stand_in).among_others().link(start)
        });
        let mut program = linked.transpose()?;
        program.iter_mut().for_each(|program| keep_values(program, is_kept));
        let bound = defined.iter().filter(|_| !is_declaration);
        let keys = bound.map(|(name, ty)| primitives::key(self.global(module, *name, ty).name)).collect();
        if is_declaration || !defined.is_empty() {
            prompt.imports.insert(0, Import { module, names: Vec::new(), is_public: false, is_open: false });
            prompt.accepted += 1;
            prompt.history.add(&self.db, module);
        }
        Ok(Entry { program, keys, defined, prompt })
    }

    /// The type of each meaning of a name, or the type and the effect of an expression.
    pub fn type_at_prompt(&mut self, prompt: &Prompt, text: &str) -> Checked<Vec<String>> {
        let (module, name) = (self.entry_module(prompt, text, Form::Statements), Name::plain(STATEMENTS));
        let db = &self.db;
        if let Some(DefinitionBody::Function(function)) = syntax(db, module).definition(name).map(|each| &each.body)
            && let ExprKind::Block(statements) = &function.body.kind
            && let [Statement::Expr(expr)] = statements.as_slice()
            && let ExprKind::Name(name) = expr.kind
            && let items @ [_, ..] = ValueScope::new(db, module).lookup(name).as_slice()
        {
            let typed = items.iter().filter_map(|item| Some((item.name, item.ty(db)?)));
            return Ok(typed.map(|(name, ty)| format!("{name}: {ty}")).collect());
        }
        require_none(self.entry_errors(module))?;
        let scheme = checker::signature(&self.db, module, name);
        let lines = scheme.and_then(|scheme| scheme.as_forall().1.as_function()).map(|function| {
            let mut printer = TypePrinter::default();
            let value = format!("{text}: {}", printer.print(&function.result));
            match function.effect == builtin::total() {
                true => value,
                false => format!("{value}, with the effect {}", printer.print(&function.effect)),
            }
        });
        Ok(lines.into_iter().collect())
    }

    /// An empty module that sees what the next entry will.
    pub fn module_at_prompt(&mut self, prompt: &Prompt) -> Module {
        self.new_entry("the prompt".to_owned(), &prompt.imports, "", Form::Declarations)
    }

    /// The values and types that the next entry can name, in order.
    pub fn names_at_prompt(&mut self, prompt: &Prompt) -> Vec<String> {
        let module = self.module_at_prompt(prompt);
        let (values, types) = (ValueScope::new(&self.db, module), TypeScope::new(&self.db, module));
        let names = values.names().chain(types.names()).filter(|name| name.starts_with(char::is_alphabetic));
        let mut names: Vec<String> = names.map(|name| name.to_string()).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Makes a file and its imports visible. If that fails, the prompt only remembers it for [`Workspace::reload`].
    pub fn load(&mut self, prompt: &mut Prompt, path: &Path) -> Result<(), LoadError> {
        self.forget_changed();
        let root = self.open(path).map_err(|error| LoadError::Unreadable(path.to_owned(), error))?;
        prompt.files.retain(|file| self.sources.identity(file) != self.sources.identity(path));
        prompt.files.push(path.to_owned());
        require_none(self.check(root)).map_err(LoadError::Errors)?;
        let own = Import { module: root, names: Vec::new(), is_public: false, is_open: false };
        let mut imports = root.imports(&self.db).clone();
        imports.retain(|import| import.module.name(&self.db) != super::PRELUDE);
        imports.into_iter().chain([own]).for_each(|import| self.show_at(prompt, import));
        Ok(())
    }

    /// Gives the files that were loaded. If one of them has errors, nothing changes.
    pub fn reload(&mut self, prompt: &mut Prompt) -> Result<Vec<PathBuf>, LoadError> {
        self.forget_changed();
        let mut next = prompt.clone();
        prompt.files.iter().try_for_each(|file| self.load(&mut next, file))?;
        for import in &mut next.imports {
            if import.module.origin(&self.db) == Origin::User && import.module.form(&self.db) == Form::File {
                let path = PathBuf::from(self.path(import.module));
                import.module = self.open(&path).map_err(|error| LoadError::Unreadable(path, error))?;
                require_none(self.check(import.module)).map_err(LoadError::Errors)?;
            }
        }
        *prompt = next;
        Ok(prompt.files.clone())
    }

    /// Puts a module before all others, in place of any version of it.
    fn show_at(&self, prompt: &mut Prompt, mut import: Import) {
        let identity = |module: Module| (module.origin(&self.db), self.sources.identity(self.path(module).as_ref()));
        let wanted = identity(import.module);
        let is_version =
            |other: &mut Import| other.module.form(&self.db) == Form::File && identity(other.module) == wanted;
        for former in prompt.imports.extract_if(.., is_version) {
            import
                .names
                .extend(former.names.into_iter().filter(|name| !import.names.contains(name)).collect::<Vec<_>>());
        }
        prompt.imports.insert(0, import);
    }

    /// The next `open` makes a new module of each file that has changed, and of each that imports one.
    fn forget_changed(&mut self) {
        let mut stale: FxHashSet<Module> = FxHashSet::default();
        let has_other_roots = self.have_projects_changed();
        if has_other_roots {
            self.projects.forget();
        }
        for (module, errors) in self.loaded.iter().filter(|(module, _)| module.origin(&self.db) == Origin::User) {
            let is_same = self
                .sources
                .read(self.path(*module).as_ref())
                .is_ok_and(|text| super::normalized(text) == self.text(*module));
            if !is_same
                || has_other_roots
                || !errors.is_empty()
                || module.imports(&self.db).iter().any(|each| stale.contains(&each.module))
            {
                stale.insert(*module);
            }
        }
        self.files.retain(|_, (module, _)| !stale.contains(module));
        self.loaded.retain(|(module, _)| !stale.contains(module));
    }

    fn add_imports(&mut self, prompt: &mut Prompt, text: &str) -> Checked<()> {
        if !starts_with(text, &["import", "pub", "module"]) {
            return Ok(());
        }
        self.forget_changed();
        let importer = self.entry_module(prompt, text, Form::Declarations);
        for written in &module::header(&self.db, importer).imports.clone() {
            let import = self.resolve_import(importer, written, &[]).map_err(|error| Report::all(importer, [error]))?;
            if import.module.origin(&self.db) == Origin::User {
                require_none(self.check(import.module))?;
            }
            self.show_at(prompt, import);
        }
        Ok(())
    }

    fn entry_module(&mut self, prompt: &Prompt, text: &str, form: Form) -> Module {
        self.new_entry(prompt.next_path(), &prompt.imports, text, form)
    }

    fn new_entry(&mut self, path: String, imports: &[Import], text: &str, form: Form) -> Module {
        let name = Symbol::new(&format!("entry#{}", self.names.len()));
        self.names.insert(name);
        let implied = [super::PRELUDE, NUMBERS].into_iter().filter_map(|name| self.library_module(Symbol::new(name)));
        let implied = implied.map(|module| Import { module, names: Vec::new(), is_public: false, is_open: false });
        let imports = imports.iter().cloned().chain(implied).collect();
        let entry = Module::builder(name, path, text.into(), Origin::User, imports).form(form).new(&self.db);
        self.entries.push(entry);
        entry
    }

    /// All that an entry imports has been checked.
    fn entry_errors(&self, module: Module) -> Vec<Report> {
        self.errors_in(&[&(module, Vec::new())])
    }

    fn is_value(&self, module: Module, name: Name) -> bool {
        syntax(&self.db, module).definition(name).is_some_and(|each| matches!(each.body, DefinitionBody::Value(..)))
    }
}

const DECLARATION_WORDS: [&str; 14] = [
    "fun", "type", "struct", "alias", "effect", "extern", "import", "pub", "abstract", "named", "infix", "infixl",
    "infixr", "module",
];

/// Makes the program leave each top-level value that it computes with the runtime, the library's too.
fn keep_values(program: &mut Program, is_kept: &dyn Fn(&str) -> bool) {
    for definition in &mut program.definitions {
        let name = definition.global.name;
        if definition.body.as_lambda().is_none() && !definition.body.is_atom() && !is_kept(&primitives::key(name)) {
            let value = Var::temporary(definition.global.ty.clone());
            let kept =
                primitives::sequence([primitives::keep(name, Expr::from(&value))].into_iter(), Expr::from(&value));
            definition.body = Expr::bind(value, std::mem::take(&mut definition.body), kept);
        }
    }
}
