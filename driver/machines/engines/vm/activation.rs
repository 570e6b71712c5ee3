//! The virtual machine's inner loop: the ops that run between one call or return and the next.

use std::cell::Cell;

use plsc_ir::{BinaryOp, Constant, UnaryOp};
use plsc_runtime::Fault;

use super::op::{Op, OpIndex, Register};
use crate::memory::{byte_of, check_subscript, with_byte, within};
use crate::{Outcome, primitives, stop};

/// A 16-bit index is always within this many words, and so needs no bounds check.
pub(super) const WINDOW: usize = 1 << 16;

/// The running procedure. `NARROW` says that all its registers are in the window.
///
/// Words are cells because an address, such as a `var` parameter's, may point into the window.
pub(super) struct Window<'a, const NARROW: bool> {
    ops: &'a [Op],
    /// From the next op on.
    ahead: std::slice::Iter<'a, Op>,
    memory: &'a [Cell<u64>],
    display: &'a [usize],
    /// The first word of the frame.
    base: usize,
    window: &'a [Cell<u64>; WINDOW],
}

impl<'a, const NARROW: bool> Window<'a, NARROW> {
    #[inline(always)]
    pub fn new(
        ops: &'a [Op],
        next: usize,
        memory: &'a mut [u64],
        display: &'a [usize],
        base: usize,
    ) -> Self {
        let memory = Cell::from_mut(memory).as_slice_of_cells();
        let window = memory[base..].first_chunk().expect("memory has a margin");
        Self { ops, ahead: ops[next..].iter(), memory, display, base, window }
    }

    /// The index of the next op.
    #[inline(always)]
    pub fn position(&self) -> usize {
        self.ops.len() - self.ahead.len()
    }

    /// Runs up to and including an op that needs more than this frame, and leaves that to the caller.
    #[inline(always)]
    pub fn run(&mut self) -> Outcome<&'a Op> {
        loop {
            let op = self.ahead.next().expect("code ends in a jump or a return");
            match *op {
                Op::Move(to, from) => self.set(to, self.int(from)),

                Op::Add(to, a, b) => self.checked(to, a, b, i64::checked_add, BinaryOp::Add)?,
                Op::Subtract(to, a, b) => {
                    self.checked(to, a, b, i64::checked_sub, BinaryOp::Subtract)?
                }
                Op::Multiply(to, a, b) => {
                    self.checked(to, a, b, i64::checked_mul, BinaryOp::Multiply)?
                }
                Op::Divide(to, a, b) => {
                    self.checked(to, a, b, i64::checked_div, BinaryOp::Divide)?
                }
                Op::Remainder(to, a, b) => {
                    self.checked(to, a, b, i64::checked_rem, BinaryOp::Remainder)?
                }
                Op::WrappingAdd(to, a, b) => self.set(to, self.int(a).wrapping_add(self.int(b))),
                Op::WrappingSubtract(to, a, b) => {
                    self.set(to, self.int(a).wrapping_sub(self.int(b)))
                }
                Op::WrappingMultiply(to, a, b) => {
                    self.set(to, self.int(a).wrapping_mul(self.int(b)))
                }
                Op::Negate(_, a) if self.int(a) == i64::MIN => stop(Fault::NegationOverflow)?,
                Op::Negate(to, a) => self.set(to, -self.int(a)),
                Op::Compare(to, a, b, relation) => {
                    self.set(to, relation.admits(self.int(a).partial_cmp(&self.int(b))).into())
                }

                Op::Select { to, holds, then, otherwise } => {
                    self.set(to, self.int(if self.int(holds) != 0 { then } else { otherwise }))
                }
                Op::AddReal(to, a, b) => self.set_real(to, self.real(a) + self.real(b)),
                Op::SubtractReal(to, a, b) => self.set_real(to, self.real(a) - self.real(b)),
                Op::MultiplyReal(to, a, b) => self.set_real(to, self.real(a) * self.real(b)),
                Op::DivideReal(_, a, b) if self.real(b) == 0.0 => {
                    stop(Fault::RealDivisionByZero { left: self.real(a) })?
                }
                Op::DivideReal(to, a, b) => self.set_real(to, self.real(a) / self.real(b)),
                Op::NegateReal(to, a) => self.set_real(to, -self.real(a)),
                Op::Widen(to, a) => self.set_real(to, self.int(a) as f64),
                Op::Cut(to, a) if self.real(a).abs() < 9e18 => self.set(to, self.real(a) as i64),
                Op::Cut(to, a) => self.set(to, cut_slowly(self.real(a))?),
                Op::CompareReals(to, a, b, relation) => {
                    self.set(to, relation.admits(self.real(a).partial_cmp(&self.real(b))).into())
                }

                Op::Check { index, low, high } => check_subscript(self.int(index), low, high)?,
                Op::Address { to, procedure, word } => {
                    self.register(to).set(8 * (self.display[procedure as usize] as u64 + word))
                }
                Op::Offset { to, base, offset, last, size } => {
                    self.set(to, self.address(base, offset, last, size)? as i64)
                }
                Op::LoadOuter { to, procedure, word } => {
                    self.register(to).set(self.outer(procedure, word).get())
                }
                Op::StoreOuter { from, procedure, word } => {
                    self.outer(procedure, word).set(self.register(from).get())
                }
                Op::Load { to, base, offset, last } => {
                    self.register(to).set(self.cell(base, within(self.int(offset), last)?).get())
                }
                Op::Store { from, base, offset, last } => {
                    self.cell(base, within(self.int(offset), last)?).set(self.register(from).get())
                }
                Op::LoadByte { to, base, offset, last } => {
                    let address = self.address(base, offset, last, 1)?;
                    self.register(to).set(byte_of(self.word_at(address).get(), address));
                }
                Op::StoreByte { from, base, offset, last } => {
                    let (address, bits) =
                        (self.address(base, offset, last, 1)?, self.register(from).get());
                    self.word_at(address).update(|word| with_byte(word, address, bits));
                }

                Op::Jump(target) => self.jump(target),
                Op::JumpIfEqual(a, b, to) => self.jump_if(self.int(a) == self.int(b), to),
                Op::JumpIfNotEqual(a, b, to) => self.jump_if(self.int(a) != self.int(b), to),
                Op::JumpIfLess(a, b, to) => self.jump_if(self.int(a) < self.int(b), to),
                Op::JumpIfLessOrEqual(a, b, to) => self.jump_if(self.int(a) <= self.int(b), to),
                Op::JumpIfEqualReal(a, b, to, when) => {
                    self.jump_if((self.real(a) == self.real(b)) == when, to)
                }
                Op::JumpIfLessReal(a, b, to, when) => {
                    self.jump_if((self.real(a) < self.real(b)) == when, to)
                }
                Op::JumpIfLessOrEqualReal(a, b, to, when) => {
                    self.jump_if((self.real(a) <= self.real(b)) == when, to)
                }

                Op::Subscript { to, index, low, high } => {
                    self.set(to, self.subscript(index, low, high)? as i64)
                }
                Op::LoadElement { to, base, index, low, high } => {
                    self.register(to).set(self.cell(base, self.subscript(index, low, high)?).get())
                }
                Op::StoreElement { from, base, index, low, high } => self
                    .cell(base, self.subscript(index, low, high)?)
                    .set(self.register(from).get()),
                Op::LoadAtSum { to, base, terms: (a, b), last } => {
                    let offset = within(self.int(a).wrapping_add(self.int(b)), last)?;
                    self.register(to).set(self.cell(base, offset).get());
                }
                Op::MultiplyAddReal(to, a, b, c) => {
                    self.set_real(to, self.real(c) + self.real(a) * self.real(b))
                }
                Op::AddAndJumpIfAtMost { to, terms: (a, b), limit, target } => {
                    let sum = self.int(a).wrapping_add(self.int(b));
                    self.set(to, sum);
                    self.jump_if(sum <= self.int(limit), target);
                }
                Op::SubtractAndJumpIfLess { to, terms: (a, b), limit, target } => {
                    let difference = self.int(a).wrapping_sub(self.int(b));
                    self.set(to, difference);
                    self.jump_if(difference < self.int(limit), target);
                }

                _ => return Ok(op),
            }
        }
    }

    #[inline(always)]
    fn register(&self, register: Register) -> &Cell<u64> {
        if NARROW {
            &self.window[usize::from(register as u16)]
        } else {
            &self.memory[self.base + register as usize]
        }
    }

    #[inline(always)]
    fn int(&self, register: Register) -> i64 {
        self.register(register).get() as i64
    }

    #[inline(always)]
    fn real(&self, register: Register) -> f64 {
        f64::from_bits(self.register(register).get())
    }

    #[inline(always)]
    fn set(&self, register: Register, value: i64) {
        self.register(register).set(value as u64);
    }

    #[inline(always)]
    fn set_real(&self, register: Register, value: f64) {
        self.register(register).set(value.to_bits());
    }

    /// Tries the quick way, and if that fails the slow one, which knows the right result or error.
    #[inline(always)]
    fn checked(
        &self,
        to: Register,
        a: Register,
        b: Register,
        quickly: impl Fn(i64, i64) -> Option<i64>,
        op: BinaryOp,
    ) -> Outcome {
        let (a, b) = (self.int(a), self.int(b));
        match quickly(a, b) {
            Some(result) => self.set(to, result),
            None => self.set(to, slowly(op, a, b)?),
        }
        Ok(())
    }

    #[inline(always)]
    fn address(&self, base: Register, offset: Register, last: u32, size: u8) -> Outcome<usize> {
        Ok(self.int(base) as usize + within(self.int(offset), last)? * usize::from(size))
    }

    /// The offset that a subscript stands for.
    #[inline(always)]
    fn subscript(&self, index: Register, low: u32, high: u32) -> Outcome<usize> {
        check_subscript(self.int(index), low, high)?;
        Ok(self.int(index) as usize - low as usize)
    }

    #[inline(always)]
    fn cell(&self, base: Register, offset: usize) -> &Cell<u64> {
        &self.memory[self.int(base) as usize / 8 + offset]
    }

    #[inline(always)]
    fn word_at(&self, address: usize) -> &Cell<u64> {
        &self.memory[address / 8]
    }

    #[inline(always)]
    fn outer(&self, procedure: u32, word: u32) -> &Cell<u64> {
        &self.memory[self.display[procedure as usize] + word as usize]
    }

    #[inline(always)]
    fn jump(&mut self, target: OpIndex) {
        self.ahead = self.ops[target as usize..].iter();
    }

    #[inline(always)]
    fn jump_if(&mut self, condition: bool, target: OpIndex) {
        if condition {
            self.jump(target);
        }
    }
}

#[cold]
fn slowly(op: BinaryOp, left: i64, right: i64) -> Outcome<i64> {
    primitives::binary(op, Constant::Integer(left), Constant::Integer(right))
        .map(primitives::integer)
}

#[cold]
fn cut_slowly(real: f64) -> Outcome<i64> {
    primitives::unary(UnaryOp::Cut, Constant::real(real)).map(primitives::integer)
}
