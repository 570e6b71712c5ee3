//! The input and output statements of PL/0.

use plsc_ir::stored::dump::WriteStyle;
use plsc_ir::tokens::TokenKind::*;
use plsc_ir::tree::{ExprId, ExprKind, StmtKind};
use plsc_ir::{Code, Diagnostic, Type};
use thin_vec::{ThinVec, thin_vec};

use super::NAMES;
use crate::syntax::parse::Parser;
use crate::syntax::parse::expression::ARITHMETIC;
use crate::syntax::parse::procedure::Extent;

/// `"?" variable | ( "read" | "readln" ) ( variable | "(" variable { "," variable } ")" )`
pub(super) fn read(parser: &mut Parser<'_>) -> StmtKind {
    let takes_list = !parser.is_at(Question) && parser.second_is(LeftParen);
    if parser.is_at(Readln) || takes_list {
        let what = if takes_list { "a list of variables to read" } else { "`readln`" };
        parser.extension(parser.span(), what);
    }
    parser.bump();
    let targets = match takes_list {
        true => parser.bracketed(RightParen, |parser| parser.commas(RightParen, Parser::target)),
        false => thin_vec![parser.target()],
    };
    StmtKind::Read { targets, line: false }
}

/// `"!" item | ( "write" | "print" | "writeln" ) ( item | "(" item { "," item } ")" ) | "writeln"`
pub(super) fn write(parser: &mut Parser<'_>) -> StmtKind {
    let (keyword, start) = (parser.kind(), parser.span());
    if keyword == Writeln || keyword == Name {
        parser.extension(start, if keyword == Name { "`print`" } else { "`writeln`" });
    }
    let items = items(parser);
    let ends_line = keyword == Writeln || keyword == Bang;
    let writes = &mut parser.draft.writes;
    writes.has_writeln |= keyword == Writeln;
    if !ends_line && writes.first_write.is_none() {
        writes.first_write = items.first().map(|item| parser.draft.exprs[item.index()].origin);
    }
    match parser.options.write {
        Some(WriteStyle::Pascal) if !ends_line => StmtKind::Write { items, line: false },
        Some(WriteStyle::Pascal) if items.len() > 1 => {
            let bare = parser.stmt(start, StmtKind::Write { items, line: false });
            let end = parser.stmt(start, StmtKind::Write { items: ThinVec::new(), line: true });
            StmtKind::Sequence(thin_vec![bare, end])
        }
        _ => StmtKind::Write { items, line: true },
    }
}

/// The keyword, and what it writes.
fn items(parser: &mut Parser<'_>) -> ThinVec<ExprId> {
    let keyword = parser.kind();
    parser.bump();
    let starts_item =
        (NAMES - Else - Until) | IntegerLiteral | StringLiteral | LeftParen | Plus | Minus;
    let start = parser.span();
    let mut items = match parser.kind() {
        _ if keyword == Writeln && !parser.is_at(starts_item) => ThinVec::new(),
        LeftParen if keyword != Bang => {
            parser.bracketed(RightParen, |parser| parser.commas(RightParen, item))
        }
        _ => thin_vec![item(parser)],
    };
    let is_string = |id: ExprId| matches!(parser.draft.exprs[id.index()].kind, ExprKind::Literal(it) if it.ty() == Type::String);
    match items[..] {
        // The bracket of `write (a + b) * c` was no list after all.
        [factor] if parser.is_at(ARITHMETIC) && !is_string(factor) => {
            items[0] = parser.simple_from(start, factor)
        }
        [_, _, ..] => parser.extension(parser.since(start), "a list of items to write"),
        _ => {}
    }
    items
}

/// `expr | string`
fn item(parser: &mut Parser<'_>) -> ExprId {
    if !parser.is_at(StringLiteral) {
        return parser.simple();
    }
    parser.extension(parser.span(), "a string");
    parser.draft.writes.has_string = true;
    parser.literal()
}

/// A program with strings, `write` and `writeln` was likely meant for Pascal's way of writing.
pub(in crate::syntax::parse) fn warn_of_line_ends<'a>(
    procedures: impl Iterator<Item = &'a (plsc_ir::Procedure, Extent)>,
) -> Option<Diagnostic> {
    let (mut places, mut has_writeln, mut has_string) = (Vec::new(), false, false);
    for (procedure, Extent { writes, .. }) in procedures {
        places.extend(writes.first_write.map(|origin| procedure.positions.span(origin)));
        has_writeln |= writes.has_writeln;
        has_string |= writes.has_string;
    }
    let at = places.into_iter().min().filter(|_| has_writeln && has_string)?;
    let message =
        "`write` ends its line here, as `writeln` does; `--write=pascal` keeps it on the line";
    Some(
        Diagnostic::new(Code::WriteEndsLine, at, message)
            .help("if that is meant, say `--write=lines`"),
    )
}
