//! The declarations of Oberon-0.

use plsc_ir::tokens::TokenKind::{self, *};
use plsc_ir::{Code, Constant, Diagnostic, NamedConstant, NamedType, Shape, VariableId};

use super::constants;
use super::types::{Naming, written_type};
use crate::syntax::parse::Parser;
use crate::syntax::parse::declared::Known;

const DAMAGED: plsc_ir::Type = plsc_ir::Type::Error;

/// `[ "CONST" { ident "=" expr ";" } ] [ "TYPE" { ident "=" type ";" } ] [ "VAR" { decl ";" } ]`
pub(super) fn sections(parser: &mut Parser<'_>) {
    let stumbles = parser.recovery.stumbles;
    section(parser, Const, constant);
    section(parser, Type, named_type);
    section(parser, Var, |parser| _ = variables(parser, Naming::Anonymous));
    // A record may have lost fields, and a name may have landed in the wrong section.
    if parser.recovery.stumbles > stumbles {
        parser.draft.scope.incomplete = true;
        parser.draft.scope.reshape(|_| Shape::scalar(DAMAGED));
        parser.draft.known.values_mut().for_each(|known| *known = Known::Damaged);
    }
}

fn section(parser: &mut Parser<'_>, keyword: TokenKind, declaration: fn(&mut Parser<'_>)) {
    if !parser.eat(keyword) {
        return;
    }
    while parser.is_at(Name) && !parser.is_at_plain_statement() {
        let (first, stumbles) = (parser.at, parser.recovery.stumbles);
        let reported = parser.diagnostics.len();
        parser.declaration(declaration);
        if parser.recovery.stumbles > stumbles {
            keep_syntax_errors(parser, reported);
            parser.recovery.is_lost = true;
        }
        if parser.at == first {
            return;
        }
    }
}

/// What a declaration seems to mean counts for nothing if it has a syntax error.
fn keep_syntax_errors(parser: &mut Parser<'_>, from: usize) {
    let found = parser.diagnostics.split_off(from);
    let is_syntax =
        |it: &Diagnostic| it.code.id() < Code::Undeclared.id() && it.code != Code::ArrayBounds;
    parser.diagnostics.extend(found.into_iter().filter(is_syntax));
}

/// `ident "=" expr`
fn constant(parser: &mut Parser<'_>) {
    let Some((name, span)) = parser.name("a name") else { return };
    parser.learn(&name, Known::Unfinished);
    parser.expect(Equal);
    let Some(constant) = constants::constant(parser) else {
        parser.declare((name.clone(), span), Shape::scalar(DAMAGED));
        return parser.learn(&name, Known::Damaged);
    };
    parser.learn(&name, Known::Constant(constant));
    let (value, is_boolean) = match constant {
        Constant::Integer(value) => (value, false),
        truth => ((truth == Constant::Boolean(true)).into(), true),
    };
    let (origin, owner) = (parser.draft.origin(span), parser.draft.scope.path.clone());
    parser.draft.scope.constants.alloc(NamedConstant { name, owner, value, is_boolean, origin });
}

/// `ident "=" type`
fn named_type(parser: &mut Parser<'_>) {
    let Some((name, span)) = parser.name("a name") else { return };
    parser.learn(&name, Known::Unfinished);
    let origin = parser.draft.origin(span);
    parser.expect(Equal);
    let found = written_type(parser, Naming::Declared(&name));
    let shape = found.shape.clone();
    parser.learn(&name, if shape.element == DAMAGED { Known::Damaged } else { Known::Type(found) });
    parser.draft.scope.types.push(NamedType { name, shape, origin });
}

/// `ident { "," ident } ":" type`
fn variables(parser: &mut Parser<'_>, naming: Naming<'_>) -> Vec<VariableId> {
    let names: Vec<_> = parser.commas(Colon, |parser| parser.name("a name"));
    let declare = |name| parser.declare(name, Shape::scalar(DAMAGED));
    let declared: Vec<_> = names.into_iter().flatten().map(declare).collect();
    parser.expect(Colon);
    if matches!(naming, Naming::Open) && parser.is_at(Array | Record) {
        parser.extension(parser.span(), "a type written out in a parameter list");
    }
    let shape = written_type(parser, naming).shape;
    for &id in &declared {
        parser.draft.scope.variables[id].shape = shape.clone();
    }
    declared
}

/// `[ "*" ] [ "(" [ param { ";" param } ] ")" ]`
pub(super) fn heading(parser: &mut Parser<'_>) {
    let (mark, stumbles, reported) =
        (parser.span(), parser.recovery.stumbles, parser.diagnostics.len());
    parser.draft.is_marked = parser.eat(Star);
    if parser.is_at(LeftParen) {
        parser.bracketed(RightParen, parameters);
        parser.draft.scope.parameters = parser.draft.scope.variables.ids().collect();
    }
    if parser.recovery.stumbles > stumbles || !parser.is_at(Semicolon) && !parser.starts_line() {
        keep_syntax_errors(parser, reported);
        parser.draft.scope.reshape(|_| Shape::scalar(DAMAGED));
    } else if parser.draft.is_marked
        && !parser.draft.scope.parameters.is_empty()
        && parser.enclosing.len() == 1
    {
        let message = "a procedure with parameters cannot be a command";
        parser.report(|_| {
            Diagnostic::new(Code::MarkedParameters, mark, message).fix("remove the `*`", mark, "")
        });
    }
}

/// `[ [ "VAR" ] decl { ";" [ "VAR" ] decl } ]`
fn parameters(parser: &mut Parser<'_>) {
    if parser.is_at(RightParen) {
        return;
    }
    loop {
        let (start, by_reference) = (parser.span(), parser.eat(Var));
        let declared = variables(parser, Naming::Open);
        let is_structure = |&id: &VariableId| parser.draft.scope.variables[id].shape.is_declared();
        let needs_var = !by_reference && declared.iter().any(is_structure);
        if needs_var {
            let error = Diagnostic::new(
                Code::WholeStructure,
                start,
                "an array or a record can be passed only as `VAR`",
            );
            parser.report(|_| {
                error.fix("add `VAR`", plsc_ir::Span { end: start.start, ..start }, "VAR ")
            });
        }
        for id in declared {
            parser.draft.scope.variables[id].by_reference = by_reference || needs_var;
        }
        if parser.is_at(Comma) {
            parser.error(|it| {
                it.unexpected("`;` or `)`").fix("after a type, write `;`", it.span(), ";")
            });
        }
        if !parser.eat(Semicolon | Comma) {
            return;
        }
    }
}
