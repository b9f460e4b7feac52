//! Giving each call and each handler its line and column.

use std::sync::Arc;

use tancho_core::{Definition, Expr, Location, Origin, SourcePosition};
use tancho_syntax::Span;

use crate::Db;
use crate::module::{self, Excerpt, Module, definition_excerpt, syntax};

/// A copy of a definition, in which each offset into the text that was `checked` has become a place in the present text.
pub(super) fn located(db: &Db, module: Module, definition: &Definition, checked: &Excerpt) -> Definition {
    let current = definition_excerpt(db, module, definition.global.name.name);
    located_by(db, module, definition, |offset| checked.relocate(Span { start: offset, end: offset }, current).start)
}

/// The same where `moved` gives the present place of an offset.
pub(crate) fn located_by(db: &Db, module: Module, definition: &Definition, moved: impl Fn(u32) -> u32) -> Definition {
    let origin = Arc::new(Origin {
        module: module.name(db).as_str(),
        definition: definition.global.name.name.to_string(),
        path: module.path(db).clone(),
        text: module.text(db).clone(),
        is_library: module.origin(db) == module::Origin::Library,
    });
    let (syntax, mut definition) = (syntax(db, module), definition.clone());
    replace_offsets(&mut definition.body, &|position, handled| {
        if let SourcePosition::Offset(offset) = *position {
            let offset = moved(offset);
            let (line, start) = syntax.line_of(offset);
            let (line, column) = (line as u32, offset - start as u32 + 1);
            *position = Location { handled, ..Location::new(origin.clone(), line, column) }.into();
        }
    });
    definition
}

fn replace_offsets(expr: &mut Expr, locate: &impl Fn(&mut SourcePosition, Option<&'static str>)) {
    match expr {
        Expr::Handle(handler) => locate(&mut handler.place, Some(handler.effect.name.name.as_str())),
        _ => expr.position_mut().into_iter().for_each(|position| locate(position, None)),
    }
    expr.for_each_child_mut(|child| replace_offsets(child, locate));
}
