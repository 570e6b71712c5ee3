//! Arithmetic and comparisons, with their checks.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, InstructionData, Opcode, Value};
use plsc_ir::code::Operand;
use plsc_ir::{BinaryOp, Constant, Relation, Type, UnaryOp};

use super::Translator;
use crate::support::Routine;

/// A real holds every integer below this.
const EXACT: i64 = 1 << 53;

impl Translator<'_> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: Operand) -> Value {
        let x = self.value(operand);
        match op {
            UnaryOp::Negate if self.frame.type_of(operand) == Type::Real => {
                self.builder.ins().fneg(x)
            }
            UnaryOp::Negate => {
                let is_least = self.builder.ins().icmp_imm_s(IntCC::Equal, x, i64::MIN);
                self.fail_if(is_least, Routine::NegationOverflow, |_| Vec::new());
                self.builder.ins().ineg(x)
            }
            UnaryOp::Widen => self.builder.ins().fcvt_from_sint(F64, x),
            UnaryOp::Cut => match self.quotient_of_integers(x) {
                Some((dividend, divisor)) => self.cut_quotient(x, dividend, divisor),
                None => self.cut(x),
            },
        }
    }

    fn cut(&mut self, x: Value) -> Value {
        for (outside, bound) in [
            (FloatCC::UnorderedOrLessThan, i64::MIN as f64),
            (FloatCC::GreaterThanOrEqual, -(i64::MIN as f64)),
        ] {
            let bound = self.builder.ins().f64const(bound);
            let is_outside = self.builder.ins().fcmp(outside, x, bound);
            self.fail_if(is_outside, Routine::RealTooLarge, |_| vec![x]);
        }
        self.builder.ins().fcvt_to_sint(I64, x)
    }

    /// The dividend and the constant divisor, if a real is `widen i / 10.0` or the like.
    fn quotient_of_integers(&self, real: Value) -> Option<(Value, i64)> {
        let InstructionData::Binary { opcode, args: [left, right] } = self.definition(real)? else {
            return None;
        };
        let InstructionData::Unary { opcode: Opcode::FcvtFromSint, arg } = self.definition(left)?
        else {
            return None;
        };
        let InstructionData::UnaryIeee64 { imm, .. } = self.definition(right)? else { return None };
        let divisor = match (opcode, f64::from_bits(imm.bits())) {
            (Opcode::Fdiv, divisor) => divisor,
            // `simplify` turns a division by a power of two into a product.
            (Opcode::Fmul, factor)
                if factor.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS - 1 =>
            {
                1.0 / factor
            }
            _ => return None,
        };
        (divisor.fract() == 0.0 && (1.0..=EXACT as f64).contains(&divisor))
            .then_some((arg, divisor as i64))
    }

    /// PLS divides integers as reals. While a real holds the dividend exactly, no rounding can reach
    /// the next whole number, so the much quicker division of integers gives the same.
    fn cut_quotient(&mut self, quotient: Value, dividend: Value, divisor: i64) -> Value {
        let [quick, slow, done] = [(); 3].map(|()| self.builder.create_block());
        let result = self.builder.append_block_param(done, I64);
        let is_exact = self.builder.ins().icmp_imm_s(IntCC::UnsignedLessThan, dividend, EXACT);
        self.builder.ins().brif(is_exact, quick, &[], slow, &[]);

        self.continue_in(slow);
        self.builder.set_cold_block(slow);
        let whole = self.cut(quotient);
        self.builder.ins().jump(done, &[whole.into()]);

        self.continue_in(quick);
        let divisor = self.integer(divisor);
        let whole = self.builder.ins().udiv(dividend, divisor);
        self.builder.ins().jump(done, &[whole.into()]);
        self.continue_in(done);
        result
    }

    pub(super) fn binary(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Value {
        if let BinaryOp::Compare(relation) = op {
            let holds = self.compare(relation, left, right);
            return self.builder.ins().uextend(I64, holds);
        }
        let (x, y) = (self.value(left), self.value(right));
        if self.frame.type_of(left) == Type::Real {
            return self.on_reals(op, x, y, right.as_constant());
        }
        match (op, left.as_integer(), right.as_integer()) {
            (BinaryOp::WrappingAdd, ..) => self.builder.ins().iadd(x, y),
            (BinaryOp::WrappingSubtract, ..) => self.builder.ins().isub(x, y),
            (BinaryOp::WrappingMultiply, ..) => self.builder.ins().imul(x, y),
            (BinaryOp::Divide | BinaryOp::Remainder, _, divisor) => self.divide(op, x, y, divisor),
            // With a constant, the result has overflowed if it went the wrong way. Cranelift fuses
            // such a comparison with its branch, as it cannot the overflow flag.
            (BinaryOp::Add, _, Some(step)) | (BinaryOp::Add, Some(step), _) => {
                let (sum, start) = (
                    self.builder.ins().iadd(x, y),
                    if right.as_integer().is_some() { x } else { y },
                );
                let overflows = self.builder.ins().icmp(
                    if step < 0 { IntCC::SignedGreaterThan } else { IntCC::SignedLessThan },
                    sum,
                    start,
                );
                self.fail_if(overflows, Routine::AddOverflow, |_| vec![x, y]);
                sum
            }
            (BinaryOp::Subtract, _, Some(step)) => {
                let difference = self.builder.ins().isub(x, y);
                let overflows = self.builder.ins().icmp(
                    if step < 0 { IntCC::SignedLessThan } else { IntCC::SignedGreaterThan },
                    difference,
                    x,
                );
                self.fail_if(overflows, Routine::SubtractOverflow, |_| vec![x, y]);
                difference
            }
            // The failure works the left operand out again, so that its register can take the result.
            (BinaryOp::Add, ..) => {
                let (sum, overflows) = self.builder.ins().sadd_overflow(x, y);
                self.fail_if(overflows, Routine::AddOverflow, |this| {
                    vec![this.builder.ins().isub(sum, y), y]
                });
                sum
            }
            (BinaryOp::Subtract, ..) => {
                let (difference, overflows) = self.builder.ins().ssub_overflow(x, y);
                self.fail_if(overflows, Routine::SubtractOverflow, |this| {
                    vec![this.builder.ins().iadd(difference, y), y]
                });
                difference
            }
            _ => {
                let (product, overflows) = self.builder.ins().smul_overflow(x, y);
                self.fail_if(overflows, Routine::MultiplyOverflow, |_| vec![x, y]);
                product
            }
        }
    }

    fn divide(&mut self, op: BinaryOp, x: Value, y: Value, divisor: Option<i64>) -> Value {
        if divisor.is_none_or(|it| it == 0) {
            let (is_zero, symbol) =
                (self.builder.ins().icmp_imm_s(IntCC::Equal, y, 0), op.symbol().as_bytes()[0]);
            self.fail_if(is_zero, Routine::DivisionByZero, |this| {
                vec![x, this.integer(symbol.into())]
            });
        }
        if op == BinaryOp::Remainder {
            return self.builder.ins().srem(x, y);
        }
        if divisor.is_none_or(|it| it == -1) {
            let is_least = self.builder.ins().icmp_imm_s(IntCC::Equal, x, i64::MIN);
            let is_minus_one = self.builder.ins().icmp_imm_s(IntCC::Equal, y, -1);
            let overflows = self.builder.ins().band(is_least, is_minus_one);
            self.fail_if(overflows, Routine::DivideOverflow, |_| vec![x, y]);
        }
        self.builder.ins().sdiv(x, y)
    }

    fn on_reals(&mut self, op: BinaryOp, x: Value, y: Value, right: Option<Constant>) -> Value {
        if op == BinaryOp::Divide
            && right.is_none_or(|it| Relation::Equal.holds(it, Constant::real(0.0)))
        {
            let zero = self.builder.ins().f64const(0.0);
            let is_zero = self.builder.ins().fcmp(FloatCC::Equal, y, zero);
            self.fail_if(is_zero, Routine::RealDivisionByZero, |_| vec![x]);
        }
        self.real_arithmetic(op, x, y)
    }

    /// On two reals, or two vectors of them.
    pub(super) fn real_arithmetic(&mut self, op: BinaryOp, x: Value, y: Value) -> Value {
        match op {
            BinaryOp::Add => self.builder.ins().fadd(x, y),
            BinaryOp::Subtract => self.builder.ins().fsub(x, y),
            BinaryOp::Multiply => self.builder.ins().fmul(x, y),
            _ => self.builder.ins().fdiv(x, y),
        }
    }

    pub(super) fn compare(&mut self, relation: Relation, left: Operand, right: Operand) -> Value {
        let (of_integers, of_reals) = match relation {
            Relation::Equal => (IntCC::Equal, FloatCC::Equal),
            Relation::NotEqual => (IntCC::NotEqual, FloatCC::NotEqual),
            Relation::Less => (IntCC::SignedLessThan, FloatCC::LessThan),
            Relation::LessOrEqual => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
            Relation::Greater => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
            Relation::GreaterOrEqual => {
                (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual)
            }
        };
        let (x, y) = (self.value(left), self.value(right));
        match self.frame.type_of(left) {
            Type::Real => self.builder.ins().fcmp(of_reals, x, y),
            Type::String => {
                let order = self.routine(Routine::CompareStrings, &[x, y]);
                self.builder.ins().icmp_imm_s(of_integers, order, 0)
            }
            _ => self.builder.ins().icmp(of_integers, x, y),
        }
    }
}
