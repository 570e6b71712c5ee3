//! Stores each Boolean as an integer: 1 for true, and 0 for false.
//!
//! Textbook names: numerical representation of Booleans.
//!
//! ```text
//! var done: boolean         var done: integer
//! done := i > n        ⇒    done := (i > n) ? 1 : 0
//! if done then              if done <> 0 then
//! ```
//!
//! Conditions stay Boolean, and `lower` turns them into jumps.

use std::sync::Arc;

use plsc_ir::tree::{ExprId, ExprKind, StmtKind, Tree};
use plsc_ir::{BinaryOp, Constant, Relation, Shape, Type};

use crate::context::Context;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    if !tree.scope.shapes().any(|shape| shape.element == Type::Boolean) {
        return;
    }
    // What is stored or passed becomes an integer, and so does the place that takes it.
    let (expressions, mut is_stored) = (tree.expressions(), tree.exprs.table(false));
    for id in tree.statements() {
        if let StmtKind::Assign { target, value } = tree[id].kind {
            (is_stored[target], is_stored[value]) = (true, true);
        }
    }
    for &id in &expressions {
        if let ExprKind::Call { ref arguments, .. } = tree[id].kind {
            arguments.iter().for_each(|&argument| is_stored[argument] = true);
        }
    }
    for id in expressions {
        if tree[id].ty != Type::Boolean {
            continue;
        }
        match (tree.root_variable(id).is_some(), is_stored[id]) {
            (true, true) => tree[id].ty = Type::Integer,
            (true, false) => test(tree, id, cx),
            (false, true) => materialise(tree, id, cx),
            (false, false) => {}
        }
    }

    tree.scope.reshape(with_integers);
    for named in &mut tree.scope.types {
        named.shape = with_integers(&named.shape);
    }
    for record in tree.scope.records.0.values_mut() {
        for field in Arc::make_mut(record).fields.values_mut() {
            field.shape = with_integers(&field.shape);
        }
    }
}

fn test(tree: &mut Tree, variable: ExprId, cx: &mut Context<'_>) {
    let origin = tree[variable].origin;
    cx.remark(origin, || format!("{} holds unless it is 0", tree.quote(variable)));
    let (zero, not_equal) = (tree.integer(0, origin), BinaryOp::Compare(Relation::NotEqual));
    tree[variable].ty = Type::Integer;
    tree.wrap(variable, Type::Boolean, |number| ExprKind::Binary(not_equal, number, zero));
}

fn materialise(tree: &mut Tree, condition: ExprId, cx: &mut Context<'_>) {
    let origin = tree[condition].origin;
    cx.remark(origin, || format!("{} is stored as 1 or 0", tree.quote(condition)));
    if let ExprKind::Literal(Constant::Boolean(truth)) = tree[condition].kind {
        (tree[condition].kind, tree[condition].ty) =
            (ExprKind::Literal(Constant::Integer(truth.into())), Type::Integer);
    } else {
        let [then, otherwise] = [1, 0].map(|it| tree.integer(it, origin));
        tree.wrap(condition, Type::Integer, |condition| ExprKind::Conditional {
            condition,
            then,
            otherwise,
        });
    }
}

fn with_integers(shape: &Shape) -> Shape {
    let element = if shape.element == Type::Boolean { Type::Integer } else { shape.element };
    Shape { element, ..shape.clone() }
}
