//! What a name means at the top level of a module.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tancho_core::types::Type;
use tancho_syntax::{Name, Span, Symbol};

use crate::declarations::{TypeInfo, declarations};
use crate::generated::Generated;
use crate::lost::Lost;
use crate::module::{Entry, Form, Module, Origin, outline, reachable, visible};
use crate::releases::present_type_name;
use crate::{Db, Failure, Outcome, checker, fail};

/// A top-level value or function.
#[derive(Debug)]
pub struct Item {
    pub module: Module,
    pub name: Name,
    pub is_public: bool,
    /// See [`crate::releases`].
    pub is_added: bool,
    pub source: ItemSource,
}

#[derive(Debug)]
pub enum ItemSource {
    Written {
        is_annotated: bool,
    },
    Generated(Arc<Generated>),
    /// A statement at a prompt has bound it, and the runtime keeps it.
    Kept(Type),
}

impl Item {
    /// Absent if its definition has an error.
    pub fn ty<'db>(&'db self, db: &'db Db) -> Option<&'db Type> {
        match &self.source {
            ItemSource::Written { .. } => checker::signature(db, self.module, self.name),
            ItemSource::Generated(generated) => Some(&generated.ty),
            ItemSource::Kept(ty) => Some(ty),
        }
    }

    pub fn generated(&self) -> Option<&Generated> {
        match &self.source {
            ItemSource::Generated(generated) => Some(generated),
            ItemSource::Written { .. } | ItemSource::Kept(_) => None,
        }
    }
}

pub type Items = FxHashMap<Symbol, Vec<Item>>;

/// The items of a module, by the last part of their names.
#[salsa::tracked(no_eq)]
pub fn items(db: &dyn salsa::Database, module: Module) -> Items {
    let written = outline(db, module).iter().map(|&Entry { name, is_public, is_added, is_annotated }| Item {
        module,
        name,
        is_public,
        is_added,
        source: ItemSource::Written { is_annotated },
    });
    let generated = declarations(db, module).generated.iter().map(|each| Item {
        module,
        name: each.name,
        is_public: each.is_public,
        is_added: false,
        source: ItemSource::Generated(each.clone()),
    });
    let mut items = Items::default();
    for item in written.chain(generated) {
        let overloads = items.entry(item.name.stem).or_default();
        if overloads.iter().all(|other| other.name != item.name) {
            overloads.push(item);
        }
    }
    items
}

pub fn item(db: &Db, module: Module, name: Name) -> Option<&Item> {
    items(db, module).get(&name.stem)?.iter().find(|item| item.name == name)
}

/// An item of any module that `from` reaches, visible or not.
pub(crate) fn reachable_item(db: &Db, from: Module, module: Symbol, name: Name) -> Option<&Item> {
    item(db, *reachable(db, from).get(&module)?, name)
}

fn ends_with_segments(path: &str, suffix: &str) -> bool {
    path.strip_suffix(suffix).is_some_and(|rest| rest.is_empty() || rest.ends_with('/'))
}

/// Whether `written` is the end of a module's name followed by the end of a local qualifier. Either may be left out.
pub fn qualifies(written: Option<Symbol>, module_names: &[Symbol], local: Option<Symbol>) -> bool {
    let Some(written) = written else { return true };
    let is_module = |part: &str| module_names.iter().any(|name| ends_with_segments(name.trim_end_matches('\''), part));
    let is_local = |part: &str| local.is_some_and(|local| ends_with_segments(&local, part));
    is_local(&written)
        || is_module(&written)
        || written.match_indices('/').any(|(slash, _)| is_module(&written[..slash]) && is_local(&written[slash + 1..]))
}

/// A module sees its own private names, and those of an `@open import`. An entry of a REPL sees those of all the user's
/// modules.
pub(crate) fn sees_private(db: &Db, viewer: Module, owner: Module) -> bool {
    viewer == owner
        || (viewer.form(db) != Form::File && owner.origin(db) == Origin::User)
        || is_opened(db, viewer, owner)
}

fn is_opened(db: &Db, viewer: Module, owner: Module) -> bool {
    owner.origin(db) == Origin::User && viewer.imports(db).iter().any(|import| import.is_open && import.module == owner)
}

struct VisibleValues<'db> {
    module: Module,
    items: &'db Items,
    names: &'db [Symbol],
    with_private: bool,
    is_entry: bool,
}

fn lost_in<'db>(db: &'db Db, modules: &[(Module, Vec<Symbol>)]) -> Vec<&'db Lost> {
    let users = modules.iter().filter(|(each, _)| each.origin(db) == Origin::User);
    users.map(|(each, _)| &declarations(db, *each).lost).collect()
}

pub struct ValueScope<'db> {
    /// The current module comes first.
    modules: Vec<VisibleValues<'db>>,
    lost: Vec<&'db Lost>,
}

impl<'db> ValueScope<'db> {
    pub fn new(db: &'db Db, module: Module) -> Self {
        let is_at_prompt = module.form(db) != Form::File;
        let modules = visible(db, module).iter().map(|(each, names)| {
            let form = if is_at_prompt { each.form(db) } else { Form::File };
            let is_kept = form == Form::Statements && *each != module;
            let items = if is_kept { checker::kept_items(db, *each) } else { items(db, *each) };
            VisibleValues {
                module: *each,
                items,
                names,
                with_private: sees_private(db, module, *each),
                is_entry: form != Form::File,
            }
        });
        ValueScope { modules: modules.collect(), lost: lost_in(db, visible(db, module)) }
    }

    /// Fails in silence if the name may be that of a declaration with an error.
    pub(crate) fn require_intact(&self, name: Name) -> Outcome<()> {
        if self.lost.iter().any(|lost| lost.contains(name.stem)) { Err(Failure::Inherited) } else { Ok(()) }
    }

    /// All that may follow a qualifier, by module and then by name.
    pub fn all(&self, qualifier: Option<Symbol>) -> Vec<&'db Item> {
        let mut found = Vec::new();
        for VisibleValues { items, names, with_private, .. } in &self.modules {
            let start = found.len();
            let visible = items.values().flatten().filter(|item| *with_private || item.is_public);
            found.extend(visible.filter(|item| qualifies(qualifier, names, item.name.qualifier)));
            found[start..].sort_by_key(|item: &&Item| item.name.stem.as_str());
        }
        found
    }

    pub fn lookup(&self, name: Name) -> Vec<&'db Item> {
        let (mut found, mut at_prompt): (Vec<&Item>, Vec<(Name, bool)>) = Default::default();
        for VisibleValues { items, names, with_private, is_entry, .. } in &self.modules {
            let overloads = items.get(&name.stem).into_iter().flatten();
            for item in overloads.filter(|item| *with_private || item.is_public) {
                if !qualifies(name.qualifier, names, item.name.qualifier) {
                    continue;
                }
                // Between an entry and another definition of the user's, the newer hides the older.
                if self.modules[0].is_entry && *with_private {
                    if at_prompt.iter().any(|(newer, was_entry)| *newer == item.name && (*was_entry || *is_entry)) {
                        continue;
                    }
                    at_prompt.push((item.name, *is_entry));
                }
                found.push(item);
            }
        }
        found
    }

    /// At a prompt, how many of the user's modules came into scope after that of the item.
    pub fn age(&self, item: &Item) -> usize {
        let place = || self.modules.iter().position(|each| each.with_private && each.module == item.module);
        self.modules[0].is_entry.then(place).flatten().unwrap_or(0)
    }

    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        let items = self
            .modules
            .iter()
            .flat_map(|each| each.items.values().flatten().filter(|item| each.with_private || item.is_public));
        items.map(|item| item.name.stem)
    }
}

pub type Types = FxHashMap<Symbol, Arc<TypeInfo>>;

struct VisibleTypes<'db> {
    types: &'db Types,
    names: &'db [Symbol],
    is_users: bool,
    with_private: bool,
}

/// The types of the imported modules. Those of the current module are passed apart, as they may be unfinished.
pub struct TypeScope<'db> {
    own_names: &'db [Symbol],
    imported: Vec<VisibleTypes<'db>>,
    /// There the user's types are all seen, and the newest hides the others.
    is_at_prompt: bool,
    lost: Vec<&'db Lost>,
    pub(crate) own_lost: Lost,
}

impl<'db> TypeScope<'db> {
    pub fn new(db: &'db Db, module: Module) -> Self {
        TypeScope::unfinished(db, module, declarations(db, module).lost.clone())
    }

    /// For use while the types of the module are being declared.
    pub(crate) fn unfinished(db: &'db Db, module: Module, own_lost: Lost) -> Self {
        let modules = visible(db, module);
        let imported = modules[1..].iter().map(|(each, names)| VisibleTypes {
            types: &declarations(db, *each).types,
            names,
            is_users: each.origin(db) == Origin::User,
            with_private: sees_private(db, module, *each),
        });
        TypeScope {
            own_names: &modules[0].1,
            imported: imported.collect(),
            is_at_prompt: module.form(db) != Form::File,
            lost: lost_in(db, &modules[1..]),
            own_lost,
        }
    }

    /// What a name means in a module, unless that is in doubt.
    pub fn meaning(db: &'db Db, module: Module, name: Name) -> Option<Arc<TypeInfo>> {
        TypeScope::new(db, module).lookup(&declarations(db, module).types, name, Span::default()).ok().flatten()
    }

    pub(crate) fn lookup(&self, own: &Types, name: Name, span: Span) -> Outcome<Option<Arc<TypeInfo>>> {
        if let Some(info) = own.get(&name.stem).filter(|_| qualifies(name.qualifier, self.own_names, None)) {
            return Ok(Some(info.clone()));
        }
        if self.lost.iter().copied().chain([&self.own_lost]).any(|lost| lost.contains(name.stem)) {
            return Err(Failure::Inherited);
        }
        let found = self.imported.iter().filter_map(|VisibleTypes { types, names, is_users, with_private }| {
            let is_named = |name: Name| qualifies(name.qualifier, names, None);
            let info =
                types.get(&name.stem).filter(|_| is_named(name) || present_type_name(name).is_some_and(is_named));
            let info = info.filter(|info| info.is_public || *with_private)?;
            Some((info, *is_users))
        });
        let mut found: Vec<(&Arc<TypeInfo>, bool)> = found.collect();
        if found.iter().any(|(_, is_users)| *is_users) {
            found.retain(|(_, is_users)| *is_users);
            found.truncate(if self.is_at_prompt { 1 } else { found.len() });
        }
        match found.as_slice() {
            [(first, _), (second, _), ..] => fail(
                span,
                format!(
                    "`{name}` may be the type of `{}` or of `{}`: qualify it",
                    first.name.module, second.name.module
                ),
            ),
            _ => Ok(found.first().map(|(info, _)| Arc::clone(info))),
        }
    }

    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        self.imported
            .iter()
            .flat_map(|each| each.types.values())
            .filter(|info| info.is_public)
            .map(|info| info.name.name)
    }
}
