//! What the editor announces at the start.

use lsp_types::{CompletionItemKind, DiagnosticTag, SemanticTokensLegend, SymbolKind};
use serde_json::{Value, json};

use super::legend::legend;
use super::text::ColumnUnit;

/// What the editor has announced that it can do.
#[derive(Default)]
pub(super) struct Client {
    pub encoding: ColumnUnit,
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
            .find_map(|name| ColumnUnit::ALL.into_iter().find(|it| name == it.name()));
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
            legend: legend(&document["semanticTokens"]),
        }
    }
}

fn list(json: &Value) -> &[Value] {
    json.as_array().map_or(&[], Vec::as_slice)
}
