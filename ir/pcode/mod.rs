//! P-code: the instructions of Wirth's stack machine.
//!
//! At first they name variables, labels and procedures. The passes of the branch put numbers in
//! place of those. A file of P-code loads as one procedure that has numbers only.

mod frame;
mod machine;
mod print;
mod verify;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::common::is_default;
use crate::common::scope::{CalleeId, Scope, VariableId};
use crate::common::source::Origin;
pub use frame::{LINK_CELLS, cell_offsets};
pub use machine::{Numbering, StackMachine, StackOperation};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Pcode {
    pub scope: Scope,
    pub machine: StackMachine,
    /// Where a file numbers its operations otherwise than its machine does.
    #[serde(default, skip_serializing_if = "is_default")]
    pub renumbered: Numbering,
    /// Whether `STO` also prints the value that it stores.
    #[serde(default, skip_serializing_if = "is_default")]
    pub traces_stores: bool,
    pub code: Vec<StackInstruction>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StackInstruction {
    /// Where it stands in the whole program, once that is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub address: Option<u32>,
    pub function: Function,
    #[serde(default)]
    pub origin: Origin,
}

/// What an instruction does. The word and the mnemonics are Wirth's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub enum Function {
    /// No instruction, but the place that jumps to this label go to.
    Label(u32),
    /// Pushes a number.
    Lit(i64),
    /// Pops the operands and pushes the result.
    Opr(StackOperation),
    /// Pushes a cell.
    Lod(StackCell),
    /// Pops into a cell.
    Sto(StackCell),
    /// Calls a procedure that is declared `level` blocks further out.
    Cal {
        level: u32,
        to: JumpTarget,
    },
    /// Moves the top of the stack by this many cells.
    Int(i64),
    Jmp(JumpTarget),
    /// Pops, and jumps if that was 0.
    Jpc(JumpTarget),
    /// Reads into a cell.
    Red(StackCell),
    /// Pops and writes.
    Wrt,
    /// How PM/0 writes, reads and halts.
    Sys(StackOperation),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub enum StackCell {
    Variable(VariableId),
    /// In the frame that is `level` static links away.
    At {
        level: u32,
        offset: i64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum JumpTarget {
    Label(u32),
    Procedure(CalleeId),
    Address(u32),
}

impl Function {
    pub fn cell_mut(&mut self) -> Option<&mut StackCell> {
        match self {
            Self::Lod(cell) | Self::Sto(cell) | Self::Red(cell) => Some(cell),
            _ => None,
        }
    }

    pub fn target_mut(&mut self) -> Option<&mut JumpTarget> {
        match self {
            Self::Cal { to, .. } | Self::Jmp(to) | Self::Jpc(to) => Some(to),
            _ => None,
        }
    }

    pub fn cell(mut self) -> Option<StackCell> {
        self.cell_mut().copied()
    }

    pub fn target(mut self) -> Option<JumpTarget> {
        self.target_mut().copied()
    }

    /// The operation that it stands for, however its machine spells that.
    pub fn operation(self) -> Option<StackOperation> {
        match self {
            Self::Opr(operation) | Self::Sys(operation) => Some(operation),
            Self::Wrt => Some(StackOperation::Write),
            _ => None,
        }
    }

    pub fn is_label(self) -> bool {
        matches!(self, Self::Label(_))
    }
}
