//! Verifies the tokens of a dump: each must be what the lexer would make of its text.

use std::sync::Arc;

use plsc_ir::stored::dump::DumpedToken;
use plsc_ir::tokens::{Token, TokenKind, Tokens};
use plsc_ir::{Quoted, Source, Span};

use super::Lexer;

pub fn from_dump(source: Arc<Source>, dumped: Vec<DumpedToken>) -> Result<Tokens, String> {
    let mut tokens = Tokens { source, list: Vec::new(), respelled: Default::default() };
    let count = dumped.len();
    for (index, DumpedToken { kind, text, span }) in dumped.into_iter().enumerate() {
        // Only `#` depends on what precedes it.
        let last = if kind == TokenKind::NotEqual { TokenKind::Name } else { TokenKind::Semicolon };
        let before = [Token { kind: last, flaw: None, span }];
        let scanned = Lexer::new(&text, tokens.source.language, 0, &before).next();
        // What was a stray to an earlier release may be a symbol now.
        let is_stray = kind == TokenKind::Stray && text.len() == 1;
        let is_whole = |token: &Token| {
            (token.kind == kind || is_stray) && token.span == Span::new(0, text.len())
        };
        let Some(token) = scanned.filter(is_whole) else {
            return Err(format!(
                "token {index}, {}, is not one of the kind {kind:?}",
                Quoted(&text)
            ));
        };
        if (kind == TokenKind::EndOfFile) != (index + 1 == count) {
            return Err(format!("token {index} is wrong: `EndOfFile` comes last, and only there"));
        }
        tokens.list.push(Token { span, ..token });
        if tokens.text(index) != text {
            tokens.respelled.insert(index, text);
        }
    }
    if count == 0 { Err("there are no tokens".into()) } else { Ok(tokens) }
}
