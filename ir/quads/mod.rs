//! Quadruples, as the PL22 course has them: an opcode and three operands, beside a symbol table
//! that is also the machine's memory.

mod print;
mod verify;

use std::fmt;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::common::arena::{Arena, Id};
use crate::common::is_default;
use crate::common::operator::{BinaryOp, Relation};
use crate::common::scope::Scope;
use crate::common::source::Origin;
use crate::common::value::{Quoted, Real};

pub type EntryId = Id<TableEntry>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Quads {
    pub scope: Scope,
    pub symbols: Arena<TableEntry>,
    /// Whether jumps name a `Label`. After backpatching they give the index of a quad.
    #[serde(default, skip_serializing_if = "is_default")]
    pub has_labels: bool,
    pub code: Vec<Quad>,
}

/// Operands are plain numbers, as in the course. The opcode says what each stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Quad {
    pub opcode: Opcode,
    pub operands: [i64; 3],
    #[serde(default)]
    pub origin: Origin,
}

/// In the order of their numbers. `Label` is no quad, but marks the place of the label in its last
/// operand. If the program declares that label, its first operand is the label's entry.
#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum Opcode {
    Stop, Div, Mul, Sub, Add, Mov, Print, Read, Jmp, Jz, Jp, Jn, Jnz, Jnp, Jnn, Jindr, Label,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TableEntry {
    pub name: String,
    /// Students choose their own letters. The course's are the constants of this type.
    pub usage: char,
    /// Its type never changes.
    pub value: Datum,
    /// Where it is first met.
    #[serde(default)]
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub enum Datum {
    Integer(i64),
    Float(Real),
    String(Arc<str>),
}

impl Quads {
    /// The two entries that every table made by plsc starts with.
    pub const MINUS_ONE: EntryId = Id::new(0);
    pub const ONE: EntryId = Id::new(1);
}

impl TableEntry {
    pub const CONSTANT: char = 'c';
    pub const VARIABLE: char = 'v';
    pub const LABEL: char = 'l';
    pub const PROGRAM: char = 'p';

    pub fn is_temporary(&self) -> bool {
        self.name.starts_with('@')
    }
}

impl Opcode {
    #[rustfmt::skip]
    pub const ALL: [Self; 16] = [
        Self::Stop, Self::Div, Self::Mul, Self::Sub, Self::Add, Self::Mov, Self::Print, Self::Read,
        Self::Jmp, Self::Jz, Self::Jp, Self::Jn, Self::Jnz, Self::Jnp, Self::Jnn, Self::Jindr,
    ];

    pub fn arithmetic(self) -> Option<BinaryOp> {
        match self {
            Self::Div => Some(BinaryOp::Divide),
            Self::Mul => Some(BinaryOp::Multiply),
            Self::Sub => Some(BinaryOp::Subtract),
            Self::Add => Some(BinaryOp::Add),
            _ => None,
        }
    }

    /// For a conditional jump, how its operand must stand to zero.
    pub fn relation(self) -> Option<Relation> {
        match self {
            Self::Jz => Some(Relation::Equal),
            Self::Jp => Some(Relation::Greater),
            Self::Jn => Some(Relation::Less),
            Self::Jnz => Some(Relation::NotEqual),
            Self::Jnp => Some(Relation::LessOrEqual),
            Self::Jnn => Some(Relation::GreaterOrEqual),
            _ => None,
        }
    }

    /// Whether its last operand is a place in the code.
    pub fn has_target(self) -> bool {
        self == Self::Jmp || self.relation().is_some()
    }
}

impl Quad {
    /// Which of its operands are entries of the symbol table.
    pub fn entry_operands(&self) -> &'static [usize] {
        match self.opcode {
            Opcode::Stop | Opcode::Jmp => &[],
            Opcode::Div | Opcode::Mul | Opcode::Sub | Opcode::Add => &[0, 1, 2],
            Opcode::Mov => &[0, 2],
            // The course's handout names both the first operand and the last, and files do both.
            Opcode::Print | Opcode::Read if self.operands[2] == 0 => &[0],
            Opcode::Print | Opcode::Read | Opcode::Jindr => &[2],
            Opcode::Label if self.operands[0] == 0 => &[],
            _ => &[0],
        }
    }

    /// The entries that it uses or stores into, from left to right.
    pub fn entries(&self) -> impl Iterator<Item = EntryId> {
        self.entry_operands().iter().map(|&place| Id::new(self.operands[place] as usize))
    }
}

impl Datum {
    /// As the symbol table spells its type.
    pub fn letter(&self) -> char {
        match self {
            Self::Integer(_) => 'i',
            Self::Float(_) => 'f',
            Self::String(_) => 's',
        }
    }
}

impl fmt::Display for Opcode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_uppercase())
    }
}

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => value.fmt(f),
            Self::Float(value) => write!(f, "{:?}", value.get()),
            Self::String(text) => Quoted(text).fmt(f),
        }
    }
}
