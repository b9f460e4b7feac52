//! The answers to an editor's questions.

use lsp_types::*;
use tancho_ide::{Category, Declared, Description, Place, Signature};
use tancho_infer::Module;
use tancho_syntax::Span;

use crate::client::Client;
use crate::documents::Documents;
use crate::positions::Positions;

/// Of the meanings that a name may have, a hover shows no more.
const MOST_MEANINGS_SHOWN: usize = 8;

pub fn capabilities(client: &Client) -> ServerCapabilities {
    let synchronization = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let folders =
        WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
    ServerCapabilities {
        workspace: Some(WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: None }),
        position_encoding: Some(client.encoding_name()),
        text_document_sync: Some(synchronization.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(vec![".".to_owned()]),
            ..Default::default()
        }),
        document_symbol_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(match client.can_prepare_rename {
            true => OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            }),
            false => OneOf::Left(true),
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: Some(vec!["(".to_owned(), ",".to_owned()]),
            ..Default::default()
        }),
        document_formatting_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(true.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        ..Default::default()
    }
}

fn open<'documents>(
    documents: &'documents mut Documents,
    uri: &Uri,
) -> Option<(&'documents Documents, Module, Positions<'documents>)> {
    let module = documents.module(uri)?;
    Some((documents, module, documents.positions(module)))
}

fn markup(value: String, is_markdown: bool) -> MarkupContent {
    MarkupContent { kind: if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText }, value }
}

pub fn hover(documents: &mut Documents, parameters: HoverParams) -> Option<Hover> {
    let TextDocumentPositionParams { text_document, position } = parameters.text_document_position_params;
    let (documents, module, positions) = open(documents, &text_document.uri)?;
    let (ide, offset) = (documents.ide(), positions.offset(position));
    let (name, meanings) = ide.describe(module, offset).unzip();
    let is_markdown = documents.client.has_markdown_hovers;
    let (opening, closing) = if is_markdown { ("```koka\n", "\n```") } else { ("", "") };
    let section = |Description { signature, documentation, place, .. }: Description| {
        let mut paragraphs = vec![format!("{opening}{signature}{closing}"), documentation];
        paragraphs.extend(place.into_iter().flat_map(|place| ide.missing_in(place)));
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        paragraphs.join("\n\n")
    };
    let (head, missing) = ide.missing_at(module, offset).unzip();
    let sections: Vec<String> =
        meanings.into_iter().flatten().take(MOST_MEANINGS_SHOWN).map(section).chain(missing).collect();
    let contents = HoverContents::Markup(markup(sections.join("\n\n---\n\n"), is_markdown));
    (!sections.is_empty()).then(|| Hover { contents, range: name.or(head).map(|span| positions.range(span)) })
}

pub fn signature_help(documents: &mut Documents, parameters: SignatureHelpParams) -> Option<SignatureHelp> {
    let TextDocumentPositionParams { text_document, position } = parameters.text_document_position_params;
    let (documents, module, positions) = open(documents, &text_document.uri)?;
    let signatures = documents.ide().signatures(module, positions.offset(position));
    let active = |signature: &Signature| Some(signature.active.unwrap_or(signature.parameters.len()) as u32);
    let information = |signature: &Signature| {
        let parameters = signature.parameters.iter().map(|range| ParameterInformation {
            label: match documents.client.has_parameter_offsets {
                true => ParameterLabel::LabelOffsets([range.start as u32, range.end as u32]),
                false => ParameterLabel::Simple(signature.label[range.clone()].to_owned()),
            },
            documentation: None,
        });
        SignatureInformation {
            label: signature.label.clone(),
            documentation: Some(signature.documentation.clone())
                .filter(|text| !text.is_empty())
                .map(Documentation::String),
            parameters: Some(parameters.collect()),
            active_parameter: active(signature),
        }
    };
    let active_parameter = active(signatures.first()?);
    Some(SignatureHelp {
        signatures: signatures.iter().map(information).collect(),
        active_signature: Some(0),
        active_parameter,
    })
}

pub fn definition(documents: &mut Documents, parameters: GotoDefinitionParams) -> Option<GotoDefinitionResponse> {
    let TextDocumentPositionParams { text_document, position } = parameters.text_document_position_params;
    let (documents, module, positions) = open(documents, &text_document.uri)?;
    let (_, meanings) = documents.ide().describe(module, positions.offset(position))?;
    Some(GotoDefinitionResponse::Array(locations(
        documents,
        &meanings.iter().filter_map(|meaning| meaning.place).collect::<Vec<Place>>(),
    )))
}

fn locations(documents: &Documents, places: &[Place]) -> Vec<Location> {
    let in_file = |places: &[Place]| {
        let (uri, positions) = (documents.uri(places[0].0)?.0, documents.positions(places[0].0));
        Some(
            places
                .iter()
                .map(|(_, span)| Location::new(uri.clone(), positions.range(*span)))
                .collect::<Vec<Location>>(),
        )
    };
    places.chunk_by(|a, b| a.0 == b.0).filter_map(in_file).flatten().collect()
}

pub fn references(documents: &mut Documents, parameters: ReferenceParams) -> Option<Vec<Location>> {
    let TextDocumentPositionParams { text_document, position } = parameters.text_document_position;
    let (module, offset) = documents.point(&text_document.uri, position)?;
    let (name, _, definition) = documents.ide().referent(module, offset)?;
    documents.load_files_with(module, name);
    let mut places = documents.ide().references(name, definition);
    places.retain(|place| parameters.context.include_declaration || *place != definition);
    Some(locations(documents, &places))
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
    let (replaced, names) = documents.ide().completions(module, positions.offset(position))?;
    let range = positions.range(replaced);
    let items = names.into_iter().enumerate().map(|(rank, description)| CompletionItem {
        label: description.name.stem.to_string(),
        kind: Some(documents.client.completion_kind(kinds(description.category).0)),
        detail: description.signature.lines().next().map(str::to_owned),
        documentation: Some(description.documentation).filter(|text| !text.is_empty()).map(|text| {
            match documents.client.has_markdown_completions {
                true => Documentation::MarkupContent(markup(text, true)),
                false => Documentation::String(text),
            }
        }),
        sort_text: Some(format!("{rank:06}")),
        // Editors do not know that a dash is part of a name.
        text_edit: Some(TextEdit::new(range, description.name.stem.to_string()).into()),
        ..Default::default()
    });
    Some(CompletionResponse::Array(items.collect()))
}

#[expect(deprecated, reason = "the field must be named")]
fn symbol(declared: &Declared, positions: &Positions, client: &Client) -> DocumentSymbol {
    DocumentSymbol {
        name: declared.name.to_string(),
        detail: None,
        kind: client.symbol_kind(kinds(declared.category).1),
        tags: None,
        deprecated: None,
        range: positions.range(declared.extent),
        selection_range: positions.range(declared.span),
        children: Some(declared.members.iter().map(|member| symbol(member, positions, client)).collect()),
    }
}

/// The symbol and then all within it, for an editor that knows no nesting.
#[expect(deprecated, reason = "the field must be named")]
fn flattened(symbol: DocumentSymbol, container_name: Option<String>, uri: &Uri) -> Vec<SymbolInformation> {
    let DocumentSymbol { name, kind, range, children, .. } = symbol;
    let location = Location::new(uri.clone(), range);
    let own = SymbolInformation { name: name.clone(), kind, tags: None, deprecated: None, location, container_name };
    let members = children.into_iter().flatten().flat_map(|member| flattened(member, Some(name.clone()), uri));
    [own].into_iter().chain(members).collect()
}

pub fn symbols(documents: &mut Documents, parameters: DocumentSymbolParams) -> Option<DocumentSymbolResponse> {
    let (documents, module, positions) = open(documents, &parameters.text_document.uri)?;
    let declared = documents.ide().symbols(module);
    let symbols = declared.iter().map(|each| symbol(each, &positions, &documents.client));
    let uri = &parameters.text_document.uri;
    Some(match documents.client.has_nested_symbols {
        true => DocumentSymbolResponse::Nested(symbols.collect()),
        false => DocumentSymbolResponse::Flat(symbols.flat_map(|symbol| flattened(symbol, None, uri)).collect()),
    })
}

pub fn inlay_hints(documents: &mut Documents, parameters: InlayHintParams) -> Option<Vec<InlayHint>> {
    let (documents, module, positions) = open(documents, &parameters.text_document.uri)?;
    let range = Span { start: positions.offset(parameters.range.start), end: positions.offset(parameters.range.end) };
    let hints = documents.ide().effect_hints(module, range).into_iter().map(|(offset, annotation)| InlayHint {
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
