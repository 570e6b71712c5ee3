//! The basic blocks of RISC-V code, and the liveness of its virtual registers.
//!
//! A failed check never comes back, so its branch is no edge and does not end a block.

use std::collections::BTreeSet;
use std::ops::Range;

use plsc_ir::IdMap;
use plsc_ir::graph::{Block, BlockId, Flow};
use plsc_ir::riscv::{MachineInstruction, Riscv, ValueId, VirtualRegister};
use rustc_hash::FxHashMap;

use super::liveness::{Liveness, UseDef};

pub struct MachineBlocks {
    /// The instructions of each block.
    pub ranges: IdMap<Block, Range<usize>>,
    pub flow: Flow,
}

impl MachineBlocks {
    /// No jump goes to it.
    pub const ENTRY: BlockId = BlockId::new(0);

    pub fn new(code: &[MachineInstruction]) -> Self {
        let (mut ranges, mut labelled, mut start) = (IdMap::new(), FxHashMap::default(), 0);
        for (index, instruction) in code.iter().enumerate() {
            if let Some(label) = instruction.placed_label() {
                if index > start || ranges.is_empty() {
                    ranges.push(std::mem::replace(&mut start, index)..index);
                }
                labelled.insert(label, BlockId::new(ranges.len()));
            } else if instruction.target().is_some() || !instruction.falls_through() {
                ranges.push(std::mem::replace(&mut start, index + 1)..index + 1);
            }
        }
        let mut edges = Vec::new();
        for (block, range) in ranges.iter_enumerated() {
            let last = code[range.clone()].last();
            if let Some(target) = last.and_then(MachineInstruction::target) {
                edges.push((block, labelled[&target]));
            }
            if last.is_none_or(MachineInstruction::falls_through) {
                edges.push((block, BlockId::new(BlockId::index(block) + 1)));
            }
        }
        Self { flow: Flow::with_entry(ranges.len(), edges), ranges }
    }

    /// Whether some block reads each value before assigning it. No other is live between blocks.
    pub fn globals(&self, riscv: &Riscv) -> IdMap<VirtualRegister, bool> {
        let (mut is_global, mut last_assigned_in) =
            (riscv.values.table(false), riscv.values.table(None));
        for (block, range) in self.ranges.iter_enumerated() {
            for instruction in &riscv.code[range.clone()] {
                for value in instruction.used() {
                    is_global[value] |= last_assigned_in[value] != Some(block);
                }
                if let Some(value) = instruction.defined() {
                    last_assigned_in[value] = Some(block);
                }
            }
        }
        is_global
    }

    /// Visits the index of each instruction, with the tracked values that are live just after it.
    pub fn for_each_live_out<E>(
        &self,
        riscv: &Riscv,
        is_tracked: impl Fn(ValueId) -> bool,
        mut visit: impl FnMut(usize, &BTreeSet<ValueId>) -> Result<(), E>,
    ) -> Result<(), E> {
        let is_global = self.globals(riscv);
        let shared = |value: ValueId| Some(value).filter(|_| is_global[value] && is_tracked(value));
        let mut sets = self.flow.table(UseDef::default());
        for (block, range) in self.ranges.iter_enumerated() {
            for instruction in &riscv.code[range.clone()] {
                for value in instruction.used() {
                    sets[block].read(shared(value));
                }
                sets[block].define(instruction.defined().and_then(shared));
            }
        }
        let liveness = Liveness::of_sets(&sets, &self.flow);

        for (block, range) in self.ranges.iter_enumerated() {
            let mut live: BTreeSet<ValueId> = liveness.live_out[block].iter().collect();
            for index in range.clone().rev() {
                visit(index, &live)?;
                if let Some(value) = riscv.code[index].defined() {
                    live.remove(&value);
                }
                live.extend(riscv.code[index].used().filter(|&value| is_tracked(value)));
            }
        }
        Ok(())
    }
}
