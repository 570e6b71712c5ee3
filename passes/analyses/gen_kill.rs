//! The forward analyses whose transfer function has the form `out = gen ∪ (in − kill)`.

use plsc_ir::IdMap;
use plsc_ir::graph::{Block, BlockId, Graph};

use super::IdSet;
use super::solver::{Direction, Equations};

pub struct GenKill<Item> {
    pub generated: IdMap<Block, IdSet<Item>>,
    pub killed: IdMap<Block, IdSet<Item>>,
    pub paths: Paths<Item>,
    entry: BlockId,
}

/// On which paths a fact must hold.
pub enum Paths<Item> {
    /// The meet is union.
    Any,
    /// The meet is intersection, so the iteration starts from every item.
    All { universe: IdSet<Item> },
}

impl<Item: Clone> GenKill<Item> {
    pub fn new(graph: &Graph) -> Self {
        let (generated, killed) =
            (graph.blocks.table(IdSet::new()), graph.blocks.table(IdSet::new()));
        Self { generated, killed, paths: Paths::Any, entry: graph.entry() }
    }
}

impl<Item: Clone + PartialEq> Equations for GenKill<Item> {
    type Node = Block;
    type Fact = IdSet<Item>;
    const DIRECTION: Direction = Direction::Forward;

    fn top(&self) -> IdSet<Item> {
        match &self.paths {
            Paths::Any => IdSet::new(),
            Paths::All { universe } => universe.clone(),
        }
    }

    fn boundary(&self, block: BlockId) -> IdSet<Item> {
        if block == self.entry { IdSet::new() } else { self.top() }
    }

    fn meet(&self, set: &mut IdSet<Item>, other: &IdSet<Item>) {
        match self.paths {
            Paths::Any => set.add_all(other),
            Paths::All { .. } => *set = set.intersection(other),
        }
    }

    fn transfer(&self, block: BlockId, input: &IdSet<Item>) -> IdSet<Item> {
        let mut output = input.difference(&self.killed[block]);
        output.add_all(&self.generated[block]);
        output
    }
}
