//! Copies each loop's test to its bottom, so that a round takes one jump instead of two.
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
//! The new block runs once, and only if the body does, so `hoist` can move work there. Before SSA
//! form, copying a block needs no renaming.

use plsc_ir::graph::{Block, Exit, Graph, Loops};

use super::edit::place_after;
use crate::pass::Context;

const MAX_COPIED: usize = 16;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let (loops, mut additions) = (Loops::of(graph), Vec::new());
    for (index, found) in loops.all.iter().enumerate() {
        let (header, &[latch]) = (found.header, &found.latches[..]) else { continue };
        let Block {
            ref instructions,
            exit: exit @ Exit::Branch { then, otherwise, .. },
            origin,
            ..
        } = graph[header]
        else {
            continue;
        };
        let body = match (loops.contains(index, then), loops.contains(index, otherwise)) {
            (true, false) => then,
            (false, true) => otherwise,
            _ => continue,
        };
        if instructions.len() > MAX_COPIED || graph[latch].exit != Exit::Goto(header) {
            continue;
        }
        cx.remark(origin, || {
            format!("the test of L{header:?} is repeated at the end of L{latch:?}")
        });
        let test = instructions.clone();
        graph[latch].instructions.extend(test);
        (graph[latch].exit, graph[latch].origin) = (exit, origin);
        let landing = graph.blocks.alloc(Block::new(Vec::new(), Exit::Goto(body), origin));
        graph[header].exit.retarget(|target| if target == body { landing } else { target });
        additions.push((header, landing));
    }
    place_after(graph, &additions);
}
