//! The cases that incomplete matches lack.

use tancho_infer::Module;
use tancho_infer::module::syntax;
use tancho_infer::notes::{Finding, MissingCase};
use tancho_syntax::Span;
use tancho_syntax::ast::Definition;

use crate::{Ide, Place};

const MOST_CASES_SHOWN: usize = 5;

fn listed(cases: &[MissingCase]) -> String {
    let mut shown: Vec<String> =
        cases.iter().take(MOST_CASES_SHOWN).map(|case| format!("`{}`", case.example)).collect();
    shown.extend((cases.len() > MOST_CASES_SHOWN).then(|| "and more".to_owned()));
    if shown.is_empty() || shown == ["`_`"] { "every value".to_owned() } else { shown.join(", ") }
}

impl<'workspace> Ide<'workspace> {
    /// The head of each incomplete match of a definition, or its pattern if that stands alone.
    pub(crate) fn incomplete_matches(
        &self,
        module: Module,
        written: &Definition,
    ) -> Vec<(Span, &'workspace [MissingCase])> {
        let (notes, place) = self.notes(module, written.name);
        let incomplete = notes.findings.iter().filter_map(|finding| match finding {
            Finding::Incomplete(span, cases) => Some((place(*span), cases.as_slice())),
            _ => None,
        });
        incomplete.collect()
    }

    /// A sentence on the incomplete match whose head is at `offset`.
    pub fn missing_at(&self, module: Module, offset: u32) -> Option<(Span, String)> {
        let here = Span { start: offset, end: offset };
        let around = syntax(self.db, module).definitions().filter(|written| written.extent.covers(here));
        let matches = around.flat_map(|written| self.incomplete_matches(module, written));
        let (head, cases) = matches.filter(|(head, _)| head.covers(here)).min_by_key(|(head, _)| head.range().len())?;
        Some((head, format!("These patterns have the effect `exn`: they do not cover {}.", listed(cases))))
    }

    /// A sentence on each incomplete match of the function that is defined here.
    pub fn missing_in(&self, (module, span): Place) -> Vec<String> {
        let syntax = syntax(self.db, module);
        let own = syntax.definitions().find(|written| written.span == span && !self.workspace.is_library(module));
        let matches = own.into_iter().flat_map(|written| self.incomplete_matches(module, written));
        let sentence = |(head, cases): (Span, _)| {
            format!("The patterns on line {} do not cover {}.", syntax.position(head).0, listed(cases))
        };
        matches.take(MOST_CASES_SHOWN).map(sentence).collect()
    }
}
