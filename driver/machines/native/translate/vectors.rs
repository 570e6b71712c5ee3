//! Makes one 128-bit instruction of the two that follow `vector`, if they really are its lanes.
//!
//! Both temporaries still get their values, as lanes of the vector. Cranelift drops those that no
//! scalar instruction reads.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, InstructionData, MemFlagsData, Opcode, Value};
use plsc_ir::code::{Operand, Operation, Place};
use plsc_ir::{BinaryOp, Type, VariableId};

use super::Translator;
use crate::Trust;

impl Translator<'_> {
    /// Gives false, having done nothing, if the two must run in turn.
    pub(super) fn vector(&mut self, first: &Operation, second: &Operation) -> bool {
        let mut is_dependent = false;
        second.for_each_operand(|operand| {
            is_dependent |= Some(operand) == first.destination().map(Operand::from)
        });
        let mut names_scalar = false;
        for operation in [first, second] {
            operation.for_each_access(|id, _| {
                names_scalar |= !self.frame.scope.variables[id].shape.is_array()
            });
        }
        if is_dependent || names_scalar {
            return false;
        }

        // The cells are aligned only as words are.
        let flags = MemFlagsData::new().with_notrap();
        match (first, second) {
            (
                &Operation::Load { to, array, offset },
                &Operation::Load { to: twin, array: same, offset: next },
            ) if array == same && self.are_adjacent(array, offset, next) => {
                let (address, lane) =
                    (self.cells(array, Some(offset), 2), self.lane_type(to.into()));
                let vector = self.builder.ins().load(
                    lane.by(2).expect("two words make a vector"),
                    flags,
                    address,
                    0,
                );
                self.assign_lanes([to, twin], vector);
            }
            (
                &Operation::Store { array, offset, from },
                &Operation::Store { array: same, offset: next, from: twin },
            ) if array == same && self.are_adjacent(array, offset, next) => {
                let (address, vector) =
                    (self.cells(array, Some(offset), 2), self.packed([from, twin]));
                self.builder.ins().store(flags, vector, address, 0);
            }
            (
                &Operation::Binary { to, op, left, right },
                &Operation::Binary { to: twin, op: same, left: left_twin, right: right_twin },
            ) if op == same
                && [to, twin].iter().all(|&it| self.frame.type_of(it) == Type::Real) =>
            {
                if op == BinaryOp::Divide
                    && [right, right_twin].iter().any(|it| it.as_real().is_none_or(|it| it == 0.0))
                {
                    return false;
                }
                let (x, y) = (self.packed([left, left_twin]), self.packed([right, right_twin]));
                let vector = self.real_arithmetic(op, x, y);
                self.assign_lanes([to, twin], vector);
            }
            _ => return false,
        }
        true
    }

    /// Loaded code runs lane by lane, so that a guard names the very offset that is wrong.
    fn are_adjacent(&mut self, array: VariableId, offset: Operand, next: Operand) -> bool {
        let shape = &self.frame.scope.variables[array].shape;
        let (offset, next) = (self.value(offset), self.value(next));
        self.unit.trust != Trust::Unknown
            && shape.element.bytes() == 8
            && shape.cells() > 1
            && matches!(self.definition(next), Some(InstructionData::Binary { opcode: Opcode::Iadd, args: [start, step] })
                if start == offset && self.constant(step) == Some(1))
    }

    fn lane_type(&self, operand: Operand) -> cranelift_codegen::ir::Type {
        if self.frame.type_of(operand) == Type::Real { F64 } else { I64 }
    }

    fn assign_lanes(&mut self, places: [Place; 2], vector: Value) {
        let lanes = [0, 1].map(|lane| self.builder.ins().extractlane(vector, lane));
        self.vectors.insert(lanes, vector);
        for (place, lane) in places.into_iter().zip(lanes) {
            self.assign(place, lane);
        }
    }

    fn packed(&mut self, operands: [Operand; 2]) -> Value {
        let lanes = operands.map(|operand| self.value(operand));
        if let Some(&vector) = self.vectors.get(&lanes) {
            return vector;
        }
        let ty = self.lane_type(operands[0]).by(2).expect("two words make a vector");
        let both = self.builder.ins().splat(ty, lanes[0]);
        if operands[0] == operands[1] {
            both
        } else {
            self.builder.ins().insertlane(both, lanes[1], 1)
        }
    }
}
