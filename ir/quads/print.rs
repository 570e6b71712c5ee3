//! Prints quads: with names for dumps, and in numbers as the course lists them.

use std::fmt::Write;

use super::{EntryId, Opcode, Quad, Quads};
use crate::common::listing::{Anchor, Line, Listing};
use crate::common::source::Origin;

impl Quads {
    pub fn listing(&self) -> Listing {
        let mut out = Listing::default();
        out.line(
            0,
            Line::from(Origin::NAME),
            format_args!("{} {}", self.scope.keyword(), self.scope.path),
        );
        for (id, entry) in self.symbols.iter() {
            let text =
                format!("symbol {id:?}: {} {} = {}", entry.usage, self.name(id), entry.value);
            out.line(1, Line::from(entry.origin), text);
        }
        for (index, quad) in self.code.iter().enumerate() {
            let line = Line::anchored(quad.origin, Anchor::item(index));
            match quad.opcode {
                Opcode::Label => out.line(0, line, format_args!("{}:", self.operands(quad))),
                opcode => {
                    let number = if self.has_labels { String::new() } else { format!("{index}: ") };
                    out.line(
                        1,
                        line,
                        format!("{number}{opcode} {}", self.operands(quad)).trim_end(),
                    );
                }
            }
        }
        out.line(0, Line::default(), "end");
        out
    }

    /// The operands that a quad uses.
    fn operands(&self, quad: &Quad) -> String {
        let mut shown: Vec<String> = quad.entries().map(|id| self.name(id)).collect();
        if quad.opcode.has_target() || quad.opcode == Opcode::Label && shown.is_empty() {
            shown.push(format!("{}{}", if self.has_labels { "L" } else { "" }, quad.operands[2]));
        }
        shown.join(", ")
    }

    fn name(&self, id: EntryId) -> String {
        match self.symbols.get(id) {
            Some(entry) if !entry.name.is_empty() => entry.name.replace(char::is_control, "?"),
            _ => format!("[{id:?}]"),
        }
    }

    /// The course's quad table.
    pub fn quad_table(&self) -> String {
        let mut out = String::from("Index Opcode Op1 Op2 Op3\n");
        for (index, Quad { opcode, operands: [a, b, c], .. }) in self.code.iter().enumerate() {
            // Writing to a string cannot fail.
            _ = writeln!(out, "{index} | {} | {a} | {b} | {c}", *opcode as u8);
        }
        out
    }
}
