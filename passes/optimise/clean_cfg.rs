//! Tidies the flow graph: skips empty blocks, and joins two blocks that always run together.
//!
//! ```text
//! L1:                  L1:
//!   write 1              write 1
//!   goto L2       ⇒      write 2
//! L2:
//!   write 2
//! ```

use plsc_ir::IdMap;
use plsc_ir::graph::{Exit, Flow, Graph};

use crate::pass::Context;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let shortcuts = graph.shortcuts();
    for id in graph.ids() {
        let exit = &mut graph[id].exit;
        exit.retarget(|next| shortcuts[next]);
        if let [only] = exit.successors()[..] {
            *exit = Exit::Goto(only);
        }
    }
    graph.prune();

    let flow = Flow::new(graph);
    let mut hosts = IdMap::of(&graph.blocks, |id| id);
    for &id in &flow.order {
        while hosts[id] == id
            && let Exit::Goto(next) = graph[id].exit
            && flow.only_predecessor(next).is_some()
            && graph[next].phis.is_empty()
        {
            cx.remark(graph[id].origin, || {
                format!("L{next:?} always follows L{id:?}, and joins it")
            });
            let (guest, host) = (std::mem::take(&mut graph[next]), &mut graph[id]);
            host.instructions.extend(guest.instructions);
            (host.exit, host.origin, hosts[next]) = (guest.exit, guest.origin, id);
        }
    }
    graph.order = graph.ids().filter(|&id| hosts[id] == id).collect();
    for id in graph.ids() {
        graph[id]
            .phis
            .iter_mut()
            .flat_map(|phi| &mut phi.inputs)
            .for_each(|input| input.0 = hosts[input.0]);
    }
}
