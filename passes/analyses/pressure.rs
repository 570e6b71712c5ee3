//! Register pressure: where far more values may be live than any machine has registers.
//!
//! With `n` values live together the interference graph has `n²` edges. So one scan over *live
//! intervals*, as in linear-scan allocation, first picks the values that stay out of the graph.

use std::collections::BTreeSet;
use std::ops::Range;

use plsc_ir::riscv::{Riscv, ValueId};

use super::machine_blocks::MachineBlocks;

/// How many intervals may overlap.
pub const MAX_PRESSURE: usize = 100;

/// The values to leave out: of those that overlap too many, the least used for their length.
pub fn excess(
    riscv: &Riscv,
    blocks: &MachineBlocks,
    cost: impl Fn(ValueId) -> u64,
) -> Vec<ValueId> {
    let (mut by_end, mut by_worth, mut excess) = (BTreeSet::new(), BTreeSet::new(), Vec::new());
    for (value, interval) in intervals(riscv, blocks) {
        while let Some(&(end, worth, ended)) = by_end.first()
            && end <= interval.start
        {
            by_end.pop_first();
            by_worth.remove(&(worth, ended));
        }
        let worth = cost(value).saturating_mul(1 << 20) / interval.len() as u64;
        by_end.insert((interval.end, worth, value));
        by_worth.insert((worth, value));
        if by_worth.len() > MAX_PRESSURE {
            excess.extend(by_worth.pop_first().map(|(_, value)| value));
        }
    }
    excess
}

/// For each value, a stretch of the code outside which it is dead. They are sorted by their starts.
fn intervals(riscv: &Riscv, blocks: &MachineBlocks) -> Vec<(ValueId, Range<usize>)> {
    let mut mentions = riscv.values.table(None::<Range<usize>>);
    for (index, instruction) in riscv.code.iter().enumerate() {
        for value in instruction.used().chain(instruction.defined()) {
            mentions[value].get_or_insert(index..index).end = index + 1;
        }
    }
    // A value that outlives its block may be live all round any cycle that it is mentioned in.
    let (cycles, is_global) = (cycles(blocks), blocks.globals(riscv));
    let cycle_at = |index: usize| {
        cycles
            .get(cycles.partition_point(|cycle| cycle.end <= index))
            .filter(|cycle| cycle.start <= index)
    };
    let mut intervals = Vec::new();
    for (value, mentions) in mentions.into_iter_enumerated() {
        let Some(Range { mut start, mut end }) = mentions else { continue };
        if is_global[value] {
            start = cycle_at(start).map_or(start, |cycle| cycle.start);
            end = cycle_at(end - 1).map_or(end, |cycle| cycle.end);
        }
        intervals.push((value, start..end));
    }
    intervals.sort_by_key(|(_, interval)| interval.start);
    intervals
}

/// The stretches that jumps back cover, in order, with those that overlap made one.
fn cycles(blocks: &MachineBlocks) -> Vec<Range<usize>> {
    let mut cycles: Vec<Range<usize>> = Vec::new();
    for (block, range) in blocks.ranges.iter_enumerated() {
        let Some(top) = blocks.flow.successors(block).filter(|&target| target <= block).min()
        else {
            continue;
        };
        let mut start = blocks.ranges[top].start;
        while let Some(inner) = cycles.pop_if(|inner| inner.end > start) {
            start = start.min(inner.start);
        }
        cycles.push(start..range.end);
    }
    cycles
}
