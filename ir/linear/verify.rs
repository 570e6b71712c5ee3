//! Checks linear code: its instructions, its labels, and that control cannot run off its end.

use rustc_hash::FxHashMap;

use super::{ItemKind, Label, Linear};
use crate::common::form::{Form, Forms};
use crate::common::listing::Anchor;
use crate::common::violation::{Validity, ensure};

impl Linear {
    /// The index of the item that each label is.
    pub fn label_positions(&self) -> FxHashMap<Label, usize> {
        let labels = self.items.iter().enumerate().filter_map(|(index, item)| match item.kind {
            ItemKind::Label(label) => Some((label, index)),
            _ => None,
        });
        labels.collect()
    }

    /// `cfg` makes a block for every number up to the highest.
    pub(crate) fn highest_label_for_cfg(&self) -> usize {
        1000 + 4 * (self.items.len() + self.frame.scope.labels.len())
    }

    pub(crate) fn verify(&self, allowed: Forms) -> Validity {
        self.frame.verify(allowed)?;
        ensure!(!self.items.is_empty(), "there are no instructions");
        let positions = self.label_positions();
        let highest = if allowed.contains(Form::Undesignated) {
            self.highest_label_for_cfg()
        } else {
            usize::MAX
        };
        let check = |index: usize, kind: &ItemKind| {
            let is_last = index + 1 == self.items.len();
            ensure!(
                !is_last || !kind.falls_through(),
                "the code must end with a `return` or a `goto`"
            );
            if let Some(target) = kind.target() {
                ensure!(positions.contains_key(&target), "the label {target} is never placed");
            }
            match kind {
                ItemKind::Label(label) => {
                    ensure!(positions[label] == index, "the label {label} is placed twice");
                    let in_range = (1..=highest).contains(&(label.0 as usize));
                    ensure!(in_range, "the label {label} is out of range");
                    Ok(())
                }
                ItemKind::Do(operation) => self.frame.verify_operation(operation, allowed),
                ItemKind::Branch { test, .. } => self.frame.verify_test(test, allowed),
                ItemKind::Return(value) => self.frame.verify_return(*value, allowed),
                ItemKind::Goto(_) | ItemKind::NoResult => Ok(()),
            }
        };
        let mut items = self.items.iter().enumerate();
        items.try_for_each(|(index, it)| {
            check(index, &it.kind).map_err(|it| it.at(Anchor::item(index)))
        })
    }
}
