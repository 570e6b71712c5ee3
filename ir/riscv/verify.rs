//! Checks that RISC-V code refers only to what exists, and that each instruction has its operands.
//!
//! The register allocator's choices take liveness to check, so `plsc_passes::verify` does that.

use rustc_hash::FxHashSet;

use super::{
    Detail, LibraryRoutine, MachineInstruction, MachineOperand, MachineRegister, Mnemonic,
    OperandShape, RegisterClass, Riscv, StackSlot, Takes, ValueHome, argument_classes,
    fits_immediate,
};
use crate::common::form::{Form, Forms};
use crate::common::listing::Anchor;
use crate::common::name::Name;
use crate::common::scope::Scope;
use crate::common::violation::{Validity, Violation, ensure, entry};
use crate::linear::Label;

/// No size or offset is larger, so that their sums cannot overflow.
const MAX_BYTES: u64 = 128 * Scope::MAX_BYTES;

impl Riscv {
    pub(crate) fn verify(&self, allowed: Forms) -> Validity {
        self.verify_storage(allowed)?;
        self.verify_values(allowed)?;
        let mut labels = FxHashSet::default();
        for (index, instruction) in self.code.iter().enumerate() {
            if let Some(label) = instruction.placed_label()
                && !labels.insert(label)
            {
                let message = format!("the label {label} is placed twice");
                return Err(Violation::from(message).at(Anchor::item(index)));
            }
        }
        for index in 0..self.code.len() {
            self.verify_instruction(index, &labels, allowed)
                .map_err(|violation| violation.at(Anchor::item(index)))?;
        }
        ensure!(
            self.code.last().is_some_and(|last| !last.falls_through()),
            "the code must end with a return or a jump"
        );
        Ok(())
    }

    fn verify_storage(&self, allowed: Forms) -> Validity {
        ensure!(
            self.globals.is_empty() || self.scope.path.is_main(),
            "only the main program has static data"
        );
        let mut symbols = FxHashSet::default();
        for global in &self.globals {
            verify_name(&global.symbol)?;
            let is_data =
                global.symbol.starts_with("global.") || global.symbol.starts_with("inlined.");
            ensure!(
                is_data && symbols.insert(&global.symbol),
                "`{}` cannot name static data",
                global.symbol
            );
        }
        let is_laid_out = !allowed.contains(Form::NamedSlot);
        ensure!(
            self.frame_bytes.is_some() == is_laid_out,
            "`frames` gives the record its size, and no other pass"
        );
        for StackSlot { name, offset, .. } in self.slots.values() {
            verify_name(name)?;
            let is_inside =
                |offset: i64| offset < 0 && offset % 8 == 0 && offset.unsigned_abs() <= MAX_BYTES;
            ensure!(
                offset.map_or(!is_laid_out, is_inside),
                "the slot `{name}` has no offset in the record"
            );
        }
        let sizes =
            self.globals.iter().map(|it| it.bytes).chain(self.slots.values().map(|it| it.bytes));
        let total = sizes.chain(self.frame_bytes).fold(0, u64::saturating_add);
        ensure!(total <= 2 * MAX_BYTES, "the variables take more than the limit of 1 GiB");
        Ok(())
    }

    fn verify_values(&self, allowed: Forms) -> Validity {
        for (id, value) in self.values.iter() {
            Form::VirtualRegister.must_be_in(allowed)?;
            value.name.as_ref().map_or(Ok(()), verify_name)?;
            let (name, is_allocated) =
                (self.value_name(id), !allowed.contains(Form::UnallocatedValue));
            ensure!(
                value.home.is_some() || !is_allocated,
                "`{name}` has no home, which is a register or the stack"
            );
            ensure!(
                value.home.is_none() || is_allocated,
                "`{name}` has a home, so the dump's `pass` must be `allocate`"
            );
            if let Some(ValueHome::Register(register)) = value.home {
                ensure!(register.is_allocatable(), "`{name}` is in {register}, which is reserved");
                let class = value.class.name();
                ensure!(
                    register.class() == value.class,
                    "`{name}` is in {register}, which is no {class} register"
                );
            }
        }
        Ok(())
    }

    fn verify_instruction(
        &self,
        index: usize,
        labels: &FxHashSet<Label>,
        allowed: Forms,
    ) -> Validity {
        let instruction @ MachineInstruction { op, to, from, .. } = &self.code[index];
        self.verify_detail(instruction, labels, allowed)?;
        match op {
            Mnemonic::Arg | Mnemonic::Invoke | Mnemonic::Return => {
                Form::WholeCall.must_be_in(allowed)?
            }
            Mnemonic::Call | Mnemonic::Ret => {
                ensure!(
                    !allowed.contains(Form::WholeCall),
                    "`{}` must wait for `convention`",
                    op.name()
                );
            }
            _ => {}
        }
        if *op == Mnemonic::Arg {
            ensure!(
                index == 0 || self.code[index - 1].op == Mnemonic::Arg,
                "`arg` must come before all other code"
            );
        }

        let (result, sources) = self.operand_classes(instruction)?;
        ensure!(
            to.is_some() == result.is_some() && from.len() == sources.len(),
            "`{}` has the wrong operands",
            op.name()
        );
        let is_passed =
            |place: usize| place >= op.shape().sources.len() && op.shape().takes != Takes::Address;
        for (place, (&operand, class)) in from.iter().zip(sources).enumerate() {
            let is_fixed =
                [MachineRegister::ZERO.into(), MachineRegister::FP.into()].contains(&operand);
            let is_constant = matches!(operand, MachineOperand::Constant(_));
            ensure!(!is_constant || is_passed(place), "`{}` takes no constant there", op.name());
            self.verify_operand(operand, class, is_fixed || is_constant, allowed)?;
        }
        to.zip(result).map_or(Ok(()), |(to, class)| {
            ensure!(!matches!(to, MachineOperand::Constant(_)), "a constant cannot take a result");
            self.verify_operand(to, class, false, allowed)
        })
    }

    fn verify_operand(
        &self,
        operand: MachineOperand,
        class: RegisterClass,
        is_fixed: bool,
        allowed: Forms,
    ) -> Validity {
        match operand.as_value() {
            Some(id) => _ = entry(&self.values, id, "value")?,
            None => ensure!(
                is_fixed || !allowed.contains(Form::WholeCall),
                "before `convention`, the code names no register but reads `zero` and `fp`"
            ),
        }
        ensure!(
            self.class_of(operand) == class,
            "an operand here must be of the {} class",
            class.name()
        );
        Ok(())
    }

    /// Of the result, and of the sources.
    fn operand_classes(
        &self,
        instruction: &MachineInstruction,
    ) -> Validity<(Option<RegisterClass>, Vec<RegisterClass>)> {
        let OperandShape { result, sources, takes } = instruction.op.shape();
        Ok(match (instruction.op, &instruction.with) {
            (Mnemonic::Arg, &Detail::Immediate(number)) => {
                let class = argument_classes(&self.scope.signature()).get(number as usize).copied();
                (Some(class.ok_or(format!("there is no argument {number}"))?), Vec::new())
            }
            (Mnemonic::Invoke, &Detail::Procedure(id)) => {
                let callee = &self.scope.callees[id];
                (callee.result.map(RegisterClass::of), argument_classes(callee))
            }
            (Mnemonic::Invoke, Detail::Routine(routine)) => {
                (routine.result(), routine.parameters().into())
            }
            (Mnemonic::Return, _) => {
                (None, self.scope.result.map(RegisterClass::of).into_iter().collect())
            }
            (Mnemonic::Addi, Detail::Slot { .. }) => (result, Vec::new()),
            (Mnemonic::Addi, _) => (result, sources.into()),
            (_, Detail::Immediate(_)) if takes == Takes::Address => {
                (result, [sources, &[RegisterClass::Integer]].concat())
            }
            (_, Detail::Fail(check)) => (result, [sources, check.parameters()].concat()),
            _ => (result, sources.into()),
        })
    }

    fn verify_detail(
        &self,
        instruction: &MachineInstruction,
        labels: &FxHashSet<Label>,
        allowed: Forms,
    ) -> Validity {
        let (op, takes) = (instruction.op, instruction.op.shape().takes);
        let suits = match instruction.with {
            Detail::None => takes == Takes::Nothing,
            Detail::Immediate(number) => match takes {
                Takes::Address => fits_immediate(number) || allowed.contains(Form::FarOffset),
                Takes::Immediate => fits_immediate(number),
                Takes::ShiftAmount => (0..64).contains(&number),
                _ => takes == Takes::Number,
            },
            Detail::Line | Detail::Column => op == Mnemonic::Li,
            Detail::Slot { slot, offset } => {
                Form::NamedSlot.must_be_in(allowed)?;
                entry(&self.slots, slot, "slot")?;
                takes == Takes::Address && offset.unsigned_abs() <= MAX_BYTES
            }
            Detail::Global { offset, .. } => {
                op != Mnemonic::Addi
                    && matches!(takes, Takes::Address | Takes::Symbol)
                    && i32::try_from(offset).is_ok()
            }
            Detail::StackLimit => op == Mnemonic::Ld,
            Detail::Real(_) => op == Mnemonic::Fld,
            Detail::Text(_) => op == Mnemonic::Lla,
            Detail::Label(label) => {
                ensure!(labels.contains(&label), "the label {label} is never placed");
                matches!(takes, Takes::Label | Takes::Target)
            }
            Detail::Fail(_) => takes == Takes::Target && allowed.contains(Form::WholeCall),
            Detail::Procedure(id) => {
                entry(&self.scope.callees, id, "callee").map(|_| takes == Takes::Callee)?
            }
            Detail::Routine(LibraryRoutine::Write(format, ty)) => {
                takes == Takes::Callee && format.suits(ty)
            }
            Detail::Routine(_) => takes == Takes::Callee,
        };
        ensure!(suits, "`{}` cannot take this", op.name());
        Ok(())
    }
}

fn verify_name(name: &Name) -> Validity {
    ensure!(
        !name.is_empty() && name.bytes().all(Name::may_hold),
        "{:?} is not a name",
        name.as_str()
    );
    Ok(())
}
