//! An open file's text, and the protocol's positions in it.

use std::cell::OnceCell;

use lsp_types::{Position, Range};
use plsc_ir::Span;

/// What a column counts.
#[derive(Clone, Copy, Default)]
pub(super) enum ColumnUnit {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl ColumnUnit {
    pub const ALL: [Self; 3] = [Self::Utf8, Self::Utf16, Self::Utf32];

    pub fn name(self) -> &'static str {
        ["utf-8", "utf-16", "utf-32"][self as usize]
    }

    fn width(self, character: char) -> usize {
        [character.len_utf8(), character.len_utf16(), 1][self as usize]
    }
}

pub(super) struct Text {
    content: String,
    encoding: ColumnUnit,
    line_starts: Vec<usize>,
    /// Where each character outside ASCII ends, and by how much bytes outnumber units up to there.
    /// With these, a column costs a search, not a scan.
    surpluses: OnceCell<Vec<(usize, usize)>>,
}

impl Text {
    pub fn new(content: String, encoding: ColumnUnit) -> Self {
        let line_starts =
            std::iter::once(0).chain(line_starts(&content, 0..content.len())).collect();
        Self { content, encoding, line_starts, surpluses: OnceCell::new() }
    }

    pub fn as_str(&self) -> &str {
        &self.content
    }

    /// Replaces a range, or with `None` everything.
    pub fn replace(&mut self, range: Option<Range>, mut replacement: String) {
        let Some(range) = range else { return *self = Self::new(replacement, self.encoding) };
        let std::ops::Range { start, mut end } = self.span(range).range();
        // The half of a UTF-16 pair that an edit leaves behind still takes a column.
        if self.splits_pair(range.start.min(range.end)) {
            replacement.insert(0, char::REPLACEMENT_CHARACTER);
        }
        if self.splits_pair(range.start.max(range.end)) {
            replacement.push(char::REPLACEMENT_CHARACTER);
            end = self.content.ceil_char_boundary(end + 1);
        }
        self.content.replace_range(start..end, &replacement);
        self.surpluses.take();

        // An edit may join a CR to an LF at either of its edges, so those are looked at again too.
        let first = self.line_starts.partition_point(|&it| it < start.max(1));
        let after = self.line_starts.partition_point(|&it| it <= end);
        let new_end = start + replacement.len();
        self.line_starts[after..].iter_mut().for_each(|it| *it = *it - end + new_end);
        let fresh = line_starts(&self.content, start.saturating_sub(1)..new_end);
        self.line_starts.splice(first..after, fresh);
    }

    fn splits_pair(&self, position: Position) -> bool {
        let Some(character) = position.character.checked_sub(1) else { return false };
        let offset = self.offset(position);
        matches!(self.encoding, ColumnUnit::Utf16)
            && self.content[offset..].starts_with(|it: char| it.len_utf16() == 2)
            && self.offset(Position { character, ..position }) == offset
    }

    /// A position past the end of its line, or of the text, stands at that end.
    pub fn offset(&self, position: Position) -> usize {
        let line = self.line(position.line);
        let mut units = 0;
        let mut characters = self.content[line.range()].char_indices();
        let found = characters.find(|&(_, character)| {
            units += self.encoding.width(character);
            units > position.character as usize
        });
        found.map_or(line.end as usize, |(offset, _)| line.start as usize + offset)
    }

    pub fn span(&self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span::new(start.min(end), start.max(end))
    }

    pub fn position(&self, offset: u32) -> Position {
        let offset = self.content.floor_char_boundary(offset as usize);
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let column = self.units_before(offset) - self.units_before(self.line_starts[line]);
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// The text of a line, without its ending. Past the last line it is empty.
    pub fn line(&self, index: u32) -> Span {
        let start_of = |index| self.line_starts.get(index).copied().unwrap_or(self.content.len());
        let (start, next) = (start_of(index as usize), start_of(index as usize + 1));
        Span::new(start, start + self.content[start..next].trim_end_matches(['\r', '\n']).len())
    }

    fn units_before(&self, offset: usize) -> usize {
        let surpluses = self.surpluses.get_or_init(|| {
            let unusual = if self.content.is_ascii() { "" } else { &self.content };
            let mut surplus = 0;
            let wide = unusual.char_indices().filter(|(_, character)| !character.is_ascii());
            wide.map(|(start, character)| {
                surplus += character.len_utf8() - self.encoding.width(character);
                (start + character.len_utf8(), surplus)
            })
            .collect()
        });
        let passed = &surpluses[..surpluses.partition_point(|&(end, _)| end <= offset)];
        offset - passed.last().map_or(0, |&(_, surplus)| surplus)
    }
}

/// Where a line starts after each LF, CRLF or lone CR whose last byte is in a range.
fn line_starts(text: &str, bytes: std::ops::Range<usize>) -> impl Iterator<Item = usize> {
    let (text, start) = (text.as_bytes(), bytes.start);
    let ends = memchr::memchr2_iter(b'\n', b'\r', &text[bytes]).map(move |at| start + at);
    ends.filter(|&at| !text[at..].starts_with(b"\r\n")).map(|at| at + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_the_units_of_each_encoding() {
        for (encoding, column) in ColumnUnit::ALL.into_iter().zip([7, 4, 3]) {
            let text = Text::new("é\r\n\ré😀 x".into(), encoding);
            assert_eq!(text.position(12), Position::new(2, column));
            assert_eq!(text.offset(Position::new(2, column)), 12);
            assert_eq!(text.offset(Position::new(0, 99)), 2);
            assert_eq!(text.offset(Position::new(u32::MAX, 0)), 13);
        }
    }

    #[test]
    fn edits_keep_the_table_of_lines_true() {
        let (mut rng, mut text) =
            (fastrand::Rng::with_seed(1), Text::new("".into(), ColumnUnit::Utf16));
        for _ in 0..5000 {
            let [start, end] = [(); 2].map(|()| Position::new(rng.u32(..6), rng.u32(..4)));
            let piece = (0..rng.u32(..5)).map(|_| ['\r', '\n', 'a', '😀'][rng.usize(..4)]);
            text.replace(Some(Range::new(start, end)), piece.collect());
            assert_eq!(
                text.line_starts,
                Text::new(text.content.clone(), text.encoding).line_starts
            );
        }
    }
}
