//! The edges of a flow graph, as a petgraph graph for the analyses to run on.
//!
//! It is built afresh by each pass that needs it, so it is never stale.

use petgraph::Direction;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{DfsPostOrder, Walker};

use super::{Block, BlockId, Graph};
use crate::arena::IdMap;

pub struct Flow {
    /// Node `n` is block `n`.
    edges: DiGraph<(), ()>,
    /// The reachable blocks in reverse postorder: each comes after all its predecessors, except
    /// those that close a loop.
    pub order: Vec<BlockId>,
    rank: IdMap<Block, Option<u32>>,
}

fn node(id: BlockId) -> NodeIndex {
    NodeIndex::new(id.index())
}

fn block(node: NodeIndex) -> BlockId {
    BlockId::new(node.index())
}

impl Flow {
    pub fn new(graph: &Graph) -> Self {
        let mut edges = DiGraph::with_capacity(graph.blocks.len(), 2 * graph.order.len());
        for _ in graph.blocks.ids() {
            edges.add_node(());
        }
        for (from, source) in graph.iter() {
            // Added in this order, a branch's `then` comes out before its `otherwise`.
            for to in source.exit.successors().into_iter().rev() {
                edges.add_edge(node(from), node(to), ());
            }
        }
        let postorder = DfsPostOrder::new(&edges, node(graph.entry())).iter(&edges);
        let mut order: Vec<BlockId> = postorder.map(block).collect();
        order.reverse();
        let mut rank = IdMap::filled(&graph.blocks, None);
        (0..).zip(&order).for_each(|(index, &id)| rank[id] = Some(index));
        Self { edges, order, rank }
    }

    pub fn reaches(&self, id: BlockId) -> bool {
        self.rank[id].is_some()
    }

    /// The position of a reachable block in [`Self::order`].
    pub fn rank(&self, id: BlockId) -> u32 {
        self.rank[id].unwrap_or(u32::MAX)
    }

    /// Whether some edge into a block comes round a cycle.
    pub fn closes_cycle(&self, id: BlockId) -> bool {
        self.predecessors(id).any(|from| self.rank(from) >= self.rank(id))
    }

    pub fn has_edge(&self, from: BlockId, to: BlockId) -> bool {
        self.edges.contains_edge(node(from), node(to))
    }

    pub fn predecessors(&self, id: BlockId) -> impl Iterator<Item = BlockId> {
        self.edges.neighbors_directed(node(id), Direction::Incoming).map(block)
    }

    /// The predecessor, if there is exactly one.
    pub fn only_predecessor(&self, id: BlockId) -> Option<BlockId> {
        let mut predecessors = self.predecessors(id);
        predecessors.next().filter(|_| predecessors.next().is_none())
    }

    /// The reachable blocks in groups whose members can all reach each other, each group after
    /// those that lead to it.
    pub fn components(&self) -> impl Iterator<Item = Vec<BlockId>> {
        let components = petgraph::algo::kosaraju_scc(&self.edges).into_iter().rev();
        let reachable = components.filter(|nodes| self.reaches(block(nodes[0])));
        reachable.map(|nodes| nodes.into_iter().map(block).collect())
    }
}
