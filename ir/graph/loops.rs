//! Natural loops: a header, and the blocks that it dominates and that lead back to it.
//!
//! A cycle with two entries, which `GO_TO` can make, is no natural loop and is not listed.

use petgraph::unionfind::UnionFind;

use super::{Block, BlockId, Dominators, Flow, Graph};
use crate::arena::IdMap;

pub struct Loops {
    /// Each loop comes before those around it.
    pub all: Vec<Loop>,
    innermost: IdMap<Block, Option<usize>>,
}

pub struct Loop {
    pub header: BlockId,
    /// The blocks that jump back to the header.
    pub latches: Vec<BlockId>,
    /// The loop around this one, as an index into [`Loops::all`].
    pub parent: Option<usize>,
    /// 1 for an outermost loop.
    pub depth: u32,
}

impl Loops {
    pub fn new(graph: &Graph, flow: &Flow, dominators: &Dominators) -> Self {
        let mut all: Vec<Loop> = Vec::new();
        let mut innermost = IdMap::filled(&graph.blocks, None);
        // A finished loop collapses into its header, so that each block is searched only once.
        let mut collapsed = UnionFind::new(graph.blocks.len());
        let mut header_of = IdMap::of(&graph.blocks, |id| id);
        for header in dominators.preorder().rev() {
            let is_latch =
                |&from: &BlockId| flow.reaches(from) && dominators.dominates(header, from);
            let latches: Vec<BlockId> = flow.predecessors(header).filter(is_latch).collect();
            if latches.is_empty() {
                continue;
            }
            let this = all.len();
            innermost[header] = Some(this);
            let mut pending = latches.clone();
            while let Some(id) = pending.pop() {
                let id = header_of[BlockId::new(collapsed.find_mut(id.index()))];
                if !collapsed.union(header.index(), id.index()) {
                    continue;
                }
                header_of[BlockId::new(collapsed.find_mut(header.index()))] = header;
                match innermost[id] {
                    Some(inner) => all[inner].parent = Some(this),
                    None => innermost[id] = Some(this),
                }
                pending.extend(flow.predecessors(id).filter(|&from| flow.reaches(from)));
            }
            all.push(Loop { header, latches, parent: None, depth: 1 });
        }
        for index in (0..all.len()).rev() {
            all[index].depth += all[index].parent.map_or(0, |parent| all[parent].depth);
        }
        Self { all, innermost }
    }

    /// For a pass that needs no other analysis.
    pub fn of(graph: &Graph) -> Self {
        let flow = Flow::new(graph);
        Self::new(graph, &flow, &Dominators::new(graph, &flow))
    }

    /// The innermost loop around a block, as an index into [`Self::all`].
    pub fn innermost(&self, id: BlockId) -> Option<usize> {
        self.innermost.get(id).copied().flatten()
    }

    /// The loops around a block, from the innermost out.
    pub fn around(&self, id: BlockId) -> impl Iterator<Item = usize> {
        std::iter::successors(self.innermost(id), |&index| self.all[index].parent)
    }

    pub fn depth(&self, id: BlockId) -> u32 {
        self.innermost(id).map_or(0, |index| self.all[index].depth)
    }

    pub fn contains(&self, index: usize, id: BlockId) -> bool {
        self.around(id).find(|&around| around >= index) == Some(index)
    }
}
