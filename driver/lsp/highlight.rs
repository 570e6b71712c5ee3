//! Semantic highlighting. Editors have no grammar for these languages, so it covers keywords too.

use lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens,
    SemanticTokensLegend, SemanticTokensParams, SemanticTokensRangeParams,
    SemanticTokensRangeResult, SemanticTokensResult,
};
use plsc_ir::Span;
use plsc_ir::tokens::{Token, TokenKind};

use super::document::Snapshot;
use super::symbols::Kind;
use super::{Answer, cursor};

/// In the order of the legend.
#[derive(Clone, Copy)]
enum Class {
    Keyword,
    Type,
    Number,
    String,
    Comment,
    Variable,
    Parameter,
    Function,
    Label,
}

const DECLARATION: u32 = 1;
const READ_ONLY: u32 = 2;

pub(super) fn legend() -> SemanticTokensLegend {
    let classes = [
        "keyword",
        "type",
        "number",
        "string",
        "comment",
        "variable",
        "parameter",
        "function",
        "label",
    ];
    SemanticTokensLegend {
        token_types: classes.map(SemanticTokenType::new).into(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION, SemanticTokenModifier::READONLY],
    }
}

pub(super) fn whole(
    file: &Snapshot<'_>,
    _: SemanticTokensParams,
) -> Answer<Option<SemanticTokensResult>> {
    Ok(Some(encode(file, Span::new(0, file.text.as_str().len())).into()))
}

pub(super) fn part(
    file: &Snapshot<'_>,
    params: SemanticTokensRangeParams,
) -> Answer<Option<SemanticTokensRangeResult>> {
    Ok(Some(encode(file, file.text.span(params.range)).into()))
}

fn encode(file: &Snapshot<'_>, within: Span) -> SemanticTokens {
    let all = &cursor::tokens(&file.compilation.compiler).list;
    let from = all.partition_point(|token| token.span.end <= within.start);
    let (mut data, mut last) = (Vec::new(), Position::default());
    for &token in all[from..].iter().take_while(|token| token.span.start < within.end) {
        let Some((class, token_modifiers_bitset)) = classify(file, token) else { continue };
        for lsp_types::Range { start, end } in lines_of(file, token.span) {
            data.push(SemanticToken {
                delta_line: start.line - last.line,
                delta_start: start.character
                    - if start.line == last.line { last.character } else { 0 },
                length: end.character - start.character,
                token_type: class as u32,
                token_modifiers_bitset,
            });
            last = start;
        }
    }
    SemanticTokens { result_id: None, data }
}

/// Cuts a span at the ends of lines, since not every editor takes a token of several.
fn lines_of(file: &Snapshot<'_>, span: Span) -> impl Iterator<Item = lsp_types::Range> {
    let lsp_types::Range { start, end } = file.text.range(span);
    let lines = (start.line..=end.line).map(|index| file.text.line(index));
    let parts =
        lines.map(move |it| Span { start: it.start.max(span.start), end: it.end.min(span.end) });
    parts.filter(|part| part.start < part.end).map(|part| file.text.range(part))
}

fn classify(file: &Snapshot<'_>, Token { kind, span, .. }: Token) -> Option<(Class, u32)> {
    use TokenKind::*;
    let symbols = file.symbols();
    if let Some(name) = symbols.at(span.end as usize).filter(|name| name.span == span) {
        let symbol = &symbols.all[name.symbol];
        let modifiers = if symbol.span == span { DECLARATION } else { 0 };
        return Some(match symbol.kind {
            Kind::Variable(_) => (Class::Variable, modifiers),
            Kind::Implicit => (Class::Variable, 0),
            Kind::Constant(_) => (Class::Variable, modifiers | READ_ONLY),
            Kind::Parameter { .. } => (Class::Parameter, modifiers),
            Kind::Label => (Class::Label, modifiers),
            Kind::Procedure(_) => (Class::Function, modifiers),
        });
    }
    let class = match kind {
        Integer | Real | Char | Float | String => Class::Type,
        IntegerLiteral | RealLiteral => Class::Number,
        CharLiteral | StringLiteral => Class::String,
        Comment => Class::Comment,
        _ if kind.is_keyword() => Class::Keyword,
        _ => return None,
    };
    Some((class, 0))
}
