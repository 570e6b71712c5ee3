//! Finds the record that a `.` chooses from. It follows the tokens, so a half-typed statement will do.

use plsc_ir::tokens::TokenKind;
use plsc_ir::{Name, Shape};
use plsc_passes::{Compiler, Meaning};

use super::cursor;

/// For each `.` that follows a record: the index of that token, and the name of the record's type.
pub(super) fn selections(compiler: &Compiler) -> Vec<(usize, Name)> {
    let (tokens, outline, program) =
        (cursor::tokens(compiler), compiler.outline(), compiler.given());
    let mut found = Vec::new();
    if outline.records.is_empty() {
        return found;
    }
    // The type of the designator so far, and of each that waits for its `]`.
    let (mut current, mut subscripted): (Option<Shape>, Vec<Option<Shape>>) = (None, Vec::new());
    let mut last = TokenKind::Semicolon;
    for (index, token) in
        tokens.list.iter().enumerate().filter(|(_, it)| it.kind != TokenKind::Comment)
    {
        current = match token.kind {
            TokenKind::Name if last == TokenKind::Dot => current.and_then(|record| {
                Some(outline.records.of(&record)?.fields.get(tokens.text(index))?.shape.clone())
            }),
            TokenKind::Name => {
                let from = program.procedures[cursor::procedure_around(program, token.span.start)]
                    .ir
                    .path();
                match outline.look_up(from, &Name::new(tokens.text(index))) {
                    Some(Meaning::Variable(variable)) => Some(variable.shape),
                    _ => None,
                }
            }
            TokenKind::LeftBracket => {
                subscripted.push(current);
                None
            }
            TokenKind::RightBracket => {
                subscripted.pop().flatten().filter(Shape::is_array).map(|it| it.inner(1))
            }
            TokenKind::Dot => {
                let record = current.filter(|shape| !shape.is_array());
                found.extend(
                    record.as_ref().and_then(Shape::record_name).map(|name| (index, name.clone())),
                );
                record
            }
            _ => None,
        };
        last = token.kind;
    }
    found
}
