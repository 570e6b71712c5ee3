//! The primitive operations: which types each takes, and what it computes.

use std::cmp::Ordering;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::common::value::{Constant, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub enum UnaryOp {
    Negate,
    /// Integer to real.
    Widen,
    /// Truncation: real to integer, toward zero.
    Cut,
}

/// Both operands have one type, and that type decides between integer and real arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    /// Addition with no overflow check, for where the optimiser has shown that none is needed.
    WrappingAdd,
    WrappingSubtract,
    WrappingMultiply,
    Compare(Relation),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// A question to the program's input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub enum Input {
    Integer,
    Real,
    Char,
    /// The rest of the line.
    String,
    Eof,
    Eoln,
    /// Skips blanks, and holds unless an integer comes next.
    Eot,
    /// Skips blanks and one `~`. Gives how many of those it skipped.
    SkipMark,
}

/// How a value is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub enum Format {
    Plain,
    /// A real with 16 digits and an exponent, as Pascal writes it.
    Scientific,
    /// An integer right-aligned in 11 columns, as Wirth's compiler traced it.
    Padded,
    /// An integer after a blank.
    Spaced,
    /// A blank, and an integer's two's complement in 8 or 16 hex digits.
    Hex,
    /// The ASCII character of an integer, modulo 128.
    Ascii,
    /// Writes nothing, but sets the columns of each later `Field`.
    Width,
    /// An integer right-aligned in that many columns.
    Field,
}

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trap {
    Overflow,
    DivisionByZero,
    RealTooLarge,
    /// The operands do not suit the operation, which the verifier rules out.
    IllTyped,
}

impl UnaryOp {
    pub const ALL: [Self; 3] = [Self::Negate, Self::Widen, Self::Cut];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Negate => "minus",
            Self::Widen => "widen",
            Self::Cut => "cut",
        }
    }

    pub fn result(self, operand: Type) -> Option<Type> {
        match (self, operand) {
            (Self::Negate, Type::Integer) | (Self::Cut, Type::Real) => Some(Type::Integer),
            (Self::Negate, Type::Real) | (Self::Widen, Type::Integer) => Some(Type::Real),
            _ => None,
        }
    }

    pub fn apply(self, operand: Constant) -> Result<Constant, Trap> {
        match (self, operand) {
            (Self::Negate, Constant::Integer(n)) => {
                n.checked_neg().map(Constant::Integer).ok_or(Trap::Overflow)
            }
            (Self::Negate, Constant::Real(x)) => Ok(Constant::real(-x.get())),
            (Self::Widen, Constant::Integer(n)) => Ok(Constant::real(n as f64)),
            (Self::Cut, Constant::Real(x)) => {
                let fits = (i64::MIN as f64..-(i64::MIN as f64)).contains(&x.get());
                fits.then_some(Constant::Integer(x.get() as i64)).ok_or(Trap::RealTooLarge)
            }
            _ => Err(Trap::IllTyped),
        }
    }
}

impl BinaryOp {
    pub fn all() -> impl Iterator<Item = Self> {
        let checked = [Self::Add, Self::Subtract, Self::Multiply, Self::Divide, Self::Remainder];
        let wrapping = checked.into_iter().filter_map(Self::wrapping);
        checked.into_iter().chain(wrapping).chain(Relation::ALL.map(Self::Compare))
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
            Self::WrappingAdd => "+%",
            Self::WrappingSubtract => "-%",
            Self::WrappingMultiply => "*%",
            Self::Compare(relation) => relation.symbol(),
        }
    }

    /// Whether this is a sum, difference or product that, on integers, stops at an overflow.
    pub fn checks_overflow(self) -> bool {
        self.wrapping().is_some()
    }

    /// The same operation without its overflow check.
    pub fn wrapping(self) -> Option<Self> {
        match self {
            Self::Add => Some(Self::WrappingAdd),
            Self::Subtract => Some(Self::WrappingSubtract),
            Self::Multiply => Some(Self::WrappingMultiply),
            _ => None,
        }
    }

    /// The type of the result, given the type of both operands.
    pub fn result(self, operands: Type) -> Option<Type> {
        match self {
            Self::Compare(_) => operands.is_scalar().then_some(Type::Boolean),
            Self::Add | Self::Subtract | Self::Multiply | Self::Divide => {
                operands.is_number().then_some(operands)
            }
            _ => (operands == Type::Integer).then_some(operands),
        }
    }

    pub fn apply(self, left: Constant, right: Constant) -> Result<Constant, Trap> {
        match (self, left, right) {
            (Self::Compare(relation), ..) => Ok(Constant::Boolean(relation.holds(left, right))),
            (_, Constant::Integer(a), Constant::Integer(b)) => {
                self.on_integers(a, b).map(Constant::Integer)
            }
            (_, Constant::Real(a), Constant::Real(b)) => {
                self.on_reals(a.get(), b.get()).map(Constant::real)
            }
            _ => Err(Trap::IllTyped),
        }
    }

    /// `Divide` or `Remainder` as Euclid has them, with a remainder that is never negative.
    pub fn apply_euclidean(self, left: Constant, right: Constant) -> Result<Constant, Trap> {
        // They fail just where those that truncate do.
        match (self, left, right, self.apply(left, right)?) {
            (Self::Divide, Constant::Integer(a), Constant::Integer(b), _) => {
                Ok(Constant::Integer(a.div_euclid(b)))
            }
            (Self::Remainder, Constant::Integer(a), Constant::Integer(b), _) => {
                Ok(Constant::Integer(a.wrapping_rem_euclid(b)))
            }
            _ => Err(Trap::IllTyped),
        }
    }

    pub fn euclidean_symbol(self) -> &'static str {
        if self == Self::Divide { "DIV" } else { "MOD" }
    }

    fn on_integers(self, a: i64, b: i64) -> Result<i64, Trap> {
        match self {
            Self::Add => a.checked_add(b).ok_or(Trap::Overflow),
            Self::Subtract => a.checked_sub(b).ok_or(Trap::Overflow),
            Self::Multiply => a.checked_mul(b).ok_or(Trap::Overflow),
            Self::Divide | Self::Remainder if b == 0 => Err(Trap::DivisionByZero),
            Self::Divide => a.checked_div(b).ok_or(Trap::Overflow),
            Self::Remainder => Ok(a.wrapping_rem(b)),
            Self::WrappingAdd => Ok(a.wrapping_add(b)),
            Self::WrappingSubtract => Ok(a.wrapping_sub(b)),
            Self::WrappingMultiply => Ok(a.wrapping_mul(b)),
            Self::Compare(_) => Err(Trap::IllTyped),
        }
    }

    fn on_reals(self, a: f64, b: f64) -> Result<f64, Trap> {
        match self {
            Self::Add => Ok(a + b),
            Self::Subtract => Ok(a - b),
            Self::Multiply => Ok(a * b),
            Self::Divide if b == 0.0 => Err(Trap::DivisionByZero),
            Self::Divide => Ok(a / b),
            _ => Err(Trap::IllTyped),
        }
    }
}

impl Relation {
    pub const ALL: [Self; 6] = [
        Self::Equal,
        Self::NotEqual,
        Self::Less,
        Self::LessOrEqual,
        Self::Greater,
        Self::GreaterOrEqual,
    ];

    pub fn symbol(self) -> &'static str {
        ["=", "<>", "<", "<=", ">", ">="][self as usize]
    }

    /// The opposite relation. It does not serve for reals, where NaN fails both.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }

    /// The relation that holds with the operands exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
        }
    }

    pub fn holds(self, left: Constant, right: Constant) -> bool {
        self.admits(match (left, right) {
            (Constant::Integer(a), Constant::Integer(b)) => a.partial_cmp(&b),
            (Constant::Real(a), Constant::Real(b)) => a.get().partial_cmp(&b.get()),
            (Constant::Char(a), Constant::Char(b)) => a.partial_cmp(&b),
            (Constant::Boolean(a), Constant::Boolean(b)) => a.partial_cmp(&b),
            (Constant::String(a), Constant::String(b)) => a.text().partial_cmp(&b.text()),
            _ => None,
        })
    }

    /// Whether operands in this order, or in none, satisfy the relation.
    #[inline]
    pub fn admits(self, order: Option<Ordering>) -> bool {
        match self {
            Self::Equal => order.is_some_and(Ordering::is_eq),
            Self::NotEqual => order.is_none_or(Ordering::is_ne),
            Self::Less => order.is_some_and(Ordering::is_lt),
            Self::LessOrEqual => order.is_some_and(Ordering::is_le),
            Self::Greater => order.is_some_and(Ordering::is_gt),
            Self::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
        }
    }
}

impl Input {
    pub const ALL: [Self; 8] = [
        Self::Integer,
        Self::Real,
        Self::Char,
        Self::String,
        Self::Eof,
        Self::Eoln,
        Self::Eot,
        Self::SkipMark,
    ];

    /// The question that reads a value of this type.
    pub fn reading(ty: Type) -> Option<Self> {
        Self::ALL.into_iter().find(|input| input.result() == ty && ty != Type::Boolean)
    }

    pub fn symbol(self) -> &'static str {
        ["read_integer", "read_real", "read_char", "read_string", "eof", "eoln", "eot", "skip_mark"]
            [self as usize]
    }

    pub fn result(self) -> Type {
        match self {
            Self::Integer | Self::SkipMark => Type::Integer,
            Self::Real => Type::Real,
            Self::Char => Type::Char,
            Self::String => Type::String,
            Self::Eof | Self::Eoln | Self::Eot => Type::Boolean,
        }
    }
}

impl Format {
    pub const ALL: [Self; 8] = [
        Self::Plain,
        Self::Scientific,
        Self::Padded,
        Self::Spaced,
        Self::Hex,
        Self::Ascii,
        Self::Width,
        Self::Field,
    ];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Plain => "write",
            Self::Scientific => "write_scientific",
            Self::Padded => "write_padded",
            Self::Spaced => "write_spaced",
            Self::Hex => "write_hex",
            Self::Ascii => "write_ascii",
            Self::Width => "set_width",
            Self::Field => "write_field",
        }
    }

    pub fn suits(self, ty: Type) -> bool {
        match self {
            Self::Plain => ty.is_scalar(),
            Self::Scientific => ty == Type::Real,
            _ => ty == Type::Integer,
        }
    }
}
