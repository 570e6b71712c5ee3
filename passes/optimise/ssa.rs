//! Renames temporaries so that each is assigned once.
//!
//! Textbook names: SSA construction, static single assignment, mem2reg.
//!
//! ```text
//! L0:                      L0:
//!   i.1 := 0                 i.1 := 0
//! L1:                 ⇒    L1:
//!                            i.2 := phi(L0: i.1, L1: i.3)
//!   i.1 := i.1 + 1           i.3 := i.2 + 1
//! ```
//!
//! This is the algorithm of Cytron and others. A phi goes wherever two assignments can meet, which
//! is the iterated dominance frontier, but only if the temporary is live there: the form is *pruned*.
//! Passes that copy code need the same algorithm, so it is in `edits/ssa_form`.

use plsc_ir::graph::Graph;

use crate::context::Context;
use crate::edits::ssa_form;
use crate::wording::count;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    ssa_form::establish(graph);
    for (id, block) in graph.iter().filter(|(_, block)| !block.phis.is_empty()) {
        cx.remark(block.origin, || {
            format!(
                "L{id:?} gets {}, as different assignments meet there",
                count(block.phis.len(), "phi")
            )
        });
    }
}
