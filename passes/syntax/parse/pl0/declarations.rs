//! The declarations of PL/0.

use plsc_ir::tokens::TokenKind::{self, *};
use plsc_ir::{
    Code, Constant, Diagnostic, NamedConstant, Origin, Scope, Shape, Type, Variable, VariableId,
};
use thin_vec::ThinVec;

use super::GRAMMAR;
use crate::syntax::parse::cursor::MAX_NESTING;
use crate::syntax::parse::declared::Known;
use crate::syntax::parse::statement::ASSIGNMENTS;
use crate::syntax::parse::{Kinds, Parser};

/// `[ "(" [ parameters ] ")" ]`, and for a function `[ ":" "integer" ]`.
pub(super) fn heading(parser: &mut Parser<'_>) {
    let is_function = parser.draft.scope.result.is_some();
    let result = plsc_ir::Name::new(&format!("{}$result", parser.draft.scope.path.name()));
    if is_function {
        parser.extension(parser.last_span(), "a function");
        let name = plsc_ir::Name::new(parser.draft.scope.path.name());
        parser.learn(&name, Known::Result(result.clone()));
    }
    if parser.is_at(LeftParen) {
        parser.extension(parser.span(), "a parameter list");
        parser.bracketed(RightParen, parameters);
        parser.draft.scope.parameters = parser.draft.scope.variables.ids().collect();
    }
    if is_function {
        if parser.eat(Colon) && !parser.eat_word("integer") {
            parser.foreign_type();
        }
        let scope = &mut parser.draft.scope;
        scope.result = Some(Type::Integer);
        let shape = Shape::scalar(Type::Integer);
        scope.variables.alloc(Variable::local(result, scope.path.clone(), shape, Origin::NAME));
    }
}

/// `[ "var" ] group { ";" [ "var" ] group }`
fn parameters(parser: &mut Parser<'_>) {
    while !parser.is_at(RightParen) || parser.tokens.list[parser.last].kind != LeftParen {
        if parser.is_at(Var) {
            parser.extension(parser.span(), "a `var` parameter");
        }
        let (by_reference, first) = (parser.eat(Var), parser.draft.scope.variables.len());
        group(parser, RightParen);
        for id in parser.draft.scope.variables.ids().skip(first) {
            parser.draft.scope.variables[id].by_reference = by_reference;
        }
        if !is_at_next_group(parser) {
            return;
        }
        parser.bump();
    }
}

fn is_at_next_group(parser: &Parser<'_>) -> bool {
    parser.is_at(Semicolon) && parser.second_is(GRAMMAR.names | Var)
}

/// `{ "const" constdef { "," constdef } ";" } { ( "var" | "int" | "array" ) group ";" { group ";" } }`
pub(super) fn sections(parser: &mut Parser<'_>) {
    let mut seen = Kinds::new();
    while let Some(kind) = section_word(parser) {
        if kind == Int || kind == Array {
            parser.extension(parser.span(), &format!("`{}`", kind.spelling()));
        } else if seen.contains(kind) {
            parser.extension(parser.span(), &format!("a second `{}` section", kind.spelling()));
        }
        if kind == Const && !seen.is_disjoint(Var | Int | Array) {
            parser.report(|it| it.unexpected("a statement").help(GRAMMAR.order));
        }
        seen |= kind;
        parser.bump();
        if kind == Const {
            parser.declaration(|parser| parser.commas(Semicolon, constant));
        } else {
            variables(parser);
        }
    }
}

fn section_word(parser: &Parser<'_>) -> Option<TokenKind> {
    if parser.is_at_word("array") && parser.second_is(GRAMMAR.names) {
        return Some(Array);
    }
    (parser.is_at(Const | Var | Int) && !parser.is_at_assignment()).then(|| parser.kind())
}

/// After a group with a type, more may follow without `var`.
fn variables(parser: &mut Parser<'_>) {
    loop {
        let mut is_typed = false;
        parser.declaration(|parser| is_typed = group(parser, Semicolon));
        if !is_typed || !is_at_group(parser) {
            return;
        }
    }
}

/// Whether a declaration starts here, and not a statement such as `a[1] := 0`.
fn is_at_group(parser: &Parser<'_>) -> bool {
    let decides = ASSIGNMENTS | Colon | Semicolon | EndOfFile;
    let is_assigned = || {
        parser.ahead().find(|&it| decides.contains(it)).is_some_and(|it| ASSIGNMENTS.contains(it))
    };
    parser.is_at_name()
        && (parser.second_is(Colon | Comma) || parser.second_is(LeftBracket) && !is_assigned())
}

/// `ident sizes { "," ident sizes } [ ":" type ]`. Gives whether it has the type.
fn group(parser: &mut Parser<'_>, close: TokenKind) -> bool {
    let mut declared: Vec<VariableId> = Vec::new();
    loop {
        let first = parser.at;
        if let Some(name) = parser.name("a name") {
            let id = parser.declare(name, Shape::scalar(Type::Integer));
            parser.draft.scope.variables[id].shape.lengths = sizes(parser, ThinVec::new());
            declared.push(id);
        }
        if is_at_next_group(parser) || !parser.eat_comma(first, close) {
            break;
        }
    }
    if !parser.is_at(Colon) {
        return false;
    }
    parser.extension(parser.span(), "a type in a declaration");
    parser.bump();
    let (element, lengths) = written_type(parser);
    for id in declared {
        let shape = &mut parser.draft.scope.variables[id].shape;
        shape.lengths.extend_from_slice(&lengths);
        if element == Type::Error {
            *shape = Shape::scalar(element);
        }
    }
    true
}

/// `{ "array" sizes "of" } "integer"`
fn written_type(parser: &mut Parser<'_>) -> (Type, ThinVec<u32>) {
    let mut lengths = ThinVec::new();
    while parser.eat_word("array") {
        if !parser.is_at(LeftBracket) {
            parser.expected("`[`");
        }
        lengths = sizes(parser, lengths);
        if !parser.eat_word("of") {
            parser.expected("`of`");
        }
    }
    if parser.eat_word("integer") {
        return (Type::Integer, lengths);
    }
    parser.foreign_type();
    (Type::Error, lengths)
}

/// `{ "[" size { "," size } "]" }`, as further lengths.
fn sizes(parser: &mut Parser<'_>, mut lengths: ThinVec<u32>) -> ThinVec<u32> {
    while parser.is_at(LeftBracket) {
        parser.extension(parser.span(), "an array");
        let more: Vec<u32> = parser.bracketed(RightBracket, |it| it.commas(RightBracket, length));
        lengths.extend(more);
        if lengths.len() > MAX_NESTING {
            parser.give_up("array types are nested deeper than the limit of 1,000".into());
        }
    }
    lengths
}

/// `number | ident`. Courses disagree on the first subscript, so `a[10]` has 0 to 10.
fn length(parser: &mut Parser<'_>) -> u32 {
    let last = match parser.kind() {
        IntegerLiteral => parser.text().parse().unwrap_or(0),
        _ if parser.is_at_name()
            && let Some(Known::Constant(Constant::Integer(value))) = parser.look_up() =>
        {
            value
        }
        _ => {
            parser.expected("the size of the array, as a number or a constant");
            parser.eat(Name);
            return 1;
        }
    };
    let mistake = match u64::try_from(last) {
        Err(_) => Some((Code::ArrayBounds, "this array has no elements")),
        Ok(Scope::MAX_BYTES..) => {
            Some((Code::Limit, "this array is larger than the limit of 1 GiB"))
        }
        Ok(_) => None,
    };
    if let Some((code, message)) = mistake {
        parser.error(|it| Diagnostic::new(code, it.span(), message));
    }
    parser.bump();
    if mistake.is_some() { 1 } else { last as u32 + 1 }
}

/// `ident ( "=" | ":=" ) [ "+" | "-" ] number`
fn constant(parser: &mut Parser<'_>) {
    let Some((name, span)) = parser.name("a name") else { return };
    if parser.is_at(Becomes) {
        parser.extension(parser.span(), "`:=` in a constant");
        parser.bump();
    } else {
        parser.expect(Equal);
    }
    let sign = if parser.is_at(Minus) { -1 } else { 1 };
    if parser.is_at(Plus | Minus) {
        parser.extension(parser.span(), "a sign in a constant");
        parser.bump();
    }
    let value = sign * parser.text().parse().unwrap_or(1_i64);
    if !parser.eat(IntegerLiteral) {
        parser.expected("a number");
    }
    parser.learn(&name, Known::Constant(Constant::Integer(value)));
    let (origin, owner) = (parser.draft.origin(span), parser.draft.scope.path.clone());
    parser.draft.scope.constants.alloc(NamedConstant {
        name,
        owner,
        value,
        is_boolean: false,
        origin,
    });
}
