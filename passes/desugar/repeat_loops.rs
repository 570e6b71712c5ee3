//! Turns each `repeat` loop into a jump back.
//!
//! Textbook names: repeat-loop desugaring.
//!
//! ```text
//! repeat                 $again:
//!   n := n / 2      ⇒    n := n / 2
//! until n = 0            if not (n = 0) then
//!                          goto $again
//!                        end
//! ```
//!
//! A `while` loop would need a second copy of the body, or a flag.

use plsc_ir::tree::{ExprKind, StmtKind, Target, Tree};
use plsc_ir::{Name, NamedLabel, Type};
use thin_vec::thin_vec;

use crate::context::Context;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    for id in tree.statements() {
        let StmtKind::Repeat { body, condition } = tree[id].kind else { continue };
        let origin = tree[id].origin;
        cx.remark(origin, || {
            format!("the loop has another iteration unless {}", tree.quote(condition))
        });
        let again = Target::Label(
            tree.scope.labels.alloc(NamedLabel { name: Name::new("$again"), origin }),
        );
        tree.wrap(condition, Type::Boolean, ExprKind::Not);
        let then = tree.stmt(StmtKind::Goto(again.clone()), origin);
        let test = StmtKind::If { condition, then, otherwise: None };
        tree.expand(id, [StmtKind::Label(again), StmtKind::Sequence(thin_vec![body]), test]);
    }
}
