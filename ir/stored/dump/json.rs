//! Lays JSON out with one node a line, which serde_json's two layouts cannot.

use std::io::{Result, Write};

use serde::Serialize;

/// Indents down to `limit` levels, and keeps whatever lies deeper on one line.
pub(super) fn to_string(value: &impl Serialize, limit: usize) -> String {
    let layout = Layout { limit, depth: 0, is_empty: true };
    let mut serializer = serde_json::Serializer::with_formatter(Vec::new(), layout);
    value.serialize(&mut serializer).expect("every IR can be written as JSON");
    String::from_utf8(serializer.into_inner()).expect("JSON is UTF-8")
}

struct Layout {
    limit: usize,
    depth: usize,
    /// Whether the innermost bracket has nothing in it yet.
    is_empty: bool,
}

impl Layout {
    fn open(&mut self, out: &mut (impl Write + ?Sized), bracket: &str) -> Result<()> {
        (self.depth, self.is_empty) = (self.depth + 1, true);
        out.write_all(bracket.as_bytes())
    }

    fn close(&mut self, out: &mut (impl Write + ?Sized), bracket: &str) -> Result<()> {
        self.depth -= 1;
        if !std::mem::take(&mut self.is_empty) && self.depth < self.limit {
            write!(out, "\n{:1$}", "", 2 * self.depth)?;
        }
        out.write_all(bracket.as_bytes())
    }

    fn item(&mut self, out: &mut (impl Write + ?Sized), first: bool) -> Result<()> {
        self.is_empty = false;
        match (self.depth <= self.limit, first) {
            (true, _) => write!(out, "{}\n{:2$}", if first { "" } else { "," }, "", 2 * self.depth),
            (false, true) => Ok(()),
            (false, false) => out.write_all(b", "),
        }
    }
}

impl serde_json::ser::Formatter for Layout {
    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> Result<()> {
        self.open(out, "[")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> Result<()> {
        self.item(out, first)
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> Result<()> {
        self.close(out, "]")
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> Result<()> {
        self.open(out, "{")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> Result<()> {
        self.item(out, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> Result<()> {
        out.write_all(b": ")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> Result<()> {
        self.close(out, "}")
    }
}
