//! Replaces each call of a built-in procedure by the run-time library's primitives.
//!
//! Textbook names: standard procedures.
//!
//! ```text
//! call Read(n)                n := read_integer()
//! call WriteInt(n, 6)    ⇒    set_width 6
//!                             write_field n
//! n := ORD(done)              n := done ? 1 : 0
//! ```

use plsc_ir::tree::{ExprId, ExprKind, StmtKind, Tree};
use plsc_ir::{BinaryOp, Builtin, Format, Input, Origin, Type};

use crate::context::Context;
use crate::edits::holding::{hold, is_literal};

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    if !tree.has_expr(|kind| matches!(kind, ExprKind::Builtin { .. })) {
        return;
    }
    for id in tree.expressions() {
        let ExprKind::Builtin { builtin, arguments } = tree[id].kind.clone() else { continue };
        let origin = tree[id].origin;
        cx.remark(origin, || format!("`{}` is built in, so it needs no call", builtin.name()));
        tree[id].kind = match builtin {
            Builtin::Eot => ExprKind::Input(Input::Eot),
            Builtin::Ord if tree[arguments[0]].ty == Type::Boolean => {
                let [then, otherwise] = [1, 0].map(|it| tree.integer(it, origin));
                ExprKind::Conditional { condition: arguments[0], then, otherwise }
            }
            // A node stays, since an error in a subscript points at it.
            Builtin::Ord => {
                ExprKind::Binary(BinaryOp::WrappingAdd, arguments[0], tree.integer(0, origin))
            }
            _ => continue,
        };
    }
    for id in tree.statements() {
        if let StmtKind::Call(call) = tree[id].kind
            && let ExprKind::Builtin { builtin, arguments } = tree[call].kind.clone()
        {
            let steps = steps(tree, builtin, &arguments, tree[call].origin);
            tree.expand(id, steps);
        }
    }
}

fn steps(tree: &mut Tree, builtin: Builtin, arguments: &[ExprId], origin: Origin) -> Vec<StmtKind> {
    let mut steps = Vec::new();
    if builtin.reads() {
        let value = tree.expr(ExprKind::Input(Input::Integer), Type::Integer, origin);
        steps.push(StmtKind::Assign { target: arguments[0], value });
    } else if builtin == Builtin::OpenInput {
        let skipped = tree.expr(ExprKind::Input(Input::SkipMark), Type::Integer, origin);
        hold(tree, "$marks", skipped, origin, &mut steps);
    } else if let Some(format) = builtin.format() {
        let mut value = arguments[0];
        if builtin == Builtin::WriteInt {
            let width = arguments
                .get(1)
                .copied()
                .unwrap_or_else(|| tree.integer(Builtin::USUAL_WIDTH, origin));
            // Arguments are worked out from left to right.
            if !is_literal(tree, width) {
                value = hold(tree, "$value", value, origin, &mut steps);
            }
            steps.push(StmtKind::Output { value: width, format: Format::Width });
        }
        steps.push(StmtKind::Output { value, format });
    } else {
        steps.push(StmtKind::NewLine);
    }
    steps
}
