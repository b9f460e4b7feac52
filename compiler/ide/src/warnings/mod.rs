//! Warnings: code that checks, and is probably not what was meant.

mod marks;
mod unused;

use std::path::Path;

use tancho_core::types::Shape;
use tancho_infer::declarations::{TypeForm, type_info};
use tancho_infer::module::syntax;
use tancho_infer::notes::Finding;
use tancho_infer::scope::ValueScope;
use tancho_infer::{Module, Report, checker, constructor_spelled_like};
use tancho_syntax::ast::{Arm, Definition, ExprKind, PatternKind};
use tancho_syntax::{Diagnostic, Name, Span};

use crate::Ide;

/// For one definition. Describing a finding takes time in step with the size of its definition.
const MOST_FINDINGS: usize = 200;

impl Ide<'_> {
    /// The warnings in `root`, and in the modules that it imports from its own folder or from below that. Others are not the
    /// user's to change.
    pub fn program_warnings(&self, root: Module) -> Vec<Report> {
        let path = |module: Module| std::path::absolute(self.workspace.path(module)).unwrap_or_default();
        let is_near = |module: Module| {
            let rest =
                path(root).parent().and_then(|folder| path(module).strip_prefix(folder).map(Path::to_owned).ok());
            rest.is_some_and(|rest| !rest.starts_with(".."))
        };
        let own = self
            .workspace
            .user_modules()
            .filter(|module| *module != root && self.reaches(root, *module) && is_near(*module));
        own.chain([root]).flat_map(|module| self.warnings(module)).collect()
    }

    /// The warnings in a module that has no errors.
    pub fn warnings(&self, module: Module) -> Vec<Report> {
        // The parser makes some definitions itself, from the declaration of a type.
        let is_written =
            |each: &&Definition| !each.name.is_constructor() && !self.workspace.is_implied(module, each.is_added);
        let written = syntax(self.db, module).definitions().filter(is_written);
        let (failed, sound): (Vec<&Definition>, Vec<&Definition>) =
            written.partition(|each| checker::definition(self.db, module, each.name).has_errors());
        let mut warnings = Vec::new();
        for written in sound {
            warnings.extend(self.findings(module, written));
            warnings.extend(self.unused_locals(module, written));
            warnings.extend(self.broken_marks(module, written));
        }
        // Nothing tells what a definition that is meant to fail would use.
        if failed.is_empty() {
            warnings.extend(self.unused_imports(module));
            warnings.extend(self.unused_functions(module));
        }
        let mut reports = self.workspace.excused_errors(module);
        reports.extend(warnings.into_iter().map(|warning| Report::warning(module, warning)));
        reports.sort_by_key(|report| report.diagnostic.span.start);
        reports.dedup_by(|a, b| a.diagnostic == b.diagnostic);
        reports
    }

    fn findings(&self, module: Module, written: &Definition) -> Vec<Diagnostic> {
        let (notes, present) = self.notes(module, written.name);
        let mut matches: Vec<&[Arm]> = Vec::new();
        if notes.findings.iter().any(|finding| matches!(finding, Finding::Unreachable(_))) {
            written.for_each(&mut |expr| {
                matches.extend(if let ExprKind::Match(_, arms, _) = &expr.kind { Some(arms.as_slice()) } else { None })
            });
        }
        let warnings = notes.findings.iter().take(MOST_FINDINGS).filter_map(|finding| match finding {
            Finding::Unreachable(span) => Some(self.unreachable_arm(module, written, present(*span), &matches)),
            Finding::Dropped(span, ty) => Some(
                Diagnostic::new(
                    present(*span),
                    format!("this has no effect, and its result of type `{ty}` is dropped"),
                )
                .with_note("values never change in place: name the result with `val`, or discard it with `val _ =`"),
            ),
            Finding::Incomplete(..) => None,
        });
        warnings.collect()
    }

    fn unreachable_arm(&self, module: Module, written: &Definition, span: Span, matches: &[&[Arm]]) -> Diagnostic {
        let warning = Diagnostic::new(span, "this arm is never reached");
        let before = matches
            .iter()
            .find_map(|arms| Some(&arms[..arms.iter().position(|arm| arm.pattern.span.start == span.start)?]));
        let mut misspelled = None;
        for arm in before.unwrap_or_default() {
            arm.pattern.for_each_name(&mut |name, place| {
                misspelled =
                    misspelled.or_else(|| Some((name, place, self.constructor_like(module, written, name, place)?)));
            });
        }
        let takes_all = |arm: &&Arm| {
            matches!(arm.pattern.kind, PatternKind::Wildcard | PatternKind::Bind(_, None))
                && arm.guards.iter().any(|(guard, _)| guard.is_none())
        };
        match (misspelled, before.unwrap_or_default().iter().find(takes_all)) {
            (Some((name, place, constructor)), _) => warning
                .with_related(place, format!("`{name}` is a new variable, which matches every value"))
                .with_note(format!("did you mean `{constructor}`?")),
            (None, Some(arm)) => warning.with_related(arm.pattern.span, "this matches every value"),
            (None, None) => warning.with_note("the arms before it match all that it does"),
        }
    }

    /// The constructor that may be meant by the variable which a pattern binds at `span`. It is one of the variable's type,
    /// so a `left` of type `int` is not taken for `Left`. If that type was not known yet, it is one that differs only in its capital.
    fn constructor_like(&self, module: Module, written: &Definition, name: Name, span: Span) -> Option<Name> {
        let (initial, rest) = name.stem.split_at_checked(1).filter(|(_, rest)| !rest.is_empty())?;
        let (notes, present) = self.notes(module, written.name);
        let ty = notes.binders.values().find(|binder| present(binder.span) == span)?.ty.without_aliases();
        let found = if matches!(*ty, Shape::Unknown(_)) {
            Name::plain(&(initial.to_ascii_uppercase() + rest))
        } else {
            let TypeForm::Data { constructors, .. } = &type_info(self.db, module, ty.name()?)?.form else {
                return None;
            };
            let names: Vec<Name> = constructors.iter().map(|each| Name::parse(&each.name)).collect();
            constructor_spelled_like(name, &names)?
        };
        (found.is_constructor() && !ValueScope::new(self.db, module).lookup(found).is_empty()).then_some(found)
    }
}
