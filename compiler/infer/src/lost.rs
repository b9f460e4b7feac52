//! The names of declarations that have an error. A use of one fails in silence, as anything said of it would be noise.

use rustc_hash::FxHashSet;
use tancho_syntax::Symbol;
use tancho_syntax::ast::{TypeBody, TypeDeclaration};

use crate::module::{Module, syntax};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Lost(FxHashSet<String>);

/// A struct, its constructor and the tester of a constructor all share one key.
fn key(stem: Symbol) -> String {
    stem.trim_start_matches("is-").to_ascii_lowercase()
}

impl Lost {
    pub fn contains(&self, stem: Symbol) -> bool {
        !self.0.is_empty() && self.0.contains(&key(stem))
    }

    pub fn add(&mut self, declaration: &TypeDeclaration) {
        let mut names = vec![declaration.name];
        match &declaration.body {
            TypeBody::Alias(_) => {}
            TypeBody::Effect(effect) => names.extend(effect.operations.iter().map(|operation| operation.name)),
            TypeBody::Data { constructors, .. } => {
                for constructor in constructors {
                    names.extend(constructor.fields.iter().filter_map(|field| field.name).chain([constructor.name]));
                }
            }
        }
        self.0.extend(names.into_iter().map(|name| key(name.stem)));
    }
}

/// Those that the parser skipped.
#[salsa::tracked]
pub(crate) fn unparsed(db: &dyn salsa::Database, module: Module) -> Lost {
    Lost(syntax(db, module).lost.iter().copied().map(key).collect())
}
