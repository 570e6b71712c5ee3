//! Takes three-address code back to the form that `lower` gives, so that it can be analysed and optimised.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::common::language::Language;
use crate::common::name::Name;
use crate::common::source::Source;
use crate::linear::{ItemKind, Label, Linear};
use crate::program::{Ir, Program};

/// Takes a program that has passed the verifier.
pub fn before_cfg(program: Program) -> Program {
    let (source, mut procedures, mut keeps_case) = (program.source, program.procedures, false);
    for procedure in &mut procedures {
        if let Ir::Linear(linear) = &mut procedure.ir {
            let linear = Arc::make_mut(linear);
            keeps_case |= linear.frame.designators.take().is_some_and(|it| it.keeps_case);
            own_copies(linear);
            compact_labels(linear);
        }
    }
    // By the rules of these two languages, `designate` spells each name as it was.
    let language = if keeps_case { Language::Oberon0 } else { Language::Pl0 };
    Program::new(Arc::new(Source::new(&source.name, &source.text, language)), procedures)
}

/// A local copy of an outer variable has that one's designator, and now needs a name of its own.
fn own_copies(linear: &mut Linear) {
    let scope = &mut linear.frame.scope;
    let mut taken: FxHashSet<Name> = scope
        .variables
        .values()
        .filter(|it| it.owner == scope.path)
        .map(|it| it.name.clone())
        .collect();
    for id in scope.variables.ids() {
        let variable = &mut scope.variables[id];
        if !variable.outer && variable.owner.encloses(&scope.path) {
            variable.owner = scope.path.clone();
            while !taken.insert(variable.name.clone()) {
                variable.name = Name::new(&format!("{}$", variable.name));
            }
        }
    }
}

/// `cfg` makes a block for every number up to the highest, so a huge one may not stay.
fn compact_labels(linear: &mut Linear) {
    let positions = linear.label_positions();
    if positions.keys().all(|label| label.0 as usize <= linear.highest_label_for_cfg()) {
        return;
    }
    let compact: FxHashMap<Label, Label> =
        positions.into_iter().map(|(label, index)| (label, Label(index as u32 + 1))).collect();
    for item in &mut linear.items {
        if let ItemKind::Label(label)
        | ItemKind::Goto(label)
        | ItemKind::Branch { target: label, .. } = &mut item.kind
        {
            *label = compact[label];
        }
    }
}
