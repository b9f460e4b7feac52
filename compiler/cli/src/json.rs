//! `--format json`: errors, warnings and types for other programs to read.

use codespan_reporting::files::{Files, Location, SimpleFile};
use serde_json::{Value, json};
use tancho_core::types::Type;
use tancho_infer::{Module, Report, Workspace};
use tancho_syntax::{Name, Span};

use crate::diagnostics::{FAILURE, Status, print};
use crate::pipeline::Errors;

/// What a command gives beside the errors.
pub enum Extra<'a> {
    Warnings(&'a [Report]),
    Types(&'a [(Name, Type)]),
}

/// Prints one line.
pub fn show(workspace: &Workspace, errors: Option<Errors>, extra: Extra) -> Status {
    let mut places = Places { workspace, files: Vec::new() };
    let diagnostics: Vec<Value> = match &errors {
        None => Vec::new(),
        Some(Errors::Unreadable(file, message)) => {
            let file = file.to_string_lossy();
            vec![json!({ "severity": "error", "message": message, "file": file, "notes": [], "related": [] })]
        }
        Some(Errors::Reports(reports)) => reports.iter().map(|report| places.diagnostic(report)).collect(),
    };
    let mut whole = json!({ "diagnostics": diagnostics });
    match extra {
        Extra::Warnings(reports) => {
            whole["warnings"] = reports.iter().map(|report| places.diagnostic(report)).collect()
        }
        Extra::Types(types) => {
            whole["types"] =
                types.iter().map(|(name, ty)| json!({ "name": name.to_string(), "type": ty.to_string() })).collect()
        }
    }
    print(format_args!("{whole}\n"))?;
    errors.map_or(Ok(()), |_| Err(FAILURE))
}

/// Finds the lines of each file once.
struct Places<'a> {
    workspace: &'a Workspace,
    files: Vec<(Module, SimpleFile<&'a str, &'a str>)>,
}

impl Places<'_> {
    fn located(&mut self, module: Module, span: Span, message: &str) -> Value {
        let index = self.files.iter().position(|(known, _)| *known == module).unwrap_or_else(|| {
            self.files.push((module, SimpleFile::new(self.workspace.path(module), self.workspace.text(module))));
            self.files.len() - 1
        });
        let file = &self.files[index].1;
        let [start, end] = [span.start, span.end]
            .map(|offset| file.location((), offset as usize).unwrap_or(Location { line_number: 1, column_number: 1 }));
        json!({
            "message": message,
            "file": file.name(),
            "line": start.line_number,
            "column": start.column_number,
            "end_line": end.line_number,
            "end_column": end.column_number,
        })
    }

    fn diagnostic(&mut self, report: &Report) -> Value {
        let (module, diagnostic, chain) = (report.module, &report.diagnostic, self.workspace.chain(report));
        let own = diagnostic.related.iter().map(|(span, message)| (module, *span, message));
        let related = own.chain(chain.iter().map(|step| (step.module, step.span, &step.message)));
        let mut whole = self.located(module, diagnostic.span, &diagnostic.message);
        whole["severity"] = json!(if report.is_warning { "warning" } else { "error" });
        whole["notes"] = json!(diagnostic.notes);
        whole["related"] = related.map(|(module, span, message)| self.located(module, span, message)).collect();
        whole
    }
}
