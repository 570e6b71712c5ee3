//! Replaces a short `if` in a loop by both its arms and a `select`, which no processor can mispredict.
//!
//! Textbook names: if-conversion, predication.
//!
//! ```text
//!   if x > m.1 goto L1 else L2
//! L1:
//!   goto L2                        ⇒    m.2 := select x > m.1, x, m.1
//! L2:
//!   m.2 := phi(L0: m.1, L1: x)
//! ```
//!
//! An arm may have a sum that can overflow: where the arm would not have run, it adds 0. It may have
//! a store, if the other arm stores to the same cell, or the cell's old value is at hand.

mod arms;

use plsc_ir::IdMap;
use plsc_ir::code::{Operand, Operation, Place};
use plsc_ir::graph::{Block, BlockId, Exit, Flow, Graph};
use rustc_hash::FxHashSet;

use crate::analyses::{Dominators, Loops, counted_loops};
use crate::context::Context;
use crate::edits::rename_predecessor;
use arms::Straightened;

/// A join with more predecessors takes too long to look through.
const MAX_PREDECESSORS: usize = 16;

/// A branch whose two ways meet again at once. One of the arms may be the branch's own block.
struct Diamond {
    head: BlockId,
    arms: [BlockId; 2],
    join: BlockId,
}

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let flow = Flow::new(graph);
    let loops = Loops::new(&flow, &Dominators::new(&flow));
    let mut predecessors = graph.blocks.table_of(|id| flow.predecessors(id).count());
    let (mut counters, mut has_changed) = (None, false);
    // Inner branches first, so that each can become an arm of the one around it.
    for &head in flow.order.iter().rev().filter(|&&id| loops.depth(id) > 0) {
        let Some(diamond) =
            diamond_at(graph, head, &predecessors).filter(|it| !flow.heads_cycle(it.join))
        else {
            continue;
        };
        let origin = graph[head].origin;
        match arms::straighten(graph, &diamond, counters.get_or_insert_with(|| counters_of(graph)))
        {
            Ok(straightened) => {
                cx.remark(origin, || "this branch is if-converted".into());
                replace(graph, &diamond, straightened, &mut predecessors);
                has_changed = true;
            }
            Err(reason) => cx.remark(origin, || format!("this branch stays: {reason}")),
        }
    }
    if has_changed {
        graph.prune();
    }
}

fn counters_of(graph: &Graph) -> FxHashSet<Operand> {
    let inductions =
        counted_loops::innermost(graph).into_iter().flatten().flat_map(|it| it.inductions);
    inductions.map(|induction| Operand::Temp(induction.phi)).collect()
}

fn diamond_at(graph: &Graph, head: BlockId, predecessors: &IdMap<Block, usize>) -> Option<Diamond> {
    let Exit::Branch { then, otherwise, .. } = graph[head].exit else { return None };
    let after = |arm: BlockId| match graph[arm].exit {
        Exit::Goto(next) if predecessors[arm] == 1 && graph[arm].phis.is_empty() => Some(next),
        _ => None,
    };
    let (arms, join) = match (after(then), after(otherwise)) {
        (Some(join), Some(other)) if join == other && then != otherwise => {
            ([then, otherwise], join)
        }
        (Some(join), _) if join == otherwise => ([then, head], join),
        (_, Some(join)) if join == then => ([head, otherwise], join),
        _ => return None,
    };
    (predecessors[join] <= MAX_PREDECESSORS).then_some(Diamond { head, arms, join })
}

fn replace(
    graph: &mut Graph,
    &Diamond { head, arms, join }: &Diamond,
    straightened: Straightened,
    predecessors: &mut IdMap<Block, usize>,
) {
    graph.frame.temps = straightened.temps;
    graph[head].instructions.extend(straightened.code);
    graph[head].exit = Exit::Goto(join);
    for (phi, value) in graph[join].phis.iter_mut().zip(straightened.phi_inputs) {
        phi.inputs.retain(|(from, _)| !arms.contains(from));
        phi.inputs.push((head, value));
    }
    predecessors[join] -= 1;
    if predecessors[join] > 1 {
        return;
    }

    let Block { phis, instructions, exit, origin } = std::mem::take(&mut graph[join]);
    let block = &mut graph[head];
    for phi in phis {
        block.instructions.push(
            Operation::Copy { to: Place::Temp(phi.to), from: phi.inputs[0].1 }.at(block.origin),
        );
    }
    block.instructions.extend(instructions);
    (block.exit, block.origin) = (exit, origin);
    for next in exit.successors() {
        rename_predecessor(&mut graph[next], join, head);
    }
}
