//! The five stack machines, and how each numbers its operations.

use std::collections::BTreeMap;
use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::common::operator::{BinaryOp, Relation};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum StackMachine {
    #[default]
    Wirth,
    Tsinghua,
    #[serde(rename = "pm0-2016")]
    Pm2016,
    #[serde(rename = "pm0-2023")]
    Pm2023,
    #[serde(rename = "pm0-2026")]
    Pm2026,
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum StackOperation {
    Ret, Neg, Add, Sub, Mul, Div, Mod, Odd, Even, Eq, Ne, Lt, Le, Gt, Ge, Read, Write, Newline, Halt,
}

/// Operations by their numbers.
pub type Numbering = BTreeMap<u32, StackOperation>;

impl StackMachine {
    pub const ALL: [Self; 5] =
        [Self::Wirth, Self::Tsinghua, Self::Pm2016, Self::Pm2023, Self::Pm2026];

    pub fn name(self) -> &'static str {
        ["wirth", "tsinghua", "pm0-2016", "pm0-2023", "pm0-2026"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|machine| machine.name().eq_ignore_ascii_case(name))
    }

    pub fn is_pm0(self) -> bool {
        !matches!(self, Self::Wirth | Self::Tsinghua)
    }

    /// What `OPR` does, from number 0 upward.
    #[rustfmt::skip]
    pub fn operations(self) -> &'static [StackOperation] {
        use StackOperation::*;
        match self {
            Self::Wirth => &[Ret, Neg, Add, Sub, Mul, Div, Odd, Mod, Eq, Ne, Lt, Ge, Gt, Le, Read, Write],
            Self::Tsinghua => &[Ret, Neg, Add, Sub, Mul, Div, Odd, Mod, Eq, Ne, Lt, Ge, Gt, Le, Write, Newline, Read],
            Self::Pm2016 => &[Ret, Neg, Add, Sub, Mul, Div, Odd, Mod, Eq, Ne, Lt, Le, Gt, Ge],
            Self::Pm2023 => &[Ret, Add, Sub, Mul, Div, Eq, Ne, Lt, Le, Gt, Ge, Odd],
            Self::Pm2026 => &[Ret, Neg, Add, Sub, Mul, Div, Eq, Ne, Lt, Le, Gt, Ge],
        }
    }

    /// What PM/0's opcode 9 does, with the number for each.
    pub(crate) fn system_calls(self) -> impl Iterator<Item = (i64, StackOperation)> {
        let first = i64::from(self != Self::Pm2016);
        (first..).zip([StackOperation::Write, StackOperation::Read, StackOperation::Halt])
    }

    /// How many addresses an instruction takes.
    pub fn stride(self) -> u32 {
        if matches!(self, Self::Pm2023 | Self::Pm2026) { 3 } else { 1 }
    }

    /// The offset of the static link in a frame. `pm0-2016` has a cell for a result before it.
    pub fn first_link(self) -> usize {
        usize::from(self == Self::Pm2016)
    }
}

impl StackOperation {
    #[rustfmt::skip]
    pub const ALL: [Self; 19] = [
        Self::Ret, Self::Neg, Self::Add, Self::Sub, Self::Mul, Self::Div, Self::Mod, Self::Odd,
        Self::Even, Self::Eq, Self::Ne, Self::Lt, Self::Le, Self::Gt, Self::Ge, Self::Read,
        Self::Write, Self::Newline, Self::Halt,
    ];

    /// The same operation as the other IRs have it, if it takes two operands.
    pub fn binary(self) -> Option<BinaryOp> {
        Some(match self {
            Self::Add => BinaryOp::Add,
            Self::Sub => BinaryOp::Subtract,
            Self::Mul => BinaryOp::Multiply,
            Self::Div => BinaryOp::Divide,
            Self::Mod => BinaryOp::Remainder,
            Self::Eq => BinaryOp::Compare(Relation::Equal),
            Self::Ne => BinaryOp::Compare(Relation::NotEqual),
            Self::Lt => BinaryOp::Compare(Relation::Less),
            Self::Le => BinaryOp::Compare(Relation::LessOrEqual),
            Self::Gt => BinaryOp::Compare(Relation::Greater),
            Self::Ge => BinaryOp::Compare(Relation::GreaterOrEqual),
            _ => return None,
        })
    }

    pub fn of_binary(op: BinaryOp) -> Option<Self> {
        Self::ALL.into_iter().find(|operation| operation.binary() == Some(op))
    }

    /// Whether it gives 1 or 0.
    pub fn is_test(self) -> bool {
        matches!(self, Self::Odd | Self::Even)
            || matches!(self.binary(), Some(BinaryOp::Compare(_)))
    }
}

impl fmt::Display for StackOperation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}
