//! Writes out the check that each subscript is within its array's bounds.
//!
//! Textbook names: bounds-check insertion.
//!
//! ```text
//! a[i]    ⇒    a[check(i in 1..10)]
//! ```
//!
//! As an instruction of its own, a check is something that the optimiser can reason about.

use plsc_ir::tree::{ExprKind, Tree};
use plsc_ir::{Constant, Type};

use crate::context::Context;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    for id in tree.expressions() {
        let ExprKind::Index { array, index } = tree[id].kind else { continue };
        let (low, high) =
            tree.shape(array).bounds().expect("`typecheck` lets only arrays take subscripts");
        if let ExprKind::Literal(Constant::Integer(value)) = tree[index].kind
            && (low.into()..=high.into()).contains(&value)
        {
            cx.remark(tree[index].origin, || {
                format!("{value} is within {low}..{high}, so it needs no check")
            });
            continue;
        }
        cx.remark(tree[index].origin, || {
            format!("{} must be within {low}..{high}", tree.quote(index))
        });
        tree.wrap(index, Type::Integer, |index| ExprKind::Check { index, low, high });
    }
}
