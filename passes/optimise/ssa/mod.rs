//! Renames temporaries so that each is assigned once.
//!
//! Textbook names: SSA construction, static single assignment, mem2reg.
//!
//! ```text
//! L0:                      L0:
//!   i.1 := 0                 i.1 := 0
//! L1:                 ⇒    L1:
//!                            i.2 := phi(L0: i.1, L1: i.3)
//!   i.1 := i.1 + 1           i.3 := i.2 + 1
//! ```
//!
//! This is the algorithm of Cytron and others. A phi goes wherever two assignments can meet, which
//! is the iterated dominance frontier, but only if the temporary is live there: the form is *pruned*.

mod rename;

use plsc_ir::graph::{BlockId, Flow, Graph, Phi};

use crate::analyses::{Dominators, Liveness};
use crate::context::Context;
use crate::wording::count;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let flow = Flow::new(graph);
    let dominators = Dominators::new(&flow);
    place_phis(graph, &flow, &dominators);
    for (id, block) in graph.iter().filter(|(_, block)| !block.phis.is_empty()) {
        let phis = count(block.phis.len(), "phi");
        cx.remark(block.origin, || {
            format!("L{id:?} gets {phis}, as different assignments meet there")
        });
    }
    rename::run(graph, &dominators);
}

fn place_phis(graph: &mut Graph, flow: &Flow, dominators: &Dominators) {
    let liveness = Liveness::new(graph, flow, |_| true);
    let mut assigned_in = graph.frame.temps.table(Vec::new());
    for (id, block) in graph.iter() {
        for temp in block.defined().filter(|&temp| liveness.live_out[id].contains(temp)) {
            assigned_in[temp].push(id);
        }
    }
    for temp in graph.frame.temps.ids() {
        let is_live_in = |id: BlockId| liveness.live_in[id].contains(temp);
        for join in dominators.iterated_frontier(flow, &assigned_in[temp], is_live_in) {
            graph[join].phis.push(Phi { to: temp, inputs: Vec::new() });
        }
    }
}
