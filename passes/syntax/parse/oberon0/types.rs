//! The types of Oberon-0, and how records are laid out.

use std::sync::Arc;

use plsc_ir::tokens::TokenKind::{
    self, Array, Begin, Colon, End, EndOfFile, Of, Procedure, Semicolon, Var,
};
use plsc_ir::{Code, Diagnostic, Field, Name, Record, Scope, Shape, Span, Type};

use super::constants::{self, refuse};
use crate::syntax::parse::Parser;
use crate::syntax::parse::cursor::{MAX_NESTING, Nesting};
use crate::syntax::parse::declared::{Known, KnownType};

/// What the next `ARRAY` or `RECORD` is called.
#[derive(Clone, Copy)]
pub(super) enum Naming<'a> {
    Declared(&'a Name),
    Anonymous,
    /// In a parameter list, where it matches by its structure.
    Open,
}

/// `ident | "ARRAY" expr "OF" type | "RECORD" [ decl ] { ";" [ decl ] } "END"`
pub(super) fn written_type(parser: &mut Parser<'_>, naming: Naming<'_>) -> KnownType {
    let (start, stumbles) = (parser.span(), parser.recovery.stumbles);
    let parts = if let Naming::Open = naming { naming } else { Naming::Anonymous };
    let found = match parser.kind() {
        Array => parser.nested(Nesting::Types, |parser| array(parser, naming, parts)),
        TokenKind::Record => parser.nested(Nesting::Types, |parser| record(parser, naming, parts)),
        _ => named(parser),
    };
    let limit = match &found {
        Some(it) if it.depth > MAX_NESTING => {
            Some("types are nested deeper than the limit of 1,000")
        }
        Some(it) if it.shape.cells() > MAX_CELLS => {
            Some("this type is larger than the limit of 1 GiB")
        }
        _ => None,
    };
    let found = match limit {
        Some(message) => refuse(parser, Diagnostic::new(Code::Limit, start, message)),
        None => found,
    };
    found.filter(|_| parser.recovery.stumbles == stumbles).unwrap_or(Type::Error.into())
}

const MAX_CELLS: u64 = Scope::MAX_BYTES / 8;

fn named(parser: &mut Parser<'_>) -> Option<KnownType> {
    let (name, at) = parser.name("a type")?;
    if let Known::Type(found) = constants::meaning(parser, &name, at)? {
        return Some(found);
    }
    refuse(parser, Diagnostic::new(Code::WrongKindOfName, at, format!("`{name}` is not a type")))
}

fn new_name(parser: &mut Parser<'_>, naming: Naming<'_>) -> Name {
    parser.draft.type_count += 1;
    let (number, path) = (parser.draft.type_count, &parser.draft.scope.path);
    Name::new(&match naming {
        Naming::Declared(name) => format!("{name}@{path}"),
        Naming::Anonymous => format!("{number}@{path}"),
        Naming::Open => format!("?{number}@{path}"),
    })
}

fn array(parser: &mut Parser<'_>, naming: Naming<'_>, parts: Naming<'_>) -> Option<KnownType> {
    parser.bump();
    let start = parser.span();
    let mut length = constants::integer(parser, "a length");
    if length.is_some_and(i64::is_negative) {
        length = refuse(
            parser,
            Diagnostic::new(Code::ArrayBounds, parser.since(start), "this length is negative"),
        );
    }
    parser.expect(Of);
    let KnownType { mut shape, depth } = written_type(parser, parts);
    shape.lengths.insert(0, u32::try_from(length?).unwrap_or(u32::MAX));
    shape.names.insert(0, new_name(parser, naming));
    (shape.element != Type::Error).then_some(KnownType { shape, depth: depth + 1 })
}

fn record(parser: &mut Parser<'_>, naming: Naming<'_>, parts: Naming<'_>) -> Option<KnownType> {
    parser.bump();
    let (mut record, mut depth, mut is_sound) = (Record::default(), 0, true);
    loop {
        if parser.is_at_name() {
            let names: Vec<_> = parser.commas(Colon, |parser| parser.name("the name of a field"));
            parser.expect(Colon);
            let found = written_type(parser, parts);
            (depth, is_sound) =
                (depth.max(found.depth), is_sound && found.shape.element != Type::Error);
            for name in names.into_iter().flatten() {
                add_field(parser, &mut record, name, &found.shape);
            }
        }
        if !parser.is_at(Semicolon | End) {
            parser.error(|it| {
                if it.is_at_group() { it.missing(Semicolon) } else { it.unexpected("`;` or `END`") }
            });
            while !parser.is_at(Semicolon | End | Var | Begin | Procedure | EndOfFile) {
                parser.skip();
            }
        }
        if !parser.eat(Semicolon) {
            break;
        }
    }
    parser.eat(End);
    record.cells = record.cells.max(1);
    let name = new_name(parser, naming);
    let shape = Shape {
        names: [name.clone()].into(),
        record_cells: record.cells,
        ..Shape::scalar(Type::Record)
    };
    parser.draft.scope.records.0.insert(name, Arc::new(record));
    is_sound.then_some(KnownType { shape, depth: depth + 1 })
}

/// Each field lies just after the one before it.
fn add_field(
    parser: &mut Parser<'_>,
    record: &mut Record,
    (name, at): (Name, Span),
    shape: &Shape,
) {
    if let Some(earlier) = record.fields.get(&name) {
        let error =
            Diagnostic::new(Code::Duplicate, at, format!("the field `{name}` is declared twice"));
        let first = parser.draft.spans[earlier.origin.0 as usize];
        return parser.report(|_| error.related(first, "first declared here"));
    }
    let field =
        Field { shape: shape.clone(), offset: record.cells, origin: parser.draft.origin(at) };
    record.fields.insert(name, field);
    record.cells = record.cells.saturating_add(shape.cells() as u32);
}
