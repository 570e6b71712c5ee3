//! Calls and returns. From `frames` on, the code does all the work, and these only jump.

use plsc_ir::riscv::{
    ArgumentPlace, Detail, LibraryRoutine, MachineOperand, MachineRegister, Mnemonic,
    argument_places,
};
use plsc_runtime::memory::fallibly;
use plsc_runtime::{Fault, Outcome};

use super::image::{Decoded, RegisterNumber, STACK_TOP};
use super::{SP, Simulator, broken};
use crate::stop;

const RA: RegisterNumber = RegisterNumber::of(MachineRegister::RA);
const FP: RegisterNumber = RegisterNumber::of(MachineRegister::FP);
/// An instruction's address is this plus four times its index.
const CODE_START: u64 = 0x1_0000;
/// Before `frames`, a call takes much more room than its record.
const MAX_DEPTH: usize = 200_000;
const MAX_VALUES: usize = 1 << 28;
/// What a call leaves in the caller-saved registers, so that code which relies on them goes wrong.
const POISON: u64 = 0xdead_beef_dead_beef;

/// What the prologue would have saved.
pub(super) struct ImplicitCall {
    registers: [u64; MachineRegister::COUNT],
    first_value: usize,
    result: RegisterNumber,
}

impl Simulator<'_, '_> {
    pub(super) fn call(&mut self, decoded: &Decoded<'_>) -> Outcome {
        if let Detail::Routine(routine) = decoded.instruction.with {
            return self.call_routine(routine, decoded);
        }
        if decoded.op == Mnemonic::Invoke {
            self.arguments = self.passed(decoded, 0);
        }
        self.enter(decoded.number as usize, decoded.to)
    }

    pub(super) fn enter(&mut self, callee: usize, result: RegisterNumber) -> Outcome {
        let procedure = &self.image.procedures[callee];
        self.set(RA, CODE_START + 4 * self.next as u64);
        self.next = procedure.entry;
        if procedure.riscv.frame_bytes.is_none() {
            let (top, values) = (self.get(SP), procedure.riscv.values.len());
            let bottom = top.wrapping_sub(procedure.record.bytes);
            let is_too_deep =
                self.calls.len() >= MAX_DEPTH && !procedure.riscv.scope.callees.is_empty();
            if is_too_deep
                || STACK_TOP.wrapping_sub(bottom) > self.image.stack_bytes
                || self.values.len() + values > MAX_VALUES
                || fallibly(|| self.calls.try_reserve(1).and(self.values.try_reserve(values)))
                    .is_err()
            {
                return stop(Fault::RunawayRecursion);
            }
            self.calls.push(ImplicitCall {
                registers: self.registers,
                first_value: self.first_value,
                result,
            });
            self.first_value = self.values.len();
            self.values.resize(self.first_value + values, 0);
            self.set(FP, top);
            self.set(SP, bottom);
        }
        self.world.check_time()
    }

    pub(super) fn leave(&mut self, decoded: &Decoded<'_>) -> Outcome {
        let mut address = self.get(RA);
        if let Some(ImplicitCall { registers, first_value, result }) = self.calls.pop() {
            let value = self.passed(decoded, 0).pop();
            for register in MachineRegister::all().filter(|register| !register.is_caller_saved()) {
                self.registers[register.index()] = registers[register.index()];
            }
            self.values.truncate(std::mem::replace(&mut self.first_value, first_value));
            address = self.get(RA);
            if let Some(value) = value {
                self.set(result, value);
            }
        }
        let index = address.wrapping_sub(CODE_START) / 4;
        if index > self.image.code.len() as u64 || !address.is_multiple_of(4) {
            return broken(format!("the return address {address:#x} is that of no instruction"));
        }
        self.next = index as usize;
        self.world.check_time()
    }

    fn call_routine(&mut self, routine: LibraryRoutine, decoded: &Decoded<'_>) -> Outcome {
        let (arguments, result) = if decoded.op == Mnemonic::Invoke {
            (self.passed(decoded, 0), decoded.to)
        } else {
            let in_register = |place| match place {
                ArgumentPlace::Register(register) => self.get(RegisterNumber::of(register)),
                ArgumentPlace::Stack(_) => unreachable!("no routine has so many parameters"),
            };
            let arguments =
                argument_places(routine.parameters().iter().copied()).into_iter().map(in_register);
            let result = routine
                .result()
                .map_or(RegisterNumber::NOWHERE, |class| RegisterNumber::of(class.result()));
            (arguments.collect(), result)
        };
        let value = self.perform(routine, &arguments)?;
        for register in MachineRegister::all().filter(|register| register.is_caller_saved()) {
            self.registers[register.index()] = POISON;
        }
        self.set(result, value);
        Ok(())
    }

    /// The operands from the `first` on, which may be constants.
    pub(super) fn passed(&self, decoded: &Decoded<'_>, first: usize) -> Vec<u64> {
        let riscv = self.image.procedures[decoded.procedure].riscv;
        let value = |&operand: &MachineOperand| match operand {
            MachineOperand::Constant(number) => number as u64,
            _ => self.get(RegisterNumber::of_operand(riscv, operand)),
        };
        decoded.instruction.from[first..].iter().map(value).collect()
    }
}
