//! What the passes that copy loops share: each loop is changed or left, and a remark says why.

use plsc_ir::graph::Graph;

use super::NewBlocks;
use crate::analyses::counted_loops::{self, CountedLoop, Uncounted};
use crate::context::Context;

/// What a pass did to a loop, as in "unrolled 4 times", or why it left the loop alone.
pub type LoopVerdict = Result<String, &'static str>;

/// Tries `rewrite` on each innermost loop. A loop that it leaves "is not `changed`".
pub fn rewrite_loops(
    graph: &mut Graph,
    cx: &mut Context<'_>,
    changed: &str,
    rewrite: impl Fn(&mut Graph, &CountedLoop, &mut NewBlocks) -> LoopVerdict,
) {
    let mut new_blocks = NewBlocks::default();
    for found in counted_loops::innermost(graph) {
        let (origin, verdict) = match found {
            Ok(counted) => (counted.origin, rewrite(graph, &counted, &mut new_blocks)),
            Err(Uncounted { origin, reason }) => (origin, Err(reason)),
        };
        cx.remark(origin, || match verdict {
            Ok(change) => format!("this loop is {change}"),
            Err(reason) => format!("this loop is not {changed}: {reason}"),
        });
    }
    new_blocks.place_and_restore_ssa(graph);
}
