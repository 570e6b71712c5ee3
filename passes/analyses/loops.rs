//! Natural loops. A *back edge* goes to a block that dominates its source. That block is the
//! *header* of a loop, whose body is all that leads to the back edge without passing the header.
//!
//! An irreducible cycle, which `GO_TO` can make, has two entries and so is no natural loop.

use petgraph::unionfind::UnionFind;
use plsc_ir::graph::{Block, BlockId, Exit, Flow, Graph};
use plsc_ir::{Arena, Id, IdMap};

use super::Dominators;

pub type LoopId = Id<Loop>;

pub struct Loops {
    /// Each loop comes before those around it.
    pub all: Arena<Loop>,
    innermost: IdMap<Block, Option<LoopId>>,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Loop {
    pub header: BlockId,
    /// The sources of its back edges.
    pub latches: Vec<BlockId>,
    /// The loop around this one.
    pub parent: Option<LoopId>,
    /// 1 for an outermost loop.
    pub depth: u32,
}

impl Loops {
    pub fn new(flow: &Flow, dominators: &Dominators) -> Self {
        let mut loops = Self { all: Arena::default(), innermost: flow.table(None) };
        // A finished loop collapses into one set, so that each block is searched only once.
        let mut collapsed = UnionFind::new(flow.node_count());
        let mut header_of_set = flow.table(None);
        for header in dominators.preorder().rev() {
            let is_latch =
                |&from: &BlockId| flow.reaches(from) && dominators.dominates(header, from);
            let latches: Vec<BlockId> = flow.predecessors(header).filter(is_latch).collect();
            if latches.is_empty() {
                continue;
            }
            let mut worklist = latches.clone();
            let this = loops.all.alloc(Loop { header, latches, parent: None, depth: 1 });
            loops.innermost[header] = Some(this);
            while let Some(block) = worklist.pop() {
                let set = BlockId::new(collapsed.find_mut(block.index()));
                let block = header_of_set[set].unwrap_or(block);
                if collapsed.union(header.index(), block.index()) {
                    match loops.innermost[block] {
                        Some(inner) => loops.all[inner].parent = Some(this),
                        None => loops.innermost[block] = Some(this),
                    }
                    worklist.extend(flow.predecessors(block).filter(|&from| flow.reaches(from)));
                }
            }
            header_of_set[BlockId::new(collapsed.find_mut(header.index()))] = Some(header);
        }
        for id in loops.all.ids().rev() {
            if let Some(parent) = loops.all[id].parent {
                loops.all[id].depth = loops.all[parent].depth + 1;
            }
        }
        loops
    }

    /// The blocks of each cycle that has several entries. Those are the cycles that are left once
    /// the back edges are taken away.
    pub fn irreducible_cycles(flow: &Flow, dominators: &Dominators) -> Vec<Vec<BlockId>> {
        let mut edges = Vec::new();
        for &from in &flow.order {
            edges.extend(
                flow.successors(from)
                    .filter(|&to| !dominators.dominates(to, from))
                    .map(|to| (from, to)),
            );
        }
        Flow::from_edges(flow.node_count(), edges)
            .components()
            .filter(|blocks| blocks.len() > 1)
            .collect()
    }

    /// For a pass that needs no other analysis.
    pub fn of(graph: &Graph) -> Self {
        let flow = Flow::new(graph);
        Self::new(&flow, &Dominators::new(&flow))
    }

    /// The innermost loop around a block. A block that is newer than this analysis is in none.
    pub fn innermost(&self, block: BlockId) -> Option<LoopId> {
        *self.innermost.get(block)?
    }

    /// The loops around a block, from the innermost out.
    pub fn around(&self, block: BlockId) -> impl Iterator<Item = LoopId> {
        std::iter::successors(self.innermost(block), |&id| self.all[id].parent)
    }

    pub fn depth(&self, block: BlockId) -> u32 {
        self.innermost(block).map_or(0, |id| self.all[id].depth)
    }

    pub fn contains(&self, id: LoopId, block: BlockId) -> bool {
        self.around(block).find(|&around| around >= id) == Some(id)
    }

    /// The *preheader*: the one block from which a loop is entered, if it leads nowhere else.
    pub fn preheader(&self, id: LoopId, graph: &Graph, flow: &Flow) -> Option<BlockId> {
        let header = self.all[id].header;
        let mut entries = flow.predecessors(header).filter(|&from| !self.contains(id, from));
        let only = entries.next().filter(|_| entries.next().is_none())?;
        (graph[only].exit == Exit::Goto(header)).then_some(only)
    }
}
