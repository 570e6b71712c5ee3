//! Tidies the flow graph: skips empty blocks, and merges two blocks that always run together.
//!
//! Textbook names: control-flow simplification, simplify cfg, block merging.
//!
//! ```text
//! L1:                  L1:
//!   write 1              write 1
//!   goto L2       ⇒      write 2
//! L2:
//!   write 2
//! ```

use plsc_ir::graph::{Exit, Flow, Graph};

use crate::context::Context;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    skip_empty_blocks(graph);
    merge_blocks(graph, cx);
}

fn skip_empty_blocks(graph: &mut Graph) {
    let shortcuts = graph.shortcuts();
    for id in graph.ids() {
        let exit = &mut graph[id].exit;
        exit.retarget(|next| shortcuts[next]);
        if let [only] = exit.successors()[..] {
            *exit = Exit::Goto(only);
        }
    }
    graph.prune();
}

fn merge_blocks(graph: &mut Graph, cx: &mut Context<'_>) {
    let flow = Flow::new(graph);
    let mut merged_into = graph.blocks.table_of(|id| id);
    for &id in &flow.order {
        while let Exit::Goto(next) = graph[id].exit
            && flow.only_predecessor(next).is_some()
            && graph[next].phis.is_empty()
        {
            cx.remark(graph[id].origin, || {
                format!("L{next:?} always follows L{id:?}, and is merged into it")
            });
            let second = std::mem::take(&mut graph[next]);
            graph[id].instructions.extend(second.instructions);
            (graph[id].exit, graph[id].origin) = (second.exit, second.origin);
            merged_into[next] = id;
        }
    }
    graph.order = graph.ids().filter(|&id| merged_into[id] == id).collect();
    for id in graph.ids() {
        for (predecessor, _) in graph[id].phis.iter_mut().flat_map(|phi| &mut phi.inputs) {
            *predecessor = merged_into[*predecessor];
        }
    }
}
