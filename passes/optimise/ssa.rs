//! Renames temporaries so that each is assigned once: static single assignment form.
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
//! is the iterated dominance frontier. Then a walk down the dominator tree does the renaming.

use plsc_ir::code::{Operand, Place, TempId};
use plsc_ir::graph::{Block, BlockId, Dominators, Flow, Graph, Phi, Visit};
use plsc_ir::{Constant, IdMap};

use super::edit::crossing_temps;
use super::scoped_map::ScopedMap;
use crate::pass::Context;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let flow = Flow::new(graph);
    let dominators = Dominators::new(graph, &flow);
    let merged = place_phis(graph, &frontiers(graph, &flow, &dominators));
    for id in graph.ids().filter(|&id| !merged[id].is_empty()) {
        cx.remark(graph[id].origin, || {
            format!(
                "L{id:?} gets {}, as different assignments meet there",
                crate::wording::count(merged[id].len(), "phi")
            )
        });
        graph[id].phis = merged[id].iter().map(|&to| Phi { to, inputs: Vec::new() }).collect();
    }
    rename(graph, &dominators, &merged);
}

/// For each block, the first blocks on its paths that it does not strictly dominate.
fn frontiers(graph: &Graph, flow: &Flow, dominators: &Dominators) -> IdMap<Block, Vec<BlockId>> {
    let mut frontiers = IdMap::filled(&graph.blocks, Vec::new());
    for join in graph.ids() {
        for mut runner in flow.predecessors(join) {
            while Some(runner) != dominators.parent(join) && frontiers[runner].last() != Some(&join)
            {
                frontiers[runner].push(join);
                runner = dominators.parent(runner).unwrap_or(runner);
            }
        }
    }
    frontiers
}

/// For each block, the temporaries that need a phi there. One that stays within blocks needs none.
fn place_phis(graph: &Graph, frontiers: &IdMap<Block, Vec<BlockId>>) -> IdMap<Block, Vec<TempId>> {
    let (crosses, mut assigned_in) =
        (crossing_temps(graph), IdMap::filled(&graph.frame.temps, Vec::new()));
    for (id, block) in graph.iter() {
        block.defined().filter(|&temp| crosses[temp]).for_each(|temp| assigned_in[temp].push(id));
    }
    let mut merged = IdMap::filled(&graph.blocks, Vec::new());
    for temp in graph.frame.temps.ids() {
        let mut pending = std::mem::take(&mut assigned_in[temp]);
        pending.dedup();
        while let Some(id) = pending.pop() {
            for &join in &frontiers[id] {
                if merged[join].last() != Some(&temp) {
                    merged[join].push(temp);
                    pending.push(join);
                }
            }
        }
    }
    merged
}

fn rename(graph: &mut Graph, dominators: &Dominators, merged: &IdMap<Block, Vec<TempId>>) {
    let (temps, blocks) = (&mut graph.frame.temps, &mut graph.blocks);
    let (mut current, mut is_taken) = (ScopedMap::new(), IdMap::filled(temps, false));
    let zeros = IdMap::of(temps, |id| Operand::Constant(Constant::zero(temps[id].ty)));
    let read =
        |current: &ScopedMap<_, _>, temp| current.get(temp).map_or(zeros[temp], Operand::Temp);
    for &visit in &dominators.walk {
        let Visit::Enter(id) = visit else {
            current.leave();
            continue;
        };
        current.enter();
        // The first assignment keeps the old name.
        let mut assign = |current: &mut ScopedMap<_, _>, temp: &mut TempId| {
            let version = if std::mem::replace(&mut is_taken[*temp], true) {
                temps.alloc(temps[*temp])
            } else {
                *temp
            };
            current.insert(std::mem::replace(temp, version), version);
        };
        let update = |current: &ScopedMap<_, _>, operand: &mut Operand| {
            *operand = operand.as_temp().map_or(*operand, |temp| read(current, temp))
        };
        let block = &mut blocks[id];
        block.phis.iter_mut().for_each(|phi| assign(&mut current, &mut phi.to));
        for instruction in &mut block.instructions {
            instruction.operation.for_each_operand_mut(|operand| update(&current, operand));
            if let Some(Place::Temp(temp)) = instruction.operation.destination_mut() {
                assign(&mut current, temp);
            }
        }
        block.exit.for_each_operand_mut(|operand| update(&current, operand));
        for next in block.exit.successors() {
            for (phi, &temp) in blocks[next].phis.iter_mut().zip(&merged[next]) {
                phi.inputs.push((id, read(&current, temp)));
            }
        }
    }
}
