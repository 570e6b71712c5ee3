//! A program's P-code as a whole, whose procedures share one range of addresses.

use std::fmt::Write;

use super::Program;
use crate::common::violation::Violation;
use crate::pcode::{Function, JumpTarget, Pcode, StackInstruction, StackOperation};

impl Program {
    /// Every instruction of P-code with the index of its procedure, in the order of their addresses.
    pub fn stack_instructions(&self) -> Vec<(usize, &StackInstruction)> {
        let mut all = Vec::new();
        for (index, procedure) in self.procedures.iter().enumerate() {
            if let Some(pcode) = procedure.ir.as_pcode() {
                all.extend(pcode.code.iter().map(|instruction| (index, instruction)));
            }
        }
        all.sort_by_key(|(_, instruction)| instruction.address);
        all
    }

    /// The listing that courses compare: from address 0, and with the machine's own numbers for
    /// operations. The error is an operation that the machine has no number for.
    pub fn wirth_listing(&self) -> Result<String, StackOperation> {
        let (all, mut out) = (self.stack_instructions(), String::new());
        let main = self.procedures[0].ir.as_pcode().expect("this is the end of the P-code branch");
        let plain = Pcode { renumbered: Default::default(), ..Pcode::clone(main) };
        let first = all.first().and_then(|(_, instruction)| instruction.address).unwrap_or(0);
        for (address, (_, &(mut instruction))) in (0..).zip(all) {
            instruction.address = Some(address);
            if let Some(JumpTarget::Address(target)) = instruction.function.target_mut() {
                *target = target.saturating_sub(first);
            }
            if let Function::Opr(operation) = instruction.function {
                plain.number_of(operation).ok_or(operation)?;
            }
            // Writing to a string cannot fail.
            _ = writeln!(out, "{}", plain.spell(&instruction));
        }
        Ok(out)
    }
}

/// The procedures' addresses fit together with no gap, and each jump goes to one of them.
pub(super) fn verify(program: &Program) -> Result<(), (usize, Violation)> {
    let Some(main) = program.procedures[0].ir.as_pcode() else { return Ok(()) };
    let all = program.stack_instructions();
    let Some(first) = all[0].1.address.map(u64::from) else { return Ok(()) };
    let stride = u64::from(main.machine.stride());
    let end = first + stride * all.len() as u64;
    for (index, &(procedure, instruction)) in all.iter().enumerate() {
        let expected = first + stride * index as u64;
        if instruction.address.map(u64::from) != Some(expected) {
            return Err((
                procedure,
                format!("exactly one instruction must have the address {expected}").into(),
            ));
        }
        if let Some(JumpTarget::Address(target)) = instruction.function.target() {
            let target = u64::from(target);
            let is_instruction = (first..=end).contains(&target) && (target - first) % stride == 0;
            let stops = target == 0 && !main.machine.is_pm0();
            if !is_instruction && !stops {
                return Err((
                    procedure,
                    format!("there is no instruction at {target}, where {expected} goes").into(),
                ));
            }
        }
    }
    Ok(())
}
