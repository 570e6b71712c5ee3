//! Dominance: block `a` dominates block `b` if every path to `b` goes through `a`.

use super::flow::{block, node};
use super::{Block, BlockId, Flow, Graph};
use crate::arena::IdMap;

pub struct Dominators {
    parent: IdMap<Block, Option<BlockId>>,
    /// A walk of the dominator tree, with each block's children in reverse postorder.
    pub walk: Vec<Visit>,
    /// When the walk enters and leaves each block.
    times: IdMap<Block, (u32, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit {
    Enter(BlockId),
    Leave(BlockId),
}

impl Dominators {
    pub fn new(graph: &Graph, flow: &Flow) -> Self {
        let found = petgraph::algo::dominators::simple_fast(&flow.edges, node(graph.entry()));
        let parent = IdMap::of(&graph.blocks, |id| found.immediate_dominator(node(id)).map(block));
        let mut children = IdMap::filled(&graph.blocks, Vec::new());
        for &id in flow.order.iter().rev() {
            parent[id].into_iter().for_each(|parent| children[parent].push(Visit::Enter(id)));
        }
        let mut times = IdMap::filled(&graph.blocks, (u32::MAX, 0));
        let (mut walk, mut pending) = (Vec::new(), vec![Visit::Enter(graph.entry())]);
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Enter(id) => {
                    times[id].0 = walk.len() as u32;
                    pending.push(Visit::Leave(id));
                    pending.append(&mut children[id]);
                }
                Visit::Leave(id) => times[id].1 = walk.len() as u32,
            }
            walk.push(visit);
        }
        Self { parent, walk, times }
    }

    /// The nearest block that dominates this one, other than itself.
    pub fn parent(&self, id: BlockId) -> Option<BlockId> {
        self.parent[id]
    }

    /// Every block dominates itself, and every unreachable block.
    pub fn dominates(&self, a: BlockId, b: BlockId) -> bool {
        self.times[a].0 <= self.times[b].0 && self.times[b].1 <= self.times[a].1
    }

    /// The reachable blocks, each after those that dominate it.
    pub fn preorder(&self) -> impl DoubleEndedIterator<Item = BlockId> {
        self.walk.iter().filter_map(|visit| match *visit {
            Visit::Enter(id) => Some(id),
            Visit::Leave(_) => None,
        })
    }
}
