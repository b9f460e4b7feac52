//! A source file, and the queries that cut it into parts. A part that an edit leaves alone compares equal to its
//! former self, so that nothing that depends on it runs again.

use std::sync::{Arc, OnceLock, Weak};

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_syntax::ast::{self, DefinitionBody, Header, TypeBody, TypeKind};
use tancho_syntax::deferred::{self, Deferred};
use tancho_syntax::{Diagnostic, Fixities, Name, Parsed, Span, Symbol, Tokens};

use crate::Db;

/// Every module imports it, except its own parts.
pub(crate) const PRELUDE: &str = "std/core";

/// Whether the name is that of the prelude or of a part of it.
pub(crate) fn is_core(name: Symbol) -> bool {
    name.strip_prefix(PRELUDE).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

#[salsa::input(debug)]
pub struct Module {
    #[returns(copy)]
    pub name: Symbol,
    /// As messages show it.
    pub path: String,
    pub text: Arc<str>,
    #[returns(copy)]
    pub origin: Origin,
    pub imports: Vec<Import>,
    #[default]
    #[returns(copy)]
    pub form: Form,
}

/// Whose code a file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Library,
    User,
}

/// How the text is read. All but a file are entries of a REPL.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Form {
    #[default]
    File,
    Declarations,
    Statements,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    pub module: Module,
    /// The name in the `import` line, and any alias.
    pub names: Vec<Symbol>,
    pub is_public: bool,
    pub is_open: bool,
}

#[salsa::tracked(no_eq)]
pub fn tokens(db: &dyn salsa::Database, module: Module) -> Tokens {
    tancho_syntax::tokenize(module.text(db))
}

#[salsa::tracked(no_eq)]
fn library_tokens(db: &dyn salsa::Database, module: Module) -> (Tokens, Vec<Deferred>) {
    deferred::tokenize(module.text(db))
}

/// The tokens to parse at once, and the definitions that can wait. Only the library has those.
fn first_tokens(db: &Db, module: Module) -> (&Tokens, &[Deferred]) {
    match module.origin(db) {
        Origin::User => (tokens(db, module), &[]),
        Origin::Library => {
            let (tokens, deferred) = library_tokens(db, module);
            (tokens, deferred)
        }
    }
}

#[salsa::tracked]
pub fn header(db: &dyn salsa::Database, module: Module) -> Header {
    tancho_syntax::parse_header(first_tokens(db, module).0)
}

/// The imported modules and those that they export, each with the names that qualify it.
#[salsa::tracked]
pub fn visible(db: &dyn salsa::Database, module: Module) -> Vec<(Module, Vec<Symbol>)> {
    let mut found = vec![(module, vec![module.name(db)])];
    let mut indices = FxHashMap::from_iter([(module, 0)]);
    let mut pending: Vec<(&Import, Vec<Symbol>)> =
        module.imports(db).iter().rev().map(|each| (each, Vec::new())).collect();
    while let Some((import, outer)) = pending.pop() {
        let names = [import.names.as_slice(), &[import.module.name(db)], &outer].concat();
        let index = *indices.entry(import.module).or_insert_with(|| {
            found.push((import.module, Vec::new()));
            found.len() - 1
        });
        let (known, mut has_grown) = (&mut found[index].1, false);
        for name in &names {
            if !known.contains(name) {
                known.push(*name);
                has_grown = true;
            }
        }
        if has_grown {
            let exported = import.module.imports(db).iter().rev().filter(|inner| inner.is_public);
            pending.extend(exported.map(|inner| (inner, names.clone())));
        }
    }
    found
}

/// This module and all that it imports, directly or not.
#[salsa::tracked]
pub fn reachable(db: &dyn salsa::Database, module: Module) -> FxHashMap<Symbol, Module> {
    let (mut found, mut pending) = (FxHashMap::default(), vec![module]);
    while let Some(next) = pending.pop() {
        if found.insert(next.name(db), next).is_none() {
            pending.extend(next.imports(db).iter().map(|import| import.module));
        }
    }
    found
}

#[derive(Debug)]
enum Written {
    Parsed(Box<ast::Definition>),
    Deferred(Deferred, OnceLock<Box<ast::Definition>>),
}

impl Written {
    fn name(&self) -> Name {
        match self {
            Written::Parsed(definition) => definition.name,
            Written::Deferred(deferred, _) => deferred.name,
        }
    }

    fn start(&self) -> u32 {
        match self {
            Written::Parsed(definition) => definition.extent.start,
            Written::Deferred(deferred, _) => deferred.extent.start,
        }
    }
}

#[derive(Debug)]
pub struct Syntax {
    pub types: Vec<ast::TypeDeclaration>,
    pub c_imports: Vec<ast::CImport>,
    /// In the order of the file.
    definitions: Vec<Written>,
    fixities: Fixities,
    pub errors: Vec<Diagnostic>,
    pub damaged: Vec<Span>,
    pub lost: Vec<Symbol>,
    pub is_garbled: bool,
    text: Arc<str>,
    /// Where each name is first defined.
    indices: FxHashMap<Name, usize>,
    line_starts: OnceLock<Vec<usize>>,
    members: OnceLock<FxHashMap<Name, Span>>,
}

impl Syntax {
    pub fn parse(db: &Db, module: Module, text: Arc<str>, tokens: &Tokens, deferred: &[Deferred]) -> Syntax {
        let mut fixities = Fixities::default();
        for (each, _) in visible(db, module).iter().rev() {
            fixities.extend(header(db, *each).fixities.iter().copied());
        }
        let Parsed { module: tree, errors, damaged, lost, is_garbled } = match module.form(db) {
            Form::File | Form::Declarations => tancho_syntax::parse(tokens, &fixities),
            Form::Statements => tancho_syntax::prompt::parse_statements(tokens, &fixities),
        };
        let ast::Module { types, definitions, c_imports } = tree;
        let mut definitions: Vec<Written> = definitions.into_iter().map(Box::new).map(Written::Parsed).collect();
        if !deferred.is_empty() {
            definitions.extend(deferred.iter().map(|each| Written::Deferred(*each, OnceLock::new())));
            definitions.sort_by_key(Written::start);
        }
        let indices = definitions.iter().enumerate().rev().map(|(index, each)| (each.name(), index)).collect();
        let (line_starts, members) = Default::default();
        Syntax {
            types,
            c_imports,
            definitions,
            fixities,
            errors,
            damaged,
            lost,
            is_garbled,
            text,
            indices,
            line_starts,
            members,
        }
    }

    pub fn type_declaration(&self, name: Symbol) -> Option<&ast::TypeDeclaration> {
        self.types.iter().find(|declaration| declaration.name.stem == name)
    }

    /// Where a constructor, an operation or a field is first declared. A field is qualified by its type.
    pub fn member(&self, name: Name) -> Option<Span> {
        let members = self.members.get_or_init(|| {
            let mut all = Vec::new();
            for declaration in &self.types {
                match &declaration.body {
                    TypeBody::Alias(_) => {}
                    TypeBody::Effect(effect) => all.extend(effect.operations.iter().map(|each| (each.name, each.span))),
                    TypeBody::Data { constructors, .. } => {
                        let (qualifier, fields) =
                            (Some(declaration.name.stem), constructors.iter().flat_map(|each| &each.fields));
                        all.extend(constructors.iter().map(|each| (each.name, each.span)));
                        all.extend(fields.filter_map(|field| Some((Name { qualifier, ..field.name? }, field.span))));
                    }
                }
            }
            all.into_iter().rev().collect()
        });
        members.get(&name).copied()
    }

    /// The number of the line that has this byte, from 1, and where that line starts.
    pub fn line_of(&self, offset: u32) -> (usize, usize) {
        let starts = self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(self.text.match_indices('\n').map(|(index, _)| index + 1)).collect()
        });
        let line = starts.partition_point(|start| *start <= offset as usize);
        (line, starts[line - 1])
    }

    /// The line and the column, from 1.
    pub fn position(&self, span: Span) -> (usize, usize) {
        let (line, start) = self.line_of(span.start);
        (line, self.text[start..span.start as usize].chars().count() + 1)
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn definition(&self, name: Name) -> Option<&ast::Definition> {
        self.indices.get(&name).map(|index| self.parsed(&self.definitions[*index]))
    }

    pub fn definitions(&self) -> impl DoubleEndedIterator<Item = &ast::Definition> {
        self.definitions.iter().map(|each| self.parsed(each))
    }

    /// The name of the last definition that starts at this byte or before it.
    pub fn name_before(&self, offset: u32) -> Option<Name> {
        self.definitions[..self.definitions.partition_point(|each| each.start() <= offset)].last().map(Written::name)
    }

    fn parsed<'a>(&self, written: &'a Written) -> &'a ast::Definition {
        match written {
            Written::Parsed(definition) => definition,
            Written::Deferred(deferred, parsed) => parsed.get_or_init(|| {
                Box::new(deferred.parse(&self.text, &self.fixities).expect("the library has no syntax errors"))
            }),
        }
    }
}

#[salsa::tracked(no_eq)]
pub fn syntax(db: &dyn salsa::Database, module: Module) -> Arc<Syntax> {
    let (tokens, deferred) = first_tokens(db, module);
    Arc::new(Syntax::parse(db, module, module.text(db).clone(), tokens, deferred))
}

/// Some declarations of a file. It equals another that has the same text, wherever that stands.
#[derive(Clone, Debug)]
pub struct Excerpt {
    /// Weak, because results keep their excerpts through later edits, and would each keep a tree of the whole file.
    syntax: Weak<Syntax>,
    pub extents: Vec<Span>,
    texts: Arc<[Box<str>]>,
    fixities: Vec<(Symbol, ast::Fixity)>,
}

impl Excerpt {
    fn new(db: &Db, module: Module, extents: Vec<Span>) -> Excerpt {
        let fixities = visible(db, module).iter().filter(|(each, _)| each.origin(db) == Origin::User);
        let fixities = fixities.flat_map(|(each, _)| header(db, *each).fixities.iter().copied()).collect();
        let syntax = syntax(db, module);
        let texts = extents.iter().map(|extent| syntax.text[extent.range()].into()).collect();
        Excerpt { syntax: Arc::downgrade(syntax), extents, texts, fixities }
    }

    /// The tree of the whole file. Only for an excerpt that a query has given since the last edit.
    pub fn syntax(&self) -> Arc<Syntax> {
        self.syntax.upgrade().expect("a current excerpt has its tree")
    }

    pub fn with_syntax(&self, syntax: &Arc<Syntax>) -> Excerpt {
        Excerpt { syntax: Arc::downgrade(syntax), ..self.clone() }
    }

    /// Moves a span of this excerpt to its place in an equal one.
    pub fn relocate(&self, span: Span, current: &Excerpt) -> Span {
        let mut pairs = self.extents.iter().zip(&current.extents);
        match pairs.find(|(old, _)| (old.start..=old.end).contains(&span.start)) {
            Some((old, new)) => {
                Span { start: span.start - old.start + new.start, end: span.end - old.start + new.start }
            }
            None => span,
        }
    }
}

impl PartialEq for Excerpt {
    fn eq(&self, other: &Excerpt) -> bool {
        self.texts == other.texts && self.fixities == other.fixities
    }
}

#[salsa::tracked]
pub(crate) fn type_excerpt(db: &dyn salsa::Database, module: Module) -> Excerpt {
    Excerpt::new(db, module, syntax(db, module).types.iter().map(|declaration| declaration.extent).collect())
}

#[salsa::tracked]
pub fn definition_excerpt(db: &dyn salsa::Database, module: Module, name: Name) -> Excerpt {
    Excerpt::new(db, module, syntax(db, module).definition(name).map(|each| each.extent).into_iter().collect())
}

/// A query that puts a line number in its result must depend on this, as an excerpt stays equal when it moves.
#[salsa::tracked]
pub(crate) fn definition_position(db: &dyn salsa::Database, module: Module, name: Name) -> Option<(usize, usize)> {
    let syntax = syntax(db, module);
    syntax.definition(name).map(|each| syntax.position(each.extent))
}

/// What name resolution needs of a definition.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Entry {
    pub name: Name,
    pub is_public: bool,
    pub is_added: bool,
    /// Whether its type can be read without its body.
    pub is_annotated: bool,
}

#[salsa::tracked]
pub(crate) fn outline(db: &dyn salsa::Database, module: Module) -> Vec<Entry> {
    let mut seen = FxHashSet::default();
    let definitions = syntax(db, module).definitions.iter().filter(|each| seen.insert(each.name()));
    let inferring = inferring_aliases(db, module);
    let entry = |written: &Written| match written {
        Written::Parsed(each) => Entry {
            name: each.name,
            is_public: each.is_public,
            is_added: each.is_added,
            is_annotated: is_annotated(each, inferring),
        },
        &Written::Deferred(Deferred { name, is_public, is_added, .. }, _) => {
            Entry { name, is_public, is_added, is_annotated: true }
        }
    };
    definitions.map(entry).collect()
}

/// A definition under the qualifier `wrong/` is meant to fail. If it does, that is a warning, and it is not in scope.
pub fn is_wrong(name: Name) -> bool {
    name.qualifier.is_some_and(|qualifier| qualifier.split('/').next() == Some("wrong"))
}

/// The names of the aliases within reach that have a `some`, and so leave a part of an annotation to inference.
#[salsa::tracked]
pub(crate) fn inferring_aliases(db: &dyn salsa::Database, module: Module) -> FxHashSet<Symbol> {
    let imported = module.imports(db).iter().filter(|import| import.module.origin(db) == Origin::User);
    let mut names: FxHashSet<Symbol> =
        imported.flat_map(|import| inferring_aliases(db, import.module)).copied().collect();
    loop {
        let known = names.len();
        for declaration in &syntax(db, module).types {
            if matches!(&declaration.body, TypeBody::Alias(meaning) if !is_complete(meaning, &names)) {
                names.insert(declaration.name.stem);
            }
        }
        if names.len() == known {
            return names;
        }
    }
}

fn is_complete(ty: &ast::Type, inferring: &FxHashSet<Symbol>) -> bool {
    let mut complete = true;
    ty.for_each(&mut |part| {
        complete &= match part.kind {
            TypeKind::Wildcard(_) | TypeKind::Some(..) => false,
            TypeKind::Named(name, _) => !inferring.contains(&name.stem),
            _ => true,
        }
    });
    complete
}

/// `inferring` is the module's [`inferring_aliases`].
pub(crate) fn is_fully_annotated(function: &ast::Function, inferring: &FxHashSet<Symbol>) -> bool {
    let is_complete = |ty: &ast::Type| is_complete(ty, inferring);
    function.parameters.iter().all(|parameter| parameter.ty.as_ref().is_some_and(is_complete))
        && function.result.as_ref().is_some_and(|result| result.effect.iter().chain([&result.value]).all(is_complete))
}

fn is_annotated(definition: &ast::Definition, inferring: &FxHashSet<Symbol>) -> bool {
    match &definition.body {
        // Only its body tells whether it has a type at all.
        DefinitionBody::Function(_) | DefinitionBody::Value(..) if is_wrong(definition.name) => false,
        DefinitionBody::Function(function) => is_fully_annotated(function, inferring),
        DefinitionBody::Value(ty, _) => ty.as_ref().is_some_and(|ty| is_complete(ty, inferring)),
        DefinitionBody::Extern { .. } => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::database::Database;

    #[test]
    fn deferring_changes_nothing_in_the_library() {
        let db = &Database::default();
        for (name, text) in tancho_stdlib::MODULES {
            let [deferred, whole] = [Origin::Library, Origin::User]
                .map(|origin| Module::new(db, Symbol::new(name), String::new(), (*text).into(), origin, Vec::new()));
            let trees = |module: Module| {
                let syntax = syntax(db, module);
                format!("{:?} {:?} {:?}", syntax.errors, syntax.types, syntax.definitions().collect::<Vec<_>>())
            };
            assert_eq!(outline(db, deferred), outline(db, whole), "{name}");
            assert_eq!(header(db, deferred), header(db, whole), "{name}");
            assert!(trees(deferred) == trees(whole), "{name}");
        }
    }
}
