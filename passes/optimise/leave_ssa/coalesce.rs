//! Coalescing: a phi and its input can share a name if they do not interfere, by being live at once.

use petgraph::unionfind::UnionFind;
use plsc_ir::IdMap;
use plsc_ir::code::{Operand, Place, Temp, TempId};
use plsc_ir::graph::{Flow, Graph};

use super::live_ranges;

pub(super) fn run(graph: &mut Graph) {
    let names = names(graph, &groups(graph));
    for id in graph.ids() {
        let block = &mut graph[id];
        block.for_each_operand_mut(|operand| {
            if let Operand::Temp(temp) = operand {
                *temp = names[*temp];
            }
        });
        for phi in &mut block.phis {
            phi.to = names[phi.to];
        }
        for instruction in &mut block.instructions {
            if let Some(Place::Temp(temp)) = instruction.operation.destination_mut() {
                *temp = names[*temp];
            }
        }
    }
}

/// For each temporary, the one that stands for its group.
fn groups(graph: &Graph) -> IdMap<Temp, TempId> {
    let flow = Flow::new(graph);
    let mut ranges = live_ranges::of_phi_temps(graph, &flow);
    let mut groups = UnionFind::new(graph.frame.temps.len());
    let mut edges = Vec::from_iter(graph.phi_copies());
    // A copy on a back edge would run most often, so those get first choice.
    edges.sort_by_key(|&((from, to), _)| !flow.is_retreating(from, to));
    for copy in edges.into_iter().flat_map(|(_, copies)| copies) {
        let Operand::Temp(from) = copy.from else { continue };
        let [a, b] = [copy.to, from].map(|temp| TempId::new(groups.find_mut(temp.index())));
        if a != b && !ranges[a].interferes_with(&ranges[b]) {
            let joined = std::mem::take(&mut ranges[a]).joined(std::mem::take(&mut ranges[b]));
            groups.union(a.index(), b.index());
            ranges[TempId::new(groups.find_mut(a.index()))] = joined;
        }
    }
    groups.into_labeling().into_iter().map(TempId::new).collect()
}

/// A group takes the name of its first member that is named after a variable, if it has one.
fn names(graph: &Graph, groups: &IdMap<Temp, TempId>) -> IdMap<Temp, TempId> {
    let temps = &graph.frame.temps;
    let mut chosen = temps.table(None);
    for temp in temps.ids().filter(|&temp| temps[temp].of.is_some()).chain(temps.ids()) {
        chosen[groups[temp]].get_or_insert(temp);
    }
    temps.table_of(|temp| chosen[groups[temp]].unwrap_or(temp))
}
