//! Binds labels, and checks that each one that is jumped to is placed exactly once.

use plsc_ir::tree::{StmtKind, Target, Tree};
use plsc_ir::{Code, Diagnostic, LabelId, Name, Origin};

use super::names::{Binding, Names};
use crate::context::Context;

pub(super) fn resolve(tree: &mut Tree, names: &mut Names, cx: &mut Context<'_>) {
    let mut places = tree.scope.labels.table(None);
    let mut jumps = tree.scope.labels.table(None);
    let mut has_errors = false;
    for id in tree.statements() {
        let at = tree[id].origin;
        match tree[id].kind {
            StmtKind::Label(Target::Name(ref name)) => {
                let name = &name.clone();
                let label = bind(tree, name, at, names, cx);
                if let Some(first) = label.and_then(|label| places[label].replace(at)) {
                    let error = Diagnostic::new(
                        Code::LabelPlacedTwice,
                        at,
                        format!("the label `{name}` is placed twice"),
                    );
                    cx.report(error.related(first, "first placed here"));
                }
                tree[id].kind =
                    label.map_or(StmtKind::Error, |it| StmtKind::Label(Target::Label(it)));
            }
            StmtKind::Goto(Target::Name(ref name)) => {
                let label = bind(tree, &name.clone(), at, names, cx);
                if let Some(label) = label {
                    jumps[label].get_or_insert(at);
                }
                tree[id].kind =
                    label.map_or(StmtKind::Error, |it| StmtKind::Goto(Target::Label(it)));
            }
            _ => {}
        }
        has_errors |= tree[id].kind == StmtKind::Error;
    }
    // A faulty statement may have been the missing place, or the missing jump.
    for (id, label) in tree.scope.labels.iter().filter(|_| !has_errors) {
        let name = label.name.clone();
        match (jumps[id], places[id]) {
            (None, _) => cx.report(Diagnostic::new(
                Code::Unused,
                label.origin,
                format!("nothing jumps to the label `{name}`"),
            )),
            (Some(jump), None) => cx.report(
                Diagnostic::new(
                    Code::LabelNotPlaced,
                    jump,
                    format!("the label `{name}` is never placed"),
                )
                .help(format!("put `{name}:` before the statement to go to")),
            ),
            (Some(_), Some(_)) => {}
        }
    }
}

fn bind(
    tree: &mut Tree,
    name: &Name,
    at: Origin,
    names: &mut Names,
    cx: &mut Context<'_>,
) -> Option<LabelId> {
    let binding = names.find(&mut tree.scope, name, at, cx)?;
    let (code, message) = match binding {
        Binding::Label(label) => {
            names.warn_if_hidden(&tree.scope, name, &binding, at, cx);
            return Some(label);
        }
        Binding::OuterLabel(ref owner, _) => {
            (Code::ForeignLabel, format!("the label `{name}` belongs to `{owner}`"))
        }
        _ => (
            Code::WrongKindOfName,
            format!("`{name}` is {}, not a label", binding.kind(&tree.scope)),
        ),
    };
    let (declared, site) = binding.declaration(&tree.scope)?;
    let error = Diagnostic::new(code, at, message).related(site, "declared here");
    cx.report(names.explain_case(error, name, &declared));
    None
}
