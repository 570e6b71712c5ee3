//! What the editor and the server tell each other at the start.

use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, ExecuteCommandOptions, InitializeResult,
    OneOf, RenameOptions, SemanticTokensFullOptions, SemanticTokensOptions, ServerCapabilities,
    ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::Value;

use super::text::Encoding;
use super::{highlight, show_ir};

/// What the editor can do.
#[derive(Clone, Copy, Default)]
pub(super) struct Client {
    pub encoding: Encoding,
    pub reads_markdown: bool,
    pub nests_symbols: bool,
    pub shows_documents: bool,
}

impl Client {
    /// Reads only what it needs, so that an oddity elsewhere does not keep an editor out.
    pub fn new(capabilities: &Value) -> Self {
        let is_set = |path| capabilities.pointer(path) == Some(&Value::Bool(true));
        let list =
            |path| capabilities.pointer(path).and_then(Value::as_array).into_iter().flatten();
        let known = |name: &Value| Encoding::ALL.into_iter().find(|it| name == it.name());
        Self {
            encoding: list("/general/positionEncodings").find_map(known).unwrap_or_default(),
            reads_markdown: list("/textDocument/hover/contentFormat").any(|it| it == "markdown"),
            nests_symbols: is_set("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            shows_documents: is_set("/window/showDocument/support"),
        }
    }
}

pub(super) fn of_server(client: Client) -> InitializeResult {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..Default::default()
    };
    let actions = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QUICKFIX, CodeActionKind::SOURCE]),
        ..Default::default()
    };
    let highlighting = SemanticTokensOptions {
        legend: highlight::legend(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let capabilities = ServerCapabilities {
        position_encoding: Some(client.encoding.name().into()),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        document_symbol_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions::default()),
        code_action_provider: Some(actions.into()),
        semantic_tokens_provider: Some(highlighting.into()),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: vec![show_ir::COMMAND.into()],
            ..Default::default()
        }),
        ..Default::default()
    };
    let version = Some(env!("CARGO_PKG_VERSION").into());
    InitializeResult {
        capabilities,
        server_info: Some(ServerInfo { name: "plsc".into(), version }),
    }
}
