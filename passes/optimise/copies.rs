//! Uses the original of each copy in its place. A phi whose inputs all agree is a copy too.
//!
//! ```text
//! x.1 := t1
//! x.2 := phi(L0: x.1, L2: x.2)    ⇒    write t1
//! write x.2
//! ```

use plsc_ir::code::{Operand, Operation, Place};
use plsc_ir::graph::{Flow, Graph};

use super::edit::Substitution;
use crate::pass::Context;

/// Removing a loop's phi can show that of the loop around it to be a copy, so each sweep undoes
/// one level of nesting.
const MAX_SWEEPS: usize = 6;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let (order, mut substitution, mut removed) =
        (Flow::new(graph).order, Substitution::new(graph), 0);
    for _ in 0..MAX_SWEEPS {
        let before = removed;
        for block in order.iter().map(|&id| &graph[id]) {
            for phi in &block.phis {
                let mut others = phi
                    .inputs
                    .iter()
                    .map(|input| substitution.resolve(input.1))
                    .filter(|&it| it != Operand::Temp(phi.to));
                if !substitution.has(phi.to)
                    && let Some(first) = others.next()
                    && others.all(|it| it == first)
                {
                    substitution.replace(phi.to, first);
                    removed += 1;
                }
            }
            for instruction in &block.instructions {
                if let Operation::Copy {
                    to: Place::Temp(to),
                    from: from @ (Operand::Temp(_) | Operand::Constant(_)),
                } = instruction.operation
                    && !substitution.has(to)
                {
                    substitution.replace(to, from);
                    removed += 1;
                }
            }
        }
        if removed == before {
            break;
        }
    }
    cx.remark(plsc_ir::Origin::NAME, || {
        format!("{removed} of the temporaries only held a copy of another value")
    });
    substitution.apply(graph);
}
