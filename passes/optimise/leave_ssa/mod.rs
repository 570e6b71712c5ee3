//! Removes the phis, by giving their temporaries one name where it can and copying where it cannot.
//!
//! Textbook names: SSA destruction, out of SSA, phi elimination.
//!
//! ```text
//! L0:                                 L0:
//!                                       i.2 := 0
//! L1:                            ⇒    L1:
//!   i.2 := phi(L0: 0, L1: i.3)
//!   i.3 := i.2 + 1                      i.2 := i.2 + 1
//! ```
//!
//! A copy goes on the edge that its input belongs to. If that is a critical edge, or any other side
//! of a branch, the edge is split to make room.

mod coalesce;
mod live_ranges;

use plsc_ir::code::{Frame, Operand, Operation, Place};
use plsc_ir::graph::{Exit, Graph, PhiCopy};

use crate::context::Context;
use crate::edits::NewBlocks;
use crate::edits::parallel_copy::{self, Move};
use crate::wording::count;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    if graph.iter().all(|(_, block)| block.phis.is_empty()) {
        return;
    }
    coalesce::run(graph);
    let mut new_blocks = NewBlocks::default();
    for ((from, to), mut copies) in graph.phi_copies() {
        graph[to].phis.clear();
        copies.retain(|copy| copy.from != Operand::Temp(copy.to));
        if copies.is_empty() {
            continue;
        }
        let (copies, origin) = (in_sequence(&copies, &mut graph.frame), graph[from].origin);
        let assignments = count(copies.len(), "assignment");
        cx.remark(origin, || format!("the edge from L{from:?} to L{to:?} takes {assignments}"));
        let is_branch = graph[from].exit != Exit::Goto(to);
        let block = if is_branch { new_blocks.split_edge(graph, from, to) } else { from };
        graph[block].instructions.extend(copies.into_iter().map(|copy| copy.at(origin)));
    }
    new_blocks.place(graph);
}

fn in_sequence(copies: &[PhiCopy], frame: &mut Frame) -> Vec<Operation> {
    let moves: Vec<_> =
        copies.iter().map(|copy| Move { to: Operand::Temp(copy.to), from: copy.from }).collect();
    let ordered =
        parallel_copy::sequence(&moves, |saved| Operand::Temp(frame.temp(frame.type_of(saved))));
    let copy = |Move { to, from }: Move<Operand>| {
        Some(Operation::Copy { to: Place::Temp(to.as_temp()?), from })
    };
    ordered.into_iter().filter_map(copy).collect()
}
