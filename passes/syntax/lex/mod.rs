//! Cuts the text into words and symbols.
//!
//! Textbook names: lexical analysis, scanning, lexer.
//!
//! ```text
//! n := n + 1    ⇒    name     n
//!                    symbol   :=
//!                    name     n
//!                    symbol   +
//!                    integer  1
//! ```
//!
//! The lexer never fails. A faulty token gets the kind that was probably meant, and a flaw.

mod flaws;
mod in_pieces;
mod loaded;
mod oberon0;
mod pl0;
mod pl22;
mod pls;
mod relex;
mod scanner;

use std::sync::Arc;

use plsc_ir::tokens::{Token, TokenKind, Tokens};
use plsc_ir::{Language, Source, Span};

pub use flaws::{diagnostics, is_swapped_becomes};
pub use loaded::from_dump;
pub use pl0::SOFT_KEYWORDS;
pub use relex::relex;
use scanner::Scanner;

pub fn run(source: Arc<Source>) -> Tokens {
    let mut list = in_pieces::first_tokens(&source);
    let offset = list.last().map_or(0, |token| token.span.end as usize);
    list.reserve((source.text.len() - offset) / 2);
    list.extend(Lexer::new(&source.text, source.language, offset, &list));
    Tokens { source, list, respelled: Default::default() }
}

/// The kinds of the tokens in a piece of text, other than comments.
pub(super) fn kinds(text: &str, language: Language) -> impl Iterator<Item = TokenKind> {
    Lexer::new(text, language, 0, &[]).map(|it| it.kind).filter(|&it| it != TokenKind::Comment)
}

/// A language's reserved words, and for PL/0 the words of its extensions.
pub fn keywords(language: Language) -> &'static [TokenKind] {
    match language {
        Language::Pls => pls::KEYWORDS,
        Language::Pl0 => pl0::KEYWORDS,
        Language::Pl22 => pl22::KEYWORDS,
        Language::Oberon0 => oberon0::KEYWORDS,
    }
}

struct Lexer<'a> {
    scanner: Scanner<'a>,
    language: Language,
    /// The last two tokens other than comments, the latest first.
    previous: [TokenKind; 2],
}

impl<'a> Lexer<'a> {
    /// Starts at `offset`, as if it had just given the tokens `before`.
    fn new(text: &'a str, language: Language, offset: usize, before: &[Token]) -> Self {
        let mut kinds =
            before.iter().rev().map(|it| it.kind).filter(|&it| it != TokenKind::Comment);
        let previous = std::array::from_fn(|_| kinds.next().unwrap_or(TokenKind::Semicolon));
        Self { scanner: Scanner::new(text, offset), language, previous }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        if self.previous[0] == TokenKind::EndOfFile {
            return None;
        }
        let scanner = &mut self.scanner;
        scanner.start_token();
        let (kind, flaw) = match self.language {
            _ if scanner.peek(0).is_none() => (TokenKind::EndOfFile, None),
            Language::Pls => pls::token(scanner),
            Language::Pl0 => pl0::token(scanner, self.previous),
            Language::Pl22 => pl22::token(scanner),
            Language::Oberon0 => oberon0::token(scanner),
        };
        if kind != TokenKind::Comment {
            self.previous = [kind, self.previous[0]];
        }
        Some(Token { kind, flaw, span: Span::new(scanner.start, scanner.at) })
    }
}
