//! Uses the original of each copy in its place. A phi whose inputs all agree is a copy too.
//!
//! Textbook names: copy propagation.
//!
//! ```text
//! x.1 := t1
//! x.2 := phi(L0: x.1, L2: x.2)    ⇒    write t1
//! write x.2
//! ```

use plsc_ir::Origin;
use plsc_ir::code::{Operand, Operation, Place};
use plsc_ir::graph::{Flow, Graph, Phi};

use crate::context::Context;
use crate::edits::Substitution;

/// Removing a loop's phi can show that of the loop around it to be a copy, so each iteration undoes
/// one level of nesting. Stopping early only leaves some copies.
const MAX_ITERATIONS: usize = 6;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let (order, mut substitution) = (Flow::new(graph).order, Substitution::new(graph));
    for instruction in order.iter().flat_map(|&id| &graph[id].instructions) {
        if let Operation::Copy { to: Place::Temp(to), from } = instruction.operation
            && !matches!(from, Operand::Variable(_))
        {
            substitution.replace(to, from);
        }
    }

    for _ in 0..MAX_ITERATIONS {
        let before = substitution.count();
        for phi in order.iter().flat_map(|&id| &graph[id].phis) {
            if !substitution.has(phi.to)
                && let Some(original) = only_input(phi, &substitution)
            {
                substitution.replace(phi.to, original);
            }
        }
        if substitution.count() == before {
            break;
        }
    }
    if let count @ 1.. = substitution.count() {
        cx.remark(Origin::NAME, || {
            format!("{count} of the temporaries only held a copy of another value")
        });
    }
    substitution.apply(graph);
}

/// The one value, other than its own, that a phi can take.
fn only_input(phi: &Phi, substitution: &Substitution) -> Option<Operand> {
    let inputs = phi.inputs.iter().map(|&(_, input)| substitution.resolve(input));
    let mut others = inputs.filter(|&input| input != Operand::Temp(phi.to));
    others.next().filter(|&first| others.all(|input| input == first))
}
