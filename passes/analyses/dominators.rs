//! The dominator tree: block `a` dominates block `b` if every path to `b` goes through `a`.

use std::collections::BinaryHeap;

use plsc_ir::IdMap;
use plsc_ir::graph::{Block, BlockId, Flow};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::IdSet;
use super::lengauer_tarjan::immediate_dominators;

pub struct Dominators {
    nodes: IdMap<Block, TreeNode>,
    /// A walk of the tree, with each block's children in reverse postorder.
    pub walk: Vec<Visit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit {
    Enter(BlockId),
    Leave,
}

#[derive(Clone, Default)]
struct TreeNode {
    parent: Option<BlockId>,
    children: SmallVec<[BlockId; 4]>,
    depth: u32,
    /// The steps of the walk that it spends in this subtree.
    steps: std::ops::Range<u32>,
}

impl Dominators {
    pub fn new(flow: &Flow) -> Self {
        let (parents, mut nodes) = (immediate_dominators(flow), flow.table(TreeNode::default()));
        for &id in &flow.order {
            if let Some(parent) = parents[id] {
                (nodes[id].parent, nodes[id].depth) = (Some(parent), nodes[parent].depth + 1);
                nodes[parent].children.push(id);
            }
        }
        let mut dominators = Self { nodes, walk: Vec::with_capacity(2 * flow.order.len()) };
        dominators.visit(flow.order[0]);
        dominators
    }

    fn visit(&mut self, id: BlockId) {
        let start = self.walk.len() as u32;
        self.walk.push(Visit::Enter(id));
        for child in self.nodes[id].children.clone() {
            plsc_ir::recurse(|| self.visit(child));
        }
        self.walk.push(Visit::Leave);
        self.nodes[id].steps = start..self.walk.len() as u32;
    }

    /// The immediate dominator: the nearest block that dominates this one, other than itself.
    pub fn immediate(&self, id: BlockId) -> Option<BlockId> {
        self.nodes[id].parent
    }

    /// Every block dominates itself. `b` must be reachable.
    pub fn dominates(&self, a: BlockId, b: BlockId) -> bool {
        self.nodes[a].steps.contains(&self.nodes[b].steps.start)
    }

    /// The reachable blocks, each after those that dominate it.
    pub fn preorder(&self) -> impl DoubleEndedIterator<Item = BlockId> {
        self.walk.iter().filter_map(|visit| match *visit {
            Visit::Enter(id) => Some(id),
            Visit::Leave => None,
        })
    }

    /// Each block's dominance frontier: the blocks that it does not strictly dominate, though it
    /// dominates one of their predecessors.
    pub fn frontiers(&self, flow: &Flow) -> IdMap<Block, IdSet<Block>> {
        let mut frontiers = flow.table(IdSet::new());
        for &join in &flow.order {
            for predecessor in flow.predecessors(join).filter(|&it| flow.reaches(it)) {
                for block in
                    self.above(predecessor).take_while(|&it| Some(it) != self.immediate(join))
                {
                    frontiers[block].insert(join);
                }
            }
        }
        frontiers
    }

    /// The dominators of a block, from itself up to the entry.
    pub fn above(&self, id: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::successors(Some(id), |&id| self.immediate(id))
    }

    /// The iterated dominance frontier of the blocks that assign a value, as far as it is live.
    ///
    /// A block's frontier is where the edges lead that leave its subtree, for a block no deeper than
    /// itself. Listing each frontier can take quadratic room, so this is Sreedhar and Gao's way: with
    /// the deepest block first, no subtree is searched twice.
    pub fn iterated_frontier(
        &self,
        flow: &Flow,
        blocks: &[BlockId],
        is_live_in: impl Fn(BlockId) -> bool,
    ) -> FxHashSet<BlockId> {
        let mut roots: BinaryHeap<_> =
            blocks.iter().map(|&id| (self.nodes[id].depth, id)).collect();
        let (mut frontier, mut searched) = (FxHashSet::default(), FxHashSet::default());
        let mut subtree = Vec::new();
        while let Some((depth, root)) = roots.pop() {
            subtree.push(root);
            while let Some(id) = subtree.pop() {
                if !searched.insert(id) {
                    continue;
                }
                for next in flow.successors(id) {
                    if self.nodes[next].depth <= depth && is_live_in(next) && frontier.insert(next)
                    {
                        roots.push((self.nodes[next].depth, next));
                    }
                }
                subtree.extend(self.nodes[id].children.iter().filter(|&&child| is_live_in(child)));
            }
        }
        frontier
    }
}
