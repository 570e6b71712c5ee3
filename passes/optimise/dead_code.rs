//! Removes the instructions and phis whose values nothing needs.
//!
//! ```text
//! t1 := x.1 * 0.5
//! t2 := n.1 + 1      ⇒    t2 := n.1 + 1
//! write n.1               write n.1
//! ```
//!
//! An operation that can fail is needed for that alone, as the addition is here.

use plsc_ir::IdMap;
use plsc_ir::code::{Operand, Operation};
use plsc_ir::graph::{Graph, Phi};

use super::edit::{Quoter, is_pure, retain};
use crate::pass::Context;

#[derive(Clone, Copy)]
enum Definition<'a> {
    Phi(&'a Phi),
    Operation(&'a Operation),
}

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let (mut definitions, mut pending) = (IdMap::filled(&graph.frame.temps, None), Vec::new());
    for (_, block) in graph.iter() {
        block.phis.iter().for_each(|phi| definitions[phi.to] = Some(Definition::Phi(phi)));
        for operation in block.instructions.iter().map(|it| &it.operation) {
            match operation.defined().filter(|_| is_removable(graph, operation)) {
                Some(temp) => definitions[temp] = Some(Definition::Operation(operation)),
                None => operation.for_each_operand(|operand| pending.push(operand)),
            }
        }
        pending.extend(block.exit.operands());
    }
    // What is needed loses its entry, so those that are left are dead.
    while let Some(operand) = pending.pop() {
        match operand.as_temp().and_then(|temp| definitions[temp].take()) {
            Some(Definition::Phi(phi)) => pending.extend(phi.inputs.iter().map(|input| input.1)),
            Some(Definition::Operation(operation)) => {
                operation.for_each_operand(|operand| pending.push(operand))
            }
            None => {}
        }
    }
    let (is_dead, frame) =
        (IdMap::of(&graph.frame.temps, |temp| definitions[temp].is_some()), graph.frame.clone());
    let quoter = Quoter::new(&frame);
    retain(graph, |_, instruction| {
        let is_dead = instruction.operation.defined().is_some_and(|temp| is_dead[temp]);
        if is_dead {
            quoter.remark(
                cx,
                &instruction.operation,
                instruction.origin,
                "gives a value that nothing needs",
            );
        }
        !is_dead
    });
    for id in graph.ids() {
        if graph[id].phis.iter().any(|phi| is_dead[phi.to]) {
            graph[id].phis.retain(|phi| !is_dead[phi.to]);
        }
    }
}

fn is_removable(graph: &Graph, operation: &Operation) -> bool {
    is_pure(graph, operation)
        || matches!(
            operation,
            Operation::Load { .. } | Operation::Copy { from: Operand::Variable(_), .. }
        )
}
