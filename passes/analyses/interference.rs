//! The interference graph. Two values *interfere* if one is assigned while the other is live, so that
//! they cannot share a register. A move does not count: its two sides hold the same thing.

use std::convert::Infallible;

use plsc_ir::IdMap;
use plsc_ir::riscv::{Mnemonic, Riscv, ValueId, VirtualRegister};

use super::machine_blocks::MachineBlocks;
use super::{Dominators, IdSet, Loops, pressure};

pub struct Interference {
    pub nodes: IdMap<VirtualRegister, InterferenceNode>,
    /// Those that run most often come first.
    pub moves: Vec<ValueMove>,
}

#[derive(Clone, Default)]
pub struct InterferenceNode {
    /// They are all of its own class.
    pub neighbours: IdSet<VirtualRegister>,
    /// How often it is read or written, if each loop runs ten times.
    pub spill_cost: u64,
    /// If so, only a callee-saved register can hold it.
    pub crosses_call: bool,
    /// Whether it is left out of the graph, because [too many](pressure) are live with it.
    pub is_crowded_out: bool,
}

#[derive(Clone, Copy)]
pub struct ValueMove {
    pub to: ValueId,
    pub from: ValueId,
    frequency: u64,
}

impl Interference {
    pub fn new(riscv: &Riscv) -> Self {
        let blocks = MachineBlocks::new(&riscv.code);
        let mut graph =
            Self { nodes: riscv.values.table(InterferenceNode::default()), moves: Vec::new() };
        graph.weigh(riscv, &blocks);
        for value in pressure::excess(riscv, &blocks, |value| graph.nodes[value].spill_cost) {
            graph.nodes[value].is_crowded_out = true;
        }
        let is_node = riscv.values.table_of(|value| !graph.nodes[value].is_crowded_out);
        graph.moves.retain(|it| is_node[it.to] && is_node[it.from]);

        let Ok(()) = blocks.for_each_live_out::<Infallible>(
            riscv,
            |value| is_node[value],
            |index, live| {
                let instruction = &riscv.code[index];
                let (defined, copied) = (instruction.defined(), instruction.copied());
                for &other in live.iter().filter(|&&other| Some(other) != defined) {
                    graph.nodes[other].crosses_call |= instruction.op == Mnemonic::Invoke;
                    if let Some(value) = defined
                        && is_node[value]
                        && Some(other) != copied
                        && riscv.values[value].class == riscv.values[other].class
                    {
                        graph.add_edge(value, other);
                    }
                }
                Ok(())
            },
        );
        graph
    }

    pub fn add_edge(&mut self, a: ValueId, b: ValueId) {
        self.nodes[a].neighbours.insert(b);
        self.nodes[b].neighbours.insert(a);
    }

    fn weigh(&mut self, riscv: &Riscv, blocks: &MachineBlocks) {
        let loops = Loops::new(&blocks.flow, &Dominators::new(&blocks.flow));
        for (block, range) in blocks.ranges.iter_enumerated() {
            let frequency = 10_u64.pow(loops.depth(block).min(8));
            for instruction in &riscv.code[range.clone()] {
                for value in instruction.used().chain(instruction.defined()) {
                    self.nodes[value].spill_cost += frequency;
                }
                if let Some((to, from)) = instruction.defined().zip(instruction.copied()) {
                    self.moves.push(ValueMove { to, from, frequency });
                }
            }
        }
        self.moves.sort_by_key(|it| std::cmp::Reverse(it.frequency));
    }
}
