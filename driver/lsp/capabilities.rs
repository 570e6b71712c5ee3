//! What the editor and the server tell each other at the start.

use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionItemKind, CompletionOptions, DiagnosticTag,
    ExecuteCommandOptions, InitializeResult, OneOf, RenameOptions, SemanticTokensFullOptions,
    SemanticTokensLegend, SemanticTokensOptions, ServerCapabilities, ServerInfo, SymbolKind,
    TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::{Value, json};

use super::text::Encoding;
use super::{actions, highlight, show_ir};

/// What the editor has announced that it can do.
#[derive(Default)]
pub(super) struct Client {
    pub encoding: Encoding,
    pub prefers_markdown: bool,
    pub nests_symbols: bool,
    pub shows_documents: bool,
    pub applies_edits: bool,
    pub prepares_renames: bool,
    /// Whether a code action may be more than a command.
    pub takes_action_literals: bool,
    pub takes_preferred_actions: bool,
    pub takes_related_information: bool,
    pub takes_unnecessary_tag: bool,
    pub takes_diagnostic_versions: bool,
    /// These two kinds came after the protocol's first version.
    pub takes_key_symbols: bool,
    pub takes_constant_completions: bool,
    pub legend: SemanticTokensLegend,
}

impl Client {
    /// Reads only what it needs, so that an oddity elsewhere does not keep an editor out.
    pub fn new(capabilities: &Value) -> Self {
        let document = &capabilities["textDocument"];
        let (actions, diagnostics) = (&document["codeAction"], &document["publishDiagnostics"]);
        let symbols = &document["documentSymbol"];
        let has = |set: &Value, value: Value| list(&set["valueSet"]).contains(&value);
        // Both lists are in the editor's order of preference.
        let encoding = list(&capabilities["general"]["positionEncodings"])
            .iter()
            .find_map(|name| Encoding::ALL.into_iter().find(|it| name == it.name()));
        let format = list(&document["hover"]["contentFormat"])
            .iter()
            .find(|&it| it == "markdown" || it == "plaintext");
        Self {
            encoding: encoding.unwrap_or_default(),
            prefers_markdown: format.is_some_and(|it| it == "markdown"),
            nests_symbols: symbols["hierarchicalDocumentSymbolSupport"] == true,
            shows_documents: capabilities["window"]["showDocument"]["support"] == true,
            applies_edits: capabilities["workspace"]["applyEdit"] == true,
            prepares_renames: document["rename"]["prepareSupport"] == true,
            takes_action_literals: actions["codeActionLiteralSupport"].is_object(),
            takes_preferred_actions: actions["isPreferredSupport"] == true,
            takes_related_information: diagnostics["relatedInformation"] == true,
            takes_unnecessary_tag: has(
                &diagnostics["tagSupport"],
                json!(DiagnosticTag::UNNECESSARY),
            ),
            takes_diagnostic_versions: diagnostics["versionSupport"] == true,
            takes_key_symbols: has(&symbols["symbolKind"], json!(SymbolKind::KEY)),
            takes_constant_completions: has(
                &document["completion"]["completionItemKind"],
                json!(CompletionItemKind::CONSTANT),
            ),
            legend: highlight::legend(&document["semanticTokens"]),
        }
    }
}

fn list(json: &Value) -> &[Value] {
    json.as_array().map_or(&[], Vec::as_slice)
}

pub(super) fn of_server(client: &Client) -> InitializeResult {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..Default::default()
    };
    let action_kinds = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QUICKFIX, CodeActionKind::SOURCE]),
        ..Default::default()
    };
    let highlighting = SemanticTokensOptions {
        legend: client.legend.clone(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let renaming = RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    };
    let mut commands = vec![show_ir::COMMAND.into()];
    if client.applies_edits && !client.takes_action_literals {
        commands.push(actions::APPLY_FIX.into());
    }
    let capabilities = ServerCapabilities {
        position_encoding: Some(client.encoding.name().into()),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(if client.prepares_renames {
            OneOf::Right(renaming)
        } else {
            OneOf::Left(true)
        }),
        document_symbol_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions::default()),
        code_action_provider: Some(if client.takes_action_literals {
            action_kinds.into()
        } else {
            true.into()
        }),
        semantic_tokens_provider: Some(highlighting.into()),
        execute_command_provider: Some(ExecuteCommandOptions { commands, ..Default::default() }),
        ..Default::default()
    };
    let version = Some(env!("CARGO_PKG_VERSION").into());
    InitializeResult {
        capabilities,
        server_info: Some(ServerInfo { name: "plsc".into(), version }),
    }
}
