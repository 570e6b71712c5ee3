//! Warns of a `for` loop that counts away from its limit.

use plsc_ir::tree::{ExprId, ExprKind, Step, StmtId, StmtKind, Tree};
use plsc_ir::{Code, Constant, Diagnostic, UnaryOp};

use crate::analyses::folding::constant_value;
use crate::context::Context;

pub(super) fn check(tree: &Tree, id: StmtId, cx: &mut Context<'_>) {
    let StmtKind::For { start, step, limit, .. } = tree[id].kind else { return };
    if let Step::By(amount) = step
        && let Some(Constant::Integer(..0)) = constant_value(tree, amount)
    {
        let message = "this step is negative, but the loop tests with `<=`";
        let warning = Diagnostic::new(Code::WrongDirection, tree[amount].origin, message);
        return cx.report(warning.help("to count down, write `for i := 9 downto 1 do`"));
    }
    // With a named constant for a bound, an empty range may well be meant.
    let (Some(first), Some(last)) = (number(tree, start), number(tree, limit)) else { return };
    let (direction, help) = match step {
        Step::Up | Step::By(_) if first > last => ("up", "to count down, write `downto`"),
        Step::Down if first < last => ("down", "to count up, write `to`"),
        Step::Fixed(1..) if first > last => ("up", "to count down, add `BY -1`"),
        Step::Fixed(..=-1) if first < last => ("down", "to count up, make the step positive"),
        _ => return,
    };
    let message = format!("this loop never runs, as it counts {direction} from {first} to {last}");
    cx.report(Diagnostic::new(Code::WrongDirection, tree[limit].origin, message).help(help));
}

/// The value of an integer that is written out.
fn number(tree: &Tree, id: ExprId) -> Option<i64> {
    let (sign, digits) = match tree[id].kind {
        ExprKind::Unary(UnaryOp::Negate, operand) => (-1, operand),
        _ => (1, id),
    };
    match tree[digits].kind {
        ExprKind::Literal(Constant::Integer(value)) => value.checked_mul(sign),
        _ => None,
    }
}
