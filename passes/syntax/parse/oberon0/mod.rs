//! The grammar of Oberon-0.
//!
//! As in Wirth's compiler, a declaration is evaluated as it is read: a constant gets its value, and
//! a type its size. The bodies are left to the later passes.

mod constants;
mod declarations;
mod keywords;
mod statements;
mod types;

use enumset::enum_set;
use plsc_ir::tokens::TokenKind::*;
use plsc_ir::tree::{ExprKind, StmtId, StmtKind};
use plsc_ir::{Code, Diagnostic, Origin};
use thin_vec::ThinVec;

use super::{Grammar, Parser};

pub(super) static GRAMMAR: Grammar = Grammar {
    program,
    procedure: declarations::heading,
    block,
    sections: declarations::sections,
    order: "a block has `CONST`, then `TYPE`, then `VAR`, then its procedures, then `BEGIN`",
    shape: Some(|parser| types::written_type(parser, types::Naming::Anonymous).shape),
    body: statements::body,
    statement: statements::statement,
    expression: |parser| parser.comparison(true),
    names: enum_set!(Name),
    statement_starts: enum_set!(If | While | Repeat | For | Case),
    looks_up_names: true,
};

/// `"MODULE" ident ";"`
fn program(parser: &mut Parser<'_>) {
    parser.declaration(|parser| {
        parser.expect(Module);
        if let Some((name, span)) = parser.name("the name of the module") {
            parser.draft.spans[Origin::NAME.0 as usize] = span;
            parser.module_name = Some(name);
        }
    });
}

/// `sections { procedure ";" } [ "BEGIN" sequence ] "END" ident`
fn block(parser: &mut Parser<'_>) -> StmtId {
    declarations::sections(parser);
    loop {
        if parser.is_at(Procedure) {
            parser.procedure();
            parser.end_procedure();
        } else if parser.is_at(Const | Type | Var) {
            parser.misplaced_sections("`BEGIN`");
        } else if is_at_body(parser) {
            break;
        } else {
            parser.draft.scope.incomplete = true;
            parser.expected("a declaration or `BEGIN`");
            parser.recovery.is_lost = true;
            parser.skip();
        }
    }
    let has_body = !parser.is_at(End);
    let body = if has_body || !parser.enclosing.is_empty() {
        statements::body(parser)
    } else {
        commands(parser)
    };
    end(parser);
    body
}

fn is_at_body(parser: &Parser<'_>) -> bool {
    // After a mistake, an `END` without a name may be a record's.
    let is_at_end = parser.is_at(End) && (!parser.recovery.is_lost || parser.second_is(Name));
    is_at_end
        || parser.is_at(Begin | EndOfFile)
        || parser.is_at_plain_statement() && !parser.recovery.is_lost
}

/// The name in the heading of the innermost open block, if that has one.
fn heading_name<'a>(parser: &'a Parser<'_>) -> Option<&'a str> {
    match parser.enclosing.is_empty() {
        true => parser.module_name.as_deref(),
        false => Some(parser.draft.scope.path.name()).filter(|&name| name != "_"),
    }
}

/// `"END" ident`
fn end(parser: &mut Parser<'_>) {
    if !parser.eat(End) {
        return parser.derail(|parser| parser.missing(End));
    }
    let Some(name) = heading_name(parser).map(str::to_owned) else {
        parser.eat(Name);
        return;
    };
    if !parser.is_at(Name) {
        let gap = parser.last_span().after();
        parser.error(|it| {
            it.unexpected(&format!("`{name}`")).fix(
                format!("add `{name}`"),
                gap,
                &format!(" {name}"),
            )
        });
    } else if parser.text() != name
        && !parser.draft.scope.incomplete
        && !parser.recovery.is_derailed
    {
        let (at, heading) = (parser.span(), parser.draft.spans[Origin::NAME.0 as usize]);
        let error = Diagnostic::new(
            Code::EndName,
            at,
            format!("this ends `{name}`, not `{}`", parser.text()),
        );
        parser.error(|_| {
            error.related(heading, "its heading").fix(format!("write `{name}`"), at, &name)
        });
    }
    if !parser.eat(Name) && parser.second_is(Name) && !parser.is_at(Semicolon | Dot) {
        parser.skip();
        parser.bump();
    }
}

/// A module without `BEGIN` calls its commands: the outermost procedures that are marked `*`, or if
/// none is, those without parameters.
fn commands(parser: &mut Parser<'_>) -> StmtId {
    let procedures = parser.procedures.iter().flatten();
    let outermost: Vec<_> = procedures.filter(|(it, _)| it.ir.path().depth() == 1).collect();
    let has_marks = outermost.iter().any(|(_, extent)| extent.is_marked);
    let mut commands = Vec::new();
    for (procedure, extent) in outermost {
        let scope = procedure.ir.scope();
        if extent.is_marked == has_marks && scope.parameters.is_empty() && !scope.incomplete {
            commands.push((
                plsc_ir::Name::new(scope.path.name()),
                procedure.positions.span(Origin::NAME),
            ));
        }
    }
    let mut calls = ThinVec::new();
    for (name, span) in commands {
        let first = parser.draft.spans.len();
        let name = parser.expr(span, ExprKind::Name(name));
        let call = parser.expr(span, ExprKind::Apply { name, arguments: ThinVec::new() });
        calls.push(parser.stmt(span, StmtKind::Call(call)));
        parser.draft.spans[first..].fill(span);
    }
    parser.stmt(parser.span(), StmtKind::Sequence(calls))
}
