//! Replaces each named constant by its value.
//!
//! Textbook names: constant substitution.
//!
//! ```text
//! const max = 100
//! while i < max do    ⇒    while i < 100 do
//! ```

use plsc_ir::Arena;
use plsc_ir::tree::{ExprKind, Tree};

use crate::context::Context;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    if tree.scope.constants.is_empty() {
        return;
    }
    for id in tree.expressions() {
        if let ExprKind::Constant(constant) = tree[id].kind {
            let named = &tree.scope.constants[constant];
            let (name, value) = (&named.name, named.constant());
            cx.remark(tree[id].origin, || format!("`{name}` is {value}"));
            tree[id].kind = ExprKind::Literal(value);
        }
    }
    tree.scope.constants = Arena::default();
}
