//! The requests that change text: rename, quick fixes and formatting.

use lsp_types::*;
use tancho_format::Failure;
use tancho_ide::{Edit, Fix};
use tancho_infer::Module;
use tancho_syntax::{Span, Symbol};

use crate::documents::Documents;

#[expect(clippy::mutable_key_type, reason = "the protocol's type has such keys")]
fn workspace_edit(documents: &Documents, edits: Vec<(Module, Vec<Edit>)>) -> WorkspaceEdit {
    let changes = edits.into_iter().filter_map(|(module, edits)| {
        let positions = documents.positions(module);
        let edits = edits.into_iter().map(|Edit { span, text }| TextEdit::new(positions.range(span), text));
        Some((documents.uri(module)?.0, edits.collect()))
    });
    let changes = changes.collect();
    WorkspaceEdit::new(changes)
}

pub fn prepare_rename(
    documents: &mut Documents,
    parameters: TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>, String> {
    let Some((module, offset)) = documents.point(&parameters.text_document.uri, parameters.position) else {
        return Ok(None);
    };
    let span = documents.ide().renameable(module, offset)?;
    Ok(Some(PrepareRenameResponse::Range(documents.positions(module).range(span))))
}

pub fn rename(documents: &mut Documents, parameters: RenameParams) -> Result<Option<WorkspaceEdit>, String> {
    let TextDocumentPositionParams { text_document, position } = parameters.text_document_position;
    let Some((module, offset)) = documents.point(&text_document.uri, position) else { return Ok(None) };
    if let Some((name, ..)) = documents.ide().referent(module, offset) {
        documents.load_files_with(module, name);
        // `println(x)` uses a `show` without spelling it.
        if [name.stem, Symbol::new(&parameters.new_name)].into_iter().any(|stem| documents.workspace.is_implicit(stem))
        {
            documents.load_files(module, |_| true);
        }
    }
    let edits = documents.trying(|workspace| tancho_ide::rename(workspace, module, offset, &parameters.new_name))?;
    Ok(Some(workspace_edit(documents, edits)))
}

pub fn code_actions(documents: &mut Documents, parameters: CodeActionParams) -> Option<CodeActionResponse> {
    let is_wanted = parameters.context.only.is_none_or(|kinds| kinds.contains(&CodeActionKind::QUICKFIX));
    let module = documents
        .module(&parameters.text_document.uri)
        .filter(|module| is_wanted && !documents.workspace.is_library(*module))?;
    let [start, end] =
        [parameters.range.start, parameters.range.end].map(|position| documents.positions(module).offset(position));
    let fixes = documents.trying(|workspace| tancho_ide::fixes(workspace, module, Span { start, end: end.max(start) }));
    let action = |Fix { title, edits }: Fix| CodeAction {
        title,
        kind: Some(CodeActionKind::QUICKFIX),
        edit: Some(workspace_edit(documents, vec![(module, edits)])),
        ..Default::default()
    };
    Some(fixes.into_iter().map(action).map(CodeActionOrCommand::CodeAction).collect())
}

/// A file with a syntax error gets no edits, since an editor may ask at each save.
pub fn formatting(
    documents: &mut Documents,
    parameters: DocumentFormattingParams,
) -> Result<Option<Vec<TextEdit>>, String> {
    let Some(module) = documents.module(&parameters.text_document.uri) else { return Ok(None) };
    let text = documents.workspace.text(module);
    let formatted = match tancho_format::format(text) {
        Ok(formatted) => formatted,
        Err(Failure::Syntax(_)) => return Ok(None),
        Err(Failure::Fault(fault)) => return Err(format!("a fault in Tancho's formatter: {fault}")),
    };
    // The lines at both ends that stay are left out, so that the cursor keeps its place there.
    let same_length = |(old, new): (&str, &str)| (old == new).then_some(old.len());
    let start: usize = text.split_inclusive('\n').zip(formatted.split_inclusive('\n')).map_while(same_length).sum();
    let [old, new] = [text, &formatted].map(|whole| whole[start..].split_inclusive('\n').rev());
    let rest: usize = old.zip(new).map_while(same_length).sum();
    let range = documents.positions(module).range(Span::new(start, text.len() - rest));
    Ok(Some(Vec::from_iter(
        (formatted != text).then(|| TextEdit::new(range, formatted[start..formatted.len() - rest].into())),
    )))
}
