//! The tokens of PL22.

use plsc_ir::tokens::TokenKind::{self, *};
use plsc_ir::tokens::{Flaw, Tokens};

use super::scanner::{Scanned, Scanner};

#[rustfmt::skip]
pub(super) const KEYWORDS: &[TokenKind] = &[
    GoTo, Integer, To, Do, If, Then, Else, For, Of, Println, Readln, Begin, End, Var, DoWhile,
    Program, Label, Repeat, Until, Procedure, DownTo, Function, Return, Float, String, Array,
];

#[rustfmt::skip]
const SYMBOLS: &[TokenKind] = &[
    Becomes, LessOrEqual, GreaterOrEqual, NotEqual, Semicolon, LeftParen, RightParen, Plus, Minus,
    Star, Slash, Equal, Less, Greater, LeftBracket, RightBracket, Comma, Colon, Dot,
];

pub(super) fn token(scanner: &mut Scanner<'_>) -> Scanned {
    match scanner.peek(0) {
        Some(b'a'..=b'z' | b'A'..=b'Z') => match scanner.word(b"_|", KEYWORDS) {
            // The course's own table spells it so.
            Name if scanner.taken().eq_ignore_ascii_case("downtto") => (DownTo, None),
            kind => (kind, longer_than(scanner, Tokens::NAME_LENGTH)),
        },
        Some(b'0'..=b'9') => {
            scanner.digits();
            let has_point = scanner.eat(".");
            if has_point {
                scanner.digits();
                scanner.exponent();
            }
            let kind = if has_point { RealLiteral } else { IntegerLiteral };
            (kind, longer_than(scanner, Tokens::NUMBER_LENGTH))
        }
        Some(b'"') => scanner.string(b'"'),
        _ => {
            let comment = scanner.block_comment(&[("{", "}"), ("(*", "*)")]);
            comment.unwrap_or_else(|| scanner.symbol(SYMBOLS))
        }
    }
}

fn longer_than(scanner: &Scanner<'_>, length: usize) -> Option<Flaw> {
    (scanner.taken().len() > length).then_some(Flaw::TooLong)
}
