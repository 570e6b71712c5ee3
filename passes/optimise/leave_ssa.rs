//! Removes the phis, by giving their temporaries one name where it can and copying where it cannot.
//!
//! ```text
//! L0:                                 L0:
//!                                       i.2 := 0
//! L1:                            ⇒    L1:
//!   i.2 := phi(L0: 0, L1: i.3)
//!   i.3 := i.2 + 1                      i.2 := i.2 + 1
//! ```
//!
//! Two temporaries can share a name if they are never live at once. A copy goes on the edge that its
//! input belongs to, in a new block if that edge is one side of a branch.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use plsc_ir::IdMap;
use plsc_ir::code::{Frame, Operand, Operation, Place, Temp, TempId};
use plsc_ir::graph::{Block, BlockId, Exit, Flow, Graph};
use rustc_hash::FxHashMap;

use super::edit::place_after;
use super::liveness;
use crate::pass::Context;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    if graph.iter().all(|(_, block)| block.phis.is_empty()) {
        return;
    }
    let names = coalesce(graph);
    let mut edges = BTreeMap::<(BlockId, BlockId), Vec<(TempId, Operand)>>::new();
    for id in graph.ids() {
        let block = &mut graph[id];
        block.for_each_operand_mut(|operand| {
            *operand = operand.as_temp().map_or(*operand, |temp| Operand::Temp(names[temp]))
        });
        for instruction in &mut block.instructions {
            if let Some(Place::Temp(temp)) = instruction.operation.destination_mut() {
                *temp = names[*temp];
            }
        }
        for phi in std::mem::take(&mut block.phis) {
            let unequal =
                phi.inputs.into_iter().filter(|input| input.1 != Operand::Temp(names[phi.to]));
            unequal.for_each(|(from, input)| {
                edges.entry((from, id)).or_default().push((names[phi.to], input))
            });
        }
    }
    let mut additions = Vec::new();
    for ((from, to), copies) in edges {
        let origin = graph[from].origin;
        cx.remark(origin, || {
            format!(
                "the edge from L{from:?} to L{to:?} takes {}",
                crate::wording::count(copies.len(), "assignment")
            )
        });
        let copies = sequence(copies, &mut graph.frame).into_iter().map(|it| it.at(origin));
        if graph[from].exit == Exit::Goto(to) {
            graph[from].instructions.extend(copies);
        } else {
            let middle = graph.blocks.alloc(Block::new(copies.collect(), Exit::Goto(to), origin));
            graph[from].exit.retarget(|target| if target == to { middle } else { target });
            additions.push((from, middle));
        }
    }
    place_after(graph, &additions);
}

/// The name that each temporary ends up with.
fn coalesce(graph: &Graph) -> IdMap<Temp, TempId> {
    let (flow, temps) = (Flow::new(graph), &graph.frame.temps);
    let (mut ranges, mut groups) =
        (liveness::of_phi_temps(graph, &flow), UnionFind::new(temps.len()));
    let phis = graph.iter().flat_map(|(id, block)| block.phis.iter().map(move |phi| (id, phi)));
    let mut pairs: Vec<_> = phis
        .flat_map(|(id, phi)| {
            phi.inputs.iter().map(move |&(from, input)| (from, id, phi.to, input))
        })
        .collect();
    // A copy round a loop would cost the most, so those get first choice.
    pairs.sort_by_key(|&(from, to, ..)| flow.rank(from) < flow.rank(to));
    for (a, b) in pairs.into_iter().filter_map(|(.., to, input)| Some((to, input.as_temp()?))) {
        let [a, b] = [a, b].map(|temp| TempId::new(groups.find_mut(temp.index())));
        let mut joined = std::mem::take(&mut ranges[a]);
        if a != b && joined.absorb(&mut ranges[b]) {
            groups.union(a.index(), b.index());
        }
        ranges[TempId::new(groups.find_mut(a.index()))] = joined;
    }
    // A group takes the name of its first member that is named after a variable.
    let mut chosen = IdMap::filled(temps, None);
    for temp in temps.ids().filter(|&it| temps[it].of.is_some()).chain(temps.ids()) {
        chosen[TempId::new(groups.find_mut(temp.index()))].get_or_insert(temp);
    }
    IdMap::of(temps, |temp| chosen[TempId::new(groups.find_mut(temp.index()))].unwrap_or(temp))
}

/// Puts copies that are to happen at once in an order in which none overwrites another's source.
/// A cycle, such as a swap, goes through a new temporary.
fn sequence(copies: Vec<(TempId, Operand)>, frame: &mut Frame) -> Vec<Operation> {
    let mut readers = FxHashMap::<TempId, usize>::default();
    copies
        .iter()
        .filter_map(|copy| copy.1.as_temp())
        .for_each(|source| *readers.entry(source).or_default() += 1);
    let mut ready: Vec<TempId> =
        copies.iter().map(|copy| copy.0).filter(|to| !readers.contains_key(to)).rev().collect();
    let (mut waiting, mut saved, mut out) = (BTreeMap::from_iter(copies), None, Vec::new());
    while let Some(&first) = waiting.keys().next() {
        let to = ready.pop().unwrap_or_else(|| {
            let spare = Place::Temp(frame.temp(frame.temps[first].ty));
            out.push(Operation::Copy { to: spare, from: Operand::Temp(first) });
            saved = Some((Operand::Temp(first), spare.into()));
            first
        });
        let Some(from) = waiting.remove(&to) else { continue };
        out.push(Operation::Copy {
            to: Place::Temp(to),
            from: saved.filter(|it| it.0 == from).map_or(from, |it| it.1),
        });
        if let Some(source) = from.as_temp()
            && readers.get_mut(&source).is_some_and(|count| {
                *count -= 1;
                *count == 0
            })
        {
            ready.push(source);
        }
    }
    out
}
