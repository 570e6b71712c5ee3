//! Tokens: the words and symbols of a source file.

mod kind;
mod print;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use kind::TokenKind;

use crate::common::source::{Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub flaw: Option<Flaw>,
    pub span: Span,
}

/// What is wrong with a token. The lexer still gives it the kind that was probably meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    Stray,
    /// Typographic or full-width punctuation.
    Lookalike,
    Unterminated,
    /// A comment, in a language that has none.
    Forbidden,
    Malformed,
    TooLong,
    TooLarge,
    Backslash,
}

/// A whole file's tokens, comments included. The last is [`TokenKind::EndOfFile`].
#[derive(Clone, Debug)]
pub struct Tokens {
    pub source: Arc<Source>,
    pub list: Vec<Token>,
    /// The text of the tokens that an edited dump spells differently from the source.
    pub respelled: FxHashMap<usize, String>,
}

impl Tokens {
    /// The most characters that PL22 keeps of a name.
    pub const NAME_LENGTH: usize = 20;
    /// The most characters that PL22 keeps of a number.
    pub const NUMBER_LENGTH: usize = 15;

    /// A token as it is written.
    pub fn text(&self, index: usize) -> &str {
        match self.respelled.get(&index) {
            Some(text) => text,
            None => &self.source.text[self.list[index].span.range()],
        }
    }

    /// What counts of a token: a string without its quotes, and what is left of one that is cut.
    pub fn lexeme(&self, index: usize) -> &str {
        let (token, text) = (self.list[index], self.text(index));
        match (token.kind, token.flaw) {
            (TokenKind::Name, Some(Flaw::TooLong)) => &text[..Self::NAME_LENGTH],
            (TokenKind::IntegerLiteral | TokenKind::RealLiteral, Some(Flaw::TooLong)) => {
                text.get(..Self::NUMBER_LENGTH).unwrap_or(text)
            }
            (TokenKind::StringLiteral | TokenKind::CharLiteral, flaw) => {
                let mut inside = text.chars();
                inside.next();
                if flaw != Some(Flaw::Unterminated) {
                    inside.next_back();
                }
                inside.as_str()
            }
            _ => text,
        }
    }
}
