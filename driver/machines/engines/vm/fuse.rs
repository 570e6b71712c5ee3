//! Superinstructions: one op for two that often come together.
//!
//! Getting from one op to the next takes longer than most ops do, so fewer ops run faster.

use super::op::Op;
use super::registers::Registers;

/// The op that does the work of two in a row, if there is one. At most one of the two can fail.
pub(super) fn fuse(first: Op, second: Op, registers: &Registers) -> Option<Op> {
    // Whether a result goes to the second op and nowhere else, so that it need not be stored.
    let feeds = |result, operand| result == operand && registers.is_read_once(result);
    Some(match (first, second) {
        (Op::Check { index, low, high }, Op::WrappingSubtract(to, a, b))
            if a == index && registers.integer(b) == Some(low.into()) =>
        {
            Op::Subscript { to, index, low, high }
        }
        (Op::Subscript { to: result, index, low, high }, Op::Load { to, base, offset, last })
            if feeds(result, offset) && high.saturating_sub(low) <= last =>
        {
            Op::LoadElement { to, base, index, low, high }
        }
        (
            Op::Subscript { to: result, index, low, high },
            Op::Store { from, base, offset, last },
        ) if feeds(result, offset) && high.saturating_sub(low) <= last => {
            Op::StoreElement { from, base, index, low, high }
        }
        (Op::WrappingAdd(sum, a, b), Op::Load { to, base, offset, last }) if feeds(sum, offset) => {
            Op::LoadAtSum { to, base, terms: (a, b), last }
        }
        (Op::MultiplyReal(product, a, b), Op::AddReal(to, c, d)) if feeds(product, d) => {
            Op::MultiplyAddReal(to, a, b, c)
        }
        (Op::WrappingAdd(to, a, b), Op::JumpIfLessOrEqual(sum, limit, target)) if sum == to => {
            Op::AddAndJumpIfAtMost { to, terms: (a, b), limit, target }
        }
        (Op::WrappingSubtract(to, a, b), Op::JumpIfLess(rest, limit, target)) if rest == to => {
            Op::SubtractAndJumpIfLess { to, terms: (a, b), limit, target }
        }
        _ => return None,
    })
}
