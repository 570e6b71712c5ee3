//! Rewrites each offset and jump that is too far for the bits that its instruction has.
//!
//! Textbook names: branch relaxation, legalisation.
//!
//! ```text
//!                                li t6, -80024
//!   ld a0, -80024(fp)     ⇒      add t6, t6, fp
//!                                ld a0, 0(t6)
//! ```
//!
//! An offset has 12 bits. A branch reaches 4 KiB, past which the assembler itself adds a `j`. That
//! reaches 1 MiB, and past there it takes the two instructions that `jump` stands for.

use plsc_ir::riscv::Mnemonic::*;
use plsc_ir::riscv::{Detail, MachineInstruction, MachineRegister, Riscv, Takes, fits_immediate};
use rustc_hash::FxHashMap;

use crate::context::Context;

const JUMP_REACH: usize = 1 << 20;
const FAR: MachineRegister = MachineRegister::FAR;

pub fn run(riscv: &mut Riscv, cx: &mut Context<'_>) {
    if riscv.code.iter().any(|instruction| far_offset(instruction).is_some()) {
        relax_offsets(riscv, cx);
    }
    if riscv.code.iter().map(most_bytes).sum::<usize>() >= JUMP_REACH {
        relax_jumps(riscv, cx);
    }
}

fn far_offset(instruction: &MachineInstruction) -> Option<i64> {
    let Detail::Immediate(offset) = instruction.with else { return None };
    (instruction.op.shape().takes == Takes::Address && !fits_immediate(offset)).then_some(offset)
}

fn relax_offsets(riscv: &mut Riscv, cx: &mut Context<'_>) {
    for mut instruction in std::mem::take(&mut riscv.code) {
        if let Some(offset) = far_offset(&instruction)
            && let Some(base) = instruction.from.pop()
        {
            let origin = instruction.origin;
            cx.remark(origin, || format!("{offset} does not fit in 12 bits"));
            riscv
                .code
                .push(MachineInstruction::new(Li, origin).to(FAR).with(Detail::Immediate(offset)));
            if instruction.op == Addi {
                instruction = MachineInstruction { op: Add, with: Detail::None, ..instruction }
                    .from(base)
                    .from(FAR);
            } else {
                riscv.code.push(MachineInstruction::new(Add, origin).to(FAR).from(FAR).from(base));
                instruction = instruction.from(FAR).with(Detail::Immediate(0));
            }
        }
        riscv.code.push(instruction);
    }
}

fn relax_jumps(riscv: &mut Riscv, cx: &mut Context<'_>) {
    let (mut addresses, mut next) = (FxHashMap::default(), 0);
    for instruction in &riscv.code {
        if let Some(label) = instruction.placed_label() {
            addresses.insert(label, next);
        }
        next += most_bytes(instruction);
    }

    let (mut fresh_label, mut address) = (riscv.fresh_labels(), 0_usize);
    for instruction in std::mem::take(&mut riscv.code) {
        address += most_bytes(&instruction);
        let is_far = instruction
            .target()
            .is_some_and(|target| address.abs_diff(addresses[&target]) >= JUMP_REACH);
        if !is_far {
            riscv.code.push(instruction);
            continue;
        }
        let origin = instruction.origin;
        cx.remark(origin, || "the target may be over 1 MiB away".into());
        let jump = MachineInstruction::new(Jump, origin).with(instruction.with.clone());
        if let Some(opposite) = instruction.op.opposite() {
            let past = fresh_label();
            let skip =
                MachineInstruction { op: opposite, with: Detail::Label(past), ..instruction };
            riscv.code.extend([skip, jump, MachineInstruction::label(past, origin)]);
        } else {
            riscv.code.push(jump);
        }
    }
}

/// The most that the assembler can make of an instruction, even once it is relaxed.
fn most_bytes(instruction: &MachineInstruction) -> usize {
    match instruction.with {
        _ if instruction.op == Label => 0,
        Detail::None => 4,
        Detail::Immediate(number) if fits_immediate(number) => 4,
        Detail::Immediate(number) if i32::try_from(number).is_err() => 32,
        Detail::Label(_) => 12,
        _ => 8,
    }
}
