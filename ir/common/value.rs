//! Types and constants, which every IR shares.

use std::fmt::{self, Write};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use thin_vec::ThinVec;

use crate::common::name::Name;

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
    /// Its fields follow from the [`Shape`] of the variable that it is part of.
    Record,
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
            Self::Record => "record",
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

/// The type of a variable: a scalar or a record, or an array of those with any number of dimensions.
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
    /// Where types are equal by name: that of each dimension's type, and then any record's.
    #[serde(default, skip_serializing_if = "ThinVec::is_empty")]
    #[schemars(with = "Vec<Name>")]
    pub names: ThinVec<Name>,
    /// The size of the element, if that is a record.
    #[serde(default, skip_serializing_if = "crate::common::is_default")]
    pub record_cells: u32,
}

impl Shape {
    pub fn scalar(element: Type) -> Self {
        Self { element, lengths: ThinVec::new(), first: 0, names: ThinVec::new(), record_cells: 0 }
    }

    /// One dimension, counted from zero.
    pub fn flat(element: Type, length: u32) -> Self {
        Self { lengths: [length].into(), ..Self::scalar(element) }
    }

    pub fn is_array(&self) -> bool {
        !self.lengths.is_empty()
    }

    pub fn ty(&self) -> Type {
        if self.is_array() { Type::Array } else { self.element }
    }

    /// Whether it is an array or a record of a language whose types are equal by name.
    pub fn is_declared(&self) -> bool {
        !self.names.is_empty()
    }

    /// The name of the record that it is, or is an array of.
    pub fn record_name(&self) -> Option<&Name> {
        self.names.last().filter(|_| self.element == Type::Record)
    }

    /// How many scalars it has room for. So that every variable has an address, that is never none.
    pub fn cells(&self) -> u64 {
        let factors = self.lengths.iter().chain([&self.record_cells]);
        factors.fold(1, |cells: u64, &factor| cells.saturating_mul(factor.max(1).into()))
    }

    pub fn bytes(&self) -> u64 {
        self.cells().saturating_mul(self.element.bytes())
    }

    /// The first and last subscript of the outermost dimension, or 1 and 0 if it is empty.
    pub fn bounds(&self) -> Option<(u32, u32)> {
        let first = u32::from(self.first);
        let last = self.lengths.first()?.saturating_add(first).checked_sub(1);
        Some(last.map_or((1, 0), |last| (first, last)))
    }

    /// What is left after that many subscripts.
    pub fn inner(&self, subscripts: usize) -> Self {
        let lengths = self.lengths.get(subscripts..).unwrap_or_default();
        Self {
            lengths: lengths.into(),
            first: if lengths.is_empty() { 0 } else { self.first },
            names: self.names.get(subscripts..).unwrap_or_default().into(),
            ..*self
        }
    }

    /// Shows it as its declaration does, even if it has a name.
    pub fn definition(&self) -> impl fmt::Display {
        fmt::from_fn(|f| self.write(f, 1))
    }

    /// Spells out the first levels, and then those that have no name.
    fn write(&self, f: &mut fmt::Formatter<'_>, spelled_out: usize) -> fmt::Result {
        let name =
            |level| self.names.get(level).filter(|_| level >= spelled_out).and_then(declared_name);
        let (first, mut level) = (i64::from(self.first), 0);
        while level < self.lengths.len() && name(level).is_none() {
            let before = if level == 0 { "array [" } else { ", " };
            write!(f, "{before}{first}..{}", first + i64::from(self.lengths[level]) - 1)?;
            level += 1;
        }
        f.write_str(if level > 0 { "] of " } else { "" })?;
        match (name(level), self.record_name()) {
            (Some(name), _) => f.write_str(name),
            (None, Some(record)) => write!(f, "record {}", record.escape_debug()),
            (None, None) => f.write_str(self.element.name()),
        }
    }
}

/// The name under which a type was declared, if it was: `Point` for `Point@main`.
fn declared_name(name: &Name) -> Option<&str> {
    let (own, _) = name.split_once('@')?;
    own.starts_with(|first: char| first.is_ascii_alphabetic()).then_some(own)
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, 0)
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
