//! Gives each constant and temporary of a procedure a word of its frame.

use plsc_ir::code::{Operand, Operation};
use plsc_ir::linear::{ItemKind, Linear};
use plsc_ir::{Constant, VariableId};
use rustc_hash::FxHashMap;

use super::op::Register;

/// The registers of one procedure, after those of its variables.
pub(super) struct Registers {
    pub first_constant: Register,
    pub constants: Vec<Constant>,
    pub of: FxHashMap<Operand, Register>,
    /// How many operands name each temporary's register.
    reads: FxHashMap<Register, u32>,
    /// For each array, a register that gets its address on entry.
    pub bases: Vec<(VariableId, Register)>,
    /// From here to `end` are for values on their way to or from another frame.
    pub scratch: Register,
    pub end: Register,
}

impl Registers {
    pub fn of(linear: &Linear) -> Self {
        let variables = &linear.frame.scope.variables;
        let (mut read, mut assigned, mut scratches) = (vec![Operand::integer(0)], Vec::new(), 4);
        for item in &linear.items {
            item.kind.for_each_operand(|operand| read.push(operand));
            if let ItemKind::Do(operation) = &item.kind {
                assigned.extend(operation.defined());
                scratches = scratches.max(match operation {
                    Operation::Call { arguments, .. } => 2 * arguments.len() as u32 + 1,
                    Operation::Select { .. } => 7,
                    _ => 0,
                });
            }
        }

        let (first_constant, mut of) = (variables.len() as Register, FxHashMap::default());
        let mut allot = |operand| {
            let next = first_constant + of.len() as Register;
            let register = *of.entry(operand).or_insert(next);
            (register, register == next)
        };
        let constants = read.iter().filter_map(|it| it.as_constant());
        let constants = constants.filter(|&it| allot(Operand::Constant(it)).1).collect();
        let mut reads = FxHashMap::default();
        for temp in read.iter().filter_map(|it| it.as_temp()) {
            *reads.entry(allot(Operand::Temp(temp)).0).or_default() += 1;
        }
        for temp in assigned {
            allot(Operand::Temp(temp));
        }

        let mut next = first_constant + of.len() as Register..;
        let arrays = variables
            .iter()
            .filter(|(_, it)| it.shape.is_array() && (it.outer || !it.by_reference));
        let bases = arrays.map(|(id, _)| id).zip(&mut next).collect();
        let (scratch, end) = (next.start, next.start + scratches);
        Self { first_constant, constants, of, reads, bases, scratch, end }
    }

    /// The value of a register that holds an integer constant.
    pub fn integer(&self, register: Register) -> Option<i64> {
        let constant = self.constants.get(register.checked_sub(self.first_constant)? as usize)?;
        Operand::Constant(*constant).as_integer()
    }

    /// Whether a register is that of a temporary which only one operand names.
    pub fn is_read_once(&self, register: Register) -> bool {
        self.reads.get(&register) == Some(&1)
    }
}
