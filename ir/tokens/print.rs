//! The two listings of tokens: ours, and the one that PL22 graders compare.

use std::fmt::Write;

use super::{Flaw, Token, TokenKind, Tokens};
use crate::common::listing::{Line, Listing};
use crate::common::value::Quoted;

impl Tokens {
    /// The tokens that the parser sees, with their indices.
    pub fn significant(&self) -> impl Iterator<Item = (usize, Token)> {
        self.list.iter().copied().enumerate().filter(|(_, token)| match token.kind {
            TokenKind::Comment => token.flaw.is_some(),
            kind => kind != TokenKind::EndOfFile,
        })
    }

    /// One line for each [significant](Self::significant) token.
    pub fn listing(&self) -> Listing {
        let mut listing = Listing::default();
        for (index, Token { kind, flaw, .. }) in self.significant() {
            let (class, text) = match kind {
                _ if kind.is_keyword() => ("keyword", kind.spelling().into()),
                TokenKind::Name | TokenKind::IntegerLiteral | TokenKind::RealLiteral => {
                    (kind.spelling(), self.lexeme(index).into())
                }
                TokenKind::CharLiteral => {
                    ("char", format!("'{}'", self.lexeme(index).escape_debug()))
                }
                TokenKind::StringLiteral | TokenKind::Comment | TokenKind::Stray => {
                    (kind.spelling(), Quoted(self.lexeme(index)).to_string())
                }
                _ => ("symbol", kind.spelling().into()),
            };
            let mark = flaw.map(|flaw| format!("  <error: {}>", flaw.name())).unwrap_or_default();
            listing.line(0, Line::default(), format_args!("{class:8} {text}{mark}"));
        }
        listing
    }

    /// `CODE<TAB>LEXEME` a line.
    pub fn pl22_listing(&self) -> String {
        let mut listing = String::new();
        for (index, token) in self.significant().filter(|it| it.1.kind != TokenKind::Comment) {
            let code = match token.flaw {
                None | Some(Flaw::TooLong) => token.kind.pl22_code(),
                Some(_) => 99,
            };
            // Writing to a string cannot fail.
            let _ = writeln!(listing, "{code}\t{}", self.lexeme(index));
        }
        listing
    }
}

impl Flaw {
    fn name(self) -> &'static str {
        match self {
            Self::Stray => "not in the language",
            Self::Lookalike => "not ASCII",
            Self::Unterminated => "unterminated",
            Self::Forbidden => "not allowed",
            Self::Malformed => "malformed",
            Self::TooLong => "too long",
            Self::TooLarge => "too large",
            Self::Backslash => "has a backslash",
        }
    }
}
