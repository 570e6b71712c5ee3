//! Finds where the temporaries of phis are live, for `leave-ssa`.

use std::collections::BTreeMap;

use plsc_ir::IdMap;
use plsc_ir::code::{Operand, Temp};
use plsc_ir::graph::{BlockId, Flow, Graph};

/// The points at which a value is live, as disjoint ranges: each start with its end.
///
/// Points number the whole procedure. An instruction reads at one point and writes at the next.
#[derive(Clone, Default)]
pub(super) struct LiveRanges(BTreeMap<u32, u32>);

impl LiveRanges {
    /// Moves the ranges of `other` into these, unless some overlap.
    pub fn absorb(&mut self, other: &mut Self) -> bool {
        let (small, large) =
            if self.0.len() < other.0.len() { (&self.0, &other.0) } else { (&other.0, &self.0) };
        let overlaps = |(start, end): (&u32, &u32)| {
            large.range(..end).next_back().is_some_and(|before| before.1 > start)
        };
        if small.iter().any(overlaps) {
            return false;
        }
        if self.0.len() < other.0.len() {
            std::mem::swap(self, other);
        }
        self.0.extend(std::mem::take(&mut other.0));
        true
    }

    fn extend_to(&mut self, start: u32, end: u32) {
        let known = self.0.entry(start).or_default();
        *known = end.max(*known);
    }
}

/// From each use, this walks back through the predecessors until it meets the assignment.
pub(super) fn of_phi_temps(graph: &Graph, flow: &Flow) -> IdMap<Temp, LiveRanges> {
    let temps = &graph.frame.temps;
    let mut uses: IdMap<Temp, Option<Vec<(BlockId, u32)>>> = IdMap::filled(temps, None);
    for phi in graph.iter().flat_map(|(_, block)| &block.phis) {
        phi.inputs
            .iter()
            .filter_map(|it| it.1.as_temp())
            .chain([phi.to])
            .for_each(|temp| uses[temp] = Some(Vec::new()));
    }
    let (mut bounds, mut point) = (IdMap::filled(&graph.blocks, (0, 0)), 0);
    for (id, block) in graph.iter() {
        bounds[id] = (point, point + 2 * block.instructions.len() as u32 + 2);
        point = bounds[id].1;
    }
    let mut definitions = IdMap::filled(temps, (graph.entry(), 0));
    let mut note = |operand: Operand, block, end| {
        operand
            .as_temp()
            .and_then(|temp| uses[temp].as_mut())
            .into_iter()
            .for_each(|it| it.push((block, end)))
    };
    for (id, block) in graph.iter() {
        for phi in &block.phis {
            definitions[phi.to] = (id, bounds[id].0);
            phi.inputs.iter().for_each(|&(from, input)| note(input, from, bounds[from].1));
        }
        for (instruction, reads) in block.instructions.iter().zip((bounds[id].0 + 1..).step_by(2)) {
            instruction.operation.for_each_operand(|operand| note(operand, id, reads + 1));
            instruction
                .operation
                .defined()
                .into_iter()
                .for_each(|temp| definitions[temp] = (id, reads + 1));
        }
        block.exit.operands().into_iter().for_each(|operand| note(operand, id, bounds[id].1));
    }

    let mut searched_for = IdMap::filled(&graph.blocks, None);
    IdMap::of(temps, |temp| {
        let (mut ranges, (home, defined)) = (LiveRanges::default(), definitions[temp]);
        let Some(mut pending) = uses[temp].take() else { return ranges };
        ranges.extend_to(defined, defined + 1);
        while let Some((id, end)) = pending.pop() {
            ranges.extend_to(if id == home { defined } else { bounds[id].0 }, end);
            if id != home && searched_for[id].replace(temp) != Some(temp) {
                pending.extend(flow.predecessors(id).map(|from| (from, bounds[from].1)));
            }
        }
        ranges
    })
}
