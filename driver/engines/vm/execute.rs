//! The virtual machine's loop.

use plsc_ir::{BinaryOp, Constant, Type, UnaryOp};
use plsc_runtime::Fault;

use super::{Code, Op, Register};
use crate::memory::{self, Memory, check_subscript, within};
use crate::{Outcome, World, primitives};

const MAX_DEPTH: usize = 2_000_000;

/// What a call saves in order to come back.
struct Return {
    next: usize,
    base: usize,
    result: Register,
    routine: u32,
    /// The callee's entry in the display before the call.
    outer_frame: usize,
}

/// Runs the program. A fault comes with the index of its op.
pub(super) fn execute(code: &mut Code, world: &mut World<'_>) -> Result<(), (Box<Fault>, usize)> {
    let Code { ops, routines, arguments, strings, .. } = code;
    let (ops, routines, arguments) = (&ops[..], &routines[..], &arguments[..]);
    let (mut stack, mut display, mut returns) =
        (Memory::default(), vec![0; routines.len()], Vec::<Return>::new());
    let mut base = stack.push(routines[0].words).map_err(|fault| (fault, 0))?;
    let (mut words, mut next) = (&mut stack.words[..], 1);
    words[routines[0].first_constant..][..routines[0].constants.len()]
        .copy_from_slice(&routines[0].constants);

    macro_rules! bits {
        ($register:expr) => {
            words[base + $register as usize]
        };
    }
    macro_rules! int {
        ($register:expr) => {
            (bits!($register) as i64)
        };
    }
    macro_rules! real {
        ($register:expr) => {
            f64::from_bits(bits!($register))
        };
    }
    /// `?`, with the place of the fault.
    macro_rules! tried {
        ($outcome:expr) => {
            match $outcome {
                Ok(value) => value,
                Err(fault) => return Err((fault, next - 1)),
            }
        };
    }
    /// The quick way, and if that fails the slow one, which knows the right result or error.
    macro_rules! checked {
        ($method:ident, $op:ident, $a:expr, $b:expr) => {
            match int!($a).$method(int!($b)) {
                Some(value) => value as u64,
                None => tried!(slowly(BinaryOp::$op, int!($a), int!($b))),
            }
        };
    }
    macro_rules! jump_if {
        ($condition:expr, $target:expr) => {
            if $condition {
                // Keeps this a branch. As a conditional move, it would stall the next dispatch.
                std::hint::cold_path();
                next = $target as usize;
            }
        };
    }

    loop {
        next += 1;
        match ops[next - 1] {
            Op::Move(to, from) => bits!(to) = bits!(from),

            Op::Add(to, a, b) => bits!(to) = checked!(checked_add, Add, a, b),
            Op::Subtract(to, a, b) => bits!(to) = checked!(checked_sub, Subtract, a, b),
            Op::Multiply(to, a, b) => bits!(to) = checked!(checked_mul, Multiply, a, b),
            Op::Divide(to, a, b) => bits!(to) = checked!(checked_div, Divide, a, b),
            Op::Remainder(to, a, b) => bits!(to) = checked!(checked_rem, Remainder, a, b),
            Op::WrappingAdd(to, a, b) => bits!(to) = bits!(a).wrapping_add(bits!(b)),
            Op::WrappingSubtract(to, a, b) => bits!(to) = bits!(a).wrapping_sub(bits!(b)),
            Op::WrappingMultiply(to, a, b) => bits!(to) = bits!(a).wrapping_mul(bits!(b)),
            Op::Negate(to, a) => {
                bits!(to) =
                    tried!(int!(a).checked_neg().ok_or_else(|| Fault::NegationOverflow.into()))
                        as u64
            }
            Op::AddReal(to, a, b) => bits!(to) = (real!(a) + real!(b)).to_bits(),
            Op::SubtractReal(to, a, b) => bits!(to) = (real!(a) - real!(b)).to_bits(),
            Op::MultiplyReal(to, a, b) => bits!(to) = (real!(a) * real!(b)).to_bits(),
            Op::DivideReal(_, a, b) if real!(b) == 0.0 => {
                tried!(Err(Fault::RealDivisionByZero { left: real!(a) }.into()))
            }
            Op::DivideReal(to, a, b) => bits!(to) = (real!(a) / real!(b)).to_bits(),
            Op::NegateReal(to, a) => bits!(to) = (-real!(a)).to_bits(),
            Op::Widen(to, a) => bits!(to) = (int!(a) as f64).to_bits(),
            Op::Cut(to, a) if real!(a).abs() < 9e18 => bits!(to) = real!(a) as i64 as u64,
            Op::Cut(to, a) => {
                bits!(to) = primitives::encode(
                    tried!(primitives::unary(UnaryOp::Cut, Constant::real(real!(a)))),
                    strings,
                );
            }
            Op::Compare(to, a, b, relation, ty) => {
                let order = match ty {
                    Type::Real => real!(a).partial_cmp(&real!(b)),
                    Type::String => strings.text(bits!(a)).partial_cmp(strings.text(bits!(b))),
                    _ => int!(a).partial_cmp(&int!(b)),
                };
                bits!(to) = relation.admits(order).into();
            }

            Op::Address { to, procedure, word } => {
                bits!(to) = 8 * (display[procedure as usize] as u64 + word)
            }
            Op::Offset { to, base: from, offset, last, size } => {
                bits!(to) =
                    bits!(from) + (tried!(within(int!(offset), last)) * usize::from(size)) as u64;
            }
            Op::LoadOuter { to, procedure, word } => {
                bits!(to) = words[display[procedure as usize] + word as usize]
            }
            Op::StoreOuter { from, procedure, word } => {
                words[display[procedure as usize] + word as usize] = bits!(from)
            }
            Op::Load { to, base: array, offset, last } => {
                bits!(to) = words[bits!(array) as usize / 8 + tried!(within(int!(offset), last))];
            }
            Op::Store { from, base: array, offset, last } => {
                words[bits!(array) as usize / 8 + tried!(within(int!(offset), last))] = bits!(from);
            }
            Op::LoadByte { to, base: array, offset, last } => {
                bits!(to) = memory::get_byte(
                    words,
                    bits!(array) as usize + tried!(within(int!(offset), last)),
                );
            }
            Op::StoreByte { from, base: array, offset, last } => {
                let (address, value) =
                    (bits!(array) as usize + tried!(within(int!(offset), last)), bits!(from));
                memory::set_byte(words, address, value);
            }
            Op::Copy { to, from, bytes } => {
                let (to, from) = (bits!(to) as usize, bits!(from) as usize);
                memory::copy(words, to, from, bytes as usize);
            }
            Op::Check { index, low, high } => tried!(check_subscript(int!(index), low, high)),

            Op::Jump(target) => next = target as usize,
            Op::JumpIfEqual(a, b, target) => jump_if!(int!(a) == int!(b), target),
            Op::JumpIfNotEqual(a, b, target) => jump_if!(int!(a) != int!(b), target),
            Op::JumpIfLess(a, b, target) => jump_if!(int!(a) < int!(b), target),
            Op::JumpIfLessOrEqual(a, b, target) => jump_if!(int!(a) <= int!(b), target),
            Op::JumpIfReal(a, b, target, relation, when) => {
                jump_if!(relation.admits(real!(a).partial_cmp(&real!(b))) == when, target)
            }
            Op::CheckTime => tried!(world.check_time()),
            Op::Call { result, routine, arguments: (first, end) } => {
                let callee = &routines[routine as usize];
                let (caller, resume) =
                    (base, std::mem::replace(&mut next, callee.entry as usize + 1));
                if returns.len() >= MAX_DEPTH && callee.makes_calls {
                    tried!(Err(Fault::RunawayRecursion.into()));
                }
                tried!(world.check_time());
                base = tried!(stack.push(callee.words));
                words = &mut stack.words[..];
                words[base + callee.first_constant..][..callee.constants.len()]
                    .copy_from_slice(&callee.constants);
                for &(from, to) in &arguments[first as usize..end as usize] {
                    bits!(to) = words[caller + from as usize];
                }
                let outer_frame = std::mem::replace(&mut display[routine as usize], base);
                returns.push(Return { next: resume, base: caller, result, routine, outer_frame });
            }
            Op::Return(value) => {
                let Some(back) = returns.pop() else { return Ok(()) };
                words[back.base + back.result as usize] = bits!(value);
                (display[back.routine as usize], stack.top) = (back.outer_frame, base);
                (next, base) = (back.next, back.base);
            }
            Op::NoResult => tried!(Err(Fault::NoResult.into())),

            Op::Input(to, input) => {
                bits!(to) = tried!(primitives::read(input, &mut world.console, strings))
            }
            Op::Output(value, ty, format) => {
                tried!(primitives::write(bits!(value), ty, format, &mut world.console, strings))
            }
            Op::NewLine => tried!(world.console.new_line()),
            Op::SkipLine => tried!(world.console.skip_line()),
        }
    }
}

#[cold]
fn slowly(op: BinaryOp, left: i64, right: i64) -> Outcome<u64> {
    match primitives::binary(op, Constant::Integer(left), Constant::Integer(right))? {
        Constant::Integer(value) => Ok(value as u64),
        _ => unreachable!("integers give an integer"),
    }
}
