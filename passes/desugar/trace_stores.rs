//! Makes a PL/0 program with no output statement print each value that it stores.
//!
//! Textbook names: instrumentation.
//!
//! ```text
//!                    i := i + 1
//! i := i + 1    ⇒    write_padded i
//!                    new_line
//! ```
//!
//! Wirth's compiler had no other way to show a result.

use plsc_ir::tree::{ExprKind, StmtKind, Tree};
use plsc_ir::{Format, Type};

use crate::context::Context;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    if !std::mem::take(&mut tree.traces_stores) {
        return;
    }
    for id in tree.statements() {
        if let assignment @ StmtKind::Assign { target, .. } = tree[id].kind.clone()
            && let (ExprKind::Variable(variable), Type::Integer) =
                (&tree[target].kind, tree[target].ty)
            && !tree[*variable].name.is_hidden()
        {
            cx.remark(tree[id].origin, || {
                format!("the new value of {} is printed", tree.quote(target))
            });
            let output = StmtKind::Output { value: tree.duplicate(target), format: Format::Padded };
            tree.expand(id, [assignment, output, StmtKind::NewLine]);
        }
    }
}
