//! The names that may stand at a position.

use std::sync::Arc;

use tancho_core::types::{Type, TypeName};
use tancho_infer::checker::Meaning;
use tancho_infer::declarations::declarations;
use tancho_infer::module::{Module, Syntax, visible};
use tancho_infer::scope::{ValueScope, qualifies};
use tancho_syntax::{Name, Span};

use crate::Ide;
use crate::describe::inspect;
use crate::{Category, Description};

/// The text with a name at `offset`, and with the brackets closed that are open at the end of its line.
fn with_name_at(text: &str, offset: usize) -> String {
    let (before, after) = text.split_at(offset);
    let mut closers = Vec::new();
    if after.split('\n').next().is_some_and(|rest| rest.trim().is_empty())
        && !after.trim_start().starts_with([')', ']'])
    {
        for character in before.rsplit('\n').next().unwrap_or_default().chars() {
            match character {
                '(' => closers.push(')'),
                '[' => closers.push(']'),
                ')' | ']' => _ = closers.pop(),
                _ => {}
            }
        }
    }
    format!("{before}x{}{after}", closers.iter().rev().collect::<String>())
}

fn may_follow_dot(ty: Option<&Type>, receiver: Option<TypeName>) -> bool {
    let Some(ty) = ty.map(Type::without_aliases) else { return true };
    let first = ty.as_forall().1.as_function().and_then(|function| function.parameters.first());
    first.is_some_and(|first| first.ty.name().zip(receiver).is_none_or(|(wanted, given)| wanted == given))
}

impl Ide<'_> {
    /// The part of a name that ends at `offset`, and the names that could replace it. Locals come first.
    pub fn completions(&self, module: Module, offset: u32) -> Option<(Span, Vec<Description>)> {
        let text: Arc<str> = with_name_at(self.text(module), offset as usize).into();
        let tokens = tancho_syntax::tokenize(&text);
        let (name, span) = tokens.name_at(offset).filter(|(_, span)| span.start <= offset && offset < span.end)?;
        let before = text[..span.start as usize].rsplit('\n').next().unwrap_or_default().trim();
        if before.split_whitespace().last() == Some("import") {
            return Some((Span { end: offset, ..span }, library_modules()));
        }
        let replaced = Span { start: (span.end - name.stem.len() as u32).min(offset), end: offset };
        let is_after_dot = before.ends_with('.');
        let syntax = Arc::new(Syntax::parse(self.db, module, text.clone(), &tokens, &[]));
        let inspection = inspect(self.db, module, &syntax, span.start);
        let fits = |ty: Option<&Type>| !is_after_dot || may_follow_dot(ty, inspection.receiver);
        let locals = inspection.locals.iter().filter(|local| {
            matches!(local, Meaning::Local(own, ty, _) if qualifies(name.qualifier, &[], own.qualifier) && fits(Some(ty)))
        });
        let mut found: Vec<Description> =
            locals.filter_map(|local| self.describe_meaning(module, local.clone())).collect();
        found.iter_mut().for_each(|local| local.place = None);
        let items = ValueScope::new(self.db, module).all(name.qualifier);
        found.extend(items.into_iter().filter(|item| fits(item.ty(self.db))).map(|item| self.describe_item(item)));
        if !inspection.is_expression && !is_after_dot {
            found.extend(self.types_in_scope(module));
        }
        found.retain(|description| description.name.is_word());
        Some((replaced, found))
    }

    fn types_in_scope(&self, module: Module) -> Vec<Description> {
        let mut found = Vec::new();
        for (each, _) in visible(self.db, module) {
            let types = declarations(self.db, *each).types.values().filter(|info| info.is_public || *each == module);
            found.extend(types.filter_map(|info| self.describe_type(*each, info.name.name.into())));
        }
        found.sort_by_key(|description| description.name.stem.as_str());
        found
    }
}

fn library_modules() -> Vec<Description> {
    let described = tancho_stdlib::MODULES.iter().map(|(name, _)| Description {
        name: Name::plain(name),
        category: Category::Module,
        signature: format!("module {name}"),
        ty: None,
        documentation: String::new(),
        place: None,
    });
    described.collect()
}
