//! The arithmetic of offsets, without the operations that change nothing.

use plsc_ir::tree::{ExprId, ExprKind, Tree};
use plsc_ir::{BinaryOp, Constant};

/// `left op right`, without the operation if `right` is its `identity` or both are constants.
pub fn arithmetic(
    tree: &mut Tree,
    left: ExprId,
    op: BinaryOp,
    right: i64,
    identity: i64,
) -> ExprId {
    let (origin, constant) = (tree[left].origin, Constant::Integer(right));
    match tree[left].kind {
        _ if right == identity => left,
        ExprKind::Literal(value) if let Ok(result) = op.apply(value, constant) => {
            tree.literal(result, origin)
        }
        _ => {
            let right = tree.literal(constant, origin);
            tree.binary(op, left, right, origin)
        }
    }
}
