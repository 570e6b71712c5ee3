//! Turns each `for` loop into a `while` loop.
//!
//! Textbook names: for-loop desugaring.
//!
//! ```text
//!                             $limit := n
//! for i := 1 to n do          i := 1
//!   s := s + i           ⇒    while i <= $limit do
//! end                           s := s + i
//!                               i := i + 1
//!                             end
//! ```
//!
//! A counter's subscript is worked out once. So are both bounds of `to` and `downto`, before the
//! counter is assigned. `step` works out its step and its limit on every iteration, so there they stay where they
//! are used. Oberon-0 works out its limit once, after it has assigned the counter.

use plsc_ir::tree::{Step, StmtKind, Tree};
use plsc_ir::{BinaryOp, Constant, Relation, Type};
use thin_vec::thin_vec;

use crate::context::Context;
use crate::edits::holding::{hold, hold_subscripts, is_literal};

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    for id in tree.statements() {
        let StmtKind::For { counter, mut start, step, mut limit, body } = tree[id].kind else {
            continue;
        };
        let (origin, mut prelude) = (tree[id].origin, Vec::new());
        cx.remark(origin, || {
            format!("{} is set, tested and stepped by statements of its own", tree.quote(counter))
        });
        hold_subscripts(tree, counter, origin, &mut prelude);
        let one =
            if tree[counter].ty == Type::Real { Constant::real(1.0) } else { Constant::Integer(1) };
        let (relation, op, amount) = match step {
            Step::By(amount) => (Relation::LessOrEqual, BinaryOp::Add, amount),
            Step::Fixed(amount @ ..0) => {
                (Relation::GreaterOrEqual, BinaryOp::Add, tree.integer(amount, origin))
            }
            Step::Fixed(amount) => {
                (Relation::LessOrEqual, BinaryOp::Add, tree.integer(amount, origin))
            }
            Step::Up => (Relation::LessOrEqual, BinaryOp::Add, tree.literal(one, origin)),
            Step::Down => (Relation::GreaterOrEqual, BinaryOp::Subtract, tree.literal(one, origin)),
        };
        if matches!(step, Step::Up | Step::Down) && !is_literal(tree, limit) {
            if !is_literal(tree, start) {
                start = hold(tree, "$start", start, origin, &mut prelude);
            }
            limit = hold(tree, "$limit", limit, origin, &mut prelude);
        }
        prelude.push(StmtKind::Assign { target: counter, value: start });
        if matches!(step, Step::Fixed(_)) && !is_literal(tree, limit) {
            limit = hold(tree, "$limit", limit, origin, &mut prelude);
        }
        let [tested, stepped, target] = [(); 3].map(|()| tree.duplicate(counter));
        let condition = tree.binary(BinaryOp::Compare(relation), tested, limit, origin);
        let value = tree.binary(op, stepped, amount, origin);
        let advance = tree.stmt(StmtKind::Assign { target, value }, origin);
        let body = tree.stmt(StmtKind::Sequence(thin_vec![body, advance]), origin);
        prelude.push(StmtKind::While { condition, body });
        tree.expand(id, prelude);
    }
}
