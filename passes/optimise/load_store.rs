//! Gives each read and write of a variable that is still in memory an instruction of its own.
//!
//! ```text
//!                         t1 := sum
//! sum := sum + i.1   ⇒    t2 := t1 + i.1
//!                         sum := t2
//! ```
//!
//! Arithmetic then works on temporaries alone, and those nothing can change behind its back.

use plsc_ir::VariableId;
use plsc_ir::code::{Frame, Instruction, Operand, Operation, Place};
use plsc_ir::graph::Graph;

use crate::pass::Context;

pub fn run(graph: &mut Graph, _: &mut Context<'_>) {
    separate(graph, |_| true);
}

/// Does so for the chosen variables.
pub(super) fn separate(graph: &mut Graph, is_chosen: impl Fn(VariableId) -> bool) {
    let load = |frame: &mut Frame, operand: &mut Operand, out: &mut Vec<Instruction>, origin| {
        if matches!(*operand, Operand::Variable(id) if is_chosen(id)) {
            let to = Place::Temp(frame.temp(frame.type_of(*operand)));
            out.push(
                Operation::Copy { to, from: std::mem::replace(operand, to.into()) }.at(origin),
            );
        }
    };
    for id in graph.ids() {
        let (frame, block) = (&mut graph.frame, &mut graph.blocks[id]);
        let mut out = Vec::with_capacity(block.instructions.len());
        for Instruction { mut operation, origin } in std::mem::take(&mut block.instructions) {
            if !matches!(operation, Operation::Copy { to: Place::Temp(_), .. }) {
                operation.for_each_operand_mut(|operand| load(frame, operand, &mut out, origin));
            }
            let is_store = matches!(operation, Operation::Copy { from, .. } if !matches!(from, Operand::Variable(_)));
            let target = operation
                .destination_mut()
                .filter(|to| !is_store && matches!(**to, Place::Variable(id) if is_chosen(id)));
            let store = target.map(|to| {
                let result = Place::Temp(frame.temp(frame.type_of(*to)));
                Operation::Copy { to: std::mem::replace(to, result), from: result.into() }
                    .at(origin)
            });
            out.push(operation.at(origin));
            out.extend(store);
        }
        block.exit.for_each_operand_mut(|operand| load(frame, operand, &mut out, block.origin));
        block.instructions = out;
    }
}
