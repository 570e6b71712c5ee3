//! Which operations can be moved or dropped, because they cannot fail and change nothing.

#![deny(clippy::wildcard_enum_match_arm)]

use plsc_ir::code::{Frame, Operand, Operation, Place};
use plsc_ir::{BinaryOp, Constant, Type, UnaryOp};

/// Whether an operation only gives a temporary a value. It may read a scalar variable.
pub fn is_pure(frame: &Frame, operation: &Operation) -> bool {
    let is_real = |operand: Operand| frame.type_of(operand) == Type::Real;
    match *operation {
        Operation::Copy { to, .. } | Operation::Select { to, .. } => matches!(to, Place::Temp(_)),
        Operation::Unary { op: UnaryOp::Widen, .. } => true,
        Operation::Unary { op: UnaryOp::Negate, operand, .. } => is_real(operand),
        Operation::Unary { op: UnaryOp::Cut, .. } => false,
        Operation::Binary { op: BinaryOp::Divide | BinaryOp::Remainder, right, .. } => {
            match right.as_constant() {
                // The lowest integer overflows when it is divided by -1.
                Some(Constant::Integer(divisor)) => divisor != 0 && divisor != -1,
                Some(Constant::Real(divisor)) => divisor.get() != 0.0,
                _ => false,
            }
        }
        Operation::Binary { op, left, .. } => !op.checks_overflow() || is_real(left),
        // A load is safe only after the check of its subscript.
        Operation::Load { .. }
        | Operation::Store { .. }
        | Operation::CopyCells { .. }
        | Operation::Check { .. }
        | Operation::Call { .. }
        | Operation::Input { .. }
        | Operation::Output { .. }
        | Operation::Vector
        | Operation::NewLine
        | Operation::SkipLine => false,
    }
}
