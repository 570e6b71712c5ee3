//! Gives every array one dimension that starts at zero, and turns subscripts into offsets.
//!
//! Textbook names: array linearisation, row-major layout.
//!
//! ```text
//! var a: array [1..3, 1..4] of real         var a: array [0..11] of real
//! a[i][j] := 0.0                       ⇒    a[((i - 1) * 4) + (j - 1)] := 0.0
//! ```
//!
//! Rows lie one after another. Offsets count cells, not bytes.

use plsc_ir::tree::{ExprKind, Tree};
use plsc_ir::{BinaryOp, Shape, Variable};

use crate::context::Context;
use crate::edits::offsets::arithmetic;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    let mut subscripts = tree.exprs.table(0);
    for id in tree.expressions() {
        let ExprKind::Index { array: outer, index } = tree[id].kind else { continue };
        let array =
            tree.root_variable(outer).expect("`typecheck` lets only arrays take subscripts");
        subscripts[id] = subscripts[outer] + 1;
        let (first, part) = (tree[array].shape.first, tree[array].shape.inner(subscripts[id]));
        let mut offset = arithmetic(tree, index, BinaryOp::Subtract, first.into(), 0);
        offset = arithmetic(tree, offset, BinaryOp::Multiply, part.cells() as i64, 1);
        if let ExprKind::Row { offset: row, .. } = tree[outer].kind {
            offset = tree.binary(BinaryOp::Add, row, offset, tree[id].origin);
        }
        tree[id].kind = match part.is_array() {
            true => ExprKind::Row { array, offset, length: part.cells() as u32 },
            false => ExprKind::Cell { array, offset },
        };
    }
    // Without arrays the scope stays shared with the tree before.
    if !tree.scope.shapes().any(Shape::is_array) {
        return;
    }
    for Variable { name, shape, origin, .. } in tree.scope.variables.values() {
        if flat(shape) != *shape {
            cx.remark(*origin, || format!("`{name}` is {} cells in a row", shape.cells()));
        }
    }
    tree.scope.reshape(flat);
}

fn flat(shape: &Shape) -> Shape {
    if shape.is_array() { Shape::flat(shape.element, shape.cells() as u32) } else { shape.clone() }
}
