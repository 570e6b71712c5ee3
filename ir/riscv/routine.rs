//! The routines of the run-time library, which `--emit=riscv-runtime` prints.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::RegisterClass::{self, Float, Integer};
use crate::common::operator::{Format, Input};
use crate::common::value::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum LibraryRoutine {
    Read(Input),
    Write(Format, Type),
    NewLine,
    SkipLine,
    /// Gives -1, 0 or 1.
    CompareStrings,
    /// Takes an address and a number of bytes.
    Clear,
    /// Takes where to, where from and a number of bytes. The two ranges may overlap.
    Copy,
    Fail(FailedCheck),
}

/// A run-time error. Its routine takes the values that the message shows, and does not return.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum FailedCheck {
    AddOverflow,
    SubtractOverflow,
    MultiplyOverflow,
    DivideOverflow,
    NegateOverflow,
    DivideByZero,
    RemainderByZero,
    RealDivideByZero,
    RealTooLarge,
    /// Takes the subscript and both bounds.
    BadSubscript,
    /// Takes the offset and the last that is allowed.
    BadOffset,
    NoResult,
    RunawayRecursion,
}

impl LibraryRoutine {
    pub fn parameters(self) -> &'static [RegisterClass] {
        match self {
            Self::Read(_) | Self::NewLine | Self::SkipLine => &[],
            Self::Write(_, Type::Real) => &[Float],
            Self::Write(..) => &[Integer],
            Self::CompareStrings | Self::Clear => &[Integer; 2],
            Self::Copy => &[Integer; 3],
            Self::Fail(check) => check.parameters(),
        }
    }

    pub fn result(self) -> Option<RegisterClass> {
        match self {
            Self::Read(input) => Some(RegisterClass::of(input.result())),
            Self::CompareStrings => Some(Integer),
            _ => None,
        }
    }

    /// Whether it may report an error, and so takes a line and a column after its parameters.
    pub fn takes_place(self) -> bool {
        matches!(
            self,
            Self::Fail(_) | Self::Read(Input::Integer | Input::Real | Input::Char | Input::String)
        )
    }
}

impl FailedCheck {
    pub fn parameters(self) -> &'static [RegisterClass] {
        match self {
            Self::NegateOverflow
            | Self::DivideOverflow
            | Self::NoResult
            | Self::RunawayRecursion => &[],
            Self::DivideByZero | Self::RemainderByZero => &[Integer],
            Self::RealDivideByZero | Self::RealTooLarge => &[Float],
            Self::AddOverflow
            | Self::SubtractOverflow
            | Self::MultiplyOverflow
            | Self::BadOffset => &[Integer; 2],
            Self::BadSubscript => &[Integer; 3],
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::AddOverflow => "add_overflow",
            Self::SubtractOverflow => "subtract_overflow",
            Self::MultiplyOverflow => "multiply_overflow",
            Self::DivideOverflow => "divide_overflow",
            Self::NegateOverflow => "negate_overflow",
            Self::DivideByZero => "divide_by_zero",
            Self::RemainderByZero => "remainder_by_zero",
            Self::RealDivideByZero => "real_divide_by_zero",
            Self::RealTooLarge => "real_too_large",
            Self::BadSubscript => "bad_subscript",
            Self::BadOffset => "bad_offset",
            Self::NoResult => "no_result",
            Self::RunawayRecursion => "runaway_recursion",
        }
    }
}

/// Its symbol.
impl fmt::Display for LibraryRoutine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("plsc_")?;
        f.write_str(match *self {
            Self::Write(Format::Plain, ty) => return write!(f, "write_{ty}"),
            Self::Write(format, _) => format.symbol(),
            Self::Read(input) => input.symbol(),
            Self::NewLine => "new_line",
            Self::SkipLine => "skip_line",
            Self::CompareStrings => "compare_strings",
            Self::Clear => "clear",
            Self::Copy => "copy",
            Self::Fail(check) => check.name(),
        })
    }
}
