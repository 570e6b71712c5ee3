//! The grammar of PL22: the course's, and our syntax for the words that it reserves but never uses.

use enumset::enum_set;
use plsc_ir::tokens::TokenKind::{self, *};
use plsc_ir::tree::{ExprId, Step, StmtKind, Target};
use plsc_ir::{Origin, Shape, Type};
use thin_vec::{ThinVec, thin_vec};

use super::{Grammar, Parser};

pub(super) static GRAMMAR: Grammar = Grammar {
    looks_up_names: false,
    program: |parser| parser.declaration(Parser::program_name),
    procedure,
    block: |parser| parser.block(),
    sections,
    order: "a block has its `LABEL` section, then `VAR`, then its routines, then `BEGIN`",
    shape: Some(shape),
    body: |parser| parser.compound_body(),
    statement,
    expression: |parser| parser.simple(),
    names: enum_set!(Name),
    statement_starts: enum_set!(
        Begin | If | DoWhile | Repeat | For | GoTo | Println | Readln | Return
    ),
};

const SCALARS: &[(TokenKind, Type)] =
    &[(Integer, Type::Integer), (Float, Type::Real), (String, Type::String)];

/// `[ params ] [ ":" scalar ]`
fn procedure(parser: &mut Parser<'_>) {
    let is_function = parser.draft.scope.result.is_some();
    let name = parser.draft.spans[Origin::NAME.0 as usize];
    parser.extension(name, if is_function { "a `FUNCTION`" } else { "a `PROCEDURE`" });
    parser.parameters();
    if is_function {
        parser.expect(Colon);
        parser.draft.scope.result = Some(parser.scalar(SCALARS));
    }
}

/// `[ "LABEL" ident { "," ident } ";" ] { "VAR" decl ";" { decl ";" } }`
fn sections(parser: &mut Parser<'_>) {
    if parser.eat(Label) {
        parser.declaration(|parser| parser.commas(Semicolon, label));
    }
    while parser.eat(Var) {
        parser.variables();
    }
}

fn label(parser: &mut Parser<'_>) {
    if let Some((name, span)) = parser.name("a name") {
        let origin = parser.draft.origin(span);
        parser.draft.scope.labels.alloc(plsc_ir::NamedLabel { name, origin });
    }
}

/// `scalar | "ARRAY" "[" intconst "]" "OF" scalar`
fn shape(parser: &mut Parser<'_>) -> Shape {
    if !parser.eat(Array) {
        return Shape::scalar(parser.scalar(SCALARS));
    }
    parser.expect(LeftBracket);
    let length = parser.length();
    parser.expect(RightBracket);
    parser.expect(Of);
    if parser.is_at(Float | String) {
        parser.extension(parser.span(), "an array of anything but `INTEGER`");
    }
    Shape::flat(parser.scalar(SCALARS), length)
}

/// `{ ident ":" } statement`
fn statement(parser: &mut Parser<'_>) -> StmtKind {
    let mut parts = ThinVec::new();
    // `x : = 1` is a broken assignment, not a label.
    while parser.is_at(Name) && parser.second_is(Colon) && parser.ahead().nth(1) != Some(Equal) {
        let (name, at) = (plsc_ir::Name::new(parser.text()), parser.bump());
        parts.push(parser.stmt(at, StmtKind::Label(Target::Name(name))));
        parser.bump();
    }
    if parts.is_empty() {
        return unlabelled(parser);
    }
    parts.push(parser.statement());
    StmtKind::Sequence(parts)
}

fn unlabelled(parser: &mut Parser<'_>) -> StmtKind {
    match parser.kind() {
        Name if parser.second_is(Becomes | LeftBracket | Equal | Colon) => parser.assignment(),
        Name if parser.is_at_assignment_without_becomes() => parser.assignment(),
        Name => StmtKind::Call(parser.call()),
        Begin => parser.compound(),
        If => parser.if_statement(condition),
        DoWhile if parser.eat(DoWhile) => {
            let condition = parser.head(condition, None);
            parser.eat(Do);
            StmtKind::While { condition, body: parser.governed() }
        }
        Repeat => parser.repeat_statement(condition),
        For => for_statement(parser),
        GoTo if parser.eat(GoTo) => parser
            .name("the name of a label")
            .map_or(StmtKind::Error, |(name, _)| StmtKind::Goto(Target::Name(name))),
        Println => StmtKind::Write { items: io_argument(parser, |it| it.simple()), line: true },
        Readln => StmtKind::Read { targets: io_argument(parser, |it| it.variable()), line: true },
        Return => {
            parser.extension(parser.span(), "`RETURN`");
            parser.bump();
            let starts_value =
                Name | IntegerLiteral | RealLiteral | StringLiteral | LeftParen | Plus | Minus;
            StmtKind::Return(parser.is_at(starts_value).then(|| parser.simple()))
        }
        _ => {
            parser.expected("a statement");
            StmtKind::Error
        }
    }
}

/// `"FOR" variable ":=" expr ( "TO" | "DOWNTO" ) expr "DO" statement`
fn for_statement(parser: &mut Parser<'_>) -> StmtKind {
    parser.for_statement(|parser| {
        if parser.is_at(DownTo) {
            parser.extension(parser.span(), "`DOWNTO`");
            parser.bump();
            return Step::Down;
        }
        parser.expect(To);
        Step::Up
    })
}

/// A built-in procedure and its one argument.
fn io_argument(
    parser: &mut Parser<'_>,
    argument: fn(&mut Parser<'_>) -> ExprId,
) -> ThinVec<ExprId> {
    parser.bump();
    parser.expect(LeftParen);
    let only = argument(parser);
    parser.expect(RightParen);
    thin_vec![only]
}

/// `expr relation expr`
fn condition(parser: &mut Parser<'_>) -> ExprId {
    parser.comparison(false)
}
