//! Which functions handle which effects.

use tancho_core::Expr;
use tancho_core::types::{Shape, Type, TypeName};
use tancho_infer::Workspace;
use tancho_syntax::Name;

use crate::outline::Page;

fn labels(row: &Type) -> Vec<TypeName> {
    row.as_row().0.iter().filter(|label| label.is_handled_label()).filter_map(Type::name).collect()
}

/// The effects that an action may have more often than the function that takes it, as `exn` in
/// `(action : () -> <exn|e> a) -> e a`. A function that stores its action, or only returns another, has no tail in common.
fn handled_by_type(ty: &Type) -> Vec<TypeName> {
    let ty = ty.without_aliases();
    let Some(function) = ty.as_forall().1.as_function() else { return Vec::new() };
    let (own, mut handled) = (labels(&function.effect), Vec::new());
    for action in function.parameters.iter().filter_map(|parameter| parameter.ty.as_forall().1.as_function()) {
        let (allowed, tail) = (labels(&action.effect), action.effect.as_row().1);
        let count = |labels: &[TypeName], label: &TypeName| labels.iter().filter(|each| *each == label).count();
        let is_called = tail.is_some_and(|tail| matches!(**tail, Shape::Var(_))) && tail == function.effect.as_row().1;
        handled.extend(allowed.iter().filter(|label| is_called && count(&allowed, label) > count(&own, label)));
    }
    handled
}

/// Each function of a page with an effect that it handles: by its type, or, outside the library, by a handler in its body.
pub(crate) fn of_page(workspace: &Workspace, page: &Page) -> Vec<(Name, TypeName)> {
    let typed = page.entries.iter().filter_map(|entry| Some((entry.name, entry.ty.as_ref()?)));
    let mut found: Vec<_> =
        typed.flat_map(|(name, ty)| handled_by_type(ty).into_iter().map(move |effect| (name, effect))).collect();
    let survey = (!workspace.is_library(page.module)).then(|| workspace.survey(page.module).ok()).flatten();
    let definitions = survey.iter().flat_map(|survey| &survey.program.definitions);
    for definition in definitions.filter(|definition| definition.global.name.module == page.name) {
        definition.body.for_each(&mut |expr| {
            found.extend(if let Expr::Handle(handler) = expr {
                Some((definition.global.name.name, handler.effect.name))
            } else {
                None
            });
        });
    }
    found
}
