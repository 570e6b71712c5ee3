//! Colouring by simplification, with Briggs's optimism: a node spills only once no colour is left.

use plsc_ir::IdMap;
use plsc_ir::riscv::{MachineRegister, ValueId, VirtualRegister};

use super::coalesce::Leaders;
use super::palette::Palette;
use crate::analyses::interference::Interference;

/// Takes the graph apart, and gives the nodes in the order in which they went.
pub(super) fn simplify(graph: &Interference, leaders: &Leaders, palette: &Palette) -> Vec<ValueId> {
    let colour_count =
        |value: ValueId| palette.colours(value, graph.nodes[value].crosses_call).len();
    let mut degree: IdMap<VirtualRegister, usize> =
        graph.nodes.iter().map(|node| node.neighbours.len()).collect();
    let nodes = graph
        .nodes
        .keys()
        .filter(|&value| leaders[value] == value && !graph.nodes[value].is_crowded_out);
    let (mut low_degree, mut spill_candidates): (Vec<_>, Vec<_>) =
        nodes.partition(|&value| degree[value] < colour_count(value));
    // The best to spill, which comes last, is used least and makes room for the most.
    let merit = |value: ValueId| degree[value] as f64 / graph.nodes[value].spill_cost.max(1) as f64;
    spill_candidates.sort_by(|&a, &b| merit(a).total_cmp(&merit(b)));

    let mut is_removed: IdMap<VirtualRegister, bool> = graph.nodes.iter().map(|_| false).collect();
    let mut order = Vec::new();
    while let Some(value) = low_degree.pop().or_else(|| spill_candidates.pop()) {
        if std::mem::replace(&mut is_removed[value], true) {
            continue;
        }
        order.push(value);
        for neighbour in graph.nodes[value].neighbours.iter() {
            if degree[neighbour] == colour_count(neighbour) {
                low_degree.push(neighbour);
            }
            degree[neighbour] -= 1;
        }
    }
    order
}

/// Gives each node its colour, or `None` if it spills.
pub(super) fn select(
    order: Vec<ValueId>,
    graph: &Interference,
    leaders: &Leaders,
    palette: &Palette,
) -> IdMap<VirtualRegister, Option<MachineRegister>> {
    // Biased colouring: a node likes the register of a call, or of the other side of a move.
    let mut likes: IdMap<VirtualRegister, Vec<MachineRegister>> =
        leaders.iter().map(|_| Vec::new()).collect();
    let mut partners: IdMap<VirtualRegister, Vec<ValueId>> =
        leaders.iter().map(|_| Vec::new()).collect();
    for (value, &hint) in palette.hints.iter_enumerated() {
        likes[leaders[value]].extend(hint);
    }
    for (to, from) in graph
        .moves
        .iter()
        .map(|it| (leaders[it.to], leaders[it.from]))
        .filter(|(to, from)| to != from)
    {
        partners[to].push(from);
        partners[from].push(to);
    }

    let mut colours: IdMap<VirtualRegister, Option<MachineRegister>> =
        leaders.iter().map(|_| None).collect();
    for value in order.into_iter().rev() {
        let node = &graph.nodes[value];
        let mut is_taken = [false; MachineRegister::COUNT];
        for colour in node.neighbours.iter().filter_map(|neighbour| colours[neighbour]) {
            is_taken[colour.index()] = true;
        }
        let allowed = palette.colours(value, node.crosses_call);
        let liked = partners[value]
            .iter()
            .filter_map(|&partner| colours[partner])
            .chain(likes[value].iter().copied());
        let mut choices =
            liked.filter(|colour| allowed.contains(colour)).chain(allowed.iter().copied());
        let colour = choices.find(|colour| !is_taken[colour.index()]);
        colours[value] = colour;
    }
    colours
}
