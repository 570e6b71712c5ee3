//! Copies each loop's test to its bottom, so that an iteration takes one jump instead of two.
//!
//! Textbook names: loop rotation, loop inversion.
//!
//! ```text
//! L1:                                L1:
//!   if i < n goto L2 else L3           if i < n goto L4 else L3
//!                                    L4:
//!                               ⇒      goto L2
//! L2:                                L2:
//!   i := i + 1                         i := i + 1
//!   goto L1                            if i < n goto L2 else L3
//! ```
//!
//! The new block is a preheader. It runs once, and only if the body does, so `hoist` can move work
//! there. Before SSA form, copying a block needs no renaming.

use plsc_ir::graph::{Exit, Graph};

use crate::analyses::Loops;
use crate::context::Context;
use crate::edits::NewBlocks;

/// The most instructions that a test may have.
const MAX_COPIED: usize = 16;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let (loops, mut preheaders) = (Loops::of(graph), NewBlocks::default());
    for (id, this) in loops.all.iter() {
        let (header, &[latch]) = (this.header, &this.latches[..]) else { continue };
        let Exit::Branch { then, otherwise, .. } = graph[header].exit else { continue };
        let body = match (loops.contains(id, then), loops.contains(id, otherwise)) {
            (true, false) => then,
            (false, true) => otherwise,
            _ => continue,
        };
        if graph[header].instructions.len() > MAX_COPIED || graph[latch].exit != Exit::Goto(header)
        {
            continue;
        }
        let test = graph[header].clone();
        cx.remark(test.origin, || {
            format!("the test of L{header:?} is repeated at the end of L{latch:?}")
        });
        graph[latch].instructions.extend(test.instructions);
        (graph[latch].exit, graph[latch].origin) = (test.exit, test.origin);
        preheaders.split_edge(graph, header, body);
    }
    preheaders.place(graph);
}
