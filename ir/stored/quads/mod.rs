//! Reads quad tables and symbol tables as students' compilers write them. See `docs/quads.md`.

mod symbols;

use std::sync::Arc;

use crate::common::arena::Arena;
use crate::common::diagnostic::Diagnostic;
use crate::common::diagnostic_code::Code;
use crate::common::name::Path;
use crate::common::scope::Scope;
use crate::common::source::{Origin, Positions, Source, Span};
use crate::program::{Ir, Procedure, Program};
use crate::quads::{Opcode, Quad, Quads, TableEntry};
use crate::stored::{FIRST_ROW, ReadResult, is_whole_number};
pub use symbols::read_symbols;

/// Reads a quad table, or says what is wrong with the first line that is at fault.
pub fn read(source: Arc<Source>, symbols: Arena<TableEntry>) -> ReadResult<Program> {
    let rows: Vec<_> =
        source.filled_lines().filter_map(|(at, text)| Some((at, row(text)?))).collect();
    let Some(&(first, _)) = rows.first() else {
        return Err(fault(
            Span::default(),
            "this file has no quads: no line has four or five whole numbers",
        ));
    };
    // The table has its full length from the start, so that each jump can be checked as it is read.
    let blank = Quad { opcode: Opcode::Stop, operands: [0; 3], origin: Origin::NAME };
    let mut quads = Quads {
        scope: Scope::new(Path::main()),
        symbols,
        has_labels: false,
        code: vec![blank; rows.len()],
    };
    let mut spans = vec![first; FIRST_ROW];
    for (index, &(at, fields)) in rows.iter().enumerate() {
        let quad =
            decode(fields, Origin(spans.len() as u32)).map_err(|message| fault(at, message))?;
        quads
            .verify_quad(&quad, &Default::default())
            .map_err(|violation| fault(at, violation.message))?;
        quads.code[index] = quad;
        spans.push(at);
    }
    let main = Procedure {
        ir: Ir::Quads(Arc::new(quads)),
        positions: Positions::new(spans),
        strings: Arc::default(),
    };
    Ok(Program::new(source, vec![main]))
}

fn decode([opcode, a, b, c]: [&str; 4], origin: Origin) -> Result<Quad, String> {
    let known = opcode.parse().ok().and_then(|number: usize| Opcode::ALL.get(number));
    let &opcode =
        known.ok_or_else(|| format!("there is no opcode {opcode}; they run from 0 to 15"))?;
    let number = |text: &str| text.parse().map_err(|_| "this number needs more than 64 bits");
    Ok(Quad { opcode, operands: [number(a)?, number(b)?, number(c)?], origin })
}

/// The last four numbers of a line that has four or five.
fn row(line: &str) -> Option<[&str; 4]> {
    let words = line.split(|it: char| !it.is_alphanumeric() && !"_-.".contains(it));
    // A row may be numbered `7.`, or ruled with dashes.
    let trimmed = words.map(|word| word.trim_end_matches(['.', '-']));
    match trimmed.filter(|word| is_whole_number(word)).take(6).collect::<Vec<_>>()[..] {
        [opcode, a, b, c] | [_, opcode, a, b, c] => Some([opcode, a, b, c]),
        _ => None,
    }
}

pub(crate) fn first_row(source: &Source) -> Option<Span> {
    source.filled_lines().find(|(_, text)| row(text).is_some()).map(|(at, _)| at)
}

/// Whether a line is a quad and nothing else.
pub(crate) fn is_bare_row(line: &str) -> bool {
    row(line).is_some()
        && line.chars().all(|it| it.is_ascii_digit() || it.is_whitespace() || "|,:-".contains(it))
}

/// Whether a text is likelier a quad table than a faulty program, whose lines may have four numbers too.
pub fn looks_like_quads(source: &Source) -> bool {
    let lines = || source.filled_lines().map(|(_, text)| text);
    let rows = lines().filter(|text| row(text).is_some()).count();
    let is_mostly_rows = rows > 0 && 2 * rows >= lines().count();
    (is_mostly_rows || lines().filter(|text| is_bare_row(text)).count() >= 2)
        && !source.text.contains(":=")
}

fn fault(at: Span, message: impl Into<String>) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(Code::FaultyListing, at, message))
}
