//! The errors of the open documents and of what they import, and the warnings of the open documents.

use std::collections::HashMap;

use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, PublishDiagnosticsParams, Uri,
};
use tancho_ide::Ide;
use tancho_infer::{Module, Report};
use tancho_syntax::Span;

use crate::documents::Documents;
use crate::positions::Positions;
use crate::uris;

const MOST_ERRORS_IN_A_FILE: usize = 200;
/// Of a longer chain of calls, the middle is left out.
const STEPS_AT_EACH_END: usize = 10;

struct Locator<'documents> {
    documents: &'documents Documents,
    files: HashMap<Module, Option<(Uri, Positions<'documents>)>>,
}

impl Locator<'_> {
    fn locate(&mut self, module: Module, span: Span) -> Option<Location> {
        let documents = self.documents;
        let file = || Some((documents.uri(module)?.0, documents.positions(module)));
        let (uri, positions) = self.files.entry(module).or_insert_with(file).as_ref()?;
        Some(Location::new(uri.clone(), positions.range(span)))
    }

    fn convert(&mut self, report: &Report) -> Option<Diagnostic> {
        let Report { module, diagnostic, .. } = report;
        let (own, others): (Vec<_>, Vec<_>) = diagnostic.related.iter().partition(|(span, _)| *span == diagnostic.span);
        let lines =
            [&diagnostic.message].into_iter().chain(own.into_iter().map(|(_, label)| label)).chain(&diagnostic.notes);
        let mut chain = self.documents.workspace.chain(report);
        if chain.len() > 2 * STEPS_AT_EACH_END {
            chain.drain(STEPS_AT_EACH_END..chain.len() - STEPS_AT_EACH_END);
        }
        let related = others.into_iter().map(|(span, message)| (*module, *span, message.clone()));
        let related = related.chain(chain.into_iter().map(|step| (step.module, step.span, step.message)));
        let related = related.filter_map(|(module, span, message)| {
            Some(DiagnosticRelatedInformation { location: self.locate(module, span)?, message })
        });
        let (mut related, mut lines): (Vec<_>, Vec<String>) = (related.collect(), lines.cloned().collect());
        if !self.documents.client.has_related_information {
            lines.extend(related.drain(..).map(in_words));
        }
        Some(Diagnostic {
            related_information: Some(related).filter(|related| !related.is_empty()),
            range: self.locate(*module, diagnostic.span)?.range,
            severity: Some(if report.is_warning { DiagnosticSeverity::WARNING } else { DiagnosticSeverity::ERROR }),
            source: Some("tancho".to_owned()),
            message: lines.join("\n"),
            ..Diagnostic::default()
        })
    }
}

fn in_words(DiagnosticRelatedInformation { location, message }: DiagnosticRelatedInformation) -> String {
    let path = uris::to_path(&location.uri);
    format!("{}:{}: {message}", path.file_name().unwrap_or_default().display(), location.range.start.line + 1)
}

/// A list for each open document, and for each other file that has errors.
pub fn of_all(documents: &mut Documents) -> Vec<PublishDiagnosticsParams> {
    let (roots, workspace) = (documents.modules(), &documents.workspace);
    let mut files: Vec<(Module, Vec<Report>)> = Vec::new();
    for root in roots.into_iter().filter(|root| !workspace.is_library(*root)) {
        let mut reports = workspace.check_program(root);
        if reports.is_empty() {
            reports = Ide::new(workspace).warnings(root);
        }
        let own = reports.extract_if(.., |report| report.module == root).collect();
        files.retain(|(module, _)| *module != root);
        files.push((root, own));
        for imported in reports.chunk_by(|a, b| a.module == b.module) {
            if files.iter().all(|(module, _)| *module != imported[0].module) {
                files.push((imported[0].module, imported.to_vec()));
            }
        }
    }
    let mut locator = Locator { documents, files: HashMap::new() };
    let lists = files.iter().filter_map(|(module, reports)| {
        let (uri, version) = locator.documents.uri(*module)?;
        let version = version.filter(|_| locator.documents.client.has_versioned_diagnostics);
        let diagnostics = reports.iter().take(MOST_ERRORS_IN_A_FILE).filter_map(|report| locator.convert(report));
        Some(PublishDiagnosticsParams::new(uri, diagnostics.collect(), version))
    });
    lists.collect()
}
