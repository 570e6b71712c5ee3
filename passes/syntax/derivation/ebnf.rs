//! Reads a grammar in Wirth's EBNF, with a blank around every symbol. `!x` means that no `x` comes next.

use std::iter::Peekable;
use std::str::SplitWhitespace;

use plsc_ir::tokens::TokenKind;
use rustc_hash::FxHashMap;

pub(super) struct Productions {
    /// The first nonterminal.
    pub start: &'static str,
    pub rules: FxHashMap<&'static str, Pattern>,
}

pub(super) enum Pattern {
    /// A keyword or a symbol.
    Word(&'static str),
    /// Any name, or any literal of one kind.
    Class(TokenKind),
    Nonterminal(&'static str),
    Sequence(Vec<Self>),
    Choice(Vec<Self>),
    Optional(Box<Self>),
    Repeated(Box<Self>),
    Not(Box<Self>),
}

impl Pattern {
    pub fn starts_with_not(&self) -> bool {
        matches!(self, Self::Sequence(parts) if matches!(parts[..], [Self::Not(_), ..]))
    }
}

type EbnfSymbols = Peekable<SplitWhitespace<'static>>;

impl Productions {
    pub fn read(text: &'static str) -> Self {
        let (mut symbols, mut rules) = (text.split_whitespace().peekable(), FxHashMap::default());
        let start = *symbols.peek().expect("a grammar has rules");
        while let (Some(name), Some("=")) = (symbols.next(), symbols.next()) {
            rules.insert(name, choice(&mut symbols));
        }
        Self { start, rules }
    }
}

/// `sequence { "|" sequence }`
fn choice(symbols: &mut EbnfSymbols) -> Pattern {
    let mut alternatives = vec![sequence(symbols)];
    while symbols.next_if_eq(&"|").is_some() {
        alternatives.push(sequence(symbols));
    }
    if alternatives.len() == 1 { alternatives.remove(0) } else { Pattern::Choice(alternatives) }
}

/// `{ item }`, up to a closing bracket or the next rule.
fn sequence(symbols: &mut EbnfSymbols) -> Pattern {
    let mut parts = Vec::new();
    while symbols.clone().nth(1) != Some("=")
        && let Some(symbol) = symbols.next_if(|symbol| !["|", ")", "]", "}"].contains(symbol))
    {
        parts.push(item(symbol, symbols));
    }
    Pattern::Sequence(parts)
}

fn item(symbol: &'static str, symbols: &mut EbnfSymbols) -> Pattern {
    if let Some(rest) = symbol.strip_prefix('!') {
        return Pattern::Not(Box::new(item(rest, symbols)));
    }
    let mut bracketed = || {
        let inside = choice(symbols);
        symbols.next();
        inside
    };
    match symbol {
        "(" => bracketed(),
        "[" => Pattern::Optional(Box::new(bracketed())),
        "{" => Pattern::Repeated(Box::new(bracketed())),
        "name" => Pattern::Class(TokenKind::Name),
        "integer" | "number" => Pattern::Class(TokenKind::IntegerLiteral),
        "real" | "float" => Pattern::Class(TokenKind::RealLiteral),
        "char" => Pattern::Class(TokenKind::CharLiteral),
        "string" => Pattern::Class(TokenKind::StringLiteral),
        _ if symbol.starts_with('"') => Pattern::Word(symbol.trim_matches('"')),
        _ => Pattern::Nonterminal(symbol),
    }
}
