//! The interference graph, with the homes that the allocator gave its nodes.

use plsc_ir::riscv::{Riscv, ValueHome, ValueId};
use serde::Serialize;

use super::NameSet;
use crate::analyses::IdSet;
use crate::analyses::interference::Interference;

#[derive(Serialize)]
pub struct ColouredValue {
    pub name: String,
    pub class: &'static str,
    /// Its colour. A value that is spilled has none.
    pub register: Option<&'static str>,
    pub spilled: bool,
    pub spill_cost: u64,
    pub crosses_call: bool,
    pub neighbours: NameSet,
    /// The values that it is moved to or from.
    pub moves: NameSet,
}

pub(super) fn values(riscv: &Riscv) -> Vec<ColouredValue> {
    let graph = Interference::new(riscv);
    let mut partners = riscv.values.table(IdSet::new());
    for copy in graph.moves.iter().filter(|copy| copy.to != copy.from) {
        partners[copy.to].insert(copy.from);
        partners[copy.from].insert(copy.to);
    }
    let name = |id: ValueId| riscv.value_name(id).to_string();
    let coloured = riscv.values.iter().map(|(id, value)| ColouredValue {
        name: name(id),
        class: value.class.name(),
        register: if let Some(ValueHome::Register(register)) = value.home {
            Some(register.name())
        } else {
            None
        },
        spilled: value.home == Some(ValueHome::Stack),
        spill_cost: graph.nodes[id].spill_cost,
        crosses_call: graph.nodes[id].crosses_call,
        neighbours: graph.nodes[id].neighbours.iter().map(name).collect(),
        moves: partners[id].iter().map(name).collect(),
    });
    coloured.collect()
}
