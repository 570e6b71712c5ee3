//! Turns `+=` and its like into plain assignments.
//!
//! Textbook names: compound-assignment desugaring.
//!
//! ```text
//! x += n * 2    ⇒    x := x + (n * 2)
//! ```

use plsc_ir::tree::{StmtKind, Tree};

use crate::context::Context;
use crate::edits::holding::hold_subscripts;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    for id in tree.statements() {
        let StmtKind::Update { op, target, value } = tree[id].kind else { continue };
        let origin = tree[id].origin;
        cx.remark(origin, || {
            format!("`{}=` reads {} and assigns it", op.symbol(), tree.quote(target))
        });
        let mut steps = Vec::new();
        hold_subscripts(tree, target, origin, &mut steps);
        let old = tree.duplicate(target);
        let assignment = StmtKind::Assign { target, value: tree.binary(op, old, value, origin) };
        if steps.is_empty() {
            tree[id].kind = assignment;
        } else {
            tree.expand(id, steps.into_iter().chain([assignment]));
        }
    }
}
