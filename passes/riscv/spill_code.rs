//! Puts each value's register in its place. A spilled value is loaded before a use and stored after a definition.
//!
//! Textbook names: spill insertion, register rewriting.
//!
//! ```text
//!                                                 ld t4, [sum]
//!   add %sum:stack, %sum:stack, %i:t0      ⇒      add t4, t4, t0
//!                                                 sd t4, [sum]
//! ```
//!
//! It passes through `t4` and `t5`, or `ft10` and `ft11`, which the allocator leaves alone.

use plsc_ir::riscv::{
    Detail, MachineInstruction, MachineOperand, Mnemonic, Riscv, SlotPurpose, StackSlot, ValueHome,
    ValueId,
};
use plsc_ir::{Arena, Name, Origin};

use crate::context::Context;
use crate::wording::count;

pub fn run(riscv: &mut Riscv, cx: &mut Context<'_>) {
    let mut slots = riscv.values.table(Detail::None);
    for value in riscv.values.ids() {
        if riscv.values[value].home == Some(ValueHome::Stack) {
            let name = riscv.values[value]
                .name
                .clone()
                .unwrap_or_else(|| Name::new(&format!("{value:?}")));
            let slot = riscv.slots.alloc(StackSlot {
                name,
                purpose: SlotPurpose::Spill,
                bytes: 8,
                offset: None,
            });
            slots[value] = Detail::Slot { slot, offset: 0 };
        }
    }

    let (old, mut accesses) = (std::mem::take(&mut riscv.code), 0);
    let mut code = Vec::with_capacity(old.len());
    for mut instruction in old {
        let origin = instruction.origin;
        let class = |value: ValueId| riscv.values[value].class;
        let load = |value, to: MachineOperand| {
            MachineInstruction::new(Mnemonic::loading(class(value)), origin)
                .to(to)
                .with(slots[value].clone())
        };
        let store = |value, from: MachineOperand| {
            MachineInstruction::new(Mnemonic::storing(class(value)), origin)
                .from(from)
                .with(slots[value].clone())
        };
        for operand in instruction.to.iter_mut().chain(&mut instruction.from) {
            *operand = riscv.assigned(*operand);
        }
        // The values that are left are the spilled ones.
        accesses += instruction.used().chain(instruction.defined()).count();
        match (instruction.to, instruction.from.first()) {
            (Some(to @ MachineOperand::Register(_)), Some(&MachineOperand::Value(from)))
                if instruction.op.is_copy() =>
            {
                code.push(load(from, to));
            }
            (Some(MachineOperand::Value(to)), Some(&from @ MachineOperand::Register(_)))
                if instruction.op.is_copy() =>
            {
                code.push(store(to, from));
            }
            _ => {
                for (place, operand) in instruction.from.iter_mut().enumerate() {
                    if let Some(value) = operand.as_value() {
                        *operand = class(value).scratch()[place].into();
                        code.push(load(value, *operand));
                    }
                }
                if let Some(value) = instruction.defined() {
                    let scratch = class(value).scratch()[0];
                    code.extend([instruction.to(scratch), store(value, scratch.into())]);
                } else {
                    code.push(instruction);
                }
            }
        }
    }
    if accesses > 0 {
        cx.remark(Origin::NAME, || {
            format!("the spills add {} to the code", count(accesses, "memory operation"))
        });
    }
    (riscv.code, riscv.values) = (code, Arena::default());
}
