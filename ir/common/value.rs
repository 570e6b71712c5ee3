//! Types and constants, which every IR shares.

use std::fmt::{self, Write};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use thin_vec::ThinVec;

use crate::common::string::StringId;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub enum Type {
    Integer,
    Real,
    Char,
    Boolean,
    String,
    /// A whole array or a row. Its [`Shape`] follows from the variable that it is part of.
    Array,
    /// What a call of a procedure gives.
    Nothing,
    /// Not worked out yet.
    #[default]
    Unknown,
    /// The type of a mistake. It fits everywhere, so one mistake gives one message.
    Error,
}

impl Type {
    pub const SCALARS: [Self; 5] =
        [Self::Integer, Self::Real, Self::Char, Self::Boolean, Self::String];

    pub fn is_scalar(self) -> bool {
        Self::SCALARS.contains(&self)
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Real)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Integer => "integer",
            Self::Real => "real",
            Self::Char => "char",
            Self::Boolean => "boolean",
            Self::String => "string",
            Self::Array => "array",
            Self::Nothing => "nothing",
            Self::Unknown => "unknown",
            Self::Error => "<error>",
        }
    }

    pub fn bytes(self) -> u64 {
        if matches!(self, Self::Char | Self::Boolean) { 1 } else { 8 }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The type of a variable: a scalar, or an array of scalars with any number of dimensions.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Shape {
    pub element: Type,
    /// Outermost first. A scalar has none.
    #[serde(default, skip_serializing_if = "ThinVec::is_empty")]
    #[schemars(with = "Vec<u32>")]
    pub lengths: ThinVec<u32>,
    /// The first subscript of every dimension.
    #[serde(default, skip_serializing_if = "crate::common::is_default")]
    pub first: u8,
}

impl Shape {
    pub fn scalar(element: Type) -> Self {
        Self { element, lengths: ThinVec::new(), first: 0 }
    }

    /// One dimension, counted from zero.
    pub fn flat(element: Type, length: u32) -> Self {
        Self { element, lengths: [length].into(), first: 0 }
    }

    pub fn is_array(&self) -> bool {
        !self.lengths.is_empty()
    }

    pub fn ty(&self) -> Type {
        if self.is_array() { Type::Array } else { self.element }
    }

    /// How many scalars it holds.
    pub fn cells(&self) -> u64 {
        self.lengths.iter().fold(1, |cells: u64, &length| cells.saturating_mul(length.into()))
    }

    pub fn bytes(&self) -> u64 {
        self.cells().saturating_mul(self.element.bytes())
    }

    /// The first and last subscript of the outermost dimension.
    pub fn bounds(&self) -> Option<(u32, u32)> {
        let first = u32::from(self.first);
        self.lengths.first().map(|length| (first, length.saturating_add(first).saturating_sub(1)))
    }

    /// What is left after that many subscripts.
    pub fn inner(&self, subscripts: usize) -> Self {
        match self.lengths.get(subscripts..) {
            Some([]) | None => Self::scalar(self.element),
            Some(lengths) => Self { lengths: lengths.into(), ..*self },
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let first = i64::from(self.first);
        for (index, &length) in self.lengths.iter().enumerate() {
            let before = if index == 0 { "array [" } else { ", " };
            write!(f, "{before}{first}..{}", first + i64::from(length) - 1)?;
        }
        write!(f, "{}{}", if self.is_array() { "] of " } else { "" }, self.element)
    }
}

/// A double, kept as its bits so that `0.0` and `-0.0` differ and NaN equals itself.
///
/// Dumps hold it as a string, since JSON has no infinity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(description = "A double as a string, such as `0.5` or `inf`.")]
pub struct Real(u64);

impl Real {
    pub fn new(value: f64) -> Self {
        Self(if value.is_nan() { f64::NAN } else { value }.to_bits())
    }

    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

impl TryFrom<String> for Real {
    type Error = std::num::ParseFloatError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse().map(Self::new)
    }
}

impl From<Real> for String {
    fn from(real: Real) -> Self {
        format!("{:?}", real.get())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub enum Constant {
    Integer(i64),
    Real(Real),
    Char(u8),
    Boolean(bool),
    String(StringId),
}

impl Constant {
    pub fn real(value: f64) -> Self {
        Self::Real(Real::new(value))
    }

    /// The value that every variable of a type starts with.
    pub fn zero(ty: Type) -> Self {
        match ty {
            Type::Real => Self::real(0.0),
            Type::Char => Self::Char(0),
            Type::Boolean => Self::Boolean(false),
            Type::String => Self::String(StringId::EMPTY),
            _ => Self::Integer(0),
        }
    }

    pub fn ty(self) -> Type {
        match self {
            Self::Integer(_) => Type::Integer,
            Self::Real(_) => Type::Real,
            Self::Char(_) => Type::Char,
            Self::Boolean(_) => Type::Boolean,
            Self::String(_) => Type::String,
        }
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Integer(value) => value.fmt(f),
            Self::Real(value) => write!(f, "{:?}", value.get()),
            Self::Char(b'"') => f.write_str("'\"'"),
            Self::Char(byte) => write!(f, "'{}'", byte.escape_ascii()),
            Self::Boolean(value) => value.fmt(f),
            Self::String(id) => Quoted(&id.text()).fmt(f),
        }
    }
}

/// Shows a text in double quotes, with escapes for whatever could upset a terminal or a reader.
pub struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for character in self.0.chars() {
            match character {
                '"' | '\\' => write!(f, "\\{character}")?,
                _ if character.is_control() => write!(f, "{}", character.escape_default())?,
                _ => f.write_char(character)?,
            }
        }
        f.write_char('"')
    }
}
