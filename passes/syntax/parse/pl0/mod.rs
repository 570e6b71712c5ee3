//! The grammar of PL/0: Wirth's, and the extensions that courses commonly add.

mod declarations;
mod foreign;
mod io;

use enumset::enum_set;
use plsc_ir::tokens::TokenKind::*;
use plsc_ir::tree::{ExprId, ExprKind, Step, StmtId, StmtKind};
use plsc_ir::{BinaryOp, VariableId};
use thin_vec::{ThinVec, thin_vec};

use super::expression::arithmetic;
use super::{Grammar, Kinds, Parser};
use crate::syntax::lex::SOFT_KEYWORDS;
pub(super) use io::warn_of_line_ends;

const UPDATES: Kinds = enum_set!(PlusBecomes | MinusBecomes | StarBecomes | SlashBecomes);
const INPUT_OUTPUT: Kinds = enum_set!(Question | Bang | Read | Readln | Write | Writeln);
const NAMES: Kinds = enumset::enum_set_union!(SOFT_KEYWORDS, Name);

pub(super) static GRAMMAR: Grammar = Grammar {
    program,
    procedure: declarations::heading,
    block: |parser| parser.block(),
    sections: declarations::sections,
    order: "a block has its `const` section, then `var`, then its procedures, then its statement",
    shape: None,
    body,
    statement,
    expression: |parser| parser.simple(),
    names: NAMES,
    statement_starts: enumset::enum_set_union!(INPUT_OUTPUT, Begin, If, While, Call, Repeat, For),
    looks_up_names: true,
};

/// `[ "program" ident [ ";" ] ]`
fn program(parser: &mut Parser<'_>) {
    if parser.is_at(Program) && !parser.is_at_assignment() {
        parser.extension(parser.span(), "a `program` heading");
        parser.program_name();
        parser.eat(Semicolon);
    }
}

/// A function goes on to return the value that was last assigned to its name.
fn body(parser: &mut Parser<'_>) -> StmtId {
    parser.check_block_body();
    let start = parser.span();
    let body = if parser.is_at(Begin) { parser.compound_body() } else { parser.statement() };
    let scope = &parser.draft.scope;
    if scope.result.is_none() {
        return body;
    }
    let result = scope.variables[VariableId::new(scope.parameters.len())].name.clone();
    let value = parser.expr(parser.last_span(), ExprKind::Name(result));
    let leave = parser.stmt(parser.last_span(), StmtKind::Return(Some(value)));
    parser.stmt(start, StmtKind::Sequence(thin_vec![body, leave]))
}

fn statement(parser: &mut Parser<'_>) -> StmtKind {
    match parser.kind() {
        _ if parser.is_at_assignment() => assignment(parser),
        Name => named_statement(parser),
        Call => call(parser),
        Begin => parser.compound(),
        If => parser.if_statement(condition),
        While => {
            parser.bump();
            StmtKind::While { condition: parser.head(condition, Some(Do)), body: parser.governed() }
        }
        Repeat => {
            parser.extension(parser.span(), "`repeat`");
            parser.repeat_statement(condition)
        }
        For => for_statement(parser),
        Question | Read | Readln => io::read(parser),
        Bang | Write | Writeln => io::write(parser),
        _ => StmtKind::Sequence(ThinVec::new()),
    }
}

/// `variable ( ":=" | "+=" | "-=" | "*=" | "/=" ) expr`
fn assignment(parser: &mut Parser<'_>) -> StmtKind {
    let (target, operator) = (parser.target(), parser.kind());
    if !UPDATES.contains(operator) {
        parser.expect(Becomes);
        return StmtKind::Assign { target, value: parser.simple() };
    }
    parser.extension(parser.span(), &format!("`{}`", operator.spelling()));
    parser.bump();
    StmtKind::Update { op: arithmetic(operator), target, value: parser.simple() }
}

/// A statement that starts with a name, and is no assignment.
fn named_statement(parser: &mut Parser<'_>) -> StmtKind {
    if parser.is_at_undeclared_word("print") {
        io::write(parser)
    } else if parser.is_at_undeclared_word("skip") {
        let at = parser.bump();
        parser.extension(at, "`skip`");
        StmtKind::Sequence(ThinVec::new())
    } else if parser.second_is(LeftParen) && !parser.is_at_foreign_statement() {
        parser.extension(parser.span(), "a call without `call`");
        StmtKind::Call(parser.call())
    } else if parser.second_is(Semicolon | End | LeftParen | Dot) {
        let (name, at) = (parser.text(), parser.bump());
        parser.error(|it| match it.unexpected("`:=`") {
            error if error.code == plsc_ir::Code::NotInPl0 => error,
            error => error.fix("to call a procedure, write `call`", at, &format!("call {name}")),
        });
        StmtKind::Error
    } else {
        assignment(parser)
    }
}

/// `"call" ident [ "(" [ expr { "," expr } ] ")" ]`, or `"call"` before an input or output statement.
fn call(parser: &mut Parser<'_>) -> StmtKind {
    parser.bump();
    let is_io = parser.is_at(Read | Readln | Write | Writeln) || parser.is_at_word("print");
    if is_io && parser.look_up().is_none() {
        parser.extension(parser.span(), &format!("`call {}`", parser.text()));
        return if parser.is_at(Read | Readln) { io::read(parser) } else { io::write(parser) };
    }
    if parser.second_is(LeftParen) {
        parser.extension(parser.span(), "a call with arguments");
    }
    StmtKind::Call(parser.call())
}

/// `"for" variable ":=" expr ( "step" expr "until" | "to" | "downto" ) expr "do" statement`
fn for_statement(parser: &mut Parser<'_>) -> StmtKind {
    parser.extension(parser.span(), "`for`");
    parser.for_statement(|parser| {
        if parser.eat_word("to") {
            return Step::Up;
        } else if parser.eat_word("downto") {
            return Step::Down;
        } else if !parser.eat_word("step") {
            let help = "write `for i := 1 to 9 do`, or `for i := 1 step 2 until 9 do`";
            parser.error(|it| it.unexpected("`step`").help(help));
        }
        Step::By(parser.head(Parser::simple, Some(Until)))
    })
}

/// `"odd" expr | expr relation expr | "(" condition ")"`
fn condition(parser: &mut Parser<'_>) -> ExprId {
    condition_or_sum(parser, false)
}

/// Only its end shows whether a bracket holds a condition or a factor, so there either `may_be_sum`.
fn condition_or_sum(parser: &mut Parser<'_>, may_be_sum: bool) -> ExprId {
    let start = parser.span();
    if parser.eat(Odd) {
        let operand = parser.simple();
        return parser.expr(start, ExprKind::Odd(operand));
    } else if !parser.is_at(LeftParen) {
        return parser.comparison(may_be_sum);
    }
    let inside = parser.bracketed(RightParen, |parser| condition_or_sum(parser, true));
    if let ExprKind::Odd(_) | ExprKind::Binary(BinaryOp::Compare(_), ..) =
        parser.draft.exprs[inside.index()].kind
    {
        parser.extension(start, "a condition in brackets");
        return inside;
    }
    let left = parser.simple_from(start, inside);
    parser.comparison_from(start, left, may_be_sum, false)
}
