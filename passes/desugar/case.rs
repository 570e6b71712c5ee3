//! Turns each `CASE` into a chain of tests, one arm after another.
//!
//! Textbook names: switch lowering, case-statement translation.
//!
//! ```text
//! case n + 1 of          $case := n + 1
//! | 1, 5:           ⇒    if ($case = 1) or ($case = 5) then
//!   p                      p
//! | 2..4:                elsif ($case >= 2) and ($case <= 4) then
//!   q                      q
//! end                    end
//! ```
//!
//! Labels may overlap, and then the first one counts.

use plsc_ir::tree::{ExprId, ExprKind, Guarded, StmtKind, Tree};
use plsc_ir::{BinaryOp, Constant, Relation, Type};
use thin_vec::ThinVec;

use crate::context::Context;
use crate::edits::holding::hold;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    if !tree.has_stmt(|kind| matches!(kind, StmtKind::Case { .. })) {
        return;
    }
    for id in tree.statements() {
        let StmtKind::Case { value, arms, otherwise } = tree[id].kind.clone() else { continue };
        let (origin, mut steps) = (tree[id].origin, Vec::new());
        cx.remark(origin, || {
            format!("{} is worked out once, and tested against each label", tree.quote(value))
        });
        let value = hold(tree, "$case", value, origin, &mut steps);
        let mut branches = ThinVec::new();
        for arm in arms {
            branches
                .push(Guarded { condition: matches_any(tree, value, &arm.labels), body: arm.body });
        }
        steps.push(match branches.is_empty() {
            true => StmtKind::Sequence(otherwise.into_iter().collect()),
            false => StmtKind::Elsif { branches, otherwise },
        });
        tree.expand(id, steps);
    }
}

fn matches_any(tree: &mut Tree, value: ExprId, labels: &[(i64, i64)]) -> ExprId {
    let origin = tree[value].origin;
    let tests: Vec<_> =
        labels.iter().map(|&(low, high)| is_within(tree, value, low, high)).collect();
    let any = tests.into_iter().reduce(|a, b| tree.expr(ExprKind::Or(a, b), Type::Boolean, origin));
    any.unwrap_or_else(|| tree.literal(Constant::Boolean(false), origin))
}

fn is_within(tree: &mut Tree, value: ExprId, low: i64, high: i64) -> ExprId {
    let origin = tree[value].origin;
    let mut compare = |relation, bound| {
        let (value, bound) = (tree.duplicate(value), tree.integer(bound, origin));
        tree.binary(BinaryOp::Compare(relation), value, bound, origin)
    };
    if low == high {
        return compare(Relation::Equal, low);
    }
    let both =
        ExprKind::And(compare(Relation::GreaterOrEqual, low), compare(Relation::LessOrEqual, high));
    tree.expr(both, Type::Boolean, origin)
}
