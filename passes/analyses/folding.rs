//! Constant folding on the tree: the value of an expression that is known before the program runs.

use plsc_ir::tree::{ExprId, ExprKind, Tree};
use plsc_ir::{BinaryOp, Constant, Relation, Trap};

/// The value of one operation, or how it fails. `None` if it or an operand is not constant.
pub fn fold(
    kind: &ExprKind,
    value: impl Fn(ExprId) -> Option<Constant>,
) -> Option<Result<Constant, Trap>> {
    use Constant::{Boolean, Integer};
    let logic = |left, right, op: fn(bool, bool) -> bool| match (value(left)?, value(right)?) {
        (Boolean(a), Boolean(b)) => Some(Ok(Boolean(op(a, b)))),
        _ => Some(Err(Trap::IllTyped)),
    };
    Some(match *kind {
        ExprKind::Literal(literal) => Ok(literal),
        ExprKind::Plus(operand) => BinaryOp::Add.apply(Integer(0), value(operand)?),
        ExprKind::Unary(op, operand) => op.apply(value(operand)?),
        ExprKind::Binary(op, left, right) => match (op, value(left)?, value(right)?) {
            (
                BinaryOp::Compare(Relation::Equal | Relation::NotEqual),
                a @ Boolean(_),
                b @ Boolean(_),
            ) => op.apply(a, b),
            (_, Boolean(_), _) | (_, _, Boolean(_)) => Err(Trap::IllTyped),
            (_, a, b) => op.apply(a, b),
        },
        ExprKind::Euclidean(op, left, right) => op.apply_euclidean(value(left)?, value(right)?),
        ExprKind::Not(operand) => match value(operand)? {
            Boolean(truth) => Ok(Boolean(!truth)),
            _ => Err(Trap::IllTyped),
        },
        ExprKind::And(left, right) => logic(left, right, |a, b| a && b)?,
        ExprKind::Or(left, right) => logic(left, right, |a, b| a || b)?,
        _ => return None,
    })
}

/// The value of a resolved expression, if it is constant and has one.
pub fn constant_value(tree: &Tree, id: ExprId) -> Option<Constant> {
    if let ExprKind::Constant(named) = tree[id].kind {
        return Some(tree.scope.constants[named].constant());
    }
    fold(&tree[id].kind, |operand| plsc_ir::recurse(|| constant_value(tree, operand)))?.ok()
}
