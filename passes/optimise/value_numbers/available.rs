//! The table of available expressions.
//!
//! In SSA form nothing kills an expression of temporaries. One that reads memory is killed by a later
//! write, so the table keeps the time of each entry, and of the last write to each location.

use plsc_ir::code::{Operand, Operation, Place};
use plsc_ir::{BinaryOp, IdMap, Relation, UnaryOp, VariableId};

use crate::analyses::ScopedMap;
use crate::analyses::aliasing::Aliasing;
use crate::analyses::locations::AbstractLocation;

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
    written_at: IdMap<AbstractLocation, u32>,
    all_written_at: u32,
}

impl<'a> Available<'a> {
    pub fn new(aliasing: &'a Aliasing<'a>) -> Self {
        let written_at = aliasing.table(0);
        Self { aliasing, table: ScopedMap::new(), now: 0, written_at, all_written_at: 0 }
    }

    pub fn enter(&mut self) {
        self.table.enter();
    }

    pub fn leave(&mut self) {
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
        self.aliasing.for_each_written(operation, |location| self.written_at[location] = self.now);
        let (expression, operand) = expression_of(operation)?;
        match self.table.get(expression) {
            Some(holder) if self.last_killed(expression) <= holder.since => Some(holder.operand),
            _ => {
                self.table.insert(expression, Holder { operand, since: self.now });
                None
            }
        }
    }

    fn last_killed(&self, expression: Expression) -> u32 {
        let Expression::Memory { variable, .. } = expression else { return 0 };
        let writes = self.aliasing.overlapping(variable).map(|location| self.written_at[location]);
        writes.fold(self.all_written_at, u32::max)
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
        | Operation::NewLine
        | Operation::SkipLine => return None,
    })
}

fn commutes(op: BinaryOp) -> bool {
    matches!(
        op,
        BinaryOp::Add
            | BinaryOp::Multiply
            | BinaryOp::Compare(Relation::Equal | Relation::NotEqual)
    )
}
