//! Turns `+=` and its like into plain assignments.
//!
//! Textbook names: compound-assignment desugaring.
//!
//! ```text
//! x += n * 2    ⇒    x := x + (n * 2)
//! ```

use plsc_ir::tree::{StmtKind, Tree};

use crate::context::Context;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    for id in tree.statements() {
        let StmtKind::Update { op, target, value } = tree[id].kind else { continue };
        let origin = tree[id].origin;
        cx.remark(origin, || {
            format!("`{}=` reads {} and assigns it", op.symbol(), tree.quote(target))
        });
        let old = tree.duplicate(target);
        tree[id].kind = StmtKind::Assign { target, value: tree.binary(op, old, value, origin) };
    }
}
