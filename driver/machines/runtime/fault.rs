//! The reasons for which a program stops early.

use std::{fmt, io};

use crate::format::Shortest;

/// The value of a step of a running program, or why it stopped.
pub type Outcome<T = ()> = Result<T, Box<Fault>>;

#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    Overflow {
        left: i64,
        operator: char,
        right: i64,
    },
    NegationOverflow,
    DivisionByZero {
        left: i64,
        operator: char,
    },
    RealDivisionByZero {
        left: f64,
    },
    Subscript {
        index: i64,
        low: u32,
        high: u32,
    },
    /// Only loaded code that lacks a check can get this far.
    Offset {
        offset: i64,
        last: u32,
    },
    /// The same in code that plsc made from source, where it is a bug in plsc.
    CheckRemoved {
        offset: i64,
        last: u32,
    },
    RealTooLarge(f64),
    BadInput {
        wanted: &'static str,
        found: String,
    },
    MissingInput {
        wanted: &'static str,
    },
    NoResult,
    RunawayRecursion,
    OutOfMemory,
    Timeout,
    /// P-code or quads have broken a rule of their machine, which no compiled program can.
    Machine(String),
    /// The system refused to read the input or to write the output.
    System {
        kind: io::ErrorKind,
        message: String,
    },
}

impl Fault {
    pub fn system(action: &str, error: &io::Error) -> Self {
        Self::System { kind: error.kind(), message: format!("cannot {action}: {error}") }
    }

    /// There is no memory for one more frame. If it is only one of many, recursion is the cause.
    pub fn no_room(frame: usize, all_frames: usize) -> Self {
        if all_frames / 16 > frame { Self::RunawayRecursion } else { Self::OutOfMemory }
    }

    /// The exit status of a program that stops so. A closed pipe is no error.
    pub fn status(&self) -> u8 {
        match self {
            Self::System { kind: io::ErrorKind::BrokenPipe, .. } => 0,
            Self::System { .. } => 2,
            Self::CheckRemoved { .. } => 101,
            _ => 3,
        }
    }

    /// What its message is headed with.
    pub fn severity(&self) -> &'static str {
        match self {
            Self::CheckRemoved { .. } => "internal error",
            _ => "run-time error",
        }
    }

    /// The line for standard error. `place` is `file:line:column`.
    pub fn report(&self, place: &str) -> String {
        match self {
            Self::System { .. } => format!("error: {self}"),
            _ => format!("{place}: {}: {self}", self.severity()),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Overflow { left, operator, right } => {
                write!(f, "integer overflow in {left} {operator} {right}")
            }
            Self::NegationOverflow => write!(f, "integer overflow in -({})", i64::MIN),
            Self::DivisionByZero { left, operator } => {
                write!(f, "division by zero in {left} {operator} 0")
            }
            Self::RealDivisionByZero { left } => {
                write!(f, "division by zero in {} / 0.0", Shortest(*left))
            }
            Self::Subscript { index, low, high } if low > high => {
                write!(f, "subscript {index} is out of range, as the array has no elements")
            }
            Self::Subscript { index, low, high } => {
                write!(f, "subscript {index} is out of range {low}..{high}")
            }
            Self::Offset { offset, last } => write!(f, "offset {offset} is out of range 0..{last}"),
            Self::CheckRemoved { offset, last } => write!(
                f,
                "offset {offset} is out of range 0..{last}, and the compiler wrongly removed its \
                 bounds check; this is a bug in plsc, and `plsc verify` names the pass"
            ),
            Self::RealTooLarge(value) if value.is_nan() => {
                f.write_str("the real is not a number (NaN), so it cannot be cut to an integer")
            }
            Self::RealTooLarge(value) => {
                write!(f, "the real {} is too large for an integer", Shortest(*value))
            }
            Self::BadInput { wanted, found } => {
                write!(f, "bad input: expected {wanted}, found {found:?}")
            }
            Self::MissingInput { wanted } => {
                write!(f, "missing input: expected {wanted}, found the end of input")
            }
            Self::NoResult => f.write_str("the function reached its end without RETURN"),
            Self::RunawayRecursion => {
                f.write_str("runaway recursion: calls are nested too deep for the stack")
            }
            Self::OutOfMemory => f.write_str("out of memory for the program's variables"),
            Self::Timeout => f.write_str("timeout: the program ran past its time limit"),
            Self::Machine(message) | Self::System { message, .. } => f.write_str(message),
        }
    }
}
