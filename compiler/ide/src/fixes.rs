//! Quick fixes: the missing arms of a match, a missing import, and an inferred annotation.

use tancho_core::types::{Type, TypePrinter};
use tancho_infer::module::{header, syntax, tokens};
use tancho_infer::notes::MissingCase;
use tancho_infer::{Module, Workspace, checker};
use tancho_syntax::Span;
use tancho_syntax::ast::{Arm, Definition, DefinitionBody, ExprKind, Function};

use crate::Ide;
use crate::edit::{Edit, applied, line_after, line_before};
use crate::hints::result_annotation;

/// The body of an added arm. It has any type and no effect, and fails with its place.
const UNWRITTEN: &str = "impossible(\"not written yet\")";

pub struct Fix {
    pub title: String,
    /// In order.
    pub edits: Vec<Edit>,
}

fn touches(one: Span, other: Span) -> bool {
    one.start <= other.end && other.start <= one.end
}

/// The new arms stand as the last does: each on a line of its own, or after a semicolon.
fn added_arms(text: &str, last: &Arm, cases: &[MissingCase]) -> Option<Edit> {
    let (margin, end) = (line_before(text, last.pattern.span.start), last.guards.last()?.1.span.end);
    let (rest, new_line) = (line_after(text, end), format!("\n{margin}"));
    let (separator, offset) = match margin.trim().is_empty() {
        true if rest.trim_start().starts_with("//") => (new_line, end + rest.len() as u32),
        true => (new_line, end),
        false => ("; ".to_owned(), end),
    };
    Some(Edit::insertion(
        offset,
        cases.iter().map(|case| format!("{separator}{} -> {UNWRITTEN}", case.pattern)).collect(),
    ))
}

/// The types that a function's head leaves out.
fn annotations(function: &Function, ty: &Type) -> Option<Vec<Edit>> {
    let mut printer = TypePrinter::default();
    printer.scheme(ty);
    let parameters = function.parameters.iter().zip(&ty.as_forall().1.as_function()?.parameters);
    let mut edits: Vec<Edit> = (parameters.filter(|(written, _)| written.ty.is_none()))
        .map(|(written, own)| {
            Edit::insertion(
                written.pattern.span.end,
                format!(" : {}", printer.print(own.optional().unwrap_or(&own.ty))),
            )
        })
        .collect();
    if function.result.is_none() {
        edits.push(Edit::insertion(function.head.end, format!(" {}", result_annotation(ty)?)));
    }
    Some(edits).filter(|edits| !edits.is_empty())
}

impl Ide<'_> {
    /// For the innermost incomplete match at `range`.
    fn arm_fix(&self, module: Module, written: &Definition, range: Span) -> Option<Fix> {
        let (incomplete, mut around) = (self.incomplete_matches(module, written), Vec::new());
        written.for_each(&mut |expr| {
            if let ExprKind::Match(_, arms, _) = &expr.kind
                && touches(expr.span, range)
                && let Some((_, cases)) = incomplete.iter().find(|(head, _)| head.start == expr.span.start)
            {
                around.push((expr.span, arms, *cases));
            }
        });
        let (_, arms, cases) = around.into_iter().min_by_key(|(span, ..)| span.range().len())?;
        let title = match cases {
            [] => return None,
            [only] => format!("Add the missing arm `{}`", only.pattern),
            _ => format!("Add the {} missing arms", cases.len()),
        };
        Some(Fix { title, edits: vec![added_arms(self.text(module), arms.last()?, cases)?] })
    }

    /// After the last line of the header, or else after a `#!` line.
    fn added_import(&self, module: Module, imported: &str) -> Edit {
        let (text, header) = (self.text(module), header(self.db, module));
        let last =
            header.imports.iter().map(|import| import.span.end).chain(header.name.map(|(_, span)| span.end)).max();
        let Some(offset) = last.or(text.starts_with("#!").then_some(0)) else {
            return Edit::insertion(0, format!("import {imported}\n\n"));
        };
        let margin = line_before(text, offset);
        let margin = &margin[..margin.len() - margin.trim_start().len()];
        let end_of_line = |offset: u32| offset + line_after(text, offset).len() as u32;
        // A comment that starts on that line may go on below it.
        let end = tokens(self.db, module).comments.iter().fold(end_of_line(offset), |end, comment| {
            if comment.start < end && end < comment.end { end_of_line(comment.end) } else { end }
        });
        Edit::insertion(end, format!("\n{margin}import {imported}"))
    }

    /// One for each import that the notes of an error advise.
    fn import_fixes(&self, module: Module, range: Span) -> Vec<Fix> {
        let reports = self.workspace.check(module);
        let errors = reports.iter().filter(|report| report.module == module && touches(report.diagnostic.span, range));
        let quotations = errors.flat_map(|report| &report.diagnostic.notes).flat_map(|note| note.split('`'));
        let mut advised: Vec<&str> = quotations.filter_map(|quoted| quoted.strip_prefix("import ")).collect();
        advised.sort_unstable();
        advised.dedup();
        let fix =
            |name: &str| Fix { title: format!("Add `import {name}`"), edits: vec![self.added_import(module, name)] };
        advised.into_iter().map(fix).collect()
    }

    /// For the functions whose heads are on the lines of `range`.
    fn annotation_fixes(&self, module: Module, written: &Definition, range: Span) -> Vec<Fix> {
        let text = self.text(module);
        let start = range.start - line_before(text, range.start).len() as u32;
        let lines = Span { start, end: range.end + line_after(text, range.end).len() as u32 };
        if let DefinitionBody::Function(function) = &written.body
            && touches(written.span.to(function.head), lines)
        {
            let edits = checker::signature(self.db, module, written.name).and_then(|ty| annotations(function, ty));
            return edits
                .map(|edits| Fix { title: format!("Annotate `{}` with its type", written.name), edits })
                .into_iter()
                .collect();
        }
        let local = |(offset, annotation): (u32, String)| Fix {
            title: format!("Annotate the result `{annotation}`"),
            edits: vec![Edit::insertion(offset, format!(" {annotation}"))],
        };
        self.effect_hints(module, lines).into_iter().map(local).collect()
    }
}

/// The fixes that apply to a part of a module.
pub fn fixes(workspace: &mut Workspace, module: Module, range: Span) -> Vec<Fix> {
    let ide = Ide::new(workspace);
    let (mut fixes, mut annotations) = (ide.import_fixes(module, range), Vec::new());
    for written in syntax(ide.db, module)
        .definitions()
        .filter(|written| touches(written.extent, range) && !written.name.is_hidden())
    {
        fixes.extend(ide.arm_fix(module, written, range));
        annotations.extend(ide.annotation_fixes(module, written, range));
    }
    // An inferred type may name what is out of scope, or a variable that means another there.
    let errors = if annotations.is_empty() { 0 } else { workspace.check(module).len() };
    annotations.retain(|fix| {
        let text = applied(workspace.text(module), &fix.edits);
        workspace.supposing(vec![(module, text)], |workspace| workspace.check(module).len() <= errors)
    });
    fixes.extend(annotations);
    fixes
}
