//! The flow graph of one procedure: blocks of instructions, and the jumps between them.

mod flow;
mod print;
mod verify;

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};
use thin_vec::ThinVec;

pub use flow::Flow;

use crate::code::{Access, Frame, Instruction, Operand, TempId, Test};
use crate::common::arena::{Arena, Id, IdMap};
use crate::common::scope::VariableId;
use crate::common::source::Origin;

/// Block 7 is printed `L7`, and has the number of the label that it began with.
pub type BlockId = Id<Block>;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Graph {
    pub frame: Frame,
    /// The blocks that make up the procedure, the entry first. Any others are left over from
    /// earlier passes and mean nothing. No jump goes to the entry.
    pub order: Arc<[BlockId]>,
    pub blocks: Arena<Block>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Block {
    #[serde(default, skip_serializing_if = "ThinVec::is_empty")]
    #[schemars(with = "Vec<Phi>")]
    pub phis: ThinVec<Phi>,
    pub instructions: Vec<Instruction>,
    pub exit: Exit,
    /// The origin of the exit.
    #[serde(default)]
    pub origin: Origin,
}

/// Gives `to` the input for the block that control came from. A block's phis act all at once.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Phi {
    pub to: TempId,
    pub inputs: Vec<(BlockId, Operand)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub enum Exit {
    Goto(BlockId),
    Branch {
        test: Test,
        then: BlockId,
        otherwise: BlockId,
    },
    Return(Option<Operand>),
    /// The end of a function that gave no value, which stops the program.
    NoResult,
}

/// What a phi does on one edge.
#[derive(Clone, Copy, Debug)]
pub struct PhiCopy {
    pub to: TempId,
    pub from: Operand,
}

impl Graph {
    pub fn entry(&self) -> BlockId {
        self.order[0]
    }

    /// The blocks, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (BlockId, &Block)> {
        self.order.iter().map(|&id| (id, &self[id]))
    }

    /// The ids of the blocks, in order, free of any borrow of the graph.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = BlockId> + use<> {
        let order = Arc::clone(&self.order);
        (0..order.len()).map(move |index| order[index])
    }

    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.iter().flat_map(|(_, block)| &block.instructions)
    }

    /// Visits every mention of a variable, with the block that it is in.
    pub fn for_each_access(&self, mut visit: impl FnMut(BlockId, VariableId, Access)) {
        for (id, block) in self.iter() {
            for instruction in &block.instructions {
                instruction
                    .operation
                    .for_each_access(|variable, access| visit(id, variable, access));
            }
            for operand in block.exit.operands() {
                if let Operand::Variable(variable) = operand {
                    visit(id, variable, Access::Read);
                }
            }
        }
    }

    /// The phis as copies, by the edge on which they happen.
    pub fn phi_copies(&self) -> BTreeMap<(BlockId, BlockId), Vec<PhiCopy>> {
        let mut copies = BTreeMap::<_, Vec<_>>::new();
        for (id, block) in self.iter() {
            for phi in &block.phis {
                for &(predecessor, from) in &phi.inputs {
                    copies.entry((predecessor, id)).or_default().push(PhiCopy { to: phi.to, from });
                }
            }
        }
        copies
    }

    /// Where a jump to each block ends up, past any blocks that do nothing but jump on.
    ///
    /// It stops short of a block with phis, since those tell one predecessor from another.
    pub fn shortcuts(&self) -> IdMap<Block, BlockId> {
        let mut shortcuts = self.blocks.table_of(|id| id);
        let (mut seen, mut chain) = (self.blocks.table(false), Vec::new());
        for mut id in self.ids() {
            while !std::mem::replace(&mut seen[id], true)
                && let Block { phis, instructions, exit: Exit::Goto(next), .. } = &self[id]
                && phis.is_empty()
                && instructions.is_empty()
                && self[*next].phis.is_empty()
            {
                chain.push(std::mem::replace(&mut id, *next));
            }
            let end = shortcuts[id];
            chain.drain(..).for_each(|link| shortcuts[link] = end);
        }
        shortcuts
    }

    /// Drops the blocks that no path reaches, and the phi inputs of edges that are gone.
    pub fn prune(&mut self) {
        let flow = Flow::new(self);
        for id in self.ids() {
            if !flow.reaches(id) {
                self[id] = Block::default();
                continue;
            }
            let is_live =
                |input: &(BlockId, Operand)| flow.reaches(input.0) && flow.has_edge(input.0, id);
            if !self[id].phis.iter().all(|phi| phi.inputs.iter().all(is_live)) {
                self[id].phis.iter_mut().for_each(|phi| phi.inputs.retain(is_live));
            }
        }
        self.order = self.ids().filter(|&id| flow.reaches(id)).collect();
    }
}

impl Block {
    pub fn new(instructions: Vec<Instruction>, exit: Exit, origin: Origin) -> Self {
        Self { phis: ThinVec::new(), instructions, exit, origin }
    }

    /// Visits every operand that the block reads, the inputs of its phis included.
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        self.phis.iter().flat_map(|phi| &phi.inputs).for_each(|input| visit(input.1));
        self.instructions.iter().for_each(|it| it.operation.for_each_operand(&mut visit));
        self.exit.operands().into_iter().for_each(visit);
    }

    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        self.phis.iter_mut().flat_map(|phi| &mut phi.inputs).for_each(|input| visit(&mut input.1));
        self.instructions.iter_mut().for_each(|it| it.operation.for_each_operand_mut(&mut visit));
        self.exit.for_each_operand_mut(visit);
    }

    /// The temporaries that the block assigns, those of its phis first.
    pub fn defined(&self) -> impl Iterator<Item = TempId> {
        let by_instructions = self.instructions.iter().filter_map(|it| it.operation.defined());
        self.phis.iter().map(|phi| phi.to).chain(by_instructions)
    }
}

impl Phi {
    pub fn input_from(&self, predecessor: BlockId) -> Option<Operand> {
        self.inputs.iter().find(|(from, _)| *from == predecessor).map(|&(_, value)| value)
    }
}

impl Default for Block {
    fn default() -> Self {
        Self::new(Vec::new(), Exit::NoResult, Origin::END)
    }
}

impl Exit {
    /// The blocks that can come next, each once.
    pub fn successors(&self) -> SmallVec<[BlockId; 2]> {
        match *self {
            Self::Branch { then, otherwise, .. } if then != otherwise => smallvec![then, otherwise],
            Self::Goto(only) | Self::Branch { then: only, .. } => smallvec![only],
            Self::Return(_) | Self::NoResult => SmallVec::new(),
        }
    }

    pub fn retarget(&mut self, mut target: impl FnMut(BlockId) -> BlockId) {
        match self {
            Self::Goto(only) => *only = target(*only),
            Self::Branch { then, otherwise, .. } => {
                (*then, *otherwise) = (target(*then), target(*otherwise));
            }
            Self::Return(_) | Self::NoResult => {}
        }
    }

    pub fn operands(&self) -> SmallVec<[Operand; 2]> {
        let (mut copy, mut operands) = (*self, SmallVec::new());
        copy.for_each_operand_mut(|operand| operands.push(*operand));
        operands
    }

    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        match self {
            Self::Branch { test, .. } => {
                [&mut test.left, &mut test.right].into_iter().for_each(visit)
            }
            Self::Return(Some(value)) => visit(value),
            Self::Goto(_) | Self::Return(_) | Self::NoResult => {}
        }
    }

    /// Where a branch goes, if its test has only constants.
    pub fn certain_target(&self) -> Option<BlockId> {
        let Self::Branch { test, then, otherwise } = *self else { return None };
        Some(if test.outcome()? { then } else { otherwise })
    }
}

impl Index<BlockId> for Graph {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id]
    }
}

impl IndexMut<BlockId> for Graph {
    fn index_mut(&mut self, id: BlockId) -> &mut Block {
        &mut self.blocks[id]
    }
}
