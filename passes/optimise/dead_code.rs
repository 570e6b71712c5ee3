//! Removes the instructions and phis whose values nothing needs.
//!
//! Textbook names: dead-code elimination, DCE.
//!
//! ```text
//! t1 := x.1 * 0.5
//! t2 := n.1 + 1      ⇒    t2 := n.1 + 1
//! write n.1               write n.1
//! ```
//!
//! It marks what is needed and sweeps away the rest. An operation that can fail is needed for that
//! alone, as the addition is here.

use plsc_ir::IdMap;
use plsc_ir::code::{Operand, Operation, Temp};
use plsc_ir::graph::Graph;
use smallvec::SmallVec;

use crate::analyses::purity::is_pure;
use crate::context::Context;
use crate::edits::retain_instructions;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let is_dead = mark(graph);
    retain_instructions(graph, |_, instruction| {
        let is_dead = instruction.operation.defined().is_some_and(|temp| is_dead[temp]);
        if is_dead {
            cx.remark_on(instruction, "is dead: nothing needs its value");
        }
        !is_dead
    });
    for id in graph.ids() {
        if graph[id].phis.iter().any(|phi| is_dead[phi.to]) {
            graph[id].phis.retain(|phi| !is_dead[phi.to]);
        }
    }
}

/// Takes every removable assignment for dead, until something that is needed reads it.
fn mark(graph: &Graph) -> IdMap<Temp, bool> {
    let mut is_dead = graph.frame.temps.table(false);
    let mut operands = graph.frame.temps.table(SmallVec::<[Operand; 2]>::new());
    let mut needed = Vec::new();
    for (_, block) in graph.iter() {
        for phi in &block.phis {
            is_dead[phi.to] = true;
            operands[phi.to].extend(phi.inputs.iter().map(|&(_, input)| input));
        }
        for operation in block.instructions.iter().map(|it| &it.operation) {
            let is_removable =
                is_pure(&graph.frame, operation) || matches!(operation, Operation::Load { .. });
            if let Some(temp) = operation.defined().filter(|_| is_removable) {
                is_dead[temp] = true;
                operation.for_each_operand(|operand| operands[temp].push(operand));
            } else {
                operation.for_each_operand(|operand| needed.push(operand));
            }
        }
        needed.extend(block.exit.operands());
    }
    while let Some(operand) = needed.pop() {
        if let Operand::Temp(temp) = operand {
            is_dead[temp] = false;
            needed.extend(operands[temp].drain(..));
        }
    }
    is_dead
}
