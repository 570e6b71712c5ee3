//! Swaps the arms of each `if` that tests a `not`.
//!
//! Textbook names: branch inversion.
//!
//! ```text
//! if not (n = 0) then         if n = 0 then
//!   write 1                     write 2
//! else                   ⇒    else
//!   write 2                     write 1
//! end                         end
//! ```

use plsc_ir::tree::{ExprKind, StmtKind, Tree};

use crate::context::Context;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    for id in tree.statements() {
        let StmtKind::If { condition, then, otherwise: Some(otherwise) } = tree[id].kind else {
            continue;
        };
        let ExprKind::Not(test) = tree[condition].kind else { continue };
        cx.remark(tree[id].origin, || format!("testing {} needs no `not`", tree.quote(test)));
        tree[id].kind = StmtKind::If { condition: test, then: otherwise, otherwise: Some(then) };
    }
}
