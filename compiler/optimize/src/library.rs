//! The definitions that are already optimized, as later ones may inline or copy them.

use rustc_hash::{FxHashMap, FxHashSet};
use tancho_core::{Definition, Expr, GlobalName, Inlining, Primitive};

/// Nothing larger is ever copied.
const LARGEST_COPY: usize = 600;

pub(crate) struct Template {
    pub body: Expr,
    pub size: usize,
    pub inlining: Inlining,
    pub is_recursive: bool,
    /// Whether it has a loop, a handler or a local function, beside which a call costs little.
    pub is_heavy: bool,
    pub is_used_once: bool,
}

pub(crate) struct Library {
    templates: FxHashMap<GlobalName, Template>,
    used_once: FxHashSet<GlobalName>,
}

impl Library {
    pub fn new(used_once: FxHashSet<GlobalName>) -> Library {
        Library { templates: FxHashMap::default(), used_once }
    }

    /// Takes the definition's body, if that may be copied. Most such functions are inlined everywhere and never need it back.
    pub fn add(&mut self, definition: &mut Definition, is_in_cycle: bool) {
        let (name, body, size) = (definition.global.name, &definition.body, definition.body.size());
        let is_number = || {
            let is_cheap = |expr: &Expr| {
                expr.is_atom()
                    || matches!(expr, Expr::Let(..) | Expr::Primitive(Primitive::Operator(_) | Primitive::Cast, ..))
            };
            body.is_atom()
                || (size <= 3
                    && body.ty().name().is_some_and(|name| name.role != tancho_core::types::Role::Other)
                    && !body.any(&mut |expr| !is_cheap(expr)))
        };
        if size <= LARGEST_COPY && (body.as_lambda().is_some() || is_number()) {
            let is_recursive =
                is_in_cycle || body.any(&mut |expr| matches!(expr, Expr::Global(global) if global.name == name));
            let is_heavy = body.any(&mut |expr| match expr {
                Expr::Join(join) => join.body.count_uses(&join.label) > 0,
                _ => matches!(expr, Expr::LetRec(..) | Expr::Handle(_)),
            });
            // Not for the library: its one mention may lie in a function that is itself inlined in many places.
            let is_used_once = self.used_once.contains(&name) && !name.module.starts_with("std/");
            self.templates.insert(
                name,
                Template {
                    body: std::mem::take(&mut definition.body),
                    size,
                    inlining: definition.inlining,
                    is_recursive,
                    is_heavy,
                    is_used_once,
                },
            );
        }
    }

    /// Gives a definition a copy of the body that [`Library::add`] took.
    pub fn restore(&self, definition: &mut Definition) {
        if let Some(template) = self.get(definition.global.name) {
            definition.body = template.body.clone();
        }
    }

    pub fn remove(&mut self, name: GlobalName) {
        self.templates.remove(&name);
    }

    pub fn get(&self, name: GlobalName) -> Option<&Template> {
        self.templates.get(&name)
    }
}
