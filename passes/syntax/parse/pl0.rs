//! The grammar of PL/0: Wirth's, and the extensions that courses commonly add.

use enumset::enum_set;
use plsc_ir::tokens::TokenKind::*;
use plsc_ir::tree::{ExprId, ExprKind, Step, StmtId, StmtKind};
use plsc_ir::{NamedConstant, Shape, Type};
use thin_vec::{ThinVec, thin_vec};

use super::expression::{ARITHMETIC, arithmetic};
use super::{Grammar, Kinds, Parser};
use crate::syntax::lex::SOFT_KEYWORDS;

const UPDATES: Kinds = enum_set!(PlusBecomes | MinusBecomes | StarBecomes | SlashBecomes);
const INPUT_OUTPUT: Kinds = enum_set!(Question | Bang | Read | Readln | Write | Writeln);
const NAMES: Kinds = enumset::enum_set_union!(SOFT_KEYWORDS, Name);

pub(super) static GRAMMAR: Grammar = Grammar {
    program,
    procedure,
    sections,
    order: "a block has its `const` section, then `var`, then its procedures, then its statement",
    shape: None,
    body,
    statement,
    expression: |parser| parser.simple(),
    names: NAMES,
    statement_starts: enumset::enum_set_union!(INPUT_OUTPUT, Begin, If, While, Call, Repeat, For),
};

/// `[ "program" ident [ ";" ] ]`
fn program(parser: &mut Parser<'_>) {
    if parser.is_at(Program) && !parser.is_at_assignment() {
        parser.extension(parser.span(), "a `program` heading");
        parser.program_name();
        parser.eat(Semicolon);
    }
}

/// `[ "(" [ ident { "," ident } ] ")" ]`
fn procedure(parser: &mut Parser<'_>) {
    if parser.is_at(LeftParen) {
        parser.extension(parser.span(), "a parameter list");
        parser.bracketed(RightParen, |parser| {
            if !parser.is_at(RightParen) {
                parser.commas::<(), ()>(RightParen, variable);
            }
        });
        parser.draft.scope.parameters = parser.draft.scope.variables.ids().collect();
    }
}

/// `{ "const" constdef { "," constdef } ";" } { ( "var" | "int" ) ident { "," ident } ";" }`
fn sections(parser: &mut Parser<'_>) {
    let mut seen = Kinds::new();
    while parser.is_at(Const | Var | Int) && !parser.is_at_assignment() {
        let kind = parser.kind();
        if kind == Int {
            parser.extension(parser.span(), "`int`");
        } else if seen.contains(kind) {
            parser.extension(parser.span(), &format!("a second `{}` section", kind.spelling()));
        }
        if kind == Const && !seen.is_disjoint(Var | Int) {
            parser.report(|it| it.unexpected("a statement").help(GRAMMAR.order));
        }
        seen |= kind;
        parser.bump();
        parser.declaration(|parser| {
            parser.commas(Semicolon, if kind == Const { constant } else { variable })
        });
    }
}

fn variable(parser: &mut Parser<'_>) {
    if let Some(name) = parser.name("a name") {
        parser.declare(name, Shape::scalar(Type::Integer));
    }
}

/// `ident ( "=" | ":=" ) number`
fn constant(parser: &mut Parser<'_>) {
    let Some((name, span)) = parser.name("a name") else { return };
    if parser.is_at(Becomes) {
        parser.extension(parser.span(), "`:=` in a constant");
        parser.bump();
    } else {
        parser.expect(Equal);
    }
    let value = parser.text().parse().unwrap_or(1);
    if !parser.eat(IntegerLiteral) {
        parser.expected("a number");
    }
    let (origin, owner) = (parser.draft.origin(span), parser.draft.scope.path.clone());
    parser.draft.scope.constants.alloc(NamedConstant { name, owner, value, origin });
}

fn body(parser: &mut Parser<'_>) -> StmtId {
    parser.check_block_body();
    if parser.is_at(Begin) { parser.compound_body() } else { parser.statement() }
}

fn statement(parser: &mut Parser<'_>) -> StmtKind {
    match parser.kind() {
        _ if parser.is_at_name() && parser.second_is(UPDATES) => update(parser),
        _ if parser.is_at_assignment() => parser.assignment(),
        Name if parser.second_is(Semicolon | End | LeftParen | Dot) => {
            let (name, at) = (parser.text(), parser.bump());
            parser.error(|it| match it.unexpected("`:=`") {
                error if error.fix.is_some() && it.is_at(LeftParen) => error,
                error => {
                    error.fix("to call a procedure, write `call`", at, &format!("call {name}"))
                }
            });
            StmtKind::Error
        }
        Name => parser.assignment(),
        Call => {
            parser.bump();
            if parser.second_is(LeftParen) {
                parser.extension(parser.span(), "a call with arguments");
            }
            StmtKind::Call(parser.call())
        }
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
        Question | Read | Readln => read(parser),
        Bang | Write | Writeln => write(parser),
        _ => StmtKind::Sequence(ThinVec::new()),
    }
}

/// `ident ( "+=" | "-=" | "*=" | "/=" ) expr`
fn update(parser: &mut Parser<'_>) -> StmtKind {
    let (target, operator) = (parser.variable(), parser.kind());
    parser.extension(parser.span(), &format!("`{}`", operator.spelling()));
    parser.bump();
    StmtKind::Update { op: arithmetic(operator), target, value: parser.simple() }
}

/// `"for" ident ":=" expr "step" expr "until" expr "do" statement`
fn for_statement(parser: &mut Parser<'_>) -> StmtKind {
    parser.extension(parser.span(), "`for`");
    parser.for_statement(|parser| {
        if !parser.text().eq_ignore_ascii_case("step") || !parser.eat(Name) {
            parser.error(|it| it.unexpected("`step`").help("write `for i := 1 step 1 until 9 do`"));
        }
        Step::By(parser.head(Parser::simple, Some(Until)))
    })
}

/// `"?" ident | ( "read" | "readln" ) ( ident | "(" ident { "," ident } ")" )`
fn read(parser: &mut Parser<'_>) -> StmtKind {
    let takes_list = !parser.is_at(Question) && parser.second_is(LeftParen);
    if parser.is_at(Readln) || takes_list {
        parser.extension(
            parser.span(),
            if takes_list { "a list of variables to read" } else { "`readln`" },
        );
    }
    parser.bump();
    let targets = match takes_list {
        true => parser.bracketed(RightParen, |parser| parser.commas(RightParen, Parser::variable)),
        false => thin_vec![parser.variable()],
    };
    StmtKind::Read { targets, line: false }
}

/// `"!" item | ( "write" | "writeln" ) ( item | "(" item { "," item } ")" ) | "writeln"`
fn write(parser: &mut Parser<'_>) -> StmtKind {
    let keyword = parser.kind();
    if keyword == Writeln {
        parser.extension(parser.span(), "`writeln`");
    }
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
    StmtKind::Write { items, line: true }
}

/// `expr | string`
fn item(parser: &mut Parser<'_>) -> ExprId {
    if !parser.is_at(StringLiteral) {
        return parser.simple();
    }
    parser.extension(parser.span(), "a string");
    parser.literal()
}

/// `"odd" expr | expr relation expr`
fn condition(parser: &mut Parser<'_>) -> ExprId {
    let start = parser.span();
    if !parser.eat(Odd) {
        return parser.comparison(false);
    }
    let operand = parser.simple();
    parser.expr(start, ExprKind::Odd(operand))
}
