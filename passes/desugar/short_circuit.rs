//! Turns `and`, `or` and `not` into choices, which show what is evaluated when.
//!
//! Textbook names: short-circuit evaluation.
//!
//! ```text
//! a and b         a ? b : false
//! a or b     ⇒    a ? true : b
//! not a           a ? false : true
//! ```

use plsc_ir::Constant;
use plsc_ir::tree::{ExprKind, Tree};

use crate::context::Context;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    for id in tree.expressions() {
        let origin = tree[id].origin;
        let truth = |tree: &mut Tree, value| tree.literal(Constant::Boolean(value), origin);
        let (condition, then, otherwise) = match tree[id].kind {
            ExprKind::And(left, right) => {
                cx.remark(origin, || {
                    format!("{} is skipped if {} fails", tree.quote(right), tree.quote(left))
                });
                (left, right, truth(tree, false))
            }
            ExprKind::Or(left, right) => {
                cx.remark(origin, || {
                    format!("{} is skipped if {} holds", tree.quote(right), tree.quote(left))
                });
                (left, truth(tree, true), right)
            }
            ExprKind::Not(operand) => (operand, truth(tree, false), truth(tree, true)),
            _ => continue,
        };
        tree[id].kind = ExprKind::Conditional { condition, then, otherwise };
    }
}
