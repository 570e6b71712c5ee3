//! Finds the lines of a file that are instructions.

use super::fault;
use crate::common::diagnostic::Diagnostic;
use crate::common::source::{Source, Span};
use crate::stored::{ReadResult, is_whole_number, quads};

/// Wirth's names in the order of PM/0's opcodes, which count from 1, and then two of his heirs'.
pub(super) const NAMES: [&str; 10] =
    ["LIT", "OPR", "LOD", "STO", "CAL", "INT", "JMP", "JPC", "RED", "WRT"];
const PM0_NAMES: [&str; 3] = ["INC", "SYS", "SIO"];

/// `[ADDRESS] NAME L A`, or `OPCODE L A`.
#[derive(Clone, Copy)]
pub(super) struct PcodeRow<'a> {
    pub at: Span,
    pub address: Option<u32>,
    /// A name, or an opcode in digits.
    pub word: &'a str,
    pub level: &'a str,
    pub argument: &'a str,
}

impl<'a> PcodeRow<'a> {
    fn parse(at: Span, fields: &[&'a str]) -> Option<Self> {
        let (address, word, level, argument) = match *fields {
            [word, level, argument] => (None, word, level, argument),
            [address, word, level, argument] if is_name(word) => {
                (Some(address.parse().ok()?), word, level, argument)
            }
            _ => return None,
        };
        let is_row = (is_name(word) || is_whole_number(word))
            && is_whole_number(level)
            && is_whole_number(argument);
        is_row.then_some(Self { at, address, word, level, argument })
    }

    pub fn is_named(&self) -> bool {
        is_name(self.word)
    }

    fn has_name_in(&self, names: &[&str]) -> bool {
        names.iter().any(|name| name.eq_ignore_ascii_case(self.word))
    }

    pub fn opcode(&self) -> Option<u8> {
        self.word.parse().ok()
    }

    /// Whether it is Wirth's instruction of this name, be it in numbers.
    pub fn is(&self, name: &str) -> bool {
        match self.opcode() {
            Some(opcode @ 1..=8) => NAMES[usize::from(opcode) - 1] == name,
            _ => self.word.eq_ignore_ascii_case(name),
        }
    }

    pub fn has_argument(&self, wanted: i64) -> bool {
        self.argument.parse() == Ok(wanted)
    }
}

fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_alphabetic())
        && word.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_')
}

/// Each line that is more than blanks and a comment, and the instruction that it is.
fn lines(source: &Source) -> impl Iterator<Item = (Span, Option<PcodeRow<'_>>)> {
    source.filled_lines().filter_map(|(at, text)| {
        let code = text.split([';', '#']).next()?.split("//").next()?;
        let is_gap = |it: char| it.is_whitespace() || ",:|()".contains(it);
        let fields: Vec<&str> =
            code.split(is_gap).filter(|field| !field.is_empty()).take(5).collect();
        (!code.is_empty()).then(|| (at, PcodeRow::parse(at, &fields)))
    })
}

/// Whether two lines are instructions.
pub fn looks_like_pcode(source: &Source) -> bool {
    let rows = lines(source).filter_map(|(_, row)| row);
    rows.filter(|row| !row.is_named() || row.has_name_in(&NAMES) || row.has_name_in(&PM0_NAMES))
        .nth(1)
        .is_some()
}

/// The instructions in the order of the file. There is at least one.
pub(super) fn instruction_rows<'a>(
    source: &'a Source,
    faults: &mut Vec<Diagnostic>,
) -> ReadResult<Vec<PcodeRow<'a>>> {
    let lines: Vec<_> = lines(source).collect();
    let all = || lines.iter().filter_map(|&(_, row)| row);
    if let Some(row) = all().find(|row| row.has_name_in(&PM0_NAMES)) {
        let message = format!(
            "`{}` shows that this is a PM/0 listing; give plsc the file of numbers instead",
            row.word
        );
        return Err(fault(row.at, message));
    }
    let has_names = all().any(|row| row.has_name_in(&NAMES)) || all().all(|row| row.is_named());
    let has_addresses =
        has_names && all().any(|row| row.address.is_some() && row.has_name_in(&NAMES));
    let is_wanted =
        |row: &PcodeRow<'_>| row.is_named() == has_names && row.address.is_some() == has_addresses;
    let rows: Vec<_> = all().filter(is_wanted).collect();
    let (Some(first), Some(last)) = (rows.first(), rows.last()) else {
        return Err(match quads::first_row(source) {
            Some(at) => four_numbers(at),
            None => fault(Span::default(), "this file has no instruction of P-code"),
        });
    };
    // Wirth's listing has the source among its instructions, but addresses keep those in order.
    for &(at, row) in &lines {
        let is_inside = (first.at..last.at).contains(&at);
        if !has_addresses && is_inside && !row.as_ref().is_some_and(is_wanted) {
            faults.push(*match quads::is_bare_row(&source.text[at.range()]) {
                true => four_numbers(at),
                false => fault(at, "this line stands among the instructions, but is none"),
            });
            break;
        }
    }
    Ok(rows)
}

fn four_numbers(at: Span) -> Box<Diagnostic> {
    fault(
        at,
        "four numbers a line are either a quad table, which needs `--symbols=TABLE`, \
         or code for the register PM/0 of 2017 to 2020, which plsc does not run",
    )
}
