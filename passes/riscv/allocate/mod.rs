//! Gives each virtual register a machine register, by colouring the interference graph.
//!
//! Textbook names: register allocation, graph colouring, Chaitin-Briggs.
//!
//! ```text
//!   li %sum, 0                       li %sum:s1, 0
//!   invoke %1, plsc_read…     ⇒      invoke %1:a0, plsc_read…
//!   add %2, %sum, %1                 add %2:s1, %sum:s1, %1:a0
//!   mv %sum, %2                      mv %sum:s1, %2:s1
//! ```
//!
//! 1. *Build* the graph, in `analyses/interference.rs`.
//! 2. *Coalesce* the two sides of a move, where that cannot cause a spill.
//! 3. *Simplify*: take away a node with fewer neighbours than colours, which is sure to get one. If
//!    there is none, take the cheapest to spill, and hope.
//! 4. *Select*: put the nodes back in reverse, each with a colour that no neighbour has, or spill it.
//!
//! Books then add spill code and start again. Here `spill-code` has two registers of its own, so one
//! colouring is enough, and an allocator has only to fill in each value's `home`.

mod coalesce;
mod colour;
mod palette;

use plsc_ir::Origin;
use plsc_ir::riscv::{Riscv, ValueHome};

use crate::analyses::interference::Interference;
use crate::analyses::pressure::MAX_PRESSURE;
use crate::context::Context;
use crate::wording::count;
use palette::Palette;

pub fn run(riscv: &mut Riscv, cx: &mut Context<'_>) {
    let mut graph = Interference::new(riscv);
    let palette = Palette::new(riscv, cx.options.registers);
    let leaders = coalesce::run(&mut graph, &palette);
    let order = colour::simplify(&graph, &leaders, &palette);
    let colours = colour::select(order, &graph, &leaders, &palette);

    let mut first_assigned = riscv.values.table(Origin::NAME);
    for instruction in riscv.code.iter().rev() {
        if let Some(value) = instruction.defined() {
            first_assigned[value] = instruction.origin;
        }
    }
    for value in riscv.values.ids() {
        let (leader, origin) = (leaders[value], first_assigned[value]);
        riscv.values[value].home =
            Some(colours[leader].map_or(ValueHome::Stack, ValueHome::Register));
        let (name, node) = (riscv.value_name(value), &graph.nodes[leader]);
        if leader != value {
            cx.remark(origin, || {
                format!("`{name}` is coalesced with `{}`", riscv.value_name(leader))
            });
        }
        if node.is_crowded_out {
            cx.remark(origin, || format!("`{name}` is spilled: it is the least used of over {MAX_PRESSURE} values that may be live together"));
        } else if colours[leader].is_none() {
            cx.remark(origin, || {
                let kind = if node.crosses_call { "callee-saved register" } else { "register" };
                format!(
                    "`{name}` is spilled, at a cost of {}: it {}has {}, which leave none of its {}",
                    node.spill_cost,
                    if node.crosses_call { "is live across a call and " } else { "" },
                    count(node.neighbours.len(), "neighbour"),
                    count(palette.colours(leader, node.crosses_call).len(), kind),
                )
            });
        }
    }
}
