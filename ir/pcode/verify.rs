//! Checks that P-code refers only to what exists. The machine itself watches the stack.

use rustc_hash::FxHashSet;

use super::{Function, JumpTarget, Pcode, StackCell, StackInstruction};
use crate::common::form::{Form, Forms};
use crate::common::listing::Anchor;
use crate::common::value::Type;
use crate::common::violation::{Validity, Violation, ensure, entry};

impl Pcode {
    pub(crate) fn verify(&self, allowed: Forms) -> Validity {
        ensure!(self.code.iter().any(|it| !it.function.is_label()), "there is no instruction");
        let mut labels = FxHashSet::default();
        for (index, instruction) in self.code.iter().enumerate() {
            if let Function::Label(label) = instruction.function
                && !labels.insert(label)
            {
                return Err(
                    Violation::from(format!("L{label} is placed twice")).at(Anchor::item(index))
                );
            }
        }
        for (index, instruction) in self.code.iter().enumerate() {
            let validity = self.verify_instruction(instruction, &labels, allowed);
            validity.map_err(|violation| violation.at(Anchor::item(index)))?;
        }
        Ok(())
    }

    fn verify_instruction(
        &self,
        instruction: &StackInstruction,
        labels: &FxHashSet<u32>,
        allowed: Forms,
    ) -> Validity {
        let (function, machine) = (instruction.function, self.machine.name());
        let is_assembled = !allowed.contains(Form::CodeLabel);
        ensure!(
            instruction.address.is_some() == is_assembled,
            "instructions have addresses after `pcode`, and only then"
        );
        match function {
            Function::Label(_) => Form::CodeLabel.must_be_in(allowed)?,
            Function::Opr(operation) => {
                ensure!(
                    self.number_of(operation).is_some(),
                    "`{machine}` has no operation `{operation}`"
                );
            }
            Function::Sys(operation) => {
                let is_known = self.machine.system_calls().any(|(_, call)| call == operation);
                ensure!(
                    self.machine.is_pm0() && is_known,
                    "`{machine}` has no system call `{operation}`"
                );
            }
            _ => {}
        }
        if let Some(StackCell::Variable(id)) = function.cell() {
            Form::NamedCell.must_be_in(allowed)?;
            let variable = entry(&self.scope.variables, id, "variable")?;
            let is_cell = variable.shape.ty() == Type::Integer && !variable.by_reference;
            ensure!(is_cell, "`{}` is not a plain integer", variable.name);
        }
        match function.target() {
            Some(JumpTarget::Label(label)) => {
                ensure!(labels.contains(&label), "there is no label L{label}")
            }
            Some(JumpTarget::Procedure(id)) => {
                Form::CodeLabel.must_be_in(allowed)?;
                entry(&self.scope.callees, id, "callee")?;
            }
            Some(JumpTarget::Address(_)) => {
                ensure!(is_assembled, "there are no addresses before `pcode`")
            }
            None => {}
        }
        Ok(())
    }
}
