//! When a one-pass compiler would meet each entry of a symbol table, and how the text spells it.
//!
//! No IR holds that, so it comes from the tokens.

use plsc_ir::quads::{Datum, Quads, TableEntry};
use plsc_ir::tokens::{TokenKind, Tokens};
use plsc_ir::{IdMap, Origin, Positions, Real};

#[derive(Clone, Debug, PartialEq)]
pub struct Sighting {
    /// The index of the latest token that has been scanned by then.
    pub token: usize,
    /// `None` if the entry is not in the text.
    pub spelling: Option<String>,
}

pub fn sightings(
    quads: &Quads,
    tokens: &Tokens,
    positions: &Positions,
) -> IdMap<TableEntry, Sighting> {
    let next_token = |offset: u32, is_wanted: &dyn Fn(TokenKind) -> bool| {
        let first = tokens.list.partition_point(|token| token.span.start < offset);
        (first..tokens.list.len())
            .find(|&index| is_wanted(tokens.list[index].kind))
            .unwrap_or(tokens.list.len() - 1)
    };
    quads.symbols.table_of(|id| {
        let entry = &quads.symbols[id];
        let span = positions.span(entry.origin);
        if entry.is_temporary() {
            // Its quad is made when the parser looks at the token after its expression.
            return Sighting {
                token: next_token(span.end, &|kind| kind != TokenKind::Comment),
                spelling: None,
            };
        }
        let token = next_token(span.start, &is_operand);
        let spells_it = scanned(tokens, token).filter(|found| match entry.usage {
            TableEntry::CONSTANT => found.usage == entry.usage && found.value == entry.value,
            TableEntry::PROGRAM => true,
            _ => found.name.eq_ignore_ascii_case(&entry.name),
        });
        Sighting { token, spelling: spells_it.map(|found| found.name) }
    })
}

fn is_operand(kind: TokenKind) -> bool {
    use TokenKind::*;
    matches!(kind, Name | IntegerLiteral | RealLiteral | StringLiteral)
}

/// The entry that a scanner makes for a token, which knows nothing of declarations.
pub fn scanned(tokens: &Tokens, index: usize) -> Option<TableEntry> {
    let (token, text) = (tokens.list[index], tokens.lexeme(index));
    let (name, usage, value) = match token.kind {
        _ if token.flaw.is_some_and(|flaw| flaw != plsc_ir::tokens::Flaw::TooLong) => return None,
        TokenKind::Name => (text.into(), TableEntry::VARIABLE, Datum::Integer(0)),
        TokenKind::IntegerLiteral => {
            (text.into(), TableEntry::CONSTANT, Datum::Integer(text.parse().ok()?))
        }
        TokenKind::RealLiteral => {
            // Cutting a number can leave half an exponent.
            let value = text.trim_end_matches(['e', 'E', '+', '-']).parse().ok()?;
            (text.into(), TableEntry::CONSTANT, Datum::Float(Real::new(value)))
        }
        TokenKind::StringLiteral => {
            (format!("\"{text}\""), TableEntry::CONSTANT, Datum::String(text.into()))
        }
        _ => return None,
    };
    Some(TableEntry { name, usage, value, origin: Origin::NAME })
}

/// The table that the course's scanner assignment asks for: each name and constant once, as it is met.
pub fn scanner_table(tokens: &Tokens) -> Vec<TableEntry> {
    let mut seen = rustc_hash::FxHashSet::default();
    let key = |entry: &TableEntry| match entry.usage {
        TableEntry::CONSTANT => entry.name.clone(),
        _ => entry.name.to_ascii_lowercase(),
    };
    (0..tokens.list.len())
        .filter_map(|index| scanned(tokens, index))
        .filter(|entry| seen.insert(key(entry)))
        .collect()
}
