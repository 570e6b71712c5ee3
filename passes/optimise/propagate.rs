//! Folds constants, uses them in place of their temporaries, and drops the branches that they decide.
//!
//! Textbook names: constant propagation, constant folding, SCCP.
//!
//! ```text
//! n.1 := 6
//! t1 := n.1 * 7                     ⇒    write 42
//! if t1 > 0 goto L1 else L2              goto L1
//! ```
//!
//! An operation that would fail is left to fail when the program runs.

use plsc_ir::code::{Operand, Operation};
use plsc_ir::graph::{Exit, Graph};

use crate::analyses::constants::{self, Constness};
use crate::context::Context;
use crate::edits::{Substitution, retain_instructions};

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let (values, mut substitution) = (constants::of(graph), Substitution::new(graph));
    for temp in graph.frame.temps.ids() {
        if let Constness::Known(constant) = values[temp] {
            substitution.replace(temp, Operand::Constant(constant));
        }
    }
    for instruction in graph.instructions() {
        if let Some(Constness::Known(constant)) =
            instruction.operation.defined().map(|it| values[it])
            && !matches!(instruction.operation, Operation::Copy { .. })
        {
            cx.remark_on(instruction, format_args!("folds to {constant}"));
        }
    }
    substitution.apply(graph);
    retain_instructions(graph, |_, instruction| !is_passed_check(&instruction.operation));

    let mut has_folded_branch = false;
    for id in graph.ids() {
        if let Some(target) = graph[id].exit.certain_target() {
            cx.remark(graph[id].origin, || format!("this test always leads to L{target:?}"));
            graph[id].exit = Exit::Goto(target);
            has_folded_branch = true;
        }
    }
    if has_folded_branch {
        graph.prune();
    }
}

fn is_passed_check(operation: &Operation) -> bool {
    let Operation::Check { index, low, high } = *operation else { return false };
    index.as_integer().is_some_and(|index| (low.into()..=high.into()).contains(&index))
}
