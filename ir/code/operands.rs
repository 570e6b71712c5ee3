//! What an instruction reads and writes.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{Address, Argument, Choice, Operand, Operation, Place, TempId, Test};
use crate::common::scope::VariableId;

/// How an instruction touches a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    Read,
    Write,
    /// Passed as a `var` argument, so perhaps read and perhaps written.
    Lend,
}

/// Visits an operation's operands from left to right, by shared or by mutable reference.
macro_rules! visit_operands {
    ($operation:expr, $visit:expr, $($borrow:tt)+) => {
        match $operation {
            Operation::Copy { from: only, .. }
            | Operation::Unary { operand: only, .. }
            | Operation::Load { offset: only, .. }
            | Operation::Check { index: only, .. }
            | Operation::Output { value: only, .. } => $visit(only),
            Operation::Binary { left, right, .. }
            | Operation::Store { offset: left, from: right, .. } => {
                [left, right].into_iter().for_each($visit)
            }
            Operation::CopyCells { to, from, .. } => {
                [$($borrow)+ to.offset, $($borrow)+ from.offset].into_iter().flatten().for_each($visit)
            }
            Operation::Call { arguments, .. } => {
                for argument in arguments {
                    if let Argument::Value(operand)
                    | Argument::Reference(Address { offset: Some(operand), .. }) = argument
                    {
                        $visit(operand);
                    }
                }
            }
            Operation::Select { choice, .. } => {
                let Choice { test: Test { left, right, .. }, then, otherwise } = $($borrow)+ **choice;
                [left, right, then, otherwise].into_iter().for_each($visit)
            }
            Operation::Input { .. } | Operation::NewLine | Operation::SkipLine | Operation::Vector => {}
        }
    };
}

macro_rules! destination {
    ($operation:expr) => {
        match $operation {
            Operation::Copy { to, .. }
            | Operation::Unary { to, .. }
            | Operation::Binary { to, .. }
            | Operation::Load { to, .. }
            | Operation::Call { to: Some(to), .. }
            | Operation::Select { to, .. }
            | Operation::Input { to, .. } => Some(to),
            Operation::Store { .. }
            | Operation::CopyCells { .. }
            | Operation::Check { .. }
            | Operation::Call { to: None, .. }
            | Operation::Output { .. }
            | Operation::NewLine
            | Operation::Vector
            | Operation::SkipLine => None,
        }
    };
}

impl Operation {
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        let mut visit = |operand: &Operand| visit(*operand);
        visit_operands!(self, visit, &);
    }

    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        visit_operands!(self, visit, &mut);
    }

    pub fn destination(&self) -> Option<Place> {
        destination!(self).copied()
    }

    pub fn destination_mut(&mut self) -> Option<&mut Place> {
        destination!(self)
    }

    /// The temporary that this assigns.
    pub fn defined(&self) -> Option<TempId> {
        Operand::from(self.destination()?).as_temp()
    }

    /// Visits every variable that this names, those that it reads before those that it writes.
    pub fn for_each_access(&self, mut visit: impl FnMut(VariableId, Access)) {
        self.for_each_operand(|operand| {
            if let Operand::Variable(variable) = operand {
                visit(variable, Access::Read);
            }
        });
        match self {
            Self::Load { array, .. } => visit(*array, Access::Read),
            Self::Store { array, .. } => visit(*array, Access::Write),
            Self::CopyCells { to, from, .. } => {
                visit(from.variable, Access::Read);
                visit(to.variable, Access::Write);
            }
            Self::Call { arguments, .. } => {
                for argument in arguments {
                    if let Argument::Reference(address) = argument {
                        visit(address.variable, Access::Lend);
                    }
                }
            }
            Self::Copy { .. }
            | Self::Unary { .. }
            | Self::Binary { .. }
            | Self::Check { .. }
            | Self::Input { .. }
            | Self::Output { .. }
            | Self::NewLine
            | Self::Select { .. }
            | Self::Vector
            | Self::SkipLine => {}
        }
        if let Some(Place::Variable(variable)) = self.destination() {
            visit(variable, Access::Write);
        }
    }
}
