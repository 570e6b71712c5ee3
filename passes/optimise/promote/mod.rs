//! Keeps scalar variables in temporaries, which will be registers.
//!
//! Textbook names: register promotion, scalar replacement.
//!
//! ```text
//!                          total.1 := total
//! L1:                    L1:
//!   total := total + 1 ⇒   total.1 := total.1 + 1
//!   goto L1 …              goto L1 …
//!                          total := total.1
//!   call main.show()       call main.show()
//! ```
//!
//! A variable that no other code can reach simply becomes a temporary. Any other must be stored
//! before each call that may use it, and loaded after each that may write it, so it is promoted only
//! if that is likely to cost less than it saves. One that may have an alias here stays in memory.

mod cost;
mod rewrite;

use plsc_ir::code::Temp;
use plsc_ir::graph::Graph;

use crate::analyses::aliasing::Aliasing;
use crate::context::Context;
use cost::Census;
use rewrite::Promotion;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let scope = graph.frame.scope.clone();
    let aliasing = Aliasing::new(&scope, &cx.facts.effects);
    let census = Census::new(graph, &aliasing);
    let mut promotions = Vec::new();
    for id in census.candidates(&scope) {
        let variable = &scope.variables[id];
        let name = &variable.name;
        match census.strategy(&scope, id) {
            Ok(stores) => {
                cx.remark(variable.origin, || format!("`{name}` is kept in a temporary"));
                let temp =
                    graph.frame.temps.alloc(Temp { ty: variable.shape.element, of: Some(id) });
                promotions.push(Promotion { variable: id, temp, stores });
            }
            Err(reason) => {
                cx.remark(variable.origin, || format!("`{name}` stays in memory: {reason}"))
            }
        }
    }
    if !promotions.is_empty() {
        rewrite::run(graph, &aliasing, &promotions);
    }
}
