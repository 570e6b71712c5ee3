//! Boxes and arrows, ready for Graphviz or for the explorer to lay out.

use std::fmt::Write;

use crate::source::Origin;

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
    /// Whether it closes a loop.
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
        let _ = writeln!(out, "  subgraph cluster_{cluster} {{\n    label=\"{}\"", escape(title));
        for (index, node) in picture.nodes.iter().enumerate() {
            let _ = writeln!(out, "    n{cluster}_{index} [label=\"{}\"]", escape(&node.text));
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

/// Graphviz reads entities as well as backslashes. `\l` ends a line and aligns it to the left.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\l")
}
