//! Prints a flow graph.

use std::fmt;

use super::{Block, BlockId, Exit, Graph};
use crate::code::{Operand, Spellings};

use crate::common::listing::{Anchor, Line, Listing, Style, commas};

impl Graph {
    pub fn listing(&self) -> Listing {
        let (names, mut out) = (Spellings::new(&self.frame), Listing::default());
        names.declarations(Style::Plain, &mut out);
        for &id in self.order.iter() {
            if let Some(block) = self.blocks.get(id) {
                print_block(&names, id, block, &mut out);
            }
        }
        out.line(0, Line::default(), "end");
        out
    }

    /// The lines of one block.
    pub fn block_text(&self, id: BlockId, names: &Spellings) -> String {
        let mut listing = Listing::default();
        print_block(names, id, &self[id], &mut listing);
        listing.text
    }
}

/// Anchors count a block's lines: its phis, then its instructions, then its exit.
fn print_block(names: &Spellings, id: BlockId, block: &Block, out: &mut Listing) {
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
