//! Reuses a value that is sure to have been computed, loaded or checked already.
//!
//! Textbook names: common-subexpression elimination, CSE, global value numbering, GVN, value numbering.
//!
//! ```text
//! t1 := i.1 - 1          t1 := i.1 - 1
//! a[t1] := n.1      ⇒    a[t1] := n.1
//! t2 := i.1 - 1
//! t3 := a[t2]
//! write t3               write n.1
//! ```
//!
//! It walks down the dominator tree with a table of the expressions that are available. An operation
//! that can fail may be reused too: had the first failed, the second would not be reached.

mod available;

use plsc_ir::code::{Operand, Operation, Place};
use plsc_ir::graph::{Flow, Graph};

use crate::analyses::aliasing::Aliasing;
use crate::analyses::{Dominators, Visit};
use crate::context::Context;
use crate::edits::Substitution;
use available::Available;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let (flow, aliasing) = (Flow::new(graph), Aliasing::new(&graph.frame.scope, &cx.facts.effects));
    let (mut available, mut substitution) = (Available::new(&aliasing), Substitution::new(graph));
    for visit in Dominators::new(&flow).walk {
        let Visit::Enter(id) = visit else {
            available.leave();
            continue;
        };
        available.enter(flow.predecessors(id).count() > 1);
        // The walk has seen every path to a block, unless one ends in a retreating edge.
        if flow.heads_cycle(id) {
            available.forget_memory();
        }
        graph[id].instructions.retain_mut(|instruction| {
            let operation = &mut instruction.operation;
            operation.for_each_operand_mut(|operand| *operand = substitution.resolve(*operand));
            if let Operation::Copy { to: Place::Temp(temp), from: from @ Operand::Temp(_) } =
                *operation
            {
                substitution.replace(temp, from);
            }
            let Some(earlier) = available.find_or_add(operation) else { return true };
            if let Some(temp) = operation.defined() {
                substitution.replace(temp, earlier);
            }
            cx.remark_on(instruction, "is redundant: its result is available on every path to it");
            false
        });
    }
    substitution.apply(graph);
}
