//! The routines that RISC-V code calls, by way of the library that every engine shares.

use plsc_ir::riscv::{FailedCheck, LibraryRoutine};
use plsc_runtime::{Fault, Outcome};

use super::address_space::zeros;
use super::{SP, Simulator};
use crate::primitives;

impl Simulator<'_, '_> {
    /// Gives the routine's result, or 0 if it has none.
    pub(super) fn perform(&mut self, routine: LibraryRoutine, arguments: &[u64]) -> Outcome<u64> {
        let (stack_pointer, console) = (self.get(SP), &mut self.world.console);
        match routine {
            LibraryRoutine::Read(input) => {
                return primitives::read(input, console, &mut self.strings);
            }
            LibraryRoutine::Write(format, ty) => {
                primitives::write(arguments[0], ty, format, console, &self.strings)?
            }
            LibraryRoutine::NewLine => console.new_line()?,
            LibraryRoutine::SkipLine => console.skip_line()?,
            LibraryRoutine::CompareStrings => {
                return Ok(self.strings.text(arguments[0]).cmp(self.strings.text(arguments[1]))
                    as i64 as u64);
            }
            LibraryRoutine::Clear => {
                self.memory.range(arguments[0], arguments[1], stack_pointer)?.fill(0)
            }
            LibraryRoutine::Copy => {
                let from = self.memory.range(arguments[1], arguments[2], stack_pointer)?;
                let mut bytes = zeros(arguments[2]).ok_or(Fault::OutOfMemory)?;
                bytes.copy_from_slice(from);
                self.memory
                    .range(arguments[0], arguments[2], stack_pointer)?
                    .copy_from_slice(&bytes);
            }
            LibraryRoutine::Fail(check) => return Err(fault(check, arguments).into()),
        }
        Ok(0)
    }
}

pub(super) fn fault(check: FailedCheck, shown: &[u64]) -> Fault {
    let (integer, real) =
        (|place: usize| shown[place] as i64, |place: usize| f64::from_bits(shown[place]));
    let overflow = |operator| Fault::Overflow { left: integer(0), operator, right: integer(1) };
    match check {
        FailedCheck::AddOverflow => overflow('+'),
        FailedCheck::SubtractOverflow => overflow('-'),
        FailedCheck::MultiplyOverflow => overflow('*'),
        FailedCheck::DivideOverflow => Fault::Overflow { left: i64::MIN, operator: '/', right: -1 },
        FailedCheck::NegateOverflow => Fault::NegationOverflow,
        FailedCheck::DivideByZero => Fault::DivisionByZero { left: integer(0), operator: '/' },
        FailedCheck::RemainderByZero => Fault::DivisionByZero { left: integer(0), operator: '%' },
        FailedCheck::RealDivideByZero => Fault::RealDivisionByZero { left: real(0) },
        FailedCheck::RealTooLarge => Fault::RealTooLarge(real(0)),
        FailedCheck::BadSubscript => {
            Fault::Subscript { index: integer(0), low: shown[1] as u32, high: shown[2] as u32 }
        }
        FailedCheck::BadOffset => Fault::Offset { offset: integer(0), last: shown[1] as u32 },
        FailedCheck::NoResult => Fault::NoResult,
        FailedCheck::RunawayRecursion => Fault::RunawayRecursion,
    }
}
