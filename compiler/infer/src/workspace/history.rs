//! Which earlier entries of a REPL the next one can need, so that its cost does not grow with their number.
//!
//! An entry needs the newest definition of each name that it writes, and of each that can be used without being written:
//! the name of an implicit parameter, or one that the language calls.

use rustc_hash::FxHashSet;
use tancho_syntax::{Name, Symbol, tokenize};

use crate::declarations::declarations;
use crate::groups::LIBRARY_IMPLICITS;
use crate::module::{Form, Import, Module, Origin, header, reachable, tokens};
use crate::{Db, checker, scope};

/// The language uses the names that start so.
const CALLED_BY_THE_LANGUAGE: [&str; 5] = ["@index", "@assign", "@default-", "default-", "kk-"];

/// What `n-1` and `-n` call, without a token of that name.
const SIGNS: [&str; 2] = ["-", "~"];

/// A namespace.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Space {
    Value,
    Type,
    Fixity,
}

#[derive(Clone, Default)]
pub(super) struct History {
    /// For each last part of a name, the newest entry that defines each whole one.
    newest: im::HashMap<Symbol, im::HashMap<(Name, Space), Module>>,
    /// The last parts that an entry may use without writing them.
    unwritten: im::HashSet<Symbol>,
}

/// The names of the implicit parameters of a file and of all the user's files that it reaches.
#[salsa::tracked]
fn implicit_stems(db: &dyn salsa::Database, module: Module) -> FxHashSet<Symbol> {
    let files = reachable(db, module).values().filter(|each| each.origin(db) == Origin::User);
    files
        .flat_map(|each| tokens(db, *each).names())
        .filter(|(name, _)| name.is_implicit)
        .map(|(name, _)| name.stem)
        .collect()
}

impl History {
    pub fn add(&mut self, db: &Db, entry: Module) {
        let items =
            if entry.form(db) == Form::Statements { checker::kept_items(db, entry) } else { scope::items(db, entry) };
        let values = items.values().flatten().map(|item| (item.name, Space::Value));
        let types = declarations(db, entry).types.keys().map(|name| ((*name).into(), Space::Type));
        let fixities = header(db, entry).fixities.iter().map(|(operator, _)| ((*operator).into(), Space::Fixity));
        for key @ (name, _) in values.chain(types).chain(fixities) {
            self.newest.entry(name.stem).or_default().insert(key, entry);
            self.unwritten.extend(
                Some(name.stem).filter(|stem| CALLED_BY_THE_LANGUAGE.iter().any(|start| stem.starts_with(start))),
            );
        }
        self.unwritten
            .extend(tokens(db, entry).names().filter(|(name, _)| name.is_implicit).map(|(name, _)| name.stem));
    }

    /// All files among the imports, and the entries that this text may need.
    pub fn relevant(&self, db: &Db, imports: &[Import], text: &str) -> Vec<Import> {
        let is_file = |import: &Import| import.module.form(db) == Form::File;
        let files = imports.iter().filter(|import| is_file(import) && import.module.origin(db) == Origin::User);
        let mut stems: Vec<Symbol> = tokenize(text).names().map(|(name, _)| name.stem).collect();
        stems.extend(files.flat_map(|import| implicit_stems(db, import.module)).chain(&self.unwritten));
        stems.extend(LIBRARY_IMPLICITS.into_iter().chain(SIGNS).map(Symbol::new));
        let needed: FxHashSet<Module> =
            stems.iter().filter_map(|stem| self.newest.get(stem)).flat_map(im::HashMap::values).copied().collect();
        imports.iter().filter(|import| needed.contains(&import.module) || is_file(import)).cloned().collect()
    }
}
