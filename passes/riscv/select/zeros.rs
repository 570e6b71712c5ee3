//! Variables and temporaries start as zero, and a register starts as anything. So a value that some
//! path reads before it is assigned needs an instruction at the entry.

use plsc_ir::Origin;
use plsc_ir::graph::{BlockId, Flow};
use plsc_ir::riscv::{Detail, MachineInstruction, Mnemonic, RegisterClass, Riscv};
use rustc_hash::FxHashSet;

use super::ZERO;
use crate::analyses::machine_blocks::MachineBlocks;

/// A longer search is given up, which costs one needless instruction and keeps the time linear.
const MAX_SEARCH: usize = 500;

pub(super) fn insert(riscv: &mut Riscv) {
    let blocks = MachineBlocks::new(&riscv.code);
    let (mut assigned_in, mut read_first_in) =
        (FxHashSet::default(), riscv.values.table(Vec::new()));
    let is_global = blocks.globals(riscv);
    for (block, range) in blocks.ranges.iter_enumerated() {
        for instruction in &riscv.code[range.clone()] {
            for value in instruction.used().filter(|&value| is_global[value]) {
                if !assigned_in.contains(&(value, block)) {
                    read_first_in[value].push(block);
                }
            }
            if let Some(value) = instruction.defined().filter(|&value| is_global[value]) {
                assigned_in.insert((value, block));
            }
        }
    }

    let mut zeros = Vec::new();
    for (value, readers) in read_first_in.into_iter_enumerated() {
        if is_live_at_entry(&blocks.flow, readers, |block| assigned_in.contains(&(value, block))) {
            zeros.push(match riscv.values[value].class {
                RegisterClass::Integer => MachineInstruction::new(Mnemonic::Li, Origin::NAME)
                    .to(value)
                    .with(Detail::Immediate(0)),
                RegisterClass::Float => {
                    MachineInstruction::new(Mnemonic::FmvDX, Origin::NAME).to(value).from(ZERO)
                }
            });
        }
    }
    let entry = riscv.code.iter().take_while(|it| it.op == Mnemonic::Arg).count();
    riscv.code.splice(entry..entry, zeros);
}

/// Searches back from the blocks that read a value, as far as those that assign it.
fn is_live_at_entry(
    flow: &Flow,
    mut worklist: Vec<BlockId>,
    assigns: impl Fn(BlockId) -> bool,
) -> bool {
    let mut seen = FxHashSet::default();
    while let Some(block) = worklist.pop() {
        if block == MachineBlocks::ENTRY {
            return true;
        }
        for (count, predecessor) in flow.predecessors(block).enumerate() {
            if seen.len() + count > MAX_SEARCH {
                return true;
            }
            if !assigns(predecessor) && seen.insert(predecessor) {
                worklist.push(predecessor);
            }
        }
    }
    false
}
