//! Liveness analysis: a temporary is live wherever some path reads it before assigning it again.
//!
//! ```text
//! out[b] = union of in[s], for each successor s
//! in[b]  = use[b] ∪ (out[b] − def[b])
//! ```
//!
//! A phi assigns at the start of its own block, and reads at the end of each predecessor.

use plsc_ir::IdMap;
use plsc_ir::code::{Operand, Temp, TempId};
use plsc_ir::graph::{Block, BlockId, Flow, Graph};

use super::IdSet;
use super::solver::{Direction, Equations, solve};

pub struct Liveness {
    pub live_in: IdMap<Block, IdSet<Temp>>,
    pub live_out: IdMap<Block, IdSet<Temp>>,
}

#[derive(Clone, Default)]
struct UseDef {
    /// What the block reads before it assigns it.
    uses: IdSet<Temp>,
    defs: IdSet<Temp>,
    /// What the phis of its successors read from it.
    phi_uses: IdSet<Temp>,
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
                        sets[from].phi_uses.insert(temp);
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
        let solution = solve(&sets, flow);
        Self { live_in: solution.output, live_out: solution.input }
    }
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

impl UseDef {
    fn read(&mut self, temp: Option<TempId>) {
        if let Some(temp) = temp.filter(|&temp| !self.defs.contains(temp)) {
            self.uses.insert(temp);
        }
    }

    fn define(&mut self, temp: Option<TempId>) {
        if let Some(temp) = temp {
            self.defs.insert(temp);
        }
    }
}

impl Equations for IdMap<Block, UseDef> {
    type Node = Block;
    type Fact = IdSet<Temp>;
    const DIRECTION: Direction = Direction::Backward;

    fn top(&self) -> IdSet<Temp> {
        IdSet::new()
    }

    fn boundary(&self, block: BlockId) -> IdSet<Temp> {
        self[block].phi_uses.clone()
    }

    fn meet(&self, live: &mut IdSet<Temp>, other: &IdSet<Temp>) {
        live.add_all(other);
    }

    fn transfer(&self, block: BlockId, live_out: &IdSet<Temp>) -> IdSet<Temp> {
        let mut live_in = live_out.difference(&self[block].defs);
        live_in.add_all(&self[block].uses);
        live_in
    }
}
