//! Puts a flow graph in SSA form, or back in it once a pass has copied some assignments.

mod rename;

use plsc_ir::graph::{BlockId, Flow, Graph, Phi};

use crate::analyses::{Dominators, Liveness};

pub fn establish(graph: &mut Graph) {
    let flow = Flow::new(graph);
    let dominators = Dominators::new(&flow);
    place_phis(graph, &flow, &dominators);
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
