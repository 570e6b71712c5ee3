//! Linear code: a list of instructions, labels and jumps.
//!
//! `lower` makes it from the tree, and `tac` makes it again from the flow graph.

mod print;
mod verify;

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::code::{Frame, Operand, Operation, Test};
use crate::common::source::Origin;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Linear {
    pub frame: Frame,
    pub items: Vec<Item>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Item {
    pub kind: ItemKind,
    #[serde(default)]
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub enum ItemKind {
    Label(Label),
    Do(Operation),
    Goto(Label),
    /// Jumps if the outcome of the test is `when`, and otherwise goes on.
    Branch {
        test: Test,
        when: bool,
        target: Label,
    },
    Return(Option<Operand>),
    /// The end of a function that gave no value, which stops the program.
    NoResult,
}

/// Labels count from 1, since in the flow graph 0 is the entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
pub struct Label(pub u32);

impl Linear {
    /// How many instructions an item is in the listing. In three-address text, each `param` is one.
    pub fn instructions_in(&self, item: &Item) -> u32 {
        let lists_parameters = self.frame.designators.is_some();
        match &item.kind {
            ItemKind::Label(_) => 0,
            ItemKind::Do(Operation::Call { arguments, .. }) if lists_parameters => {
                1 + arguments.len() as u32
            }
            ItemKind::Do(Operation::CopyCells { .. }) if lists_parameters => 3,
            _ => 1,
        }
    }
}

impl ItemKind {
    /// Whether control can go on to the next item.
    pub fn falls_through(&self) -> bool {
        !matches!(self, Self::Goto(_) | Self::Return(_) | Self::NoResult)
    }

    pub fn target(&self) -> Option<Label> {
        match *self {
            Self::Goto(target) | Self::Branch { target, .. } => Some(target),
            Self::Label(_) | Self::Do(_) | Self::Return(_) | Self::NoResult => None,
        }
    }

    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        match self {
            Self::Do(operation) => operation.for_each_operand(visit),
            Self::Branch { test, .. } => [test.left, test.right].into_iter().for_each(visit),
            Self::Return(Some(value)) => visit(*value),
            Self::Label(_) | Self::Goto(_) | Self::Return(_) | Self::NoResult => {}
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "L{}", self.0)
    }
}
