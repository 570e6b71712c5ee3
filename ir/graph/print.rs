//! Prints and draws a flow graph.

use std::fmt;

use super::{Block, BlockId, Dominators, Exit, Flow, Graph, Loops};
use crate::arena::IdMap;
use crate::code::{Names, Operand};
use crate::dot::{Edge, Picture};
use crate::listing::{Anchor, Line, Listing, Style, commas};

impl Graph {
    pub fn listing(&self) -> Listing {
        let (names, mut out) = (Names::new(&self.frame), Listing::default());
        names.declarations(Style::Plain, &mut out);
        for &id in self.order.iter() {
            if let Some(block) = self.blocks.get(id) {
                print_block(&names, id, block, &mut out);
            }
        }
        out.line(0, Line::default(), "end");
        out
    }

    /// The flow graph, with its loops marked.
    pub fn picture(&self) -> Picture {
        let (names, flow) = (Names::new(&self.frame), Flow::new(self));
        let dominators = Dominators::new(self, &flow);
        let loops = Loops::new(self, &flow, &dominators);
        let (mut picture, nodes) = self.boxes(|id| {
            let mut listing = Listing::default();
            print_block(&names, id, &self[id], &mut listing);
            listing.text
        });
        for (from, block) in self.iter() {
            picture.nodes[nodes[from]].loop_depth = loops.depth(from);
            let successors = block.exit.successors();
            let labels = if successors.len() == 2 { ["true", "false"] } else { [""; 2] };
            for (to, label) in successors.into_iter().zip(labels) {
                let back = flow.reaches(from) && dominators.dominates(to, from);
                picture.edges.push(Edge { from: nodes[from], to: nodes[to], label, back });
            }
        }
        picture
    }

    pub fn dominator_picture(&self) -> Picture {
        let dominators = Dominators::new(self, &Flow::new(self));
        let (mut picture, nodes) = self.boxes(|id| format!("L{id:?}"));
        for id in dominators.preorder() {
            if let Some(parent) = dominators.parent(id) {
                picture.edge(nodes[parent], nodes[id], "");
            }
        }
        picture
    }

    fn boxes(&self, text: impl Fn(BlockId) -> String) -> (Picture, IdMap<Block, usize>) {
        let (mut picture, mut nodes) = (Picture::default(), IdMap::filled(&self.blocks, 0));
        for (id, block) in self.iter() {
            let origin = block.instructions.first().map_or(block.origin, |first| first.origin);
            nodes[id] = picture.node(text(id), Some(origin));
        }
        (picture, nodes)
    }
}

/// Anchors count a block's lines: its phis, then its instructions, then its exit.
fn print_block(names: &Names<'_>, id: BlockId, block: &Block, out: &mut Listing) {
    out.line(0, Line::default(), format_args!("L{id:?}:"));
    let mut anchors = (0..).map(|index| Anchor { block: id.index(), index });
    let mut line = |origin| Line { origin, anchor: anchors.next() };
    for phi in &block.phis {
        let input = |&(from, value): &(BlockId, Operand)| {
            fmt::from_fn(move |f| write!(f, "L{from:?}: {}", names.operand(value)))
        };
        let (to, inputs) =
            (names.operand(Operand::Temp(phi.to)), commas(|| phi.inputs.iter().map(input)));
        out.line(1, line(names.declaration(phi.to)), format_args!("{to} := phi({inputs})"));
    }
    for instruction in &block.instructions {
        out.line(1, line(Some(instruction.origin)), names.operation(&instruction.operation));
    }
    let exit = fmt::from_fn(|f| match &block.exit {
        Exit::Goto(target) => write!(f, "goto L{target:?}"),
        Exit::Branch { test, then, otherwise } => {
            write!(f, "if {} goto L{then:?} else L{otherwise:?}", names.test(test))
        }
        Exit::Return(None) => f.write_str("return"),
        Exit::Return(Some(value)) => write!(f, "return {}", names.operand(*value)),
        Exit::NoResult => f.write_str("no_result"),
    });
    out.line(1, line(Some(block.origin)), exit);
}
