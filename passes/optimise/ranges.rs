//! Removes the bounds checks and overflow checks that cannot fail.
//!
//! Textbook names: bounds-check elimination, value-range propagation, VRP.
//!
//! ```text
//! i.2 := phi(L0: 1, L1: i.3)            i.2 := phi(L0: 1, L1: i.3)
//! check i.2 in 1..10               ⇒
//! i.3 := i.2 + 1                        i.3 := i.2 +% 1
//! if i.3 <= 10 goto L1 else L2          if i.3 <= 10 goto L1 else L2
//! ```
//!
//! `+%` adds with no check for overflow.

use plsc_ir::code::Operation;
use plsc_ir::graph::Graph;

use crate::analyses::value_ranges;
use crate::context::Context;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let proofs = value_ranges::safe_checks(graph);
    if proofs.is_empty() {
        return;
    }
    for id in graph.ids() {
        let instructions = std::mem::take(&mut graph[id].instructions);
        for (index, mut instruction) in instructions.into_iter().enumerate() {
            if let Some(range) = proofs.get(&(id, index)) {
                cx.remark_on(
                    &instruction,
                    format_args!("cannot fail: the value is within {range}"),
                );
                // A bounds check goes altogether.
                let Operation::Binary { op, .. } = &mut instruction.operation else { continue };
                *op = op.wrapping().unwrap_or(*op);
            }
            graph[id].instructions.push(instruction);
        }
    }
}
