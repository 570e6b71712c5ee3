//! Semantic highlighting. Editors have no grammar for these languages, so it covers keywords too.

use lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokens, SemanticTokensLegend,
    SemanticTokensParams, SemanticTokensRangeParams, SemanticTokensRangeResult,
    SemanticTokensResult,
};
use plsc_ir::Span;
use plsc_ir::tokens::{Token, TokenKind};

use super::document::Compiled;
use super::symbols::Kind;
use super::{Answer, cursor};

/// A token's type and modifiers, by their names in the legend.
struct Class {
    token_type: &'static str,
    is_declaration: bool,
    is_readonly: bool,
}

pub(super) fn whole(
    file: &Compiled<'_>,
    _: SemanticTokensParams,
) -> Answer<Option<SemanticTokensResult>> {
    Ok(Some(encode(file, Span::new(0, file.text.as_str().len())).into()))
}

pub(super) fn part(
    file: &Compiled<'_>,
    params: SemanticTokensRangeParams,
) -> Answer<Option<SemanticTokensRangeResult>> {
    Ok(Some(encode(file, file.text.span(params.range)).into()))
}

fn encode(file: &Compiled<'_>, within: Span) -> SemanticTokens {
    let all = &cursor::tokens(&file.compilation.compiler).list;
    let from = all.partition_point(|token| token.span.end <= within.start);
    let (mut data, mut last) = (Vec::new(), Position::default());
    for &token in all[from..].iter().take_while(|token| token.span.start < within.end) {
        let numbers = classify(file, token).and_then(|class| class.numbers(&file.client.legend));
        let Some((token_type, token_modifiers_bitset)) = numbers else { continue };
        for lsp_types::Range { start, end } in lines_of(file, token.span) {
            data.push(SemanticToken {
                delta_line: start.line - last.line,
                delta_start: start.character
                    - if start.line == last.line { last.character } else { 0 },
                length: end.character - start.character,
                token_type,
                token_modifiers_bitset,
            });
            last = start;
        }
    }
    SemanticTokens { result_id: None, data }
}

/// Cuts a span at the ends of lines, since not every editor takes a token of several.
fn lines_of(file: &Compiled<'_>, span: Span) -> impl Iterator<Item = lsp_types::Range> {
    let lsp_types::Range { start, end } = file.text.range(span);
    let lines = (start.line..=end.line).map(|index| file.text.line(index));
    let parts =
        lines.map(move |it| Span { start: it.start.max(span.start), end: it.end.min(span.end) });
    parts.filter(|part| part.start < part.end).map(|part| file.text.range(part))
}

fn classify(file: &Compiled<'_>, Token { kind, span, .. }: Token) -> Option<Class> {
    use TokenKind::*;
    let symbols = file.symbols();
    if let Some(name) = symbols.at(span.end as usize).filter(|name| name.span == span) {
        let symbol = &symbols.all[name.symbol];
        return Some(Class {
            token_type: match symbol.kind {
                Kind::Variable(_) | Kind::Implicit | Kind::Constant(_) => "variable",
                Kind::Parameter { .. } => "parameter",
                Kind::Label => "label",
                Kind::Type(_) => "type",
                Kind::Field { .. } => "property",
                Kind::Procedure(_) => "function",
            },
            is_declaration: symbol.span == span && !matches!(symbol.kind, Kind::Implicit),
            is_readonly: matches!(symbol.kind, Kind::Constant(_)),
        });
    }
    let token_type = match kind {
        Integer | Real | Char | Float | String => "type",
        IntegerLiteral | RealLiteral => "number",
        CharLiteral | StringLiteral => "string",
        Comment => "comment",
        _ if kind.is_keyword() => "keyword",
        _ => return None,
    };
    Some(Class { token_type, is_declaration: false, is_readonly: false })
}

impl Class {
    /// The index of the type and the bits of the modifiers, if the legend has the type.
    fn numbers(&self, legend: &SemanticTokensLegend) -> Option<(u32, u32)> {
        let index = legend.token_types.iter().position(|it| it.as_str() == self.token_type)?;
        let mut bits = 0;
        for (bit, modifier) in legend.token_modifiers.iter().enumerate() {
            let is_readonly = *modifier == SemanticTokenModifier::READONLY;
            let applies = if is_readonly { self.is_readonly } else { self.is_declaration };
            bits |= u32::from(applies) << bit;
        }
        Some((index as u32, bits))
    }
}
