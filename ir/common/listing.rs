//! The text of an IR, with the way back from each line to the IR and to the source.

use std::fmt::{self, Write};

use crate::common::source::Origin;

/// Identifies a statement or an instruction within its procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Anchor {
    /// Zero outside flow graphs.
    pub block: usize,
    pub index: usize,
}

impl Anchor {
    pub fn item(index: usize) -> Self {
        Self { block: 0, index }
    }
}

/// What a listing shows besides the code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Plain,
    /// Each name with the procedure that declares it: `x@main`.
    Bindings,
    /// Each expression with its type: `x:real`.
    Types,
    /// The `.tac` format.
    ThreeAddress,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Line {
    pub origin: Option<Origin>,
    pub anchor: Option<Anchor>,
}

#[derive(Clone, Debug, Default)]
pub struct Listing {
    pub text: String,
    /// One for each line of the text.
    pub lines: Vec<Line>,
}

impl Listing {
    /// Deeper code is indented no further, which keeps listings linear in size.
    const MAX_INDENT: usize = 40;

    pub(crate) fn line(&mut self, indent: usize, line: Line, text: impl fmt::Display) {
        self.text.extend(std::iter::repeat_n("  ", indent.min(Self::MAX_INDENT)));
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "{text}");
        self.lines.push(line);
    }

    /// The few lines around an anchor, numbered, with an arrow at its own.
    pub fn excerpt(&self, anchor: Anchor) -> Option<String> {
        let marked = self.lines.iter().rposition(|line| line.anchor == Some(anchor))?;
        let nearby = self.text.lines().enumerate().take(marked + 3).skip(marked.saturating_sub(3));
        let shown = nearby.map(|(index, text)| {
            let arrow = if index == marked { "-->" } else { "" };
            format!("{arrow:3} {:4} | {}", index + 1, text.chars().take(160).collect::<String>())
        });
        Some(shown.collect::<Vec<_>>().join("\n"))
    }
}

impl Line {
    pub(crate) fn from(origin: Origin) -> Self {
        Self { origin: Some(origin), anchor: None }
    }

    pub(crate) fn anchored(origin: Origin, anchor: Anchor) -> Self {
        Self { origin: Some(origin), anchor: Some(anchor) }
    }
}

/// Shows the items with commas between them.
pub(crate) fn commas<I>(items: impl Fn() -> I) -> impl fmt::Display
where
    I: Iterator<Item: fmt::Display>,
{
    fmt::from_fn(move |f| {
        for (index, item) in items().enumerate() {
            write!(f, "{}{item}", if index == 0 { "" } else { ", " })?;
        }
        Ok(())
    })
}
