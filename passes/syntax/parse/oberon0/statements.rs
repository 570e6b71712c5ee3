//! The statements of Oberon-0. Each structured one holds sequences, and has its own closing word.

use enumset::enum_set;
use plsc_ir::tokens::TokenKind::*;
use plsc_ir::tree::{Arm, ExprKind, Guarded, Step, StmtId, StmtKind};
use plsc_ir::{Code, Diagnostic, Span};
use thin_vec::{ThinVec, thin_vec};

use super::constants::{self, refuse};
use super::{GRAMMAR, heading_name};
use crate::syntax::parse::cursor::Nesting;
use crate::syntax::parse::{Kinds, Parser};

/// The tokens that can end a sequence.
const CLOSERS: Kinds = enum_set!(End | Else | Elsif | Until | Bar | Procedure | EndOfFile);

/// `[ "BEGIN" sequence ]`, up to the block's `END`.
pub(super) fn body(parser: &mut Parser<'_>) -> StmtId {
    let start = parser.span();
    if parser.eat(Begin) {
        parser.recovery.is_lost = false;
    } else if !parser.is_at(End) {
        parser.error(|parser| parser.missing(Begin));
        parser.lose_the_way();
    }
    let mut parts = statements(parser);
    while !is_at_block_end(parser) && !is_at_nameless_end(parser) {
        parser.derail(|it| match it.kind() {
            End => Diagnostic::new(
                Code::UnexpectedToken,
                it.span(),
                "this `END` has no statement to end",
            ),
            _ => it.unexpected("`;` or `END`"),
        });
        parser.skip();
        parts.extend(statements(parser));
    }
    parser.stmt(start, StmtKind::Sequence(parts))
}

/// Only a block's `END` has a name after it, so the parser can find its way again there.
fn is_at_block_end(parser: &Parser<'_>) -> bool {
    let is_named = || {
        let is_own = heading_name(parser) == Some(parser.tokens.text(parser.second()));
        let is_alone = parser.line_of(parser.at) == parser.line_of(parser.second());
        match parser.ahead().nth(1) {
            Some(Dot) => is_own || parser.ahead().nth(2) == Some(EndOfFile),
            Some(Semicolon | EndOfFile | Procedure | Begin) => is_own || is_alone,
            _ => is_own && is_alone,
        }
    };
    parser.is_at(EndOfFile)
        || parser.is_at(Procedure) && parser.starts_line() && parser.second_is(Name)
        || parser.is_at(End) && parser.second_is(Name) && is_named()
}

/// Whether this `END` is likely a block's, though its name is missing or wrong.
fn is_at_nameless_end(parser: &Parser<'_>) -> bool {
    let goes_on_with_block =
        parser.ahead().nth(1).is_some_and(|it| (Procedure | Begin | EndOfFile).contains(it));
    parser.is_at(End)
        && (parser.recovery.stumbles == 0 && parser.second_is(Name)
            || parser.second_is(Dot | EndOfFile)
            || goes_on_with_block)
}

/// `statement { ";" statement }`
fn statements(parser: &mut Parser<'_>) -> ThinVec<StmtId> {
    let mut parts = ThinVec::new();
    loop {
        let first = parser.at;
        parts.push(parser.statement());
        if parser.eat(Semicolon) {
            continue;
        } else if parser.is_at(CLOSERS) {
            return parts;
        }
        let starts_statement =
            parser.is_at_plain_statement() || parser.is_at(Name) && parser.starts_line();
        if parser.at > first && starts_statement {
            parser.error(|parser| parser.missing(Semicolon));
            continue;
        }
        parser.expected(if parser.at > first { "`;` or `END`" } else { "a statement" });
        parser.skip();
        while !parser.is_at(CLOSERS | Semicolon | GRAMMAR.statement_starts) {
            parser.skip();
        }
    }
}

/// The statements inside the one that `opening` began, up to one of the words that may come next in it.
fn sequence(parser: &mut Parser<'_>, opening: Span, next: Kinds) -> StmtId {
    let (start, close) = (parser.span(), if next.contains(End) { End } else { Until });
    let mut parts = parser.nested(Nesting::Statements, statements);
    while !parser.is_at(next) || is_at_block_end(parser) {
        let (what, is_past) = (format!("`{}`", parser.spelling(close)), is_at_block_end(parser));
        parser.derail(|it| {
            let error = it.unexpected(&what).related(opening, format!("this has no {what}"));
            match it.kind() {
                End if is_past => {
                    let message = format!("expected {what}, found the end of the block");
                    Diagnostic { message, at: it.tokens.list[it.second()].span, ..error }
                }
                _ => error,
            }
        });
        if is_past || parser.is_at(End) {
            break;
        }
        parser.skip();
        parts.extend(parser.nested(Nesting::Statements, statements));
    }
    parser.stmt(start, StmtKind::Sequence(parts))
}

/// `[ "ELSE" sequence ] "END"`
fn ending(parser: &mut Parser<'_>, opening: Span) -> Option<StmtId> {
    let otherwise = parser.eat(Else).then(|| sequence(parser, opening, End.into()));
    if !is_at_block_end(parser) {
        parser.eat(End);
    }
    otherwise
}

pub(super) fn statement(parser: &mut Parser<'_>) -> StmtKind {
    match parser.kind() {
        Name if parser.second_is(Becomes | LeftBracket | Dot | Equal) => parser.assignment(),
        Name if parser.second_is(Colon) && parser.ahead().nth(1) == Some(Equal) => {
            parser.assignment()
        }
        Name if parser.is_at_assignment_without_becomes() => parser.assignment(),
        Name => StmtKind::Call(parser.call()),
        If => if_statement(parser),
        While => {
            let opening = parser.bump();
            let condition = parser.head(Parser::expression, Some(Do));
            let body = sequence(parser, opening, End.into());
            ending(parser, opening);
            StmtKind::While { condition, body }
        }
        Repeat => {
            let opening = parser.bump();
            let body = sequence(parser, opening, Until.into());
            let condition = if parser.eat(Until) {
                parser.head(Parser::expression, None)
            } else {
                parser.expr(opening, ExprKind::Error)
            };
            StmtKind::Repeat { body, condition }
        }
        For => for_statement(parser),
        Case => case_statement(parser),
        _ => StmtKind::Sequence(ThinVec::new()),
    }
}

/// `"IF" expr "THEN" sequence { "ELSIF" expr "THEN" sequence } [ "ELSE" sequence ] "END"`
fn if_statement(parser: &mut Parser<'_>) -> StmtKind {
    let (opening, mut branches) = (parser.span(), ThinVec::new());
    while parser.eat(if branches.is_empty() { If } else { Elsif }) {
        let condition = parser.head(Parser::expression, Some(Then));
        branches.push(Guarded { condition, body: sequence(parser, opening, Elsif | Else | End) });
    }
    let otherwise = ending(parser, opening);
    match branches[..] {
        [Guarded { condition, body }] => StmtKind::If { condition, then: body, otherwise },
        _ => StmtKind::Elsif { branches, otherwise },
    }
}

/// `"FOR" ident ":=" expr "TO" expr [ "BY" expr ] "DO" sequence "END"`
fn for_statement(parser: &mut Parser<'_>) -> StmtKind {
    parser.extension(parser.span(), "`FOR`");
    let (opening, stumbles) = (parser.bump(), parser.recovery.stumbles);
    let counter = parser.head(|parser| parser.name_expr("a variable"), Some(Becomes));
    let start = parser.head(Parser::expression, Some(To));
    let mut step = Some(1);
    let limit_and_step = |parser: &mut Parser<'_>| {
        let limit = parser.expression();
        if parser.eat(By) {
            step = fixed_step(parser);
        }
        limit
    };
    let limit = parser.head(limit_and_step, Some(Do));
    let is_faulty = parser.recovery.stumbles > stumbles;
    let body = sequence(parser, opening, End.into());
    ending(parser, opening);
    match step.filter(|_| !is_faulty) {
        Some(step) => StmtKind::For { counter, start, step: Step::Fixed(step), limit, body },
        None => StmtKind::Sequence(thin_vec![parser.stmt(opening, StmtKind::Error), body]),
    }
}

fn fixed_step(parser: &mut Parser<'_>) -> Option<i64> {
    let start = parser.span();
    match constants::integer(parser, "a step")? {
        0 => refuse(
            parser,
            Diagnostic::new(Code::NotConstant, parser.since(start), "a step cannot be 0"),
        ),
        step => Some(step),
    }
}

/// `"CASE" expr "OF" arm { "|" arm } [ "ELSE" sequence ] "END"`
fn case_statement(parser: &mut Parser<'_>) -> StmtKind {
    parser.extension(parser.span(), "`CASE`");
    let opening = parser.bump();
    let (value, mut arms) = (parser.head(Parser::expression, Some(Of)), ThinVec::new());
    while arms.is_empty() || parser.eat(Bar) {
        let labels: Vec<_> = parser.commas(Colon, label);
        parser.expect(Colon);
        let labels = labels.into_iter().flatten().collect();
        arms.push(Arm { labels, body: sequence(parser, opening, Bar | Else | End) });
    }
    StmtKind::Case { value, arms, otherwise: ending(parser, opening) }
}

/// `expr [ ".." expr ]`
fn label(parser: &mut Parser<'_>) -> Option<(i64, i64)> {
    let low = constants::integer(parser, "a label");
    let high = if parser.eat(DotDot) { constants::integer(parser, "a label") } else { low };
    low.zip(high)
}
