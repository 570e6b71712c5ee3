//! The table of available expressions.
//!
//! In SSA form nothing kills an expression of temporaries. One that reads memory is killed by a later
//! write, so the table keeps the time of each entry, and of the last write to each location.

use plsc_ir::code::{Operand, Operation, Place};
use plsc_ir::{BinaryOp, IdMap, Relation, UnaryOp, VariableId};

use crate::analyses::ScopedMap;
use crate::analyses::aliasing::Aliasing;
use crate::analyses::locations::{AbstractLocation, LocationId};

/// An operation, less its destination.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Expression {
    Unary(UnaryOp, Operand),
    Binary(BinaryOp, Operand, Operand),
    Check { index: Operand, low: u32, high: u32 },
    Memory { variable: VariableId, offset: Option<Operand> },
}

#[derive(Clone, Copy)]
struct Holder {
    operand: Operand,
    since: u32,
}

pub(super) struct Available<'a> {
    aliasing: &'a Aliasing<'a>,
    table: ScopedMap<Expression, Holder>,
    now: u32,
    /// In any block so far.
    written_at: IdMap<AbstractLocation, u32>,
    /// In the blocks that dominate this one.
    written_above_at: ScopedMap<LocationId, u32>,
    all_written_at: u32,
    /// For each of those blocks, when paths last met. Only there can another block's write come in.
    joined_at: Vec<u32>,
}

impl<'a> Available<'a> {
    pub fn new(aliasing: &'a Aliasing<'a>) -> Self {
        let written_at = aliasing.table(0);
        let (table, written_above_at) = (ScopedMap::new(), ScopedMap::new());
        Self {
            aliasing,
            table,
            now: 0,
            written_at,
            written_above_at,
            all_written_at: 0,
            joined_at: Vec::new(),
        }
    }

    pub fn enter(&mut self, is_join: bool) {
        self.now += 1;
        self.joined_at.push(if is_join { self.now } else { self.last_join() });
        self.written_above_at.enter();
        self.table.enter();
    }

    fn last_join(&self) -> u32 {
        self.joined_at.last().copied().unwrap_or(0)
    }

    pub fn leave(&mut self) {
        self.joined_at.pop();
        self.written_above_at.leave();
        self.table.leave();
    }

    pub fn forget_memory(&mut self) {
        self.now += 1;
        self.all_written_at = self.now;
    }

    /// The operand that holds an operation's result already. If none does, records what it does.
    ///
    /// A store kills the entry for its own cell, so it is never found, and makes a new one.
    pub fn find_or_add(&mut self, operation: &Operation) -> Option<Operand> {
        self.now += 1;
        self.aliasing.for_each_written(operation, |location| {
            self.written_at[location] = self.now;
            self.written_above_at.insert(location, self.now);
        });
        let (expression, operand) = expression_of(operation)?;
        match self.table.get(expression) {
            Some(holder) if !self.is_killed(expression, holder.since) => Some(holder.operand),
            _ => {
                self.table.insert(expression, Holder { operand, since: self.now });
                None
            }
        }
    }

    fn is_killed(&self, expression: Expression, since: u32) -> bool {
        let Expression::Memory { variable, .. } = expression else { return false };
        let last_write = |location| {
            if self.last_join() > since {
                self.written_at[location]
            } else {
                self.written_above_at.get(location).unwrap_or(0)
            }
        };
        self.aliasing.overlapping(variable).map(last_write).fold(self.all_written_at, u32::max)
            > since
    }
}

/// What an operation makes available, and the operand that then holds it.
fn expression_of(operation: &Operation) -> Option<(Expression, Operand)> {
    let memory = |variable, offset| Expression::Memory { variable, offset };
    Some(match *operation {
        Operation::Unary { to, op, operand } => (Expression::Unary(op, operand), to.into()),
        Operation::Binary { to, op, left, right }
            if commutes(op) && left.as_temp() < right.as_temp() =>
        {
            (Expression::Binary(op, right, left), to.into())
        }
        Operation::Binary { to, op, left, right } => {
            (Expression::Binary(op, left, right), to.into())
        }
        Operation::Check { index, low, high } => (Expression::Check { index, low, high }, index),
        Operation::Copy { to, from: Operand::Variable(variable) } => {
            (memory(variable, None), to.into())
        }
        Operation::Copy { to: Place::Variable(variable), from } => (memory(variable, None), from),
        Operation::Load { to, array, offset } => (memory(array, Some(offset)), to.into()),
        Operation::Store { array, offset, from } => (memory(array, Some(offset)), from),
        Operation::Copy { .. }
        | Operation::CopyCells { .. }
        | Operation::Call { .. }
        | Operation::Input { .. }
        | Operation::Output { .. }
        | Operation::Select { .. }
        | Operation::Vector
        | Operation::NewLine
        | Operation::SkipLine => return None,
    })
}

fn commutes(op: BinaryOp) -> bool {
    matches!(
        op,
        BinaryOp::Add
            | BinaryOp::Multiply
            | BinaryOp::WrappingAdd
            | BinaryOp::WrappingMultiply
            | BinaryOp::Compare(Relation::Equal | Relation::NotEqual)
    )
}
