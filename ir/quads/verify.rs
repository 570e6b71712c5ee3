//! Checks that quads refer only to what exists. The machine itself watches the types.

use rustc_hash::FxHashSet;

use super::{Opcode, Quad, Quads};
use crate::common::form::{Form, Forms};
use crate::common::listing::Anchor;
use crate::common::violation::{Validity, Violation, ensure};

impl Quads {
    pub(crate) fn verify(&self, allowed: Forms) -> Validity {
        ensure!(self.scope.path.is_main(), "the quad machine has no procedures");
        ensure!(
            self.has_labels == allowed.contains(Form::CodeLabel),
            "jumps name labels before `quads`, and only then"
        );
        ensure!(
            self.symbols.values().all(|entry| entry.usage.is_ascii_alphabetic()),
            "the use of an entry is a letter"
        );
        let mut labels = FxHashSet::default();
        for (index, quad) in self.code.iter().enumerate() {
            if quad.opcode == Opcode::Label && !labels.insert(quad.operands[2]) {
                let message = format!("L{} is placed twice", quad.operands[2]);
                return Err(Violation::from(message).at(Anchor::item(index)));
            }
        }
        for (index, quad) in self.code.iter().enumerate() {
            self.verify_quad(quad, &labels)
                .map_err(|violation| violation.at(Anchor::item(index)))?;
        }
        Ok(())
    }

    pub(crate) fn verify_quad(&self, quad: &Quad, labels: &FxHashSet<i64>) -> Validity {
        let (opcode, target) = (quad.opcode, quad.operands[2]);
        ensure!(opcode != Opcode::Label || self.has_labels, "this stage must not have labels");
        for &place in quad.entry_operands() {
            let (entry, count) = (quad.operands[place], self.symbols.len());
            ensure!(
                (0..count as i64).contains(&entry),
                "this `{opcode}` uses entry {entry}, but the symbol table has only {count}, from 0"
            );
        }
        if opcode.has_target() && self.has_labels {
            ensure!(labels.contains(&target), "there is no label L{target}");
        } else if opcode.has_target() {
            let count = self.code.len();
            ensure!(
                (0..=count as i64).contains(&target),
                "this `{opcode}` goes to quad {target}, but there are only {count}, from 0"
            );
        }
        Ok(())
    }
}
