//! Live ranges: liveness at each instruction, in a form that is quick to compare and to join.

use std::collections::BTreeMap;

use plsc_ir::IdMap;
use plsc_ir::code::{Operand, Temp};
use plsc_ir::graph::{Flow, Graph};
use rustc_hash::FxHashMap;

use crate::analyses::Liveness;

/// The points at which a value is live, as disjoint intervals: each start with its end.
///
/// Points number the whole procedure. An instruction reads at one point and writes at the next.
#[derive(Clone, Default)]
pub(super) struct LiveRange(BTreeMap<u32, u32>);

impl LiveRange {
    pub fn interferes_with(&self, other: &Self) -> bool {
        if self.0.len() > other.0.len() {
            return other.interferes_with(self);
        }
        self.0.iter().any(|(start, end)| {
            other.0.range(..end).next_back().is_some_and(|(_, other_end)| other_end > start)
        })
    }

    pub fn joined(mut self, other: Self) -> Self {
        if self.0.len() < other.0.len() {
            return other.joined(self);
        }
        self.0.extend(other.0);
        self
    }
}

/// The live range of each temporary that a phi reads or assigns.
pub(super) fn of_phi_temps(graph: &Graph, flow: &Flow) -> IdMap<Temp, LiveRange> {
    let mut is_in_phi = graph.frame.temps.table(false);
    for phi in graph.iter().flat_map(|(_, block)| &block.phis) {
        for temp in phi.inputs.iter().filter_map(|(_, input)| input.as_temp()).chain([phi.to]) {
            is_in_phi[temp] = true;
        }
    }
    let liveness = Liveness::new(graph, flow, |temp| is_in_phi[temp]);
    let mut ranges = graph.frame.temps.table(LiveRange::default());
    // Going backward through a block: where each interval ends whose start is still to come.
    let mut ends = FxHashMap::default();
    let mut first = 0;
    for (id, block) in graph.iter() {
        let end = first + 2 * block.instructions.len() as u32 + 2;
        let at_exit = block.exit.operands().into_iter().filter_map(Operand::as_temp);
        ends.extend(liveness.live_out[id].iter().chain(at_exit).map(|temp| (temp, end)));
        for (index, instruction) in block.instructions.iter().enumerate().rev() {
            let writes_at = first + 2 * index as u32 + 2;
            if let Some(temp) = instruction.operation.defined().filter(|&temp| is_in_phi[temp]) {
                ranges[temp].0.insert(writes_at, ends.remove(&temp).unwrap_or(writes_at + 1));
            }
            instruction.operation.for_each_operand(|operand| {
                if let Some(temp) = operand.as_temp().filter(|&temp| is_in_phi[temp]) {
                    ends.entry(temp).or_insert(writes_at);
                }
            });
        }
        for phi in &block.phis {
            ends.entry(phi.to).or_insert(first + 1);
        }
        for (temp, end) in ends.drain() {
            ranges[temp].0.insert(first, end);
        }
        first = end;
    }
    ranges
}
