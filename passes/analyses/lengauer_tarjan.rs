//! Lengauer and Tarjan's algorithm for immediate dominators.
//!
//! The iterative algorithm is shorter, and petgraph has it, but thousands of jumps can make it cubic.
//!
//! Blocks are numbered in depth-first order. The *semidominator* of `w` is the lowest block with a
//! path to `w` through blocks numbered above `w` alone.

use plsc_ir::IdMap;
use plsc_ir::graph::{Block, BlockId, Flow};

struct Vertex {
    block: BlockId,
    /// In the depth-first tree.
    parent: usize,
    semidominator: usize,
    dominator: usize,
    /// Once it is processed, a node above it, and the one with the lowest semidominator on the way.
    ancestor: Option<usize>,
    best: usize,
    /// The nodes whose semidominator this is.
    bucket: Vec<usize>,
}

pub fn immediate_dominators(flow: &Flow) -> IdMap<Block, Option<BlockId>> {
    let (mut nodes, numbers) = depth_first(flow);
    for w in (1..nodes.len()).rev() {
        for v in flow.predecessors(nodes[w].block).filter_map(|block| numbers[block]) {
            let u = best_above(&mut nodes, v);
            nodes[w].semidominator = nodes[w].semidominator.min(nodes[u].semidominator);
        }
        let Vertex { parent, semidominator, .. } = nodes[w];
        nodes[semidominator].bucket.push(w);
        nodes[w].ancestor = Some(parent);
        while let Some(v) = nodes[parent].bucket.pop() {
            let u = best_above(&mut nodes, v);
            nodes[v].dominator = if nodes[u].semidominator < parent { u } else { parent };
        }
    }
    let mut dominators = flow.table(None);
    for w in 1..nodes.len() {
        // Above, `u` stood for "the same as the dominator of `u`".
        if nodes[w].dominator != nodes[w].semidominator {
            nodes[w].dominator = nodes[nodes[w].dominator].dominator;
        }
        dominators[nodes[w].block] = Some(nodes[nodes[w].dominator].block);
    }
    dominators
}

fn depth_first(flow: &Flow) -> (Vec<Vertex>, IdMap<Block, Option<usize>>) {
    let (mut nodes, mut numbers) = (Vec::with_capacity(flow.order.len()), flow.table(None));
    let mut stack = vec![(flow.order[0], 0)];
    while let Some((block, parent)) = stack.pop() {
        if numbers[block].is_none() {
            let number = nodes.len();
            numbers[block] = Some(number);
            nodes.push(Vertex {
                block,
                parent,
                semidominator: number,
                dominator: 0,
                ancestor: None,
                best: number,
                bucket: Vec::new(),
            });
            stack.extend(flow.successors(block).map(|next| (next, number)));
        }
    }
    (nodes, numbers)
}

/// Of `v` and the processed nodes above it, the one with the lowest semidominator. It compresses
/// the path as it goes.
fn best_above(nodes: &mut [Vertex], v: usize) -> usize {
    if let Some(ancestor) = nodes[v].ancestor
        && nodes[ancestor].ancestor.is_some()
    {
        let best = plsc_ir::recurse(|| best_above(nodes, ancestor));
        nodes[v].ancestor = nodes[ancestor].ancestor;
        if nodes[best].semidominator < nodes[nodes[v].best].semidominator {
            nodes[v].best = best;
        }
    }
    nodes[v].best
}
