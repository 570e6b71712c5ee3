//! Comparisons. RISC-V has only some of the six relations; the rest swap the operands or the outcome.

use plsc_ir::Relation::{self, *};
use plsc_ir::Type;
use plsc_ir::code::{Choice, Operand, Test};
use plsc_ir::linear::Label;
use plsc_ir::riscv::Mnemonic::{
    And, Beq, Bge, Blt, Bne, FeqD, FleD, FltD, FmvDX, FmvXD, Slt, Sltiu, Sltu, Sub, Xor, Xori,
};
use plsc_ir::riscv::{Detail, LibraryRoutine, MachineOperand, RegisterClass, ValueId};

use super::{Selector, ZERO};

impl Selector<'_> {
    pub(super) fn branch(
        &mut self,
        Test { left, relation, right }: Test,
        when: bool,
        target: Label,
    ) {
        if self.frame.type_of(left) == Type::Real {
            // No branch compares reals, and NaN keeps a relation from being negated.
            let holds = self.fresh(RegisterClass::Integer);
            self.compare(holds, relation, left, right);
            return self.emit(
                if when { Bne } else { Beq },
                None,
                &[holds.into(), ZERO],
                Detail::Label(target),
            );
        }
        let [a, b] = self.comparands(left, right);
        let (op, operands) = match if when { relation } else { relation.negated() } {
            Equal => (Beq, [a, b]),
            NotEqual => (Bne, [a, b]),
            Less => (Blt, [a, b]),
            Greater => (Blt, [b, a]),
            GreaterOrEqual => (Bge, [a, b]),
            LessOrEqual => (Bge, [b, a]),
        };
        self.emit(op, None, &operands, Detail::Label(target));
    }

    /// Gives 1 or 0.
    pub(super) fn compare(
        &mut self,
        to: ValueId,
        relation: Relation,
        left: Operand,
        right: Operand,
    ) {
        let ([a, b], is_real) =
            (self.comparands(left, right), self.frame.type_of(left) == Type::Real);
        let (op, operands, is_negated) = match relation {
            Equal | NotEqual if is_real => (FeqD, [a, b], relation == NotEqual),
            Less if is_real => (FltD, [a, b], false),
            Greater if is_real => (FltD, [b, a], false),
            LessOrEqual if is_real => (FleD, [a, b], false),
            GreaterOrEqual if is_real => (FleD, [b, a], false),
            Less | GreaterOrEqual => (Slt, [a, b], relation == GreaterOrEqual),
            Greater | LessOrEqual => (Slt, [b, a], relation == LessOrEqual),
            NotEqual => (Sltu, [ZERO, self.value(Xor, &[a, b], Detail::None)], false),
            Equal => {
                let difference = self.value(Xor, &[a, b], Detail::None);
                return self.emit(Sltiu, Some(to), &[difference], Detail::Immediate(1));
            }
        };
        if is_negated {
            let opposite = self.value(op, &operands, Detail::None);
            self.emit(Xori, Some(to), &[opposite], Detail::Immediate(1));
        } else {
            self.plain(op, to, &operands);
        }
    }

    /// There is no conditional move, so a mask of all ones or all zeros picks the bits that differ.
    pub(super) fn choose(&mut self, to: ValueId, &Choice { test, then, otherwise }: &Choice) {
        let (holds, class) = (self.fresh(RegisterClass::Integer), self.out.values[to].class);
        self.compare(holds, test.relation, test.left, test.right);
        let mask = self.value(Sub, &[ZERO, holds.into()], Detail::None);
        let [then, otherwise] = [then, otherwise].map(|operand| match self.register(operand) {
            real if class == RegisterClass::Float => self.value(FmvXD, &[real], Detail::None),
            bits => bits,
        });
        let differences = self.value(Xor, &[then, otherwise], Detail::None);
        let flips = self.value(And, &[differences, mask], Detail::None);
        if class == RegisterClass::Float {
            let bits = self.value(Xor, &[otherwise, flips], Detail::None);
            self.plain(FmvDX, to, &[bits]);
        } else {
            self.plain(Xor, to, &[otherwise, flips]);
        }
    }

    /// Two registers that stand to each other as the operands do.
    fn comparands(&mut self, left: Operand, right: Operand) -> [MachineOperand; 2] {
        let operands = [self.register(left), self.register(right)];
        if self.frame.type_of(left) != Type::String {
            return operands;
        }
        let order = self.fresh(RegisterClass::Integer);
        self.routine(Some(order), LibraryRoutine::CompareStrings, &operands);
        [order.into(), ZERO]
    }
}
