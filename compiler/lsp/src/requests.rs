//! The answers to an editor's questions.

use lsp_types::*;
use tancho_infer::{Category, Declared, Description, Module};
use tancho_syntax::Span;

use crate::documents::Documents;
use crate::positions::Positions;

/// Of the meanings that a name may have, a hover shows no more.
const MOST_MEANINGS_SHOWN: usize = 8;

pub fn capabilities() -> ServerCapabilities {
    let synchronization = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    ServerCapabilities {
        position_encoding: Some(PositionEncodingKind::UTF16),
        text_document_sync: Some(synchronization.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(vec![".".to_owned()]),
            ..Default::default()
        }),
        document_symbol_provider: Some(OneOf::Left(true)),
        inlay_hint_provider: Some(OneOf::Left(true)),
        ..Default::default()
    }
}

fn open<'documents>(
    documents: &'documents mut Documents,
    uri: &Uri,
) -> Option<(&'documents Documents, Module, Positions<'documents>)> {
    let module = documents.module(uri)?;
    Some((documents, module, Positions::new(documents.workspace.text(module))))
}

fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

pub fn hover(documents: &mut Documents, parameters: HoverParams) -> Option<Hover> {
    let TextDocumentPositionParams { text_document, position } = parameters.text_document_position_params;
    let (documents, module, positions) = open(documents, &text_document.uri)?;
    let (span, meanings) = documents.workspace.describe(module, positions.offset(position))?;
    let sections = meanings.iter().take(MOST_MEANINGS_SHOWN).map(|Description { signature, documentation, .. }| {
        format!("```koka\n{signature}\n```\n\n{documentation}").trim_end().to_owned()
    });
    let contents = HoverContents::Markup(markdown(sections.collect::<Vec<String>>().join("\n\n---\n\n")));
    (!meanings.is_empty()).then(|| Hover { contents, range: Some(positions.range(span)) })
}

pub fn definition(documents: &mut Documents, parameters: GotoDefinitionParams) -> Option<GotoDefinitionResponse> {
    let TextDocumentPositionParams { text_document, position } = parameters.text_document_position_params;
    let (documents, module, positions) = open(documents, &text_document.uri)?;
    let (_, meanings) = documents.workspace.describe(module, positions.offset(position))?;
    let locations = meanings.iter().filter_map(|meaning| {
        let (module, span) = meaning.place?;
        Some(Location::new(documents.uri(module)?.0, Positions::new(documents.workspace.text(module)).range(span)))
    });
    Some(GotoDefinitionResponse::Array(locations.collect()))
}

fn kinds(category: Category) -> (CompletionItemKind, SymbolKind) {
    match category {
        Category::Module => (CompletionItemKind::MODULE, SymbolKind::MODULE),
        Category::Function => (CompletionItemKind::FUNCTION, SymbolKind::FUNCTION),
        Category::Value => (CompletionItemKind::CONSTANT, SymbolKind::CONSTANT),
        Category::Local => (CompletionItemKind::VARIABLE, SymbolKind::VARIABLE),
        Category::Type => (CompletionItemKind::STRUCT, SymbolKind::STRUCT),
        Category::Effect => (CompletionItemKind::INTERFACE, SymbolKind::INTERFACE),
        Category::Constructor => (CompletionItemKind::CONSTRUCTOR, SymbolKind::CONSTRUCTOR),
        Category::Field => (CompletionItemKind::FIELD, SymbolKind::FIELD),
        Category::Operation => (CompletionItemKind::METHOD, SymbolKind::METHOD),
    }
}

pub fn completion(documents: &mut Documents, parameters: CompletionParams) -> Option<CompletionResponse> {
    let TextDocumentPositionParams { text_document, position } = parameters.text_document_position;
    let (documents, module, positions) = open(documents, &text_document.uri)?;
    let (replaced, names) = documents.workspace.completions(module, positions.offset(position))?;
    let range = positions.range(replaced);
    let items = names.into_iter().enumerate().map(|(rank, description)| CompletionItem {
        label: description.name.stem.to_string(),
        kind: Some(kinds(description.category).0),
        detail: description.signature.lines().next().map(str::to_owned),
        documentation: Some(description.documentation)
            .filter(|text| !text.is_empty())
            .map(markdown)
            .map(Documentation::MarkupContent),
        sort_text: Some(format!("{rank:06}")),
        // Editors do not know that a dash is part of a name.
        text_edit: Some(TextEdit::new(range, description.name.stem.to_string()).into()),
        ..Default::default()
    });
    Some(CompletionResponse::Array(items.collect()))
}

#[expect(deprecated, reason = "the field must be named")]
fn symbol(declared: &Declared, positions: &Positions) -> DocumentSymbol {
    DocumentSymbol {
        name: declared.name.to_string(),
        detail: None,
        kind: kinds(declared.category).1,
        tags: None,
        deprecated: None,
        range: positions.range(declared.extent),
        selection_range: positions.range(declared.span),
        children: Some(declared.members.iter().map(|member| symbol(member, positions)).collect()),
    }
}

pub fn symbols(documents: &mut Documents, parameters: DocumentSymbolParams) -> Option<DocumentSymbolResponse> {
    let (documents, module, positions) = open(documents, &parameters.text_document.uri)?;
    let declared = documents.workspace.symbols(module);
    Some(DocumentSymbolResponse::Nested(declared.iter().map(|each| symbol(each, &positions)).collect()))
}

pub fn inlay_hints(documents: &mut Documents, parameters: InlayHintParams) -> Option<Vec<InlayHint>> {
    let (documents, module, positions) = open(documents, &parameters.text_document.uri)?;
    let range = Span { start: positions.offset(parameters.range.start), end: positions.offset(parameters.range.end) };
    let hints = documents.workspace.effect_hints(module, range).into_iter().map(|(offset, annotation)| InlayHint {
        position: positions.position(offset),
        label: InlayHintLabel::String(annotation),
        kind: Some(InlayHintKind::TYPE),
        text_edits: None,
        tooltip: None,
        padding_left: Some(true),
        padding_right: None,
        data: None,
    });
    Some(hints.collect())
}
