//! Replaces a call by a copy of the callee, if that is tiny, or small and called in a loop.
//!
//! Textbook names: inlining, inline expansion, procedure integration.
//!
//! ```text
//!                               x := i
//! call main.double(i, &j)  ⇒    j := x + x
//! ```
//!
//! A `var` parameter becomes its argument itself, so aliases stay aliases. A recursive procedure is
//! inlined into itself two levels deep. One with a loop is not inlined: it gains little, and would
//! compete with its caller for registers. Of those, only a base case is.

mod early_exit;
mod renaming;
mod splice;

use plsc_ir::graph::{Block, Graph};

use crate::analyses::Loops;
use crate::analyses::inlining::{
    self, Bodies, MAX_DEPTH, callee_of, is_recursive, is_worthwhile, size,
};
use crate::context::Context;
use splice::Splicer;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let (mut whole, mut base_cases) = (Bodies::new(), Bodies::new());
    for (path, body) in &cx.facts.bodies {
        if Loops::of(body).all.is_empty() {
            whole.insert(path.clone(), body.clone());
        }
        if let Some(base_case) = early_exit::of(body) {
            base_cases.insert(path.clone(), base_case.into());
        }
    }
    let mut room = inlining::ALLOWANCE + size(graph);
    for _ in 0..MAX_DEPTH {
        inline_calls(graph, &whole, &mut room, "the body", cx);
    }
    inline_calls(graph, &base_cases, &mut room, "the first test", cx);
}

/// Inlines one level of calls, while there is `room`. `part` says what the bodies are.
fn inline_calls(
    graph: &mut Graph,
    bodies: &Bodies,
    room: &mut usize,
    part: &str,
    cx: &mut Context<'_>,
) {
    let body_for = |graph: &Graph, instruction: &_| bodies.get(&callee_of(graph, instruction)?);
    if graph.instructions().all(|instruction| body_for(graph, instruction).is_none()) {
        return;
    }
    let (loops, mut splicer) = (Loops::of(graph), Splicer::new(graph));
    let (recurses, mut order) = (is_recursive(graph), Vec::new());
    for id in graph.ids() {
        let Block { instructions, exit, origin, .. } = std::mem::take(&mut graph[id]);
        let (is_hot, mut current) = (recurses || loops.depth(id) > 0, id);
        order.push(id);
        for instruction in instructions {
            match body_for(graph, &instruction) {
                Some(body) if is_worthwhile(graph, body, is_hot) && size(body) <= *room => {
                    let name = body.frame.scope.path.name();
                    let reason = if is_hot { "small, and this call may run often" } else { "tiny" };
                    cx.remark(instruction.origin, || {
                        format!("{part} of `{name}` is inlined: it is {reason}")
                    });
                    *room -= size(body);
                    current = splicer.splice(graph, current, instruction, body, &mut order);
                }
                _ => graph[current].instructions.push(instruction),
            }
        }
        (graph[current].exit, graph[current].origin) = (exit, origin);
    }
    graph.order = order.into();
    // A callee that never returns leaves the rest of its caller unreachable.
    graph.prune();
}
