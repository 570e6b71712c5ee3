//! Stores each text, line and listing once, however many passes leave it as it is.

use std::hash::Hash;

use base64::prelude::{BASE64_STANDARD, Engine};
use plsc_ir::dot::Picture;
use plsc_ir::{Listing, Program, Span};
use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};

/// The most data that a page may hold. A browser takes a few seconds to open that much.
pub(super) const MAX_BYTES: usize = 64_000_000;

pub(super) struct TooLarge;

/// A position in one of the [`Tables`].
pub(super) type TableIndex = usize;

/// A text, and the source that it came from. An empty span stands for none.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
pub(super) struct SpannedText(pub TableIndex, pub Span);

/// A box of a picture: its lines, the edges that leave it, and how many loops it is in.
#[derive(PartialEq, Eq, Hash, Serialize)]
struct PackedNode(Vec<TableIndex>, Vec<PackedEdge>, u32);

/// How many nodes ahead its end is, its label, and whether it is a back edge. With distances rather
/// than positions, a node that a pass only moves is still stored once.
#[derive(PartialEq, Eq, Hash, Serialize)]
struct PackedEdge(isize, &'static str, bool);

#[derive(Default, Serialize)]
pub(super) struct Tables {
    texts: Table<String>,
    #[serde(serialize_with = "packed")]
    lines: Table<SpannedText>,
    /// Lists of lines.
    #[serde(serialize_with = "packed")]
    listings: Table<Vec<TableIndex>>,
    #[serde(serialize_with = "packed")]
    nodes: Table<PackedNode>,
    /// Lists of nodes.
    #[serde(serialize_with = "packed")]
    pictures: Table<Vec<TableIndex>>,
    #[serde(skip)]
    budget: Budget,
}

impl Tables {
    pub fn text(&mut self, text: &str) -> Result<TableIndex, TooLarge> {
        self.texts.intern(text.into(), &mut self.budget)
    }

    pub fn line(&mut self, text: &str, span: Span) -> Result<SpannedText, TooLarge> {
        Ok(SpannedText(self.text(text)?, span))
    }

    /// The lines of a procedure's listing.
    pub fn lines(
        &mut self,
        program: &Program,
        procedure: usize,
        listing: &Listing,
    ) -> Result<Vec<SpannedText>, TooLarge> {
        let span = |origin| program.span(procedure, origin);
        let spans = listing.lines.iter().map(|line| line.origin.map(span).unwrap_or_default());
        listing.text.lines().zip(spans).map(|(text, span)| self.line(text, span)).collect()
    }

    fn ids(&mut self, lines: &[SpannedText]) -> Result<Vec<TableIndex>, TooLarge> {
        lines.iter().map(|&line| self.lines.intern(line, &mut self.budget)).collect()
    }

    pub fn listing(&mut self, lines: &[SpannedText]) -> Result<TableIndex, TooLarge> {
        let ids = self.ids(lines)?;
        self.listings.intern(ids, &mut self.budget)
    }

    /// Stores boxes of lines, with a picture's edges and loops.
    pub fn picture(
        &mut self,
        picture: &Picture,
        boxes: Vec<Vec<SpannedText>>,
    ) -> Result<TableIndex, TooLarge> {
        let mut nodes = Vec::new();
        for (index, lines) in boxes.iter().enumerate() {
            let loops = picture.nodes.get(index).map_or(0, |node| node.loop_depth);
            nodes.push(PackedNode(self.ids(lines)?, Vec::new(), loops));
        }
        for edge in &picture.edges {
            let distance = edge.to as isize - edge.from as isize;
            nodes[edge.from].1.push(PackedEdge(distance, edge.label, edge.back));
        }
        let ids = nodes.into_iter().map(|node| self.nodes.intern(node, &mut self.budget));
        let ids = ids.collect::<Result<_, _>>()?;
        self.pictures.intern(ids, &mut self.budget)
    }

    /// Counts what is kept outside the tables toward the page's limit.
    pub fn admit<T: Serialize>(&mut self, item: T) -> Result<T, TooLarge> {
        self.budget.spend(&item).map(|()| item)
    }

    /// All that any line points at.
    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.lines.0.keys().map(|line| line.1).filter(|span| span.start < span.end)
    }
}

struct Table<T>(FxHashMap<T, TableIndex>);

impl<T: Hash + Eq + Serialize> Table<T> {
    fn intern(&mut self, item: T, budget: &mut Budget) -> Result<TableIndex, TooLarge> {
        if let Some(&id) = self.0.get(&item) {
            return Ok(id);
        }
        budget.spend(&item)?;
        let id = self.0.len();
        self.0.insert(item, id);
        Ok(id)
    }
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<T: Serialize> Serialize for Table<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut entries: Vec<_> = self.0.iter().collect();
        entries.sort_unstable_by_key(|entry| entry.1);
        serializer.collect_seq(entries.into_iter().map(|entry| entry.0))
    }
}

/// Tables of numbers are most of a large page, and deflate to a quarter of their size.
fn packed<S: Serializer>(table: &impl Serialize, serializer: S) -> Result<S::Ok, S::Error> {
    let json = serde_json::to_vec(table).map_err(serde::ser::Error::custom)?;
    serializer
        .serialize_str(&BASE64_STANDARD.encode(miniz_oxide::deflate::compress_to_vec(&json, 4)))
}

/// The bytes of JSON so far, before any is packed.
#[derive(Default)]
struct Budget(usize);

impl Budget {
    fn spend(&mut self, item: &impl Serialize) -> Result<(), TooLarge> {
        self.0 += serde_json::to_vec(item).map_or(0, |json| json.len() + ",".len());
        if self.0 <= MAX_BYTES { Ok(()) } else { Err(TooLarge) }
    }
}
