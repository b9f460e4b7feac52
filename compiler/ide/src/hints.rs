//! The effect and the result of each function that does not state them.

use tancho_core::types::{Type, TypePrinter};
use tancho_infer::checker;
use tancho_infer::module::{Module, definition_excerpt, syntax};
use tancho_syntax::Span;
use tancho_syntax::ast::DefinitionBody;

use crate::Ide;

/// With its variables named as in the type of the whole function.
pub(crate) fn result_annotation(ty: &Type) -> Option<String> {
    let (function, mut printer) = (ty.as_forall().1.as_function()?, TypePrinter::default());
    printer.scheme(ty);
    let result = printer.print(&Type::arrow([], function.effect.clone(), function.result.clone()));
    Some(format!(": {}", result.strip_prefix("() -> ")?))
}

impl Ide<'_> {
    /// The annotations that could follow the parameters of the functions in `range`, each with its offset.
    pub fn effect_hints(&self, module: Module, range: Span) -> Vec<(u32, String)> {
        let (db, syntax, mut hints) = (self.db, syntax(self.db, module), Vec::new());
        let definitions =
            syntax.definitions().filter(|each| each.extent.start <= range.end && range.start <= each.extent.end);
        for written in
            definitions.filter(|each| syntax.definition(each.name).is_some_and(|first| first.span == each.span))
        {
            if let DefinitionBody::Function(function) = &written.body
                && function.result.is_none()
            {
                let annotation = checker::signature(db, module, written.name).and_then(result_annotation);
                hints.extend(annotation.map(|annotation| (function.head.end, annotation)));
            }
            let checked = checker::definition(db, module, written.name);
            for (head, ty) in &checked.local_functions {
                let head = checked.excerpt.relocate(*head, definition_excerpt(db, module, written.name));
                hints.extend(result_annotation(ty).map(|annotation| (head.end, annotation)));
            }
        }
        hints.retain(|(offset, _)| (range.start..=range.end).contains(offset));
        hints.sort();
        hints.dedup_by_key(|(offset, _)| *offset);
        hints
    }
}
