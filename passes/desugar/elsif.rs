//! Turns each `ELSIF` into an `if` inside an `else`.
//!
//! Textbook names: if-chain desugaring.
//!
//! ```text
//! if a then p               if a then p
//! elsif b then q       ⇒    else
//! else r                      if b then q else r end
//! end                       end
//! ```
//!
//! Dumps print the result as `else if`, so that a long chain does not drift to the right.

use plsc_ir::tree::{Guarded, StmtKind, Tree};

use crate::context::Context;
use crate::wording::count;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    if !tree.has_stmt(|kind| matches!(kind, StmtKind::Elsif { .. })) {
        return;
    }
    for id in tree.statements() {
        let StmtKind::Elsif { branches, mut otherwise } = tree[id].kind.clone() else { continue };
        let origin = tree[id].origin;
        cx.remark(origin, || {
            format!("this becomes {}, each in the last one's `else`", count(branches.len(), "test"))
        });
        for &Guarded { condition, body } in branches[1..].iter().rev() {
            otherwise = Some(tree.stmt(StmtKind::If { condition, then: body, otherwise }, origin));
        }
        tree[id].kind =
            StmtKind::If { condition: branches[0].condition, then: branches[0].body, otherwise };
    }
}
