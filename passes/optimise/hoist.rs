//! Moves each loop-invariant instruction to the loop's preheader.
//!
//! Textbook names: loop-invariant code motion, LICM.
//!
//! ```text
//! L4:                           L4:
//!   goto L2                       t1 := widen n.1
//! L2:                      ⇒      goto L2
//!   t1 := widen n.1             L2:
//!   x.3 := x.2 + t1               x.3 := x.2 + t1
//! ```
//!
//! An operation that can fail moves only from the very top of the loop, where nothing that can be
//! seen happens before it. So it fails at the same point as it would have. A load cannot fail once its
//! subscript has been checked, as it has if the same cell is used before the loop.

use plsc_ir::VariableId;
use plsc_ir::code::Operand;
use plsc_ir::code::Operation::{self, Binary, Check, Load, Store, Unary};
use plsc_ir::graph::{Flow, Graph};
use rustc_hash::FxHashMap;

use crate::analyses::aliasing::Aliasing;
use crate::analyses::invariance::Invariance;
use crate::analyses::purity::is_pure;
use crate::analyses::{Dominators, Loops};
use crate::context::Context;

/// How many loops one instruction may leave.
const MAX_LEVELS: usize = 4;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let flow = Flow::new(graph);
    let dominators = Dominators::new(&flow);
    let loops = Loops::new(&flow, &dominators);
    let aliasing = Aliasing::new(&graph.frame.scope, &cx.facts.effects);
    let mut invariance = Invariance::new(graph, &loops, &aliasing);
    let preheaders = loops.all.table_of(|id| loops.preheader(id, graph, &flow));
    let mut accessed_in = FxHashMap::default();
    for &block in &flow.order {
        let Some(innermost) = loops.innermost(block) else {
            accessed_in.extend(
                graph[block]
                    .instructions
                    .iter()
                    .filter_map(|it| Some((cell_of(&it.operation)?, block))),
            );
            continue;
        };
        let mut is_at_top = loops.all[innermost].header == block;
        // Whether only arithmetic and accesses to memory have come before, in every iteration.
        let mut is_before_checks = is_at_top;
        for instruction in std::mem::take(&mut graph[block].instructions) {
            let operation = &instruction.operation;
            let is_pure = is_pure(&graph.frame, operation);
            let is_used_before = |cell| {
                let earlier = accessed_in.get(&cell).zip(preheaders[innermost]);
                earlier
                    .is_some_and(|(&earlier, preheader)| dominators.dominates(earlier, preheader))
            };
            let levels = match operation {
                _ if is_pure => MAX_LEVELS,
                Unary { .. } | Binary { .. } | Check { .. } | Load { .. } if is_at_top => 1,
                Load { .. }
                    if is_before_checks || cell_of(operation).is_some_and(is_used_before) =>
                {
                    1
                }
                _ => 0,
            };
            let invariant_in =
                loops.around(block).take(levels).take_while(|&id| invariance.holds(operation, id));
            let preheader = invariant_in.map_while(|id| preheaders[id]).last();
            if let Some(preheader) = preheader {
                cx.remark_on(
                    &instruction,
                    format_args!("is loop-invariant, and moves to the preheader L{preheader:?}"),
                );
                if let Some(temp) = operation.defined() {
                    invariance.moved(temp, preheader);
                }
            }
            is_at_top &= is_pure || preheader.is_some();
            is_before_checks &= is_pure
                || preheader.is_some()
                || matches!(operation, Binary { .. } | Load { .. } | Store { .. });
            accessed_in.extend(cell_of(operation).map(|cell| (cell, preheader.unwrap_or(block))));
            graph[preheader.unwrap_or(block)].instructions.push(instruction);
        }
    }
}

fn cell_of(operation: &Operation) -> Option<(VariableId, Operand)> {
    match *operation {
        Load { array, offset, .. } | Store { array, offset, .. } => Some((array, offset)),
        _ => None,
    }
}
