//! Giving each call its line and column.

use tancho_core::{Definition, Expr, Location, SourcePosition};
use tancho_syntax::Span;

use crate::Db;
use crate::module::{Excerpt, Module, definition_excerpt, syntax};

/// A copy of a definition, in which each offset into the text that was `checked` has become a place in the present text.
pub(super) fn located(db: &Db, module: Module, definition: &Definition, checked: &Excerpt) -> Definition {
    let (syntax, current) = (syntax(db, module), definition_excerpt(db, module, definition.global.name.name));
    let mut definition = definition.clone();
    replace_offsets(&mut definition.body, &|offset| {
        let offset = checked.relocate(Span { start: offset, end: offset }, current).start;
        let (line, start) = syntax.line_of(offset);
        Location { module: module.name(db).as_str(), line: line as u32, column: offset - start as u32 + 1 }
    });
    definition
}

fn replace_offsets(expr: &mut Expr, locate: &impl Fn(u32) -> Location) {
    if let Some(position) = expr.position_mut()
        && let SourcePosition::Offset(offset) = *position
    {
        *position = locate(offset).into();
    }
    expr.for_each_child_mut(|child| replace_offsets(child, locate));
}
