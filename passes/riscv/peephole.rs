//! Looks at two or three instructions at a time, and drops or replaces those that do needless work.
//!
//! Textbook names: machine-dependent optimisation, machine peephole.
//!
//! ```text
//!   mv t0, t0
//!   sd t4, -40(fp)              sd t4, -40(fp)
//!   ld a0, -40(fp)       ⇒      mv a0, t4
//!   j L2                      L2:
//! L2:
//! ```
//!
//! Coalescing leaves the first kind, and spill code the second.

use plsc_ir::riscv::Mnemonic::*;
use plsc_ir::riscv::{Detail, MachineInstruction, Mnemonic, Riscv};

use crate::context::Context;

pub fn run(riscv: &mut Riscv, cx: &mut Context<'_>) {
    let old = std::mem::take(&mut riscv.code);
    // The window is the end of this, so one improvement can lead to another.
    let mut code = Vec::with_capacity(old.len());
    for instruction in old {
        code.push(instruction);
        while let Some(Improvement { old, reason }) = improve(&mut code) {
            cx.remark(old.origin, || format!("`{}` {reason}", riscv.spell(&old)));
        }
    }
    riscv.code = code;
}

struct Improvement {
    old: MachineInstruction,
    reason: &'static str,
}

fn improve(code: &mut Vec<MachineInstruction>) -> Option<Improvement> {
    let last = code.len().checked_sub(1)?;
    let (old, reason) = match &code[..] {
        [.., copy] if copy.op.is_copy() && copy.to == Some(copy.from[0]) => {
            (code.remove(last), "copies a register to itself")
        }
        [.., before, it] if !before.falls_through() && it.op != Label => {
            (code.remove(last), "cannot be reached")
        }
        [.., jump, label] if jump.target().is_some() && jump.target() == label.placed_label() => {
            (code.remove(last - 1), "goes to the next instruction")
        }
        [.., store, load] if let Some(copy) = reload(store, load) => {
            (std::mem::replace(&mut code[last], copy), "loads what has just been stored")
        }
        [.., add] if add.op == Addi && add.with == Detail::Immediate(0) => {
            let copy = MachineInstruction { op: Mv, with: Detail::None, ..add.clone() };
            (std::mem::replace(&mut code[last], copy), "adds nothing")
        }
        _ => return None,
    };
    Some(Improvement { old, reason })
}

/// The move that can stand for a load, if that follows a store of a whole register to its address.
fn reload(store: &MachineInstruction, load: &MachineInstruction) -> Option<MachineInstruction> {
    let op: Mnemonic = match (store.op, load.op) {
        (Sd, Ld) => Mv,
        (Fsd, Fld) => FmvD,
        _ => return None,
    };
    let is_same_address = store.with == load.with && store.from[1..] == load.from[..];
    is_same_address.then(|| MachineInstruction {
        to: load.to,
        ..MachineInstruction::new(op, load.origin).from(store.from[0])
    })
}
