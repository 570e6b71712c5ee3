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

use plsc_ir::Format;
use plsc_ir::tree::{StmtKind, Tree};

use crate::context::Context;
use crate::edits::holding::hold_subscripts;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    if !std::mem::take(&mut tree.traces_stores) {
        return;
    }
    for id in tree.statements() {
        if let assignment @ StmtKind::Assign { target, .. } = tree[id].kind.clone()
            && tree.is_traceable(target)
        {
            cx.remark(tree[id].origin, || {
                format!("the new value of {} is printed", tree.quote(target))
            });
            let mut steps = Vec::new();
            hold_subscripts(tree, target, tree[id].origin, &mut steps);
            let output = StmtKind::Output { value: tree.duplicate(target), format: Format::Padded };
            steps.extend([assignment, output, StmtKind::NewLine]);
            tree.expand(id, steps);
        }
    }
}
