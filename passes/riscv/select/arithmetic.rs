//! Arithmetic, and its checks. RISC-V has no overflow flag and never traps, so each is a branch.

use plsc_ir::code::Operand;
use plsc_ir::riscv::FailedCheck::*;
use plsc_ir::riscv::Mnemonic::*;
use plsc_ir::riscv::{Detail, FailedCheck, MachineOperand, Mnemonic, ValueId, fits_immediate};
use plsc_ir::{BinaryOp, Constant, Type, UnaryOp};

use super::{Selector, ZERO};

impl Selector<'_> {
    pub(super) fn unary(&mut self, to: ValueId, op: UnaryOp, operand: Operand) {
        let value = self.register(operand);
        match op {
            UnaryOp::Negate if self.frame.type_of(operand) == Type::Real => {
                self.plain(FnegD, to, &[value])
            }
            UnaryOp::Negate => {
                let least = self.register(Operand::integer(i64::MIN));
                self.check(Beq, &[value, least], NegateOverflow);
                self.plain(Sub, to, &[ZERO, value]);
            }
            UnaryOp::Widen => self.plain(FcvtDL, to, &[value]),
            UnaryOp::Cut => {
                let [low, high] = [i64::MIN as f64, -(i64::MIN as f64)].map(|it| self.real(it));
                let within = [
                    self.value(FleD, &[low, value], Detail::None),
                    self.value(FltD, &[value, high], Detail::None),
                ];
                let fits = self.value(And, &within, Detail::None);
                self.check(Beq, &[fits, ZERO, value], RealTooLarge);
                self.plain(FcvtLD, to, &[value]);
            }
        }
    }

    pub(super) fn binary(&mut self, to: ValueId, op: BinaryOp, left: Operand, right: Operand) {
        match op {
            BinaryOp::Compare(relation) => self.compare(to, relation, left, right),
            _ if self.frame.type_of(left) == Type::Real => self.on_reals(to, op, left, right),
            BinaryOp::Add | BinaryOp::WrappingAdd => {
                self.add(to, left, right, op.checks_overflow())
            }
            BinaryOp::Subtract | BinaryOp::WrappingSubtract => {
                self.subtract(to, left, right, op.checks_overflow())
            }
            BinaryOp::Multiply | BinaryOp::WrappingMultiply => {
                self.multiply(to, left, right, op.checks_overflow())
            }
            BinaryOp::Divide | BinaryOp::Remainder => self.divide(to, op, left, right),
        }
    }

    /// A sum has overflowed if it lies on the wrong side of its first term.
    fn add(&mut self, to: ValueId, left: Operand, right: Operand, is_checked: bool) {
        let immediate = |operand: Operand| operand.as_integer().filter(|&it| fits_immediate(it));
        let (sum, fail) = (to.into(), AddOverflow);
        if let Some(constant) = immediate(right).or(immediate(left)) {
            let is_on_right = immediate(right).is_some();
            let (term, shown) =
                (self.register(if is_on_right { left } else { right }), self.number(constant));
            self.emit(Addi, Some(to), &[term], Detail::Immediate(constant));
            let [a, b] = if is_on_right { [term, shown] } else { [shown, term] };
            if is_checked {
                self.check(
                    Blt,
                    &if constant < 0 { [term, sum, a, b] } else { [sum, term, a, b] },
                    fail,
                );
            }
            return;
        }
        let (a, b) = (self.register(left), self.register(right));
        self.plain(Add, to, &[a, b]);
        if is_checked {
            let should_fall = self.value(Slt, &[b, ZERO], Detail::None);
            let has_fallen = self.value(Slt, &[sum, a], Detail::None);
            self.check(Bne, &[should_fall, has_fallen, a, b], fail);
        }
    }

    fn subtract(&mut self, to: ValueId, left: Operand, right: Operand, is_checked: bool) {
        let (a, difference, fail) = (self.register(left), to.into(), SubtractOverflow);
        if let Some(constant) =
            right.as_integer().filter(|it| it.checked_neg().is_some_and(fits_immediate))
        {
            self.emit(Addi, Some(to), &[a], Detail::Immediate(-constant));
            if is_checked {
                let b = self.number(constant);
                self.check(
                    Blt,
                    &if constant < 0 { [difference, a, a, b] } else { [a, difference, a, b] },
                    fail,
                );
            }
            return;
        }
        let b = self.register(right);
        self.plain(Sub, to, &[a, b]);
        if is_checked {
            let should_fall = self.value(Slt, &[ZERO, b], Detail::None);
            let has_fallen = self.value(Slt, &[difference, a], Detail::None);
            self.check(Bne, &[should_fall, has_fallen, a, b], fail);
        }
    }

    /// A product fits if its upper 64 bits only repeat the sign of the lower.
    fn multiply(&mut self, to: ValueId, left: Operand, right: Operand, is_checked: bool) {
        let a = self.register(left);
        if !is_checked && let Some(bits) = power_of_two(right) {
            return self.emit(Slli, Some(to), &[a], Detail::Immediate(bits));
        }
        let b = self.register(right);
        self.plain(Mul, to, &[a, b]);
        if is_checked {
            let upper = self.value(Mulh, &[a, b], Detail::None);
            let sign = self.value(Srai, &[to.into()], Detail::Immediate(63));
            self.check(Bne, &[upper, sign, a, b], MultiplyOverflow);
        }
    }

    fn divide(&mut self, to: ValueId, op: BinaryOp, left: Operand, right: Operand) {
        let (a, is_quotient) = (self.register(left), op == BinaryOp::Divide);
        if is_quotient && let Some(bits @ 1..) = power_of_two(right) {
            // A shift rounds down, so a negative number first gains the divisor less one.
            let sign = self.value(Srai, &[a], Detail::Immediate(63));
            let bias = self.value(Srli, &[sign], Detail::Immediate(64 - bits));
            let biased = self.value(Add, &[a, bias], Detail::None);
            return self.emit(Srai, Some(to), &[biased], Detail::Immediate(bits));
        }
        let b = self.register(right);
        let may_be = |divisor| right.as_integer().is_none_or(|constant| constant == divisor);
        if may_be(0) {
            self.check(
                Beq,
                &[b, ZERO, a],
                if is_quotient { DivideByZero } else { RemainderByZero },
            );
        }
        if is_quotient && may_be(-1) {
            // Only the least integer over -1 overflows.
            let least = self.register(Operand::integer(i64::MIN));
            let differences = [
                self.value(Xor, &[a, least], Detail::None),
                self.value(Addi, &[b], Detail::Immediate(1)),
            ];
            let either = self.value(Or, &differences, Detail::None);
            self.check(Beq, &[either, ZERO], DivideOverflow);
        }
        self.plain(if is_quotient { Div } else { Rem }, to, &[a, b]);
    }

    fn on_reals(&mut self, to: ValueId, op: BinaryOp, left: Operand, right: Operand) {
        let (a, b) = (self.register(left), self.register(right));
        let op = match op {
            BinaryOp::Add => FaddD,
            BinaryOp::Subtract => FsubD,
            BinaryOp::Multiply => FmulD,
            _ => FdivD,
        };
        if op == FdivD && right.as_real().is_none_or(|divisor| divisor == 0.0) {
            let zero = self.real(0.0);
            let is_zero = self.value(FeqD, &[b, zero], Detail::None);
            self.check(Bne, &[is_zero, ZERO, a], RealDivideByZero);
        }
        self.plain(op, to, &[a, b]);
    }

    /// One branch tests both bounds: without its sign, what is below the range is far above it.
    pub(super) fn check_subscript(&mut self, index: Operand, low: i64, high: i64) {
        let subscript = self.register(index);
        let distance = if low == 0 {
            subscript
        } else {
            self.value(Addi, &[subscript], Detail::Immediate(-low))
        };
        let length = self.register(Operand::integer(high - low + 1));
        let (low, high) = (self.number(low), self.number(high));
        self.check(Bgeu, &[distance, length, subscript, low, high], BadSubscript);
    }

    /// The operands are the two to compare, and then those that the message shows.
    fn check(&mut self, fails_if: Mnemonic, operands: &[MachineOperand], error: FailedCheck) {
        self.emit(fails_if, None, operands, Detail::Fail(error));
    }

    pub(super) fn plain(&mut self, op: Mnemonic, to: ValueId, from: &[MachineOperand]) {
        self.emit(op, Some(to), from, Detail::None);
    }

    fn real(&mut self, value: f64) -> MachineOperand {
        self.register(Operand::Constant(Constant::real(value)))
    }
}

/// The exponent, if the operand is a power of two.
fn power_of_two(operand: Operand) -> Option<i64> {
    let number = u64::try_from(operand.as_integer()?).ok()?;
    number.is_power_of_two().then(|| number.trailing_zeros().into())
}
