//! Boxes and arrows, ready for Graphviz or for the explorer to lay out.

use std::fmt::Write;

use crate::common::source::Origin;

#[derive(Clone, Debug, Default)]
pub struct Picture {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Debug)]
pub struct Node {
    /// One or more lines.
    pub text: String,
    pub origin: Option<Origin>,
    /// How many loops it is in.
    pub loop_depth: u32,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: &'static str,
    /// Whether it is a back edge.
    pub back: bool,
}

impl Picture {
    pub fn node(&mut self, text: String, origin: Option<Origin>) -> usize {
        self.nodes.push(Node { text, origin, loop_depth: 0 });
        self.nodes.len() - 1
    }

    pub fn edge(&mut self, from: usize, to: usize, label: &'static str) {
        self.edges.push(Edge { from, to, label, back: false });
    }
}

/// One Graphviz file, with a titled cluster for each picture.
pub fn graphviz<'a>(pictures: impl Iterator<Item = (&'a str, Picture)>) -> String {
    let mut out =
        String::from("digraph {\n  ordering=out\n  node [shape=box, fontname=monospace]\n");
    // Writing to a string cannot fail.
    for (cluster, (title, picture)) in pictures.enumerate() {
        let _ = writeln!(out, "  subgraph cluster_{cluster} {{\n    label={}", quoted(title));
        for (index, node) in picture.nodes.iter().enumerate() {
            let _ = writeln!(out, "    n{cluster}_{index} [label={}]", quoted(&node.text));
        }
        for Edge { from, to, label, back } in picture.edges {
            let style = if back { ", style=dashed" } else { "" };
            let _ = writeln!(
                out,
                "    n{cluster}_{from} -> n{cluster}_{to} [label=\"{label}\"{style}]"
            );
        }
        out.push_str("  }\n");
    }
    out + "}\n"
}

/// Graphviz cannot lay out a box that is very wide, so a longer line is wrapped.
const MAX_COLUMNS: usize = 160;
/// Nor can it lay out one that is very tall, so the lines after these are left out.
const MAX_LINES: usize = 2000;
/// It refuses a string of over 16,384 bytes, but joins shorter ones with `+`.
const MAX_PIECE: usize = 8000;

/// A text as a Graphviz string, in which `\l` ends a line and aligns it to the left.
pub fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    let (mut column, mut lines, mut piece_start) = (0, 0, 0);
    for character in text.chars() {
        if lines == MAX_LINES {
            out.push_str("…\\l");
            break;
        }
        if out.len() - piece_start > MAX_PIECE {
            out.push_str("\" + \"");
            piece_start = out.len();
        }
        if character == '\n' || column == MAX_COLUMNS {
            out.push_str("\\l");
            (column, lines) = (0, lines + 1);
        }
        match character {
            '\n' => continue,
            '\\' | '"' => out.extend(['\\', character]),
            // Graphviz reads entities as well as backslashes.
            '&' => out.push_str("&amp;"),
            // The SVG that it makes may not hold these.
            '\u{fffe}' | '\u{ffff}' => out.push(char::REPLACEMENT_CHARACTER),
            _ => out.push(character),
        }
        column += 1;
    }
    out + "\""
}
