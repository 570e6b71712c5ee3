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
//! A counter's subscript is worked out once. So are both of PL22's bounds, before it assigns the
//! counter. PL/0 works out its step and its limit on every iteration, so there they stay where they
//! are used.

use plsc_ir::tree::{ExprId, ExprKind, Step, StmtKind, Tree};
use plsc_ir::{BinaryOp, Constant, Origin, Relation, Type};
use thin_vec::thin_vec;

use crate::context::Context;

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
            Step::Up => (Relation::LessOrEqual, BinaryOp::Add, tree.literal(one, origin)),
            Step::Down => (Relation::GreaterOrEqual, BinaryOp::Subtract, tree.literal(one, origin)),
        };
        if !matches!(step, Step::By(_)) && !is_literal(tree, limit) {
            if !is_literal(tree, start) {
                start = hold(tree, "$start", start, origin, &mut prelude);
            }
            limit = hold(tree, "$limit", limit, origin, &mut prelude);
        }
        let [tested, stepped, target] = [(); 3].map(|()| tree.duplicate(counter));
        let condition = tree.binary(BinaryOp::Compare(relation), tested, limit, origin);
        let value = tree.binary(op, stepped, amount, origin);
        let advance = tree.stmt(StmtKind::Assign { target, value }, origin);
        let body = tree.stmt(StmtKind::Sequence(thin_vec![body, advance]), origin);
        prelude.extend([
            StmtKind::Assign { target: counter, value: start },
            StmtKind::While { condition, body },
        ]);
        tree.expand(id, prelude);
    }
}

/// Makes each copy of the counter stand for the same element, whatever the body assigns.
fn hold_subscripts(tree: &mut Tree, counter: ExprId, origin: Origin, prelude: &mut Vec<StmtKind>) {
    let ExprKind::Index { array, index } = tree[counter].kind else { return };
    plsc_ir::recurse(|| hold_subscripts(tree, array, origin, prelude));
    if !is_literal(tree, index) {
        let held = hold(tree, "$index", index, origin, prelude);
        // If it is out of range, the error points at the subscript.
        tree[held].origin = tree[index].origin;
        tree[counter].kind = ExprKind::Index { array, index: held };
    }
}

fn is_literal(tree: &Tree, id: ExprId) -> bool {
    matches!(tree[id].kind, ExprKind::Literal(_))
}

/// Assigns a value to a new variable, and gives an expression that reads it.
fn hold(
    tree: &mut Tree,
    name: &str,
    value: ExprId,
    origin: Origin,
    prelude: &mut Vec<StmtKind>,
) -> ExprId {
    let shape = tree.shape(value);
    let variable = tree.scope.hidden_variable(name, shape, origin);
    prelude.push(StmtKind::Assign { target: tree.variable(variable, origin), value });
    tree.variable(variable, origin)
}
