//! Liveness analysis: a temporary is live wherever some path reads it before assigning it again.
//!
//! ```text
//! out[b] = union of in[s], for each successor s
//! in[b]  = use[b] ∪ (out[b] − def[b])
//! ```
//!
//! A phi assigns at the start of its own block, and reads at the end of each predecessor.

use plsc_ir::code::{Operand, Temp, TempId};
use plsc_ir::graph::{Block, BlockId, Exit, Flow, Graph};
use plsc_ir::{Id, IdMap};

use super::IdSet;
use super::scalars::{Scalar, Scalars};
use super::solver::{Direction, Equations, solve};

/// The items are temporaries, but for `plsc analyse` and for the register allocator.
pub struct Liveness<Item = Temp> {
    pub live_in: IdMap<Block, IdSet<Item>>,
    pub live_out: IdMap<Block, IdSet<Item>>,
}

#[derive(Clone)]
pub struct UseDef<Item> {
    /// What the block reads before it assigns it.
    pub uses: IdSet<Item>,
    pub defs: IdSet<Item>,
    /// What is read just past its end: by the phis of its successors, or by a caller.
    pub read_after: IdSet<Item>,
}

impl<Item: Clone + PartialEq> Liveness<Item> {
    pub fn of_sets(sets: &IdMap<Block, UseDef<Item>>, flow: &Flow) -> Self {
        let solution = solve(sets, flow);
        Self { live_in: solution.output, live_out: solution.input }
    }
}

impl Liveness {
    /// Temporaries that are not tracked cost nothing, and count as dead.
    pub fn new(graph: &Graph, flow: &Flow, is_tracked: impl Fn(TempId) -> bool) -> Self {
        let is_global = globals(graph);
        let is_tracked = |temp| is_global[temp] && is_tracked(temp);
        let tracked = |operand: Operand| operand.as_temp().filter(|&temp| is_tracked(temp));
        let mut sets = flow.table(UseDef::default());
        for (id, block) in graph.iter() {
            for phi in &block.phis {
                sets[id].define(tracked(Operand::Temp(phi.to)));
                for &(from, operand) in &phi.inputs {
                    if let Some(temp) = tracked(operand) {
                        sets[from].read_after.insert(temp);
                    }
                }
            }
            for instruction in &block.instructions {
                instruction.operation.for_each_operand(|operand| sets[id].read(tracked(operand)));
                sets[id].define(instruction.operation.defined().filter(|&temp| is_tracked(temp)));
            }
            for operand in block.exit.operands() {
                sets[id].read(tracked(operand));
            }
        }
        Self::of_sets(&sets, flow)
    }
}

/// The equations for variables and temporaries alike, as the textbooks have them.
pub fn of_scalars(graph: &Graph, scalars: &Scalars<'_>) -> IdMap<Block, UseDef<Scalar>> {
    let mut sets = graph.blocks.table(UseDef::default());
    for (id, block) in graph.iter() {
        for phi in &block.phis {
            sets[id].defs.insert(scalars.of_temp(phi.to));
            for &(from, operand) in &phi.inputs {
                sets[from].read_after.add_all(&scalars.read_through(operand));
            }
        }
        for instruction in &block.instructions {
            sets[id].read_all(&scalars.may_read(&instruction.operation));
            sets[id].define(scalars.must_write(&instruction.operation));
        }
        for operand in block.exit.operands() {
            sets[id].read_all(&scalars.read_through(operand));
        }
        if let Exit::Return(_) = block.exit {
            sets[id].read_after = scalars.outliving();
        }
    }
    sets
}

/// Whether some block reads each temporary before assigning it. Most are never live between blocks,
/// and leaving those out keeps the sets small.
fn globals(graph: &Graph) -> IdMap<Temp, bool> {
    let mut is_global = graph.frame.temps.table(false);
    let mut last_assigned_in = graph.frame.temps.table(None);
    for (id, block) in graph.iter() {
        let phi_inputs = block.phis.iter().flat_map(|phi| &phi.inputs);
        for temp in phi_inputs.filter_map(|(_, operand)| operand.as_temp()) {
            is_global[temp] = true;
        }
        for instruction in &block.instructions {
            instruction.operation.for_each_operand(|operand| {
                if let Operand::Temp(temp) = operand {
                    is_global[temp] |= last_assigned_in[temp] != Some(id);
                }
            });
            if let Some(temp) = instruction.operation.defined() {
                last_assigned_in[temp] = Some(id);
            }
        }
        for temp in block.exit.operands().into_iter().filter_map(Operand::as_temp) {
            is_global[temp] |= last_assigned_in[temp] != Some(id);
        }
    }
    is_global
}

impl<Item> UseDef<Item> {
    pub fn read(&mut self, item: Option<Id<Item>>) {
        if let Some(item) = item.filter(|&item| !self.defs.contains(item)) {
            self.uses.insert(item);
        }
    }

    fn read_all(&mut self, items: &IdSet<Item>) {
        self.uses.add_all(&items.difference(&self.defs));
    }

    pub fn define(&mut self, item: Option<Id<Item>>) {
        if let Some(item) = item {
            self.defs.insert(item);
        }
    }
}

impl<Item> Default for UseDef<Item> {
    fn default() -> Self {
        Self { uses: IdSet::new(), defs: IdSet::new(), read_after: IdSet::new() }
    }
}

impl<Item: Clone + PartialEq> Equations for IdMap<Block, UseDef<Item>> {
    type Node = Block;
    type Fact = IdSet<Item>;
    const DIRECTION: Direction = Direction::Backward;

    fn top(&self) -> IdSet<Item> {
        IdSet::new()
    }

    fn boundary(&self, block: BlockId) -> IdSet<Item> {
        self[block].read_after.clone()
    }

    fn meet(&self, live: &mut IdSet<Item>, other: &IdSet<Item>) {
        live.add_all(other);
    }

    fn transfer(&self, block: BlockId, live_out: &IdSet<Item>) -> IdSet<Item> {
        let mut live_in = live_out.difference(&self[block].defs);
        live_in.add_all(&self[block].uses);
        live_in
    }
}
