//! Lays out the activation record, and adds the prologue that makes it and the epilogue that removes it.
//!
//! Textbook names: frame layout, prologue and epilogue.
//!
//! ```text
//!                         addi sp, sp, -32
//!                         sd ra, 24(sp)
//!                         sd fp, 16(sp)
//!                         addi fp, sp, 32
//!   sd a0, [n]     ⇒      sd a0, -24(fp)
//!   ret                   ld ra, 24(sp)
//!                         ld fp, 16(sp)
//!                         addi sp, sp, 32
//!                         ret
//! ```
//!
//! The prologue also saves the callee-saved registers that the body changes. If the procedure calls
//! another, it first checks that the stack has room.

use plsc_ir::linear::Label;
use plsc_ir::riscv::{
    ActivationRecord, Detail, FailedCheck, LibraryRoutine, MachineInstruction, MachineOperand,
    MachineRegister, Mnemonic, RegisterClass, Riscv, SlotId, SlotPurpose, StackSlot,
    fits_immediate,
};
use plsc_ir::{Name, Origin};

use crate::context::Context;

const SP: MachineRegister = MachineRegister::SP;
const FP: MachineRegister = MachineRegister::FP;
/// The library keeps room below the stack's limit, for itself and for one record of this size.
const MAX_UNCHECKED: i64 = 4096;

struct SavedRegister {
    register: MachineRegister,
    slot: SlotId,
}

pub fn run(riscv: &mut Riscv, cx: &mut Context<'_>) {
    let saved = registers_to_save(riscv, cx);
    let record = ActivationRecord::of(riscv);
    let (size, body) = (record.bytes as i64, &riscv.code);
    let above_sp = |slot: SlotId| Detail::Immediate(size + record.offsets[slot]);
    let add = |to, from, number, origin| {
        MachineInstruction::new(Mnemonic::Addi, origin)
            .to(to)
            .from(from)
            .with(Detail::Immediate(number))
    };

    let may_run_away =
        size > MAX_UNCHECKED || body.iter().any(|it| matches!(it.with, Detail::Procedure(_)));
    let overflow = may_run_away.then(riscv.fresh_labels());
    let mut code = Vec::with_capacity(body.len() + 32);
    if let Some(overflow) = overflow {
        code.extend(check_stack(size, overflow));
    }
    code.push(add(SP, SP, -size, Origin::NAME));
    for &SavedRegister { register, slot } in &saved {
        let store = MachineInstruction::new(Mnemonic::storing(register.class()), Origin::NAME);
        code.push(store.from(register).from(SP).with(above_sp(slot)));
    }
    code.push(add(FP, SP, size, Origin::NAME));

    for instruction in std::mem::take(&mut riscv.code) {
        if instruction.op == Mnemonic::Ret {
            for &SavedRegister { register, slot } in &saved {
                let load = MachineInstruction::new(
                    Mnemonic::loading(register.class()),
                    instruction.origin,
                );
                code.push(load.to(register).from(SP).with(above_sp(slot)));
            }
            code.push(add(SP, SP, size, instruction.origin));
        }
        code.push(match instruction.with {
            Detail::Slot { slot, offset } => {
                let offset = record.offsets[slot] + offset;
                let is_near_sp = !fits_immediate(offset) && fits_immediate(size + offset);
                let (base, offset) = if is_near_sp { (SP, size + offset) } else { (FP, offset) };
                instruction.from(base).with(Detail::Immediate(offset))
            }
            _ => instruction,
        });
    }
    if let Some(overflow) = overflow {
        code.extend(report_overflow(overflow));
    }

    for slot in riscv.slots.ids() {
        riscv.slots[slot].offset = Some(record.offsets[slot]);
    }
    (riscv.code, riscv.frame_bytes) = (code, Some(record.bytes));
    cx.remark(Origin::NAME, || format!("the activation record takes {size} bytes"));
}

/// Gives a slot to each register that the caller needs back.
fn registers_to_save(riscv: &mut Riscv, cx: &mut Context<'_>) -> Vec<SavedRegister> {
    let mut is_written = [false; MachineRegister::COUNT];
    for instruction in &riscv.code {
        if let Some(MachineOperand::Register(register)) = instruction.to {
            is_written[register.index()] = true;
        }
    }
    let mut saved = Vec::new();
    for register in MachineRegister::all() {
        let (purpose, offset) = match register {
            MachineRegister::RA => {
                (SlotPurpose::ReturnAddress, Some(ActivationRecord::RETURN_ADDRESS))
            }
            FP => (SlotPurpose::DynamicLink, Some(ActivationRecord::DYNAMIC_LINK)),
            _ if register.is_callee_saved() && is_written[register.index()] => {
                cx.remark(Origin::NAME, || format!("{register} is callee-saved and the body changes it, so the prologue saves it"));
                (SlotPurpose::SavedRegister, None)
            }
            _ => continue,
        };
        let slot = riscv.slots.alloc(StackSlot {
            name: Name::new(register.name()),
            purpose,
            bytes: 8,
            offset,
        });
        saved.push(SavedRegister { register, slot });
    }
    saved
}

fn check_stack(size: i64, overflow: Label) -> [MachineInstruction; 3] {
    let (new, limit) =
        (|op| MachineInstruction::new(op, Origin::NAME), RegisterClass::Integer.scratch()[0]);
    [
        new(Mnemonic::Ld).to(limit).with(Detail::StackLimit),
        new(Mnemonic::Addi).to(limit).from(limit).with(Detail::Immediate(size)),
        new(Mnemonic::Blt).from(SP).from(limit).with(Detail::Label(overflow)),
    ]
}

fn report_overflow(overflow: Label) -> [MachineInstruction; 4] {
    let new = |op| MachineInstruction::new(op, Origin::NAME);
    [
        MachineInstruction::label(overflow, Origin::NAME),
        new(Mnemonic::Li).to(MachineRegister::A0).with(Detail::Line),
        new(Mnemonic::Li).to(MachineRegister::A1).with(Detail::Column),
        new(Mnemonic::Call)
            .with(Detail::Routine(LibraryRoutine::Fail(FailedCheck::RunawayRecursion))),
    ]
}
