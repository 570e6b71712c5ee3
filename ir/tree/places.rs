//! The variable, element or field that an expression stands for, and its type.

use super::{ExprId, ExprKind, Tree};
use crate::common::name::Name;
use crate::common::record::Field;
use crate::common::scope::VariableId;
use crate::common::value::{Shape, Type};

impl Tree {
    /// The variable that an expression is all or part of, if it is one.
    pub fn root_variable(&self, mut id: ExprId) -> Option<VariableId> {
        loop {
            match self[id].kind {
                ExprKind::Index { array: whole, .. } | ExprKind::Field { record: whole, .. } => {
                    id = whole
                }
                ExprKind::Variable(array)
                | ExprKind::Cell { array, .. }
                | ExprKind::Row { array, .. } => return Some(array),
                _ => return None,
            }
        }
    }

    /// Whether store tracing prints what is stored here: an integer of the program's own.
    pub fn is_traceable(&self, target: ExprId) -> bool {
        self[target].ty == Type::Integer
            && self.root_variable(target).is_some_and(|id| !self[id].name.is_hidden())
    }

    /// The full type of an expression.
    pub fn shape(&self, id: ExprId) -> Shape {
        match self[id].kind {
            _ if !matches!(self[id].ty, Type::Array | Type::Record) => Shape::scalar(self[id].ty),
            ExprKind::Copy(inner) | ExprKind::Bracketed(inner) => {
                crate::recurse(|| self.shape(inner))
            }
            ExprKind::Row { array, length, .. } => Shape::flat(self[array].shape.element, length),
            _ => match self.selection(id) {
                Some((whole, subscripts)) => whole.inner(subscripts),
                None => Shape::scalar(self[id].ty),
            },
        }
    }

    /// The field that `record.name` stands for.
    pub fn field(&self, record: ExprId, name: &Name) -> Option<&Field> {
        let (whole, subscripts) = self.selection(record)?;
        self.scope.records.of(whole).filter(|_| subscripts == whole.lengths.len())?.fields.get(name)
    }

    /// The type of the last variable or field that an expression names, and how many subscripts follow it.
    fn selection(&self, mut id: ExprId) -> Option<(&Shape, usize)> {
        let mut subscripts = 0;
        loop {
            match self[id].kind {
                ExprKind::Index { array, .. } => (id, subscripts) = (array, subscripts + 1),
                ExprKind::Variable(variable) => return Some((&self[variable].shape, subscripts)),
                ExprKind::Field { record, ref name } => {
                    return Some((&crate::recurse(|| self.field(record, name))?.shape, subscripts));
                }
                _ => return None,
            }
        }
    }
}
