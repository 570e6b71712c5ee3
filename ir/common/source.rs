//! Source text, and the ways to point into it.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::common::language::Language;

/// A range of bytes in the source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(from = "(u32, u32)", into = "(u32, u32)")]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The empty span that follows this one.
    pub fn after(self) -> Self {
        Self { start: self.end, end: self.end }
    }

    /// Whether a cursor at `offset` is in this span or at its edge.
    pub fn touches(self, offset: usize) -> bool {
        (self.start as usize..=self.end as usize).contains(&offset)
    }

    /// This span after `distance` bytes were inserted before it, or removed if negative.
    pub fn moved(self, distance: i32) -> Self {
        let moved = |offset: u32| offset.wrapping_add_signed(distance);
        Self { start: moved(self.start), end: moved(self.end) }
    }
}

impl From<(u32, u32)> for Span {
    fn from((start, end): (u32, u32)) -> Self {
        Self { start, end }
    }
}

impl From<Span> for (u32, u32) {
    fn from(span: Span) -> Self {
        (span.start, span.end)
    }
}

/// Says which piece of its procedure's source a node came from: an index into [`Positions`].
///
/// Nodes hold these rather than spans, so that moving or reformatting a procedure leaves every
/// one of its IRs equal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
#[schemars(description = "The index of a span among the procedure's `positions`.")]
pub struct Origin(pub u32);

impl Origin {
    /// The procedure's name in its heading.
    pub const NAME: Self = Self(0);
    /// The procedure's whole text.
    pub const WHOLE: Self = Self(1);
    /// The procedure's last token.
    pub const END: Self = Self(2);
}

/// The span of each [`Origin`] of one procedure.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Positions {
    spans: Arc<[Span]>,
    /// How far edits have moved the procedure since it was parsed.
    distance: i32,
}

impl Positions {
    pub fn new(spans: impl Into<Arc<[Span]>>) -> Self {
        Self { spans: spans.into(), distance: 0 }
    }

    /// The span of an origin. One that a hand-written pass made up stands at the heading.
    pub fn span(&self, origin: Origin) -> Span {
        let span = self.spans.get(origin.0 as usize).or(self.spans.first());
        span.map_or_else(Span::default, |span| span.moved(self.distance))
    }

    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.spans.iter().map(|span| span.moved(self.distance))
    }

    pub fn shift(&mut self, distance: i32) {
        self.distance += distance;
    }
}

/// A line and a column in characters, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// One file's text.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    pub language: Language,
    line_starts: OnceLock<Vec<u32>>,
    /// The bytes that do not start a character. With these, a column costs a search, not a scan.
    continuations: OnceLock<Vec<u32>>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>, language: Language) -> Self {
        let (line_starts, continuations) = Default::default();
        Self { name: name.into(), text: text.into(), language, line_starts, continuations }
    }

    pub fn position(&self, offset: u32) -> Position {
        let line = self.line_starts().partition_point(|&start| start <= offset);
        let characters = |end: u32| end - self.continuations().partition_point(|&c| c < end) as u32;
        let column = characters(offset) - characters(self.line_starts()[line - 1]) + 1;
        Position { line: line as u32, column }
    }

    /// The text of a line, without its ending. Past the last line it is empty.
    pub fn line(&self, number: u32) -> Span {
        let start_of = |index: u32| {
            self.line_starts().get(index as usize).map_or(self.text.len(), |&start| start as usize)
        };
        let start = start_of(number - 1);
        let content = self.text[start..start_of(number)].trim_end_matches(['\r', '\n']);
        Span::new(start, start + content.len())
    }

    /// A line with its number, made short and harmless enough to be a comment in a listing.
    pub fn comment_on(&self, number: u32) -> String {
        let mut comment = format!("line {number}: ");
        for (count, character) in
            self.text[self.line(number).range()].trim_start().chars().enumerate()
        {
            match character {
                _ if count == 100 => return comment + "...",
                _ if character.is_control() => comment.push(' '),
                _ => comment.push(character),
            }
        }
        comment.trim_end().into()
    }

    /// Each line that is not blank, without the blanks at its ends.
    pub(crate) fn filled_lines(&self) -> impl Iterator<Item = (Span, &str)> {
        let is_blank = |it: char| it.is_whitespace() || it == '\x1a';
        (1..=self.line_count()).filter_map(move |number| {
            let line = self.line(number).range();
            let rest = self.text[line.clone()].trim_start_matches(is_blank);
            let (start, text) = (line.end - rest.len(), rest.trim_end_matches(is_blank));
            (!text.is_empty()).then(|| (Span::new(start, start + text.len()), text))
        })
    }

    pub(crate) fn line_count(&self) -> u32 {
        self.line_starts().len() as u32
    }

    /// A span from a dump, moved to the edges of characters, unless it is not in the text. A shell
    /// that saved the dump in another encoding has changed the lengths of its characters.
    pub(crate) fn aligned(&self, span: Span) -> Option<Span> {
        let Range { start, end } = span.range();
        let edge = |offset| self.text.floor_char_boundary(offset);
        (start <= end && end <= self.text.len()).then(|| Span::new(edge(start), edge(end)))
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
                .filter(|&at| !bytes[at..].starts_with(b"\r\n"));
            std::iter::once(0).chain(ends.map(|at| at as u32 + 1)).collect()
        })
    }

    fn continuations(&self) -> &[u32] {
        self.continuations.get_or_init(|| {
            let length = if self.text.is_ascii() { 0 } else { self.text.len() as u32 };
            (0..length).filter(|&at| !self.text.is_char_boundary(at as usize)).collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_ending_counts_once_and_columns_count_characters() {
        let source = Source::new("", "a\r\nb\rc\néé x", Language::Pls);
        let position = source.position(source.text.len() as u32 - 1);
        assert_eq!(position, Position { line: 4, column: 4 });
        assert_eq!(&source.text[source.line(1).range()], "a");
        assert_eq!(&source.text[source.line(9).range()], "");
    }
}
