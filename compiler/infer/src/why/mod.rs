//! Why a function has an effect: a chain of calls that ends at an operation, a recursion or an incomplete match.

mod search;
mod ways;
mod wording;

use rustc_hash::FxHashSet;
use tancho_core::types::{Type, TypeName, builtin};
use tancho_syntax::{Name, Span, Symbol, ast};

use self::search::{Doubt, Edge, Next, shortest};
pub(crate) use self::search::{Goal, Link, Place};
use self::ways::copies;
pub use self::wording::Labels;
use crate::declarations::{TypeForm, type_info};
use crate::module::{Module, definition_excerpt, syntax};
use crate::recursion::are_mutual;
use crate::scope::{self, Item, TypeScope, ValueScope};
use crate::suggest::suggestion;
use crate::trace::{Cause, Site, Target, Trace};
use crate::{Db, checker};

/// One place on the way from a function to the source of an effect.
#[derive(Clone, Debug)]
pub struct Step {
    pub module: Module,
    pub span: Span,
    pub message: String,
}

/// Why one definition has its effects.
#[derive(Debug)]
pub struct Explanation {
    pub name: Name,
    pub ty: Type,
    /// The labels that share a chain, with that chain. It is empty if only the declaration gives them.
    pub effects: Vec<(Labels, Vec<Step>)>,
    /// Whether it also has the effects of functions that it is given.
    pub is_polymorphic: bool,
}

/// Where the chain of an effect error goes on. It is followed only if the error is shown.
#[derive(Clone, Debug)]
pub(crate) struct Lead {
    pub goal: Goal,
    pub label: TypeName,
}

/// The link by which a label enters code that is being checked, and where its chain goes on.
pub(crate) fn first_link(trace: &Trace, start: Goal, label: TypeName) -> Option<(Link, Option<Lead>)> {
    let mut onward = Vec::new();
    let path = shortest(start, |goal| {
        let mut edges = ways::edges(trace, label, goal);
        edges.retain_mut(|edge| {
            let (Some(link), Next::Goal(next, doubt)) = (edge.link, edge.next) else { return true };
            // Other definitions cannot be asked for while this one is checked, and a guess must not pick the call.
            if matches!(next.place, Place::Definition | Place::Stored { .. }) {
                onward.push((link.span, link.cause, next));
                edge.next = Next::End(doubt);
            }
            doubt != Doubt::Stored
        });
        edges
    });
    let (link, next) = path.iter().find_map(|(_, edge)| Some((edge.link?, edge.next)))?;
    let goal = match next {
        Next::Goal(goal, _) => Some(goal),
        Next::End(_) => onward.iter().find(|each| (each.0, each.1) == (link.span, link.cause)).map(|each| each.2),
    };
    Some((link, goal.map(|goal| Lead { goal, label })))
}

/// Whether there is no code of ours behind the name.
fn is_primitive(db: &Db, module: Module, name: Name) -> bool {
    syntax(db, module).definition(name).is_none_or(|written| matches!(written.body, ast::DefinitionBody::Extern { .. }))
}

fn effect_of(ty: &Type) -> Type {
    let ty = ty.without_aliases();
    ty.as_forall().1.as_function().map_or_else(builtin::total, |function| function.effect.clone())
}

/// Whether the value of a definition, or its result, can be or hold a function with the label.
fn gives_function_with(db: &Db, label: TypeName, Goal { module, name, .. }: Goal) -> bool {
    let scheme = (!is_primitive(db, module, name)).then(|| checker::signature(db, module, name)).flatten();
    let Some(scheme) = scheme.map(Type::without_aliases) else { return false };
    let ty = scheme.as_forall().1;
    let (mut pending, mut seen) =
        (vec![ty.as_function().map_or(ty, |function| &function.result).clone()], FxHashSet::default());
    while let Some(ty) = pending.pop() {
        let has_label = ty.without_aliases().any(&mut |part| {
            let info = part.name().filter(|name| seen.insert(*name)).and_then(|name| type_info(db, module, name));
            if let Some(TypeForm::Data { constructors, .. }) = info.map(|info| &info.form) {
                pending.extend(constructors.iter().flat_map(|each| &each.fields).map(|field| field.ty.clone()));
            }
            part.name() == Some(label)
        });
        if has_label {
            return true;
        }
    }
    false
}

fn edges(db: &Db, label: TypeName, goal: Goal) -> Vec<Edge> {
    let end = |doubt: Doubt| Edge { link: None, next: Next::End(doubt) };
    if goal.place == Place::Held && !gives_function_with(db, label, goal) {
        return Vec::new();
    }
    if is_primitive(db, goal.module, goal.name) {
        return vec![end(Doubt::Source)];
    }
    let trace = &checker::definition(db, goal.module, goal.name).trace;
    let mut edges = ways::edges(trace, label, goal);
    for edge in edges.iter_mut().filter(|_| Some(label) == builtin::div().name()) {
        if let Next::Goal(Goal { module, name, place: Place::Definition, .. }, _) = edge.next
            && module == goal.module
            && are_mutual(db, module, goal.name, name)
        {
            edge.next = Next::End(Doubt::Source);
        }
    }
    if goal.place == Place::Definition
        && checker::signature(db, goal.module, goal.name).is_some_and(|ty| copies(label, &effect_of(ty)) > goal.handled)
    {
        let recurs = |site: &Site| {
            matches!(site.cause, Cause::Call(_, Target::Item(module, name))
                if module == goal.module && (name == goal.name || are_mutual(db, module, goal.name, name)))
        };
        let is_plain = checker::is_annotated(db, goal.module, goal.name) && trace.calls_with(label).all(recurs);
        edges.push(end(if is_plain { Doubt::Declared } else { Doubt::Unexplained }));
    }
    edges
}

pub(crate) fn chain(db: &Db, lead: &Lead) -> Vec<Step> {
    chain_of(db, lead, &Labels(vec![lead.label.name]))
}

/// The chain of one label, worded for all that share it.
fn chain_of(db: &Db, Lead { goal, label }: &Lead, labels: &Labels) -> Vec<Step> {
    let path = shortest(*goal, |goal| edges(db, *label, goal));
    let steps = path.into_iter().filter_map(|(Goal { module, name, .. }, edge)| {
        let (span, message) = match (edge.link, edge.next) {
            (Some(link), next) => {
                let old = &checker::definition(db, module, name).excerpt;
                let current = definition_excerpt(db, module, name);
                let span = link.shown(current.syntax().text(), |span| old.relocate(span, current));
                (span, wording::step(db, link, link.owner.unwrap_or(name), next, labels))
            }
            (None, Next::End(Doubt::Declared | Doubt::Unexplained)) => {
                (annotation_span(syntax(db, module).definition(name)?), wording::unexplained(name, labels))
            }
            (None, _) => return None,
        };
        Some(Step { module, span, message })
    });
    steps.collect()
}

fn annotation_span(written: &ast::Definition) -> Span {
    match &written.body {
        ast::DefinitionBody::Function(ast::Function {
            result: Some(ast::ResultType { effect: Some(ty), .. }), ..
        })
        | ast::DefinitionBody::Value(Some(ty), _) => ty.span,
        _ => written.span,
    }
}

/// The labels that a name stands for, be it that of an effect or of an alias such as `io`.
fn labels_named(db: &Db, module: Module, effect: &str) -> Vec<Symbol> {
    let name = Name::parse(effect.split('<').next().unwrap_or_default());
    match TypeScope::meaning(db, module, name).as_deref().map(|info| &info.form) {
        Some(TypeForm::Alias { meaning, .. }) => {
            let row = meaning.without_aliases();
            let labels = row.as_row().0.iter().chain([&row]);
            labels.filter_map(Type::name).map(|label| label.name).collect()
        }
        // An effect need not be in scope to be had.
        _ => vec![name.stem],
    }
}

fn explain(db: &Db, item: &Item, wanted: Option<&[Symbol]>) -> Option<Explanation> {
    let ty = item.ty(db)?;
    let row = effect_of(ty);
    let mut labels: Vec<TypeName> = row.as_row().0.iter().filter_map(Type::name).collect();
    labels.retain(|label| wanted.is_none_or(|wanted| wanted.contains(&label.name)));
    labels.sort_by_key(|label| (label.name.as_str(), label.module.as_str()));
    labels.dedup();
    let goal = Goal { module: item.module, name: item.name, place: Place::Definition, handled: 0 };
    let own = syntax(db, item.module).definition(item.name).map(|written| (item.module, annotation_span(written)));
    let mut groups: Vec<(Lead, Labels, Vec<_>)> = Vec::new();
    for lead in labels.into_iter().map(|label| Lead { goal, label }) {
        let places: Vec<(Module, Span)> = chain(db, &lead).iter().map(|step| (step.module, step.span)).collect();
        match groups.iter_mut().find(|(.., other)| *other == places) {
            Some((_, Labels(names), _)) => names.push(lead.label.name),
            None => groups.push((lead.clone(), Labels(vec![lead.label.name]), places)),
        }
    }
    let effects = groups.into_iter().map(|(lead, labels, _)| {
        let mut steps = chain_of(db, &lead, &labels);
        steps.retain(|step| Some((step.module, step.span)) != own);
        (labels, steps)
    });
    let is_polymorphic = wanted.is_none() && row.as_row().1.is_some();
    Some(Explanation { name: item.name, ty: ty.clone(), effects: effects.collect(), is_polymorphic })
}

/// Explains each meaning that `name` has in `module`: its own, or else those that it imports.
pub(crate) fn why(db: &Db, module: Module, name: &str, effect: Option<&str>) -> Result<Vec<Explanation>, String> {
    let (name, scope) = (Name::parse(name), ValueScope::new(db, module));
    let mut items = scope.lookup(name);
    if let Some(exact) = scope::item(db, module, name) {
        items = vec![exact];
    } else if items.iter().any(|item| item.module == module) {
        items.retain(|item| item.module == module);
    }
    if items.is_empty() {
        let advice = suggestion(name, scope.names()).map(|advice| format!(": {advice}")).unwrap_or_default();
        return Err(format!("`{name}` is not defined at the top level of {}{advice}", module.path(db)));
    }
    let wanted = effect.map(|effect| labels_named(db, module, effect));
    let mut explanations: Vec<Explanation> =
        items.iter().filter_map(|item| explain(db, item, wanted.as_deref())).collect();
    if let (Some(effect), Some(first)) = (effect, explanations.first()) {
        let absence = format!("`{}` does not have the effect `{effect}`: its type is `{}`", first.name, first.ty);
        explanations.retain(|explanation| !explanation.effects.is_empty());
        if explanations.is_empty() {
            return Err(absence);
        }
    }
    Ok(explanations)
}
