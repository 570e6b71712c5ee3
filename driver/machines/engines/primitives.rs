//! The primitive operations on values as they lie in memory, with their run-time errors.

use plsc_ir::{BinaryOp, Constant, Format, Input, Lease, StringId, Trap, Type, UnaryOp};
use plsc_runtime::{Console, Fault, Strings};

use crate::Outcome;

/// A constant as the word that holds it.
pub fn encode(value: Constant, strings: &mut Strings) -> u64 {
    match value {
        Constant::Integer(value) => value as u64,
        Constant::Real(value) => value.get().to_bits(),
        Constant::Char(value) => value.into(),
        Constant::Boolean(value) => value.into(),
        Constant::String(id) => strings.number(&id.text()),
    }
}

/// The constant that a word holds. `strings` has each string at its number.
pub(crate) fn decode(bits: u64, ty: Type, strings: &[Lease]) -> Constant {
    match ty {
        Type::Real => Constant::real(f64::from_bits(bits)),
        Type::Char => Constant::Char(bits as u8),
        Type::Boolean => Constant::Boolean(bits != 0),
        Type::String => {
            Constant::String(strings.get(bits as usize).map_or(StringId::EMPTY, Lease::id))
        }
        _ => Constant::Integer(bits as i64),
    }
}

pub(crate) fn integer(value: Constant) -> i64 {
    if let Constant::Integer(value) = value {
        value
    } else {
        unreachable!("the verifier has checked the types")
    }
}

pub(crate) fn unary(op: UnaryOp, operand: Constant) -> Outcome<Constant> {
    op.apply(operand).map_err(|_| match operand {
        Constant::Real(value) => Fault::RealTooLarge(value.get()).into(),
        _ => Fault::NegationOverflow.into(),
    })
}

pub(crate) fn binary(op: BinaryOp, left: Constant, right: Constant) -> Outcome<Constant> {
    op.apply(left, right).map_err(|trap| {
        let operator = op.symbol().chars().next().unwrap_or_default();
        Box::new(match (trap, left, right) {
            (Trap::Overflow, Constant::Integer(left), Constant::Integer(right)) => {
                Fault::Overflow { left, operator, right }
            }
            (Trap::DivisionByZero, Constant::Integer(left), _) => {
                Fault::DivisionByZero { left, operator }
            }
            (Trap::DivisionByZero, Constant::Real(left), _) => {
                Fault::RealDivisionByZero { left: left.get() }
            }
            _ => unreachable!("the verifier has checked the types"),
        })
    })
}

pub(crate) fn euclidean(op: BinaryOp, left: Constant, right: Constant) -> Outcome<Constant> {
    op.apply_euclidean(left, right).or_else(|_| binary(op, left, right))
}

pub(crate) fn read(input: Input, console: &mut Console<'_>, strings: &mut Strings) -> Outcome<u64> {
    Ok(match input {
        Input::Integer => console.read_integer()? as u64,
        Input::Real => console.read_real()?.to_bits(),
        Input::Char => console.read_char()?.into(),
        Input::String => strings.admit(&console.read_string()?)?,
        Input::Eof => console.eof()?.into(),
        Input::Eoln => console.eoln()?.into(),
        Input::Eot => console.eot()?.into(),
        Input::SkipMark => console.skip_mark()?.into(),
    })
}

pub(crate) fn write(
    bits: u64,
    ty: Type,
    format: Format,
    console: &mut Console<'_>,
    strings: &Strings,
) -> Outcome {
    match (format, ty) {
        (Format::Scientific, _) => console.write_scientific(f64::from_bits(bits)),
        (Format::Padded, _) => console.write_padded(bits as i64),
        (Format::Spaced, _) => console.write_spaced(bits as i64),
        (Format::Hex, _) => console.write_hex(bits as i64),
        (Format::Ascii, _) => console.write_ascii(bits as i64),
        (Format::Width, _) => console.set_width(bits as i64),
        (Format::Field, _) => console.write_field(bits as i64),
        (_, Type::Real) => console.write_real(f64::from_bits(bits)),
        (_, Type::Char) => console.write(&[bits as u8]),
        (_, Type::Boolean) => console.write_boolean(bits != 0),
        (_, Type::String) => console.write(strings.text(bits).as_bytes()),
        _ => console.write_integer(bits as i64),
    }
}
