//! Gathering the errors of a module.

use rustc_hash::FxHashMap;
use tancho_syntax::{Diagnostic, Name, Span};

use crate::declarations::declarations;
use crate::groups::{group_of, groups};
use crate::module::{Excerpt, Module, definition_excerpt, is_wrong, syntax, tokens, type_excerpt};
use crate::why::Lead;
use crate::{Db, Failure, Fault, checker, recursion};

/// An error or a warning, and the file that it is in.
#[derive(Clone, Debug)]
pub struct Report {
    pub module: Module,
    pub diagnostic: Diagnostic,
    pub is_warning: bool,
    pub(crate) lead: Option<Lead>,
}

impl Report {
    pub fn warning(module: Module, diagnostic: Diagnostic) -> Report {
        Report { module, diagnostic, is_warning: true, lead: None }
    }

    pub(crate) fn all(module: Module, faults: impl IntoIterator<Item = impl Into<Fault>>) -> Vec<Report> {
        let reports = faults.into_iter().map(Into::into).map(|Fault { diagnostic, lead, .. }| Report {
            module,
            diagnostic,
            is_warning: false,
            lead,
        });
        let mut reports: Vec<Report> = reports.collect();
        reports.sort_by_key(|report| report.diagnostic.span.start);
        reports
    }
}

fn relocated(diagnostic: &Diagnostic, old: &Excerpt, current: &Excerpt) -> Diagnostic {
    let mut moved = diagnostic.clone();
    for span in moved.related.iter_mut().map(|(span, _)| span).chain([&mut moved.span]) {
        *span = old.relocate(*span, current);
    }
    moved
}

/// Whether `offset` is in one of some extents, which are in order.
fn is_within(extents: &[Span], offset: u32) -> bool {
    extents.get(extents.partition_point(|extent| extent.end <= offset)).is_some_and(|extent| extent.start <= offset)
}

/// The errors in kinds, names and types. A declaration with an error of an earlier stage has none of a later one.
pub(crate) fn semantic_errors(db: &Db, module: Module) -> Vec<Fault> {
    let (declared, syntax) = (declarations(db, module), syntax(db, module));
    let errors = declared.errors.iter().map(|error| relocated(error, &declared.excerpt, type_excerpt(db, module)));
    let mut errors: Vec<Fault> = errors.map(Fault::from).collect();
    let lost = syntax.types.iter().filter(|each| declared.lost.contains(each.name.stem));
    let lost: Vec<Span> = lost.map(|each| each.extent).collect();
    errors.extend(
        definition_errors(db, module).into_iter().filter(|fault| !is_within(&lost, fault.diagnostic.span.start)),
    );
    errors.retain(|fault| !is_within(&syntax.damaged, fault.diagnostic.span.start));
    errors
}

/// Where a declaration mixes tabs and spaces, that is the likely cause of its errors, and takes their place.
pub(crate) fn blame_indentation(db: &Db, module: Module, faults: &mut Vec<Fault>) {
    let mixtures = &tokens(db, module).mixtures;
    let mut blamed = Vec::new();
    faults.retain(|Fault { diagnostic, .. }| {
        let index = mixtures.partition_point(|(extent, _)| extent.end <= diagnostic.span.start);
        let is_mixed = mixtures.get(index).is_some_and(|(extent, _)| extent.start <= diagnostic.span.start);
        blamed.extend(is_mixed.then_some(index));
        !is_mixed
    });
    blamed.sort_unstable();
    blamed.dedup();
    faults.extend(blamed.into_iter().map(|index| mixtures[index].1.clone().into()));
}

fn faults_of(db: &Db, module: Module, name: Name) -> Vec<Fault> {
    let checked = checker::definition(db, module, name);
    let faults = checked.outcome.as_ref().err().cloned().into_iter().flat_map(Failure::faults);
    let moved = |fault: Fault| Fault {
        diagnostic: relocated(&fault.diagnostic, &checked.excerpt, definition_excerpt(db, module, name)),
        ..fault
    };
    faults.map(moved).collect()
}

fn may_fail(db: &Db, module: Module, name: Name) -> bool {
    is_wrong(name) && group_of(db, module, name).iter().all(|member| is_wrong(*member))
}

/// The errors of the definitions under `wrong/`.
pub(crate) fn excused_errors(db: &Db, module: Module) -> Vec<Report> {
    let excused = groups(db, module).in_order().filter(|name| may_fail(db, module, *name));
    let reports = Report::all(module, excused.flat_map(|name| faults_of(db, module, name)));
    reports.into_iter().map(|report| Report { is_warning: true, ..report }).collect()
}

fn definition_errors(db: &Db, module: Module) -> Vec<Fault> {
    let mut errors: Vec<Fault> = duplicates(db, module).into_iter().map(Fault::from).collect();
    // In this order no query waits on a long chain of others.
    for name in groups(db, module).in_order() {
        let faults = faults_of(db, module, name);
        errors.extend(faults.into_iter().filter(|_| !may_fail(db, module, name)));
    }
    errors.extend(recursion::errors(db, module).into_iter().map(Fault::from));
    errors
}

fn duplicates(db: &Db, module: Module) -> Vec<Diagnostic> {
    let mut first: FxHashMap<Name, Span> = FxHashMap::default();
    let definitions = syntax(db, module).definitions();
    let duplicates = definitions.filter_map(|definition| {
        let earlier = *first.entry(definition.name).or_insert(definition.span);
        (earlier != definition.span).then(|| {
            Diagnostic::new(definition.span, format!("`{}` is defined twice", definition.name))
                .with_related(earlier, "first defined here")
                .with_note(format!(
                    "to overload a name, qualify it, as in `other/{}`",
                    Name::from(definition.name.stem)
                ))
        })
    });
    duplicates.collect()
}
