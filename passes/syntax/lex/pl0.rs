//! The tokens of PL/0.

use enumset::{EnumSet, enum_set};
use plsc_ir::tokens::Flaw;
use plsc_ir::tokens::TokenKind::{self, *};

use super::scanner::{Scanned, Scanner};

#[rustfmt::skip]
pub(super) const KEYWORDS: &[TokenKind] = &[
    Const, Var, Procedure, Call, Begin, End, If, Then, While, Do, Odd,
    Program, Int, Else, Repeat, Until, For, Read, Readln, Write, Writeln,
];

/// The words of the extensions. They are not reserved: the parser takes them as names too.
pub const SOFT_KEYWORDS: EnumSet<TokenKind> =
    enum_set!(Program | Int | Else | Repeat | Until | For | Read | Readln | Write | Writeln);

#[rustfmt::skip]
const SYMBOLS: &[TokenKind] = &[
    Becomes, PlusBecomes, MinusBecomes, StarBecomes, SlashBecomes, LessOrEqual, GreaterOrEqual,
    NotEqual, Semicolon, LeftParen, RightParen, Plus, Minus, Star, Slash, Percent, Equal, Less,
    Greater, Comma, Dot, Question, Bang, LeftBracket, RightBracket, Colon,
];

pub(super) fn token(scanner: &mut Scanner<'_>, previous: [TokenKind; 2]) -> Scanned {
    match (scanner.peek(0), scanner.peek(1)) {
        (Some(b'a'..=b'z' | b'A'..=b'Z' | b'_'), _) => (scanner.word(b"_", KEYWORDS), None),
        (Some(b'0'..=b'9'), _) => {
            scanner.digits();
            (IntegerLiteral, scanner.taken().parse::<i64>().is_err().then_some(Flaw::TooLarge))
        }
        (Some(quote @ (b'"' | b'\'')), _) => {
            let (kind, flaw) = scanner.string(quote);
            (kind, flaw.or(scanner.taken().contains('\\').then_some(Flaw::Backslash)))
        }
        (Some(b'#'), _) if ends_operand(previous) && scanner.eat("#") => (NotEqual, None),
        (Some(b'#'), _) | (Some(b'/'), Some(b'/')) => scanner.line_comment(),
        _ => {
            let comment = scanner.block_comment(&[("{", "}"), ("(*", "*)"), ("/*", "*/")]);
            comment.unwrap_or_else(|| scanner.symbol(SYMBOLS))
        }
    }
}

fn ends_operand([last, before]: [TokenKind; 2]) -> bool {
    let expects_operand = If | While | Until | Plus | Minus | Star | Slash | Percent;
    matches!(last, Name | IntegerLiteral | RightParen | RightBracket)
        || SOFT_KEYWORDS.contains(last) && expects_operand.contains(before)
}
