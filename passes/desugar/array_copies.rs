//! Passes every array by reference, and has the callee copy those that it takes by value.
//!
//! Textbook names: call by value.
//!
//! ```text
//! procedure p(a: array [1..9] of real)         procedure p(var $a: array [1..9] of real)
//! begin                                   ⇒      var a: array [1..9] of real
//!                                              begin
//!                                                a := $a
//! ```
//!
//! That copy would come too late if a later argument calls a function, which may change the array.
//! Only then does the caller make one as well.

use plsc_ir::tree::{ExprKind, StmtKind, Tree};
use plsc_ir::{Parameter, Type, Variable};

use crate::context::Context;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    copy_on_entry(tree, cx);
    let is_copied = |parameter: &Parameter| parameter.shape.is_array() && !parameter.by_reference;
    if !tree.scope.callees.values().any(|callee| callee.parameters.iter().any(is_copied)) {
        return;
    }
    let calls = tree.calls_within();
    for id in tree.expressions() {
        let ExprKind::Call { callee, arguments } = tree[id].kind.clone() else { continue };
        let last_call = arguments.iter().rposition(|&argument| calls[argument]).unwrap_or(0);
        for (&argument, parameter) in
            arguments[..last_call].iter().zip(tree[callee].parameters.clone().iter())
        {
            if is_copied(parameter) {
                cx.remark(tree[argument].origin, || {
                    format!("{} is copied before the call that follows", tree.quote(argument))
                });
                tree.wrap(argument, Type::Array, ExprKind::Copy);
            }
        }
    }
    for callee in tree.scope.callees.ids() {
        let by_reference = |it: &Parameter| Parameter {
            by_reference: it.by_reference || is_copied(it),
            ..it.clone()
        };
        tree[callee].parameters = tree[callee].parameters.iter().map(by_reference).collect();
    }
}

fn copy_on_entry(tree: &mut Tree, cx: &mut Context<'_>) {
    let (mut parameters, mut copies) = (tree.scope.parameters.to_vec(), thin_vec::ThinVec::new());
    for parameter in &mut parameters {
        let Variable { ref name, ref shape, by_reference: false, origin, .. } = tree[*parameter]
        else {
            continue;
        };
        if shape.is_array() {
            cx.remark(origin, || {
                format!("`{name}` is copied on entry, so the caller's array cannot change")
            });
            let shape = shape.clone();
            let original = tree.scope.hidden_variable(&format!("${name}"), shape, origin);
            tree[original].by_reference = true;
            let (target, value) =
                (tree.variable(*parameter, origin), tree.variable(original, origin));
            copies.push(tree.stmt(StmtKind::Assign { target, value }, origin));
            *parameter = original;
        }
    }
    if !copies.is_empty() {
        tree.scope.parameters = parameters.into();
        copies.push(tree.body);
        tree.body = tree.stmt(StmtKind::Sequence(copies), tree[tree.body].origin);
    }
}
