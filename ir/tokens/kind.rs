//! The kinds of token in all the languages.

use enumset::EnumSetType;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[rustfmt::skip]
#[derive(Debug, EnumSetType, Serialize, Deserialize, JsonSchema)]
pub enum TokenKind {
    Name, IntegerLiteral, RealLiteral, CharLiteral, StringLiteral, Comment, Stray, EndOfFile,

    Plus, Minus, Star, Slash, Percent,
    Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual,
    Becomes, PlusBecomes, MinusBecomes, StarBecomes, SlashBecomes,
    LeftParen, RightParen, LeftBracket, RightBracket,
    Comma, Semicolon, Colon, Dot, DotDot, Question, Bang, Ampersand, Bar, Tilde,

    And, Array, Begin, Call, Char, Const, Do, DoWhile, DownTo, Else, End, Eof, Eoln, Float, For,
    Function, GoTo, If, Int, Integer, Label, Not, Odd, Of, Or, Println, Procedure, Program, Read, Readln,
    Real, Repeat, Return, String, Then, To, Until, Var, While, Write, Writeln,
    By, Case, Div, Elsif, Mod, Module, Record, Type,
}

impl TokenKind {
    pub fn is_keyword(self) -> bool {
        self as u8 >= Self::And as u8
    }

    /// How a keyword or a symbol is written, and otherwise what to call the kind.
    #[inline(always)]
    #[rustfmt::skip]
    pub const fn spelling(self) -> &'static str {
        use TokenKind::*;
        match self {
            Name => "name", IntegerLiteral => "integer", RealLiteral => "real",
            CharLiteral => "char", StringLiteral => "string", Comment => "comment",
            Stray => "stray", EndOfFile => "the end of the file",

            Plus => "+", Minus => "-", Star => "*", Slash => "/", Percent => "%",
            Equal => "=", NotEqual => "<>", Less => "<", LessOrEqual => "<=", Greater => ">",
            GreaterOrEqual => ">=", Becomes => ":=", PlusBecomes => "+=", MinusBecomes => "-=",
            StarBecomes => "*=", SlashBecomes => "/=", LeftParen => "(", RightParen => ")",
            LeftBracket => "[", RightBracket => "]", Comma => ",", Semicolon => ";", Colon => ":",
            Dot => ".", DotDot => "..", Question => "?", Bang => "!",

            And => "and", Array => "array", Begin => "begin", Call => "call", Char => "char",
            Const => "const", Do => "do", DoWhile => "dowhile", DownTo => "downto", Else => "else",
            End => "end", Eof => "eof", Eoln => "eoln", Float => "float", For => "for",
            Function => "function", GoTo => "go_to", If => "if", Int => "int", Integer => "integer",
            Label => "label", Not => "not", Odd => "odd", Of => "of", Or => "or",
            Println => "println", Procedure => "procedure", Program => "program", Read => "read",
            Readln => "readln", Real => "real", Repeat => "repeat", Return => "return",
            String => "string", Then => "then", To => "to", Until => "until", Var => "var",
            While => "while", Write => "write", Writeln => "writeln",
            Ampersand => "&", Bar => "|", Tilde => "~", By => "by", Case => "case", Div => "div",
            Elsif => "elsif", Mod => "mod", Module => "module", Record => "record", Type => "type",
        }
    }

    /// The number that the PL22 course gives this kind.
    #[rustfmt::skip]
    pub(super) fn pl22_code(self) -> usize {
        use TokenKind::*;
        const GROUPS: [(usize, &[TokenKind]); 3] = [
            (0, &[
                GoTo, Integer, To, Do, If, Then, Else, For, Of, Println, Readln, Begin, End, Var,
                DoWhile, Program, Label, Repeat, Until, Procedure, DownTo, Function, Return, Float,
                String, Array,
            ]),
            (30, &[
                Slash, Star, Plus, Minus, LeftParen, RightParen, Semicolon, Becomes, Greater, Less,
                GreaterOrEqual, LessOrEqual, Equal, NotEqual, Comma, LeftBracket, RightBracket,
                Colon, Dot,
            ]),
            (50, &[Name, IntegerLiteral, RealLiteral, StringLiteral]),
        ];
        let code = |&(first, kinds): &(usize, &[TokenKind])| {
            kinds.iter().position(|&kind| kind == self).map(|index| first + index)
        };
        GROUPS.iter().find_map(code).unwrap_or(99)
    }
}
