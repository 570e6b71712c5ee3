//! Removes the blocks that no path reaches, with a warning.
//!
//! Textbook names: unreachable-code elimination.
//!
//! ```text
//! L0:                 L0:
//!   goto L1             goto L1
//! L2:            ⇒
//!   write 1
//! L1:                 L1:
//! ```
//!
//! It also warns if a path does reach the end of a function, where there is no value to give.

use plsc_ir::graph::{Block, Exit, Flow, Graph};
use plsc_ir::{Code, Diagnostic, Origin};
use rustc_hash::FxHashSet;

use crate::context::Context;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    for id in graph.ids() {
        if let Some(target) = graph[id].exit.certain_target() {
            cx.remark(graph[id].origin, || "this test always comes out the same".into());
            graph[id].exit = Exit::Goto(target);
        }
    }
    let flow = Flow::new(graph);
    if flow.order.len() < graph.order.len() {
        warn(graph, &flow, cx);
        graph.prune();
    }
    if graph.iter().any(|(_, block)| block.exit == Exit::NoResult) {
        let message =
            format!("`{}` can reach its end without `RETURN`", graph.frame.scope.path.name());
        cx.report(
            Diagnostic::new(Code::MissingReturn, Origin::END, message)
                .related(Origin::NAME, "this function"),
        );
    }
}

/// Gives one warning for each run of unreachable blocks.
fn warn(graph: &Graph, flow: &Flow, cx: &mut Context<'_>) {
    // Code that a pass made for a statement that does run, such as a loop's step, is not the user's.
    let origins = |block: &Block| {
        block.instructions.iter().map(|it| it.origin).chain([block.origin]).collect::<Vec<_>>()
    };
    let reached: FxHashSet<Origin> =
        flow.order.iter().flat_map(|&id| origins(&graph[id])).collect();
    for run in graph
        .order
        .chunk_by(|&a, &b| flow.reaches(a) == flow.reaches(b))
        .filter(|run| !flow.reaches(run[0]))
    {
        let mut written = run.iter().flat_map(|&id| {
            let is_written = matches!(graph[id].exit, Exit::Branch { .. } | Exit::Return(_));
            graph[id]
                .instructions
                .iter()
                .map(|it| it.origin)
                .chain(is_written.then_some(graph[id].origin))
        });
        cx.remark(graph[run[0]].origin, || format!("no path reaches L{:?}", run[0]));
        if let Some(first) = written.find(|it| *it != Origin::END && !reached.contains(it)) {
            cx.report(Diagnostic::new(Code::Unreachable, first, "this code is unreachable"));
        }
    }
}
