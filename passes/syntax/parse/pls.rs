//! The grammar of PLS.

use enumset::enum_set;
use plsc_ir::tokens::TokenKind::*;
use plsc_ir::tree::{ExprId, StmtKind};
use plsc_ir::{Code, Diagnostic, Shape, Type};
use thin_vec::{ThinVec, thin_vec};

use super::cursor::Nesting;
use super::{Grammar, Parser};

pub(super) static GRAMMAR: Grammar = Grammar {
    looks_up_names: false,
    program,
    procedure: |parser| parser.parameters(),
    block: |parser| parser.block(),
    sections,
    order: "a block has one `var` section, then its procedures, then `begin`",
    shape: Some(shape),
    body: |parser| parser.compound_body(),
    statement,
    expression,
    names: enum_set!(Name),
    statement_starts: enum_set!(Begin | If | While | Read | Readln | Write | Writeln),
};

/// `"program" ident [ "(" ident { "," ident } ")" ] ";"`
fn program(parser: &mut Parser<'_>) {
    parser.declaration(|parser| {
        parser.program_name();
        if parser.is_at(LeftParen) {
            parser.bracketed(RightParen, |parser| parser.commas::<(), ()>(RightParen, file));
        }
    });
}

fn file(parser: &mut Parser<'_>) {
    let Some((name, at)) = parser.name("`input` or `output`") else { return };
    if !["input", "output"].iter().any(|file| file.eq_ignore_ascii_case(&name)) {
        let message = format!("`{name}` is neither `input` nor `output`");
        parser.report(|_| Diagnostic::new(Code::HeaderParameter, at, message));
    }
}

/// `[ "var" decl ";" { decl ";" } ]`
fn sections(parser: &mut Parser<'_>) {
    if parser.eat(Var) {
        parser.variables();
    }
}

/// `"integer" | "real" | "char" | "array" "[" size { "," size } "]" "of" type`
fn shape(parser: &mut Parser<'_>) -> Shape {
    if !parser.eat(Array) {
        return Shape::scalar(parser.scalar(&[
            (Integer, Type::Integer),
            (Real, Type::Real),
            (Char, Type::Char),
        ]));
    }
    parser.expect(LeftBracket);
    Shape { first: 1, ..dimensions(parser) }
}

/// `array [2, 3] of T` is `array [2] of array [3] of T`, so each size is a level of nesting.
fn dimensions(parser: &mut Parser<'_>) -> Shape {
    parser.nested(Nesting::Types, |parser| {
        let (first, length) = (parser.at, size(parser));
        let mut inner = if parser.eat_comma(first, RightBracket) {
            dimensions(parser)
        } else {
            parser.expect(RightBracket);
            parser.expect(Of);
            shape(parser)
        };
        inner.lengths.insert(0, length);
        inner
    })
}

/// `[ "1" ".." ] intconst`
fn size(parser: &mut Parser<'_>) -> u32 {
    if parser.second_is(DotDot) || parser.is_at(Minus) {
        if !parser.is_at(IntegerLiteral) || parser.text().parse() != Ok(1) {
            parser.error(|parser| {
                Diagnostic::new(
                    Code::ArrayBounds,
                    parser.span(),
                    "the lower bound of an array must be 1",
                )
            });
            parser.eat(Minus);
        }
        parser.bump();
        parser.eat(DotDot);
    }
    parser.length()
}

fn statement(parser: &mut Parser<'_>) -> StmtKind {
    match parser.kind() {
        Name if parser.second_is(Becomes | LeftBracket | Equal | Colon) => parser.assignment(),
        Name if parser.is_at_assignment_without_becomes() => parser.assignment(),
        Name => StmtKind::Call(parser.call()),
        Begin => parser.compound(),
        If => parser.if_statement(expression),
        While => {
            parser.bump();
            StmtKind::While {
                condition: parser.head(expression, Some(Do)),
                body: parser.governed(),
            }
        }
        kind @ (Read | Readln) => StmtKind::Read {
            targets: io_argument(parser, |it| it.variable()),
            line: kind == Readln,
        },
        kind @ (Write | Writeln) => {
            StmtKind::Write { items: io_argument(parser, item), line: kind == Writeln }
        }
        _ => StmtKind::Sequence(ThinVec::new()),
    }
}

/// A built-in procedure and its one argument, which the two that end a line can do without.
fn io_argument(
    parser: &mut Parser<'_>,
    argument: fn(&mut Parser<'_>) -> ExprId,
) -> ThinVec<ExprId> {
    let (name, is_optional) = (parser.kind().spelling(), parser.is_at(Readln | Writeln));
    let wrong_count = |parser: &Parser<'_>, help: &str| {
        let message = format!(
            "`{name}` takes {} argument",
            if is_optional { "at most one" } else { "exactly one" }
        );
        Diagnostic::new(Code::IoArguments, parser.span(), message).help(help)
    };
    parser.bump();
    if !parser.eat(LeftParen) {
        if !is_optional {
            parser.error(|parser| {
                wrong_count(parser, &format!("give it one in brackets: `{name}(x)`"))
            });
        }
        return ThinVec::new();
    }
    if parser.is_at(RightParen) {
        let help =
            if is_optional { "with no argument, leave out the brackets" } else { "give it one" };
        parser.error(|parser| wrong_count(parser, help));
    }
    let only = argument(parser);
    if parser.is_at(Comma) {
        parser.error(|parser| wrong_count(parser, "use a statement for each"));
    } else if parser.is_at(Colon) {
        parser.error(|parser| {
            Diagnostic::new(Code::NotInPls, parser.span(), "a field width is Pascal that PLS lacks")
        });
    }
    parser.expect(RightParen);
    thin_vec![only]
}

/// `expr | string`
fn item(parser: &mut Parser<'_>) -> ExprId {
    let is_operand =
        parser.second_is(super::expression::ARITHMETIC | Equal | NotEqual | Less | Greater);
    if parser.is_at(StringLiteral) && !is_operand { parser.literal() } else { expression(parser) }
}

/// `simple [ relation simple ]`
fn expression(parser: &mut Parser<'_>) -> ExprId {
    parser.comparison(true)
}
