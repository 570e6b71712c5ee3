//! Reads a symbol table. No two students lay one out alike, so it looks for the use and the type,
//! which have few spellings, and takes what stands before and after them.

use super::fault;
use crate::common::arena::Arena;
use crate::common::source::{Origin, Source, Span};
use crate::common::value::Real;
use crate::quads::{Datum, TableEntry};
use crate::stored::{ReadResult, is_whole_number};

/// `[INDEX] NAME USE TYPE VALUE`
struct SymbolRow<'a> {
    before: &'a str,
    usage: char,
    ty: char,
    after: &'a str,
}

pub fn read_symbols(source: &Source) -> ReadResult<Arena<TableEntry>> {
    let is_memory_heading =
        |text: &str| text.to_lowercase().split_whitespace().eq(["index", "data"]);
    let is_memory = source.filled_lines().next().is_some_and(|(_, text)| is_memory_heading(text));
    let mut table = Arena::default();
    for (at, text) in source.filled_lines() {
        if is_memory {
            if let Some(entry) = memory_entry(text) {
                table.alloc(entry);
            }
        } else if let Some(row) = between_bars(text).or_else(|| between_blanks(text)) {
            table.alloc(entry(&row).map_err(|message| fault(at, message))?);
        }
    }
    if table.is_empty() {
        return Err(fault(
            Span::default(),
            "this file has no symbols: no line has a name, a use, a type and a value",
        ));
    }
    Ok(table)
}

fn usage(word: &str) -> Option<char> {
    let word = word.trim().to_ascii_lowercase();
    let is_usage =
        word.len() == 1 || ["constant", "variable", "label", "progname"].contains(&&*word);
    word.chars().next().filter(|letter| is_usage && letter.is_ascii_alphabetic())
}

fn type_letter(word: &str) -> Option<char> {
    let word = word.trim().to_ascii_lowercase();
    word.chars().next().filter(|_| ["i", "f", "s", "integer", "float", "string"].contains(&&*word))
}

/// Splits at the first `| USE | TYPE |` outside quotes.
fn between_bars(line: &str) -> Option<SymbolRow<'_>> {
    let (mut all, mut unquoted, mut is_quoted) = (Vec::new(), Vec::new(), false);
    for (index, character) in line.char_indices() {
        is_quoted ^= character == '"';
        if character == '|' {
            all.push(index);
            unquoted.extend((!is_quoted).then_some(index));
        }
    }
    let split = |bars: &[usize]| {
        let (usage, ty) =
            (usage(&line[bars[0] + 1..bars[1]])?, type_letter(&line[bars[1] + 1..bars[2]])?);
        Some(SymbolRow { before: &line[..bars[0]], usage, ty, after: &line[bars[2] + 1..] })
    };
    // A PL22 name may hold bars itself, but no blanks.
    let is_padded = |bars: &&[usize]| line[bars[0]..].starts_with("| ");
    let padded = unquoted.windows(3).filter(is_padded);
    // Last, a quote may be only part of a string.
    padded.chain(unquoted.windows(3)).chain(all.windows(3)).find_map(split)
}

/// Splits at the first `USE TYPE` between blanks.
fn between_blanks(line: &str) -> Option<SymbolRow<'_>> {
    let (mut words, mut start) = (Vec::new(), 0);
    for piece in line.split_inclusive(char::is_whitespace) {
        if !piece.trim().is_empty() {
            words.push(start..start + piece.trim_end().len());
        }
        start += piece.len();
    }
    words.windows(2).skip(1).find_map(|pair| {
        let (usage, ty) = (usage(&line[pair[0].clone()])?, type_letter(&line[pair[1].clone()])?);
        Some(SymbolRow { before: &line[..pair[0].start], usage, ty, after: &line[pair[1].end..] })
    })
}

fn entry(row: &SymbolRow<'_>) -> Result<TableEntry, String> {
    let written = row.after.trim();
    let written = written.strip_suffix('|').unwrap_or(written).trim();
    let text = unquoted(written);
    let value = match row.ty {
        'i' => {
            Datum::Integer(text.parse().map_err(|_| not_a("an integer of at most 64 bits", text))?)
        }
        'f' => Datum::Float(Real::new(text.parse().map_err(|_| not_a("a float", text))?)),
        // One compiler gives all its variables this type.
        _ => match written.parse() {
            Ok(number) if row.usage != TableEntry::CONSTANT => Datum::Integer(number),
            _ => Datum::String(text.into()),
        },
    };
    Ok(TableEntry { name: name(row.before).into(), usage: row.usage, value, origin: Origin::NAME })
}

fn not_a(wanted: &str, text: &str) -> String {
    format!(
        "the value `{}` is not {wanted}, as its type says",
        text.chars().take(40).collect::<String>()
    )
}

fn unquoted(text: &str) -> &str {
    text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(text)
}

/// What stands before the use, less any index.
fn name(before: &str) -> &str {
    let is_gap = |it: char| it.is_whitespace() || it == '|' || it == ':';
    let before = before.trim().trim_start_matches(is_gap);
    match before.split_once(is_gap) {
        Some((index, rest)) if is_whole_number(index) => rest.trim_start_matches(is_gap),
        _ => before,
    }
}

/// A row of the memory table of 2026: an index and a value.
fn memory_entry(line: &str) -> Option<TableEntry> {
    let (index, written) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let written = written.trim();
    let value = match (written.parse(), written.parse()) {
        (Ok(integer), _) => Datum::Integer(integer),
        // Not words such as `infinity`.
        (_, Ok(float)) if written.contains(|it: char| it.is_ascii_digit()) => {
            Datum::Float(Real::new(float))
        }
        _ => Datum::String(unquoted(written).into()),
    };
    let entry = TableEntry {
        name: String::new(),
        usage: TableEntry::VARIABLE,
        value,
        origin: Origin::NAME,
    };
    is_whole_number(index).then_some(entry)
}
