//! The classes of semantic highlighting, which the protocol calls a legend.

use lsp_types::{SemanticTokenModifier, SemanticTokenType, SemanticTokensLegend};
use serde_json::Value;

#[rustfmt::skip]
const TYPES: [&str; 10] = [
    "keyword", "type", "number", "string", "comment", "variable", "parameter", "function", "label",
    "property",
];
const MODIFIERS: [&str; 2] = ["declaration", "readonly"];

/// Our types and modifiers, less those that the editor leaves out of its own lists.
pub(super) fn legend(announced: &Value) -> SemanticTokensLegend {
    let knows = |list: &str, name: &str| {
        announced[list].as_array().is_none_or(|known| known.iter().any(|it| it == name))
    };
    let types = TYPES.into_iter().filter(|name| knows("tokenTypes", name));
    let modifiers = MODIFIERS.into_iter().filter(|name| knows("tokenModifiers", name));
    SemanticTokensLegend {
        token_types: types.map(SemanticTokenType::new).collect(),
        token_modifiers: modifiers.map(SemanticTokenModifier::new).collect(),
    }
}
