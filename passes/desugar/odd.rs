//! Turns `odd` into a test of the remainder.
//!
//! Textbook names: operator desugaring.
//!
//! ```text
//! if odd n then    ⇒    if (n % 2) <> 0 then
//! ```
//!
//! It cannot be `= 1`, since the remainder of a negative odd number is -1.

use plsc_ir::tree::{ExprKind, Tree};
use plsc_ir::{BinaryOp, Constant, Relation};

use crate::context::Context;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    for id in tree.expressions() {
        let ExprKind::Odd(number) = tree[id].kind else { continue };
        let origin = tree[id].origin;
        cx.remark(origin, || {
            format!("{} is odd if dividing by 2 leaves a remainder", tree.quote(number))
        });
        let [two, zero] = [2, 0].map(|it| tree.literal(Constant::Integer(it), origin));
        let remainder = tree.binary(BinaryOp::Remainder, number, two, origin);
        tree[id].kind = ExprKind::Binary(BinaryOp::Compare(Relation::NotEqual), remainder, zero);
    }
}
