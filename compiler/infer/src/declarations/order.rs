//! Which type declarations can be used, and in what order.

use rustc_hash::FxHashMap;
use tancho_core::strongly_connected;
use tancho_syntax::ast::{DataSort, TypeBody, TypeDeclaration, TypeKind};
use tancho_syntax::{Diagnostic, Name, Span};

pub(super) fn is_extension(declaration: &TypeDeclaration) -> bool {
    matches!(declaration.body, TypeBody::Data { sort: DataSort::Extension, .. })
}

/// Declarations that cannot be used, each with its error.
pub(super) type Refused<'ast> = Vec<(&'ast TypeDeclaration, Diagnostic)>;

pub(super) fn duplicates(declarations: &[TypeDeclaration]) -> Refused<'_> {
    let mut first: FxHashMap<(&str, String), Span> = FxHashMap::default();
    let mut errors = Vec::new();
    for declaration in declarations {
        let mut define = |what: &'static str, name: Name, span: Span| {
            // Constructors that differ only in case could have the same `is-` function.
            let key = if name.is_constructor() { name.to_string().to_lowercase() } else { name.to_string() };
            if let Some(earlier) = first.insert((what, key), span) {
                let error = Diagnostic::new(span, format!("the {what} `{name}` is defined twice"));
                errors.push((declaration, error.with_related(earlier, "first defined here")));
            }
        };
        if !is_extension(declaration) {
            define("type", declaration.name, declaration.span);
        }
        match &declaration.body {
            TypeBody::Alias(_) => {}
            TypeBody::Effect(effect) => {
                effect.operations.iter().for_each(|each| define("operation", each.name, each.span))
            }
            TypeBody::Data { constructors, .. } => {
                constructors.iter().for_each(|each| define("constructor", each.name, each.span));
            }
        }
    }
    errors
}

/// The aliases, each after those that it uses, and then the other declarations.
pub(super) fn in_dependency_order<'ast>(
    declarations: &'ast [TypeDeclaration],
    refused: &mut Refused<'ast>,
) -> Vec<&'ast TypeDeclaration> {
    let (aliases, others): (Vec<&TypeDeclaration>, Vec<_>) =
        declarations.iter().partition(|each| matches!(each.body, TypeBody::Alias(_)));
    let indices: FxHashMap<Name, usize> =
        aliases.iter().enumerate().map(|(index, alias)| (alias.name, index)).collect();
    let mut edges = vec![Vec::new(); aliases.len()];
    for (alias, used) in aliases.iter().zip(&mut edges) {
        let TypeBody::Alias(meaning) = &alias.body else { continue };
        meaning.for_each(&mut |part| {
            if let TypeKind::Named(name, _) = &part.kind {
                used.extend(indices.get(name));
            }
        });
    }
    let mut ordered = Vec::new();
    for cycle in strongly_connected(&edges) {
        let alias = aliases[cycle[0]];
        if cycle.len() > 1 || edges[cycle[0]].contains(&cycle[0]) {
            let message = format!("the alias `{}` is defined by itself: use `type`", alias.name);
            refused.push((alias, Diagnostic::new(alias.span, message)));
        }
        ordered.extend(cycle.iter().map(|index| aliases[*index]));
    }
    [ordered, others].concat()
}
