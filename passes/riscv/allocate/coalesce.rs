//! Conservative coalescing: the two sides of a move become one node, so that the move does nothing,
//! but only if the graph stays as easy to colour.

use plsc_ir::IdMap;
use plsc_ir::riscv::{ValueId, VirtualRegister};

use super::palette::Palette;
use crate::analyses::interference::{Interference, InterferenceNode, ValueMove};

/// A node with more neighbours is not looked through, which keeps the time linear.
const MAX_DEGREE: usize = 200;

/// For each value, the one whose node it is part of.
pub(super) type Leaders = IdMap<VirtualRegister, ValueId>;

pub(super) fn run(graph: &mut Interference, palette: &Palette) -> Leaders {
    let mut leaders: Leaders = graph.nodes.keys().collect();
    for ValueMove { to, from, .. } in graph.moves.clone() {
        let mut pair = [find(&mut leaders, to), find(&mut leaders, from)];
        pair.sort_by_key(|&node| graph.nodes[node].neighbours.len());
        let [small, large] = pair;
        if small != large
            && !graph.nodes[large].neighbours.contains(small)
            && (george(graph, palette, small, large) || briggs(graph, palette, small, large))
        {
            merge(graph, small, large);
            leaders[small] = large;
        }
    }
    graph.nodes.keys().map(|value| find(&mut leaders, value)).collect()
}

fn find(leaders: &mut Leaders, mut value: ValueId) -> ValueId {
    while leaders[value] != value {
        leaders[value] = leaders[leaders[value]];
        value = leaders[value];
    }
    value
}

/// A node has *significant degree* if its neighbours could take all its colours.
fn is_significant(graph: &Interference, palette: &Palette, value: ValueId) -> bool {
    let node = &graph.nodes[value];
    node.neighbours.len() >= palette.colours(value, node.crosses_call).len()
}

/// George's test: `small` brings no significant neighbour, and no call, that `large` does not have.
fn george(graph: &Interference, palette: &Palette, small: ValueId, large: ValueId) -> bool {
    let (small, large) = (&graph.nodes[small], &graph.nodes[large]);
    small.neighbours.len() <= MAX_DEGREE
        && (large.crosses_call || !small.crosses_call)
        && small
            .neighbours
            .iter()
            .all(|it| large.neighbours.contains(it) || !is_significant(graph, palette, it))
}

/// Briggs's test: the merged node has fewer significant neighbours than colours.
fn briggs(graph: &Interference, palette: &Palette, small: ValueId, large: ValueId) -> bool {
    let (a, b) = (&graph.nodes[small], &graph.nodes[large]);
    if b.neighbours.len() > MAX_DEGREE {
        return false;
    }
    let neighbours =
        b.neighbours.iter().chain(a.neighbours.iter().filter(|&it| !b.neighbours.contains(it)));
    let significant = neighbours.filter(|&it| is_significant(graph, palette, it)).count();
    significant < palette.colours(large, a.crosses_call || b.crosses_call).len()
}

fn merge(graph: &mut Interference, from: ValueId, into: ValueId) {
    let InterferenceNode { neighbours, spill_cost, crosses_call, .. } =
        std::mem::take(&mut graph.nodes[from]);
    graph.nodes[into].spill_cost += spill_cost;
    graph.nodes[into].crosses_call |= crosses_call;
    for neighbour in neighbours.iter() {
        graph.nodes[neighbour].neighbours.remove(from);
        graph.add_edge(into, neighbour);
    }
}
