//! Breaks `read` and `write` down into the run-time library's primitives, chosen by type.
//!
//! Textbook names: intrinsic lowering.
//!
//! ```text
//! readln(n)          n := read_integer()
//!               ⇒    skip_line
//! writeln(x)         write_scientific x
//!                    new_line
//! ```

use plsc_ir::tree::{ExprKind, StmtKind, Tree};
use plsc_ir::{Format, Input, Type};

use crate::context::Context;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    for id in tree.statements() {
        let (origin, mut steps) = (tree[id].origin, Vec::new());
        match tree[id].kind {
            StmtKind::Read { line, .. } => {
                for target in tree[id].kind.exprs() {
                    let input = Input::reading(tree[target].ty)
                        .expect("`typecheck` lets only scalars be read");
                    cx.remark(origin, || {
                        format!("the type of {} calls for `{}`", tree.quote(target), input.symbol())
                    });
                    let value = tree.expr(ExprKind::Input(input), input.result(), origin);
                    steps.push(StmtKind::Assign { target, value });
                }
                steps.extend(line.then_some(StmtKind::SkipLine));
            }
            StmtKind::Write { ref items, line } => {
                for &value in items {
                    let format = if tree[value].ty == Type::Real {
                        cx.rules.real_format
                    } else {
                        Format::Plain
                    };
                    cx.remark(origin, || {
                        format!("the type of {} calls for `{}`", tree.quote(value), format.symbol())
                    });
                    steps.push(StmtKind::Output { value, format });
                    steps.extend(line.then_some(StmtKind::NewLine));
                }
                steps.extend((line && items.is_empty()).then_some(StmtKind::NewLine));
            }
            _ => continue,
        }
        tree.expand(id, steps);
    }
}
