//! The procedures and functions that Oberon-0 declares around a module.

use std::ops::RangeInclusive;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::common::operator::Format;
use crate::common::value::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub enum Builtin {
    Read,
    ReadInt,
    Eot,
    OpenInput,
    Write,
    WriteHex,
    WriteInt,
    WriteChar,
    WriteLn,
    Ord,
}

impl Builtin {
    pub const ALL: [Self; 10] = [
        Self::Read,
        Self::ReadInt,
        Self::Eot,
        Self::OpenInput,
        Self::Write,
        Self::WriteHex,
        Self::WriteInt,
        Self::WriteChar,
        Self::WriteLn,
        Self::Ord,
    ];

    /// The columns of `WriteInt(x)`.
    pub const USUAL_WIDTH: i64 = 4;

    pub fn name(self) -> &'static str {
        match self {
            Self::Read => "Read",
            Self::ReadInt => "ReadInt",
            Self::Eot => "eot",
            Self::OpenInput => "OpenInput",
            Self::Write => "Write",
            Self::WriteHex => "WriteHex",
            Self::WriteInt => "WriteInt",
            Self::WriteChar => "WriteChar",
            Self::WriteLn => "WriteLn",
            Self::Ord => "ORD",
        }
    }

    /// How many arguments it takes.
    pub fn arity(self) -> RangeInclusive<usize> {
        match self {
            Self::Eot | Self::OpenInput | Self::WriteLn => 0..=0,
            Self::WriteInt => 1..=2,
            _ => 1..=1,
        }
    }

    pub fn takes(self, argument: Type) -> bool {
        argument == Type::Integer || self == Self::Ord && argument == Type::Boolean
    }

    /// Whether its argument is a variable to read into.
    pub fn reads(self) -> bool {
        matches!(self, Self::Read | Self::ReadInt)
    }

    /// How it writes its first argument, if it does.
    pub fn format(self) -> Option<Format> {
        match self {
            Self::Write => Some(Format::Spaced),
            Self::WriteHex => Some(Format::Hex),
            Self::WriteInt => Some(Format::Field),
            Self::WriteChar => Some(Format::Ascii),
            _ => None,
        }
    }

    pub fn result(self) -> Type {
        match self {
            Self::Eot => Type::Boolean,
            Self::Ord => Type::Integer,
            _ => Type::Nothing,
        }
    }
}
