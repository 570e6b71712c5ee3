//! The tokens of PLS.

use plsc_ir::tokens::Flaw;
use plsc_ir::tokens::TokenKind::{self, *};

use super::scanner::{Scanned, Scanner, ends_line};

#[rustfmt::skip]
pub(super) const KEYWORDS: &[TokenKind] = &[
    Program, Procedure, Var, Integer, Real, Char, Array, Of, Begin, End, If, Then, Else, While, Do,
    Read, Readln, Write, Writeln, And, Or, Eoln, Eof, Not,
];

#[rustfmt::skip]
const SYMBOLS: &[TokenKind] = &[
    Becomes, LessOrEqual, GreaterOrEqual, NotEqual, DotDot, Semicolon, LeftParen, RightParen, Plus,
    Minus, Star, Slash, Equal, Less, Greater, LeftBracket, RightBracket, Comma, Colon, Dot,
];

/// Rule 12.
const NUMBER_LENGTH: usize = 10;

pub(super) fn token(scanner: &mut Scanner<'_>) -> Scanned {
    match (scanner.peek(0), scanner.peek(1)) {
        (Some(b'a'..=b'z' | b'A'..=b'Z'), _) => (scanner.word(b"", KEYWORDS), None),
        (Some(b'0'..=b'9'), _) => number(scanner),
        (Some(b'.'), Some(b'0'..=b'9')) if !scanner.follows_letter() => number(scanner),
        (Some(b'"'), _) => scanner.string(b'"'),
        (Some(b'\''), _) => character(scanner),
        // Comments are taken whole so that each is one error.
        (Some(b'{'), _) | (Some(b'(' | b'/'), Some(b'*')) | (Some(b'/'), Some(b'/')) => {
            let block = scanner.block_comment(&[("{", "}"), ("(*", "*)"), ("/*", "*/")]);
            (block.unwrap_or_else(|| scanner.line_comment()).0, Some(Flaw::Forbidden))
        }
        _ => scanner.symbol(SYMBOLS),
    }
}

fn number(scanner: &mut Scanner<'_>) -> Scanned {
    scanner.digits();
    let has_point = !scanner.rest().starts_with("..") && scanner.eat(".");
    scanner.digits();
    let lacks_digits = scanner.taken().starts_with('.') || scanner.taken().ends_with('.');
    if scanner.exponent() || lacks_digits {
        return (RealLiteral, Some(Flaw::Malformed));
    }
    let flaw = (scanner.taken().len() > NUMBER_LENGTH).then_some(Flaw::TooLong);
    (if has_point { RealLiteral } else { IntegerLiteral }, flaw)
}

fn character(scanner: &mut Scanner<'_>) -> Scanned {
    if scanner.eat("''''") {
        return (CharLiteral, None);
    }
    // Pascal's `'it''s'` is one mistake, not two.
    while scanner.eat("'") {
        scanner.skip(|byte| byte != b'\'' && !ends_line(byte));
        if !scanner.eat("'") {
            return (CharLiteral, Some(Flaw::Unterminated));
        }
    }
    (CharLiteral, (scanner.taken().len() != "'x'".len()).then_some(Flaw::Malformed))
}
