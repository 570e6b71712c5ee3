//! The marks that tie machine code to its source and its labels. Only a listing has them.

use cranelift_codegen::ir::{DebugTag, InstBuilder};
use plsc_ir::linear::{ItemKind, Label};

use super::Translator;

#[derive(Clone, Copy)]
pub(crate) enum ListingMark {
    Line(u32),
    Label(Label),
}

impl ListingMark {
    pub fn from_tag(tag: u32) -> Self {
        if tag.is_multiple_of(2) { Self::Line(tag / 2) } else { Self::Label(Label(tag / 2)) }
    }

    fn tag(self) -> u32 {
        match self {
            Self::Line(number) => number << 1,
            Self::Label(Label(number)) => number << 1 | 1,
        }
    }
}

impl Translator<'_> {
    /// Marks a label, or the first instruction of a source line.
    pub(super) fn mark(&mut self, kind: &ItemKind) {
        if !self.unit.leaves_marks {
            return;
        }
        let program = self.unit.program;
        let line = program.source.position(program.span(self.procedure, self.origin).start).line;
        let mark = match *kind {
            ItemKind::Label(label) => ListingMark::Label(label),
            _ if self.marked_line == Some(line) => return,
            _ => ListingMark::Line(line),
        };
        self.marked_line = matches!(mark, ListingMark::Line(_)).then_some(line);
        let point = self.builder.ins().sequence_point();
        self.builder.func.debug_tags.set(point, [DebugTag::User(mark.tag())]);
    }
}
