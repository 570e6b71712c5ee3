//! The tokens of Oberon-0.

use plsc_ir::tokens::Flaw;
use plsc_ir::tokens::TokenKind::{self, *};

use super::scanner::{Scanned, Scanner};

#[rustfmt::skip]
pub(super) const KEYWORDS: &[TokenKind] = &[
    End, If, Then, Else, Elsif, While, Do, Begin, Procedure, Var, Div, Mod, Or, Of, Array, Record,
    Const, Type, Repeat, Until, For, To, By, Case, Module,
];

#[rustfmt::skip]
const SYMBOLS: &[TokenKind] = &[
    Becomes, LessOrEqual, GreaterOrEqual, DotDot, Semicolon, LeftParen, RightParen, Plus, Minus, Star,
    Equal, Less, Greater, LeftBracket, RightBracket, Comma, Colon, Dot, Ampersand, Tilde, Bar,
];

pub(super) fn token(scanner: &mut Scanner<'_>) -> Scanned {
    match scanner.peek(0) {
        Some(b'A'..=b'Z') => {
            let kind = scanner.word(b"_", KEYWORDS);
            let is_capitals = !scanner.taken().bytes().any(|byte| byte.is_ascii_lowercase());
            (if is_capitals { kind } else { Name }, None)
        }
        Some(b'a'..=b'z') => (scanner.word(b"_", &[]), None),
        Some(b'0'..=b'9') => {
            scanner.digits();
            (IntegerLiteral, scanner.taken().parse::<i64>().is_err().then_some(Flaw::TooLarge))
        }
        Some(b'"') => {
            let (_, flaw) = scanner.string(b'"');
            let is_char = matches!(scanner.taken().as_bytes(), [_, b' '..=b'~', _]);
            (CharLiteral, flaw.or((!is_char).then_some(Flaw::Malformed)))
        }
        _ if scanner.eat("#") => (NotEqual, None),
        _ if scanner.eat("(*") => comment(scanner),
        _ => scanner.symbol(SYMBOLS),
    }
}

/// The rest of a comment. Comments nest.
fn comment(scanner: &mut Scanner<'_>) -> Scanned {
    let mut depth = 1;
    while depth > 0 {
        if scanner.eat("(*") {
            depth += 1;
        } else if scanner.eat("*)") {
            depth -= 1;
        } else if scanner.peek(0).is_some() {
            scanner.at += 1;
        } else {
            return (Comment, Some(Flaw::Unterminated));
        }
    }
    (Comment, None)
}
