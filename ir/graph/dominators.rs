//! Dominance: block `a` dominates block `b` if every path to `b` goes through `a`.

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
        let parent = parents(graph, flow);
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
    pub(crate) fn preorder(&self) -> impl DoubleEndedIterator<Item = BlockId> {
        self.walk.iter().filter_map(|visit| match *visit {
            Visit::Enter(id) => Some(id),
            Visit::Leave(_) => None,
        })
    }
}

/// Cooper, Harvey and Kennedy's algorithm. petgraph has it too, but takes predecessors in any order,
/// which is quadratic when thousands of tests branch to one block. From the last up, it is linear.
fn parents(graph: &Graph, flow: &Flow) -> IdMap<Block, Option<BlockId>> {
    let (mut parents, entry) = (IdMap::filled(&graph.blocks, None), graph.entry());
    let (mut has_changed, mut known) = (true, Vec::new());
    while std::mem::take(&mut has_changed) {
        for &id in &flow.order[1..] {
            known.extend(flow.predecessors(id).filter(|&it| it == entry || parents[it].is_some()));
            known.sort_unstable_by_key(|&it| std::cmp::Reverse(flow.rank(it)));
            let common = known.drain(..).reduce(|mut a, mut b| {
                while a != b {
                    let later = if flow.rank(a) > flow.rank(b) { &mut a } else { &mut b };
                    *later = parents[*later].unwrap_or(entry);
                }
                a
            });
            has_changed |= std::mem::replace(&mut parents[id], common) != common;
        }
    }
    parents
}
