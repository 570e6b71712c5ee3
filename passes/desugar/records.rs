//! Turns each variable of a declared type into a flat array, and its fields and elements into offsets.
//!
//! Textbook names: record layout, field offsets.
//!
//! ```text
//! Point is record x: integer; y: integer; end
//! var path: array [0..9] of Point         ⇒    var path: array [0..19] of integer
//! path[i].y := 0                               path[(i * 2) + 1] := 0
//! ```
//!
//! Fields lie in the order of their declarations. After `booleans`, every cell is an integer.

use plsc_ir::tree::{ExprId, ExprKind, Tree};
use plsc_ir::{BinaryOp, Constant, Records, Shape, Type};

use crate::context::Context;
use crate::edits::offsets::arithmetic;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    if tree.scope.types.is_empty() && !tree.scope.shapes().any(Shape::is_declared) {
        return;
    }
    // The types of the parts are read from the tree as it was.
    let typed = tree.clone();
    for id in typed.expressions() {
        let Some(array) = typed.root_variable(id).filter(|&it| typed[it].shape.is_declared())
        else {
            continue;
        };
        let (part, origin) = (typed.shape(id), typed[id].origin);
        let (whole, distance) = match typed[id].kind {
            ExprKind::Index { array, index } => {
                (array, arithmetic(tree, index, BinaryOp::Multiply, part.cells() as i64, 1))
            }
            ExprKind::Field { record, ref name } => {
                let offset =
                    typed.field(record, name).expect("`typecheck` has found the field").offset;
                cx.remark(origin, || format!("`{name}` is at offset {offset} in its record"));
                (record, tree.integer(offset.into(), origin))
            }
            _ => {
                tree[id].ty = Type::Array;
                continue;
            }
        };
        let offset = add(tree, whole, distance);
        (tree[id].kind, tree[id].ty) = match part.is_declared() {
            true => (ExprKind::Row { array, offset, length: part.cells() as u32 }, Type::Array),
            false => (ExprKind::Cell { array, offset }, Type::Integer),
        };
    }
    let flat = |shape: &Shape| Shape::flat(Type::Integer, shape.cells() as u32);
    tree.scope.reshape(|shape| if shape.is_declared() { flat(shape) } else { shape.clone() });
    (tree.scope.types, tree.scope.records) = (Vec::new(), Records::default());
}

/// The offset that lies at a distance from the start of `whole`.
fn add(tree: &mut Tree, whole: ExprId, distance: ExprId) -> ExprId {
    let ExprKind::Row { offset: start, .. } = tree[whole].kind else { return distance };
    match (&tree[start].kind, &tree[distance].kind) {
        (_, &ExprKind::Literal(Constant::Integer(cells))) => {
            arithmetic(tree, start, BinaryOp::Add, cells, 0)
        }
        (ExprKind::Literal(Constant::Integer(0)), _) => distance,
        _ => tree.binary(BinaryOp::Add, start, distance, tree[distance].origin),
    }
}
