//! What the editor says that it can do. Whatever it leaves out, it cannot.

use line_index::WideEncoding;
use lsp_types::{CompletionItemKind, PositionEncodingKind, SymbolKind};
use serde_json::{Value, json};

#[derive(Default)]
pub struct Client {
    /// What columns count. Absent for bytes.
    pub encoding: Option<WideEncoding>,
    pub has_markdown_hovers: bool,
    pub has_markdown_completions: bool,
    pub has_nested_symbols: bool,
    pub has_related_information: bool,
    pub has_versioned_diagnostics: bool,
    pub has_parameter_offsets: bool,
    pub can_prepare_rename: bool,
    pub can_watch_files: bool,
    pub can_refresh_hints: bool,
    completion_kinds: Vec<Value>,
    symbol_kinds: Vec<Value>,
}

/// The editor lists its options with the best first.
fn preferred<'list>(list: &'list Value, known: &[&str]) -> Option<&'list str> {
    list.as_array()?.iter().filter_map(Value::as_str).find(|option| known.contains(option))
}

impl Client {
    pub fn new(capabilities: &Value) -> Client {
        let (document, workspace) = (&capabilities["textDocument"], &capabilities["workspace"]);
        let (completion, symbols) = (&document["completion"], &document["documentSymbol"]);
        let is_markdown = |formats: &Value| preferred(formats, &["markdown", "plaintext"]) == Some("markdown");
        let kinds = |option: &Value| option["valueSet"].as_array().cloned().unwrap_or_default();
        Client {
            encoding: match preferred(&capabilities["general"]["positionEncodings"], &["utf-8", "utf-16", "utf-32"]) {
                Some("utf-8") => None,
                Some("utf-32") => Some(WideEncoding::Utf32),
                _ => Some(WideEncoding::Utf16),
            },
            has_markdown_hovers: is_markdown(&document["hover"]["contentFormat"]),
            has_markdown_completions: is_markdown(&completion["completionItem"]["documentationFormat"]),
            has_nested_symbols: symbols["hierarchicalDocumentSymbolSupport"] == true,
            has_related_information: document["publishDiagnostics"]["relatedInformation"] == true,
            has_versioned_diagnostics: document["publishDiagnostics"]["versionSupport"] == true,
            has_parameter_offsets: document["signatureHelp"]["signatureInformation"]["parameterInformation"]["labelOffsetSupport"]
                == true,
            can_prepare_rename: document["rename"]["prepareSupport"] == true,
            can_watch_files: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            can_refresh_hints: workspace["inlayHint"]["refreshSupport"] == true,
            completion_kinds: kinds(&completion["completionItemKind"]),
            symbol_kinds: kinds(&symbols["symbolKind"]),
        }
    }

    pub fn encoding_name(&self) -> PositionEncodingKind {
        match self.encoding {
            None => PositionEncodingKind::UTF8,
            Some(WideEncoding::Utf32) => PositionEncodingKind::UTF32,
            Some(_) => PositionEncodingKind::UTF16,
        }
    }

    /// A kind that the editor does not list gives way to one of the protocol's first version.
    pub fn completion_kind(&self, kind: CompletionItemKind) -> CompletionItemKind {
        match kind {
            _ if self.completion_kinds.contains(&json!(kind)) => kind,
            CompletionItemKind::CONSTANT => CompletionItemKind::VALUE,
            CompletionItemKind::STRUCT => CompletionItemKind::CLASS,
            _ => kind,
        }
    }

    /// Likewise.
    pub fn symbol_kind(&self, kind: SymbolKind) -> SymbolKind {
        if kind == SymbolKind::STRUCT && !self.symbol_kinds.contains(&json!(kind)) { SymbolKind::CLASS } else { kind }
    }
}
