//! The edges of a flow graph, as a petgraph graph for the analyses to run on.
//!
//! It is built afresh by each pass that needs it, so it is never stale.

use petgraph::Direction::{Incoming, Outgoing};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{DfsPostOrder, Walker};

use super::{Block, BlockId, Graph};
use crate::common::arena::{Id, IdMap};

/// The nodes are blocks, or in a call graph procedures.
pub struct Flow<Node = Block> {
    edges: DiGraph<(), ()>,
    /// The reachable nodes in reverse postorder: each comes after all its predecessors, except
    /// along a retreating edge. Every back edge is one.
    pub order: Vec<Id<Node>>,
    rank: IdMap<Node, Option<u32>>,
}

impl Flow {
    pub fn new(graph: &Graph) -> Self {
        let mut edges = unconnected(graph.blocks.len());
        for (from, block) in graph.iter() {
            // Added in this order, a branch's `then` comes out before its `otherwise`.
            for to in block.exit.successors().into_iter().rev() {
                edges.add_edge(node(from), node(to), ());
            }
        }
        Self::entered_at(graph.entry(), edges)
    }

    /// For blocks that are not those of a [`Graph`]. The first is the entry.
    pub fn with_entry(blocks: usize, pairs: Vec<(BlockId, BlockId)>) -> Self {
        let mut edges = unconnected(blocks);
        for (from, to) in pairs {
            edges.add_edge(node(from), node(to), ());
        }
        Self::entered_at(Id::new(0), edges)
    }

    fn entered_at(entry: BlockId, edges: DiGraph<(), ()>) -> Self {
        let postorder = DfsPostOrder::new(&edges, node(entry)).iter(&edges).collect();
        Self::from_postorder(edges, postorder)
    }
}

impl<Node> Flow<Node> {
    /// A graph with no entry, all of whose nodes count as reachable.
    pub fn from_edges(nodes: usize, pairs: impl IntoIterator<Item = (Id<Node>, Id<Node>)>) -> Self {
        let mut edges = unconnected(nodes);
        for (from, to) in pairs {
            edges.add_edge(node(from), node(to), ());
        }
        let (mut search, mut postorder) = (DfsPostOrder::empty(&edges), Vec::new());
        for start in edges.node_indices() {
            search.move_to(start);
            postorder.extend((&mut search).iter(&edges));
        }
        Self::from_postorder(edges, postorder)
    }

    fn from_postorder(edges: DiGraph<(), ()>, postorder: Vec<NodeIndex>) -> Self {
        let order: Vec<Id<Node>> = postorder.into_iter().rev().map(id).collect();
        let mut rank: IdMap<Node, _> = edges.node_indices().map(|_| None).collect();
        for (index, &id) in (0..).zip(&order) {
            rank[id] = Some(index);
        }
        Self { edges, order, rank }
    }

    pub fn node_count(&self) -> usize {
        self.edges.node_count()
    }

    /// A table with the same value for every node.
    pub fn table<V: Clone>(&self, value: V) -> IdMap<Node, V> {
        std::iter::repeat_n(value, self.node_count()).collect()
    }

    pub fn reaches(&self, id: Id<Node>) -> bool {
        self.rank[id].is_some()
    }

    /// Whether an edge goes against [`Self::order`]. Every cycle has one that does.
    pub fn is_retreating(&self, from: Id<Node>, to: Id<Node>) -> bool {
        self.rank[from] >= self.rank[to]
    }

    /// Whether a retreating edge leads to a node.
    pub fn heads_cycle(&self, id: Id<Node>) -> bool {
        self.predecessors(id).any(|from| self.is_retreating(from, id))
    }

    pub fn has_edge(&self, from: Id<Node>, to: Id<Node>) -> bool {
        self.edges.contains_edge(node(from), node(to))
    }

    pub fn predecessors(&self, to: Id<Node>) -> impl Iterator<Item = Id<Node>> {
        self.neighbours(to, Incoming)
    }

    pub fn successors(&self, from: Id<Node>) -> impl Iterator<Item = Id<Node>> {
        self.neighbours(from, Outgoing)
    }

    pub fn neighbours(
        &self,
        of: Id<Node>,
        side: petgraph::Direction,
    ) -> impl Iterator<Item = Id<Node>> {
        self.edges.neighbors_directed(node(of), side).map(id)
    }

    /// The predecessor, if there is exactly one.
    pub fn only_predecessor(&self, id: Id<Node>) -> Option<Id<Node>> {
        let mut predecessors = self.predecessors(id);
        predecessors.next().filter(|_| predecessors.next().is_none())
    }

    /// The strongly connected components that can be reached, each after those that lead to it.
    pub fn components(&self) -> impl Iterator<Item = Vec<Id<Node>>> {
        let components = petgraph::algo::kosaraju_scc(&self.edges).into_iter().rev();
        let reachable = components.filter(|nodes| self.reaches(id(nodes[0])));
        reachable.map(|nodes| nodes.into_iter().map(id).collect())
    }
}

fn unconnected(nodes: usize) -> DiGraph<(), ()> {
    let mut edges = DiGraph::with_capacity(nodes, 2 * nodes);
    for _ in 0..nodes {
        edges.add_node(());
    }
    edges
}

fn node<Node>(id: Id<Node>) -> NodeIndex {
    NodeIndex::new(id.index())
}

fn id<Node>(node: NodeIndex) -> Id<Node> {
    Id::new(node.index())
}
