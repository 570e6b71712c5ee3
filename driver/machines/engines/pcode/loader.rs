//! Puts a program's P-code into one array. Like a linking loader, it looks up whatever still has a
//! name, so the code of each pass can run.

use plsc_ir::Program;
use plsc_ir::pcode::{
    Function, JumpTarget, Pcode, StackCell, StackInstruction, StackOperation, cell_offsets,
};
use rustc_hash::FxHashMap;

pub(super) struct Image {
    pub code: Vec<Resident>,
    /// The address of the first instruction, and the distance to each next one.
    pub first: u32,
    pub stride: u32,
}

/// An instruction with numbers only.
pub(super) struct Resident {
    pub procedure: usize,
    pub instruction: StackInstruction,
}

pub(super) fn load(program: &Program, main: &Pcode) -> Image {
    let (all, stride) = (program.stack_instructions(), main.machine.stride());
    // Address 0 would stop the machine.
    let first = all[0].1.address.unwrap_or(1);
    let (mut code, mut labels, mut entries) =
        (Vec::new(), FxHashMap::default(), FxHashMap::default());
    for (procedure, &instruction) in all {
        let address = first.wrapping_add(stride * code.len() as u32);
        entries.entry(procedure).or_insert(address);
        match instruction.function {
            Function::Label(label) => _ = labels.insert((procedure, label), address),
            _ => code.push(Resident {
                procedure,
                instruction: StackInstruction { address: Some(address), ..instruction },
            }),
        }
    }

    let declared = program.declared_variables();
    let offsets: Vec<_> = program.procedures.iter().map(|it| cell_offsets(it.ir.scope())).collect();
    for Resident { procedure, instruction } in &mut code {
        let scope = program.procedures[*procedure].ir.scope();
        if let Some(cell) = instruction.function.cell_mut()
            && let StackCell::Variable(id) = *cell
        {
            let variable = &scope.variables[id];
            let (owner, id) =
                if variable.outer { declared[&variable.identity()] } else { (*procedure, id) };
            let level = scope.path.depth() - program.procedures[owner].ir.path().depth();
            *cell = StackCell::At {
                level: level as u32,
                offset: offsets[owner][id].expect("its owner holds it"),
            };
        }
        if let Some(target) = instruction.function.target_mut() {
            *target = JumpTarget::Address(match *target {
                JumpTarget::Address(address) => address,
                JumpTarget::Label(label) => labels[&(*procedure, label)],
                JumpTarget::Procedure(id) => {
                    entries[&program
                        .index_of(&scope.callees[id].path)
                        .expect("the verifier has found it")]
                }
            });
        }
    }
    Image { code, first, stride }
}

impl Image {
    /// `None` just past the last instruction.
    pub fn index_of(&self, address: u32) -> Option<usize> {
        Some((address.checked_sub(self.first)? / self.stride) as usize)
            .filter(|&index| index < self.code.len())
    }

    pub fn follows(&self, index: usize, operation: StackOperation) -> bool {
        index > 0 && self.code[index - 1].instruction.function.operation() == Some(operation)
    }

    /// Whether a `STO` stands for an assignment in the source, rather than for reading a value or
    /// for keeping the limit of a `for` loop.
    pub fn is_assignment(&self, index: usize) -> bool {
        use Function::{Jpc, Lod, Opr, Sto};
        use StackOperation::{Ge, Le};
        let ahead = self.code[index..]
            .first_chunk()
            .map(|six: &[Resident; 6]| six.each_ref().map(|it| it.instruction.function));
        let keeps_limit = matches!(
            ahead,
            Some([Sto(limit), Sto(counter), Lod(left), Lod(right), Opr(Le | Ge), Jpc(_)]) if (left, right) == (counter, limit)
        );
        !keeps_limit && !self.follows(index, StackOperation::Read)
    }
}
