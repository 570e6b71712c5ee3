//! Works an expression of the tree out once, into a new variable, so that it can be used again.

use plsc_ir::Origin;
use plsc_ir::tree::{ExprId, ExprKind, StmtKind, Tree};

/// Adds an assignment of the value to `prelude`, and gives an expression that reads it.
pub fn hold(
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

/// Makes each copy of `element` stand for the same one, whatever is assigned in between.
pub fn hold_subscripts(
    tree: &mut Tree,
    element: ExprId,
    origin: Origin,
    prelude: &mut Vec<StmtKind>,
) {
    if let ExprKind::Field { record, .. } = tree[element].kind {
        return plsc_ir::recurse(|| hold_subscripts(tree, record, origin, prelude));
    }
    let ExprKind::Index { array, index } = tree[element].kind else { return };
    plsc_ir::recurse(|| hold_subscripts(tree, array, origin, prelude));
    if !is_literal(tree, index) {
        let held = hold(tree, "$index", index, origin, prelude);
        // If it is out of range, the error points at the subscript.
        tree[held].origin = tree[index].origin;
        tree[element].kind = ExprKind::Index { array, index: held };
    }
}

pub fn is_literal(tree: &Tree, id: ExprId) -> bool {
    matches!(tree[id].kind, ExprKind::Literal(_))
}
