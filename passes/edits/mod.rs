//! Changes to a tree or a flow graph that several passes make.

pub mod guards;
pub mod holding;
mod loads_and_stores;
pub mod loop_rewriting;
pub mod offsets;
pub mod parallel_copy;
pub mod ssa_form;
pub mod strip_mining;
mod substitution;

use plsc_ir::code::{Frame, Instruction};
use plsc_ir::graph::{Block, BlockId, Exit, Graph};

pub use loads_and_stores::separate_loads_and_stores;
pub use substitution::Substitution;

/// Keeps the instructions for which `keep` holds. A graph that loses none stays shared.
pub fn retain_instructions(graph: &mut Graph, mut keep: impl FnMut(&Frame, &Instruction) -> bool) {
    for id in graph.ids() {
        let instructions = &graph[id].instructions;
        if let Some(first) = instructions.iter().position(|it| !keep(&graph.frame, it)) {
            let mut kept = instructions[..first].to_vec();
            kept.extend(
                instructions[first + 1..].iter().filter(|it| keep(&graph.frame, it)).cloned(),
            );
            graph[id].instructions = kept;
        }
    }
}

/// Tells the phis of a block that what came from one predecessor now comes from another.
pub fn rename_predecessor(block: &mut Block, old: BlockId, new: BlockId) {
    for (from, _) in block.phis.iter_mut().flat_map(|phi| &mut phi.inputs) {
        if *from == old {
            *from = new;
        }
    }
}

/// New blocks, which wait for their place in the order of a graph.
#[derive(Default)]
pub struct NewBlocks(Vec<(BlockId, BlockId)>);

impl NewBlocks {
    /// Puts an empty block on an edge, and gives it.
    pub fn split_edge(&mut self, graph: &mut Graph, from: BlockId, to: BlockId) -> BlockId {
        let empty = Block::new(Vec::new(), Exit::Goto(to), graph[from].origin);
        let middle = graph.blocks.alloc(empty);
        graph[from].exit.retarget(|target| if target == to { middle } else { target });
        self.0.push((from, middle));
        middle
    }

    /// Adds a block, to be listed after an old one and whatever has been added there already.
    pub fn add(&mut self, graph: &mut Graph, after: BlockId, block: Block) -> BlockId {
        let new = graph.blocks.alloc(block);
        self.0.push((after, new));
        new
    }

    /// For a pass that has copied blocks with their temporaries.
    pub fn place_and_restore_ssa(self, graph: &mut Graph) {
        if !self.0.is_empty() {
            self.place(graph);
            graph.prune();
            ssa_form::establish(graph);
        }
    }

    /// Lists each new block right after the one that leads to it.
    pub fn place(self, graph: &mut Graph) {
        let mut followers = graph.blocks.table(Vec::new());
        for (old, new) in self.0 {
            followers[old].push(new);
        }
        let mut order = Vec::new();
        for id in graph.ids() {
            order.push(id);
            order.append(&mut followers[id]);
        }
        graph.order = order.into();
    }
}
