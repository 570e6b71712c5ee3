//! Warns of each operation that is sure to fail, and shows the values that make it so.
//!
//! Textbook names: compile-time evaluation.
//!
//! ```text
//! n := n / (2 - 2)    ⇒    n := n / 0
//! ```
//!
//! The operation stays, since the program may never reach it.

use plsc_ir::tree::{ExprId, ExprKind, Tree};
use plsc_ir::{BinaryOp, Code, Constant, Diagnostic, IdMap, Trap};

use crate::context::Context;

type Values = IdMap<plsc_ir::tree::Expr, Option<Constant>>;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    let mut values = tree.exprs.table(None);
    for id in tree.expressions() {
        match evaluate(tree, id, &values).transpose() {
            Ok(value) => values[id] = value,
            Err(failure) => {
                cx.remark(tree[id].origin, || format!("{} {failure}", tree.quote(id)));
                let warning = Diagnostic::new(
                    Code::CertainFailure,
                    tree[id].origin,
                    format!("this {failure}"),
                );
                cx.report(warning.label("the program stops if it gets here"));
                for operand in tree[id].kind.children() {
                    if let Some(value) = values[operand] {
                        tree[operand].kind = ExprKind::Literal(value);
                    }
                }
            }
        }
    }
}

/// The value of an expression or how it fails, if either is known before the program runs.
fn evaluate(tree: &Tree, id: ExprId, values: &Values) -> Option<Result<Constant, String>> {
    let outcome = match tree[id].kind {
        ExprKind::Literal(value) => Ok(value),
        ExprKind::Unary(op, operand) => op.apply(values[operand]?),
        ExprKind::Binary(op @ (BinaryOp::Divide | BinaryOp::Remainder), left, right)
        | ExprKind::Euclidean(op, left, right)
            if values[left].is_none() =>
        {
            Err(op.apply(Constant::zero(tree[left].ty), values[right]?).err()?)
        }
        ExprKind::Binary(op, left, right) => op.apply(values[left]?, values[right]?),
        ExprKind::Euclidean(op, left, right) => op.apply_euclidean(values[left]?, values[right]?),
        ExprKind::Index { array, index } => {
            let Constant::Integer(index) = values[index]? else { return None };
            let (low, high) = tree.shape(array).bounds()?;
            let is_outside = !(low.into()..=high.into()).contains(&index);
            return is_outside.then(|| {
                Err(format!("has the subscript {index}, which is out of range {low}..{high}"))
            });
        }
        _ => return None,
    };
    Some(outcome.map_err(|trap| match trap {
        Trap::DivisionByZero => "is a division by zero".into(),
        Trap::RealTooLarge if has_nan_operand(tree, id, values) => {
            "is not a number, so it has no integer value".into()
        }
        Trap::RealTooLarge => "is too large for an integer".into(),
        Trap::Overflow | Trap::IllTyped => "is an integer overflow".into(),
    }))
}

fn has_nan_operand(tree: &Tree, id: ExprId, values: &Values) -> bool {
    let nan = Some(Constant::real(f64::NAN));
    tree[id].kind.children().into_iter().any(|operand| values[operand] == nan)
}
