//! Named types and records.
//!
//! Each `ARRAY` or `RECORD` in a program's text is a type of its own, so each has a name: `Point@main`
//! if it was declared under one, `2@main` if not, and `?2@main.p` if it is written out in a parameter
//! list. A [`Shape`] refers to a record by that name, and a scope has a table of their fields.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::common::name::Name;
use crate::common::source::Origin;
use crate::common::value::{Shape, Type};
use crate::common::violation::{Validity, ensure};

/// `TYPE name = shape`
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NamedType {
    pub name: Name,
    pub shape: Shape,
    #[serde(default)]
    pub origin: Origin,
}

/// Record types, by their names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
pub struct Records(pub BTreeMap<Name, Arc<Record>>);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Record {
    pub fields: BTreeMap<Name, Field>,
    /// Its size. Even an empty record takes one cell.
    pub cells: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Field {
    pub shape: Shape,
    /// How many cells of the record come before it.
    pub offset: u32,
    /// In the procedure that declares the record.
    #[serde(default)]
    pub origin: Origin,
}

impl Record {
    /// Its fields as they were declared.
    pub fn in_order(&self) -> Vec<(&Name, &Field)> {
        let mut fields: Vec<_> = self.fields.iter().collect();
        fields.sort_by_key(|(_, field)| field.offset);
        fields
    }
}

impl Records {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The record that a shape is, or is an array of.
    pub fn of(&self, shape: &Shape) -> Option<&Arc<Record>> {
        self.0.get(shape.record_name()?)
    }

    /// Whether a `var` parameter takes a variable. Types are equal by name, except that one written
    /// out in a parameter list takes any of the same structure.
    pub fn accepts(&self, parameter: &Shape, argument: &Shape) -> bool {
        if parameter.names.is_empty() {
            return parameter == argument;
        }
        let (mut pending, mut compared) = (vec![(parameter, argument)], FxHashSet::default());
        while let Some((wanted, found)) = pending.pop() {
            let is_open = |name: &Name| name.starts_with('?');
            let mut levels = wanted.names.iter().zip(&found.names);
            let size = |shape: &Shape| (shape.element, shape.record_cells);
            if size(wanted) != size(found)
                || wanted.lengths != found.lengths
                || !levels.all(|(a, b)| a == b || is_open(a))
            {
                return false;
            }
            let names = (wanted.record_name(), found.record_name());
            if names.0 == names.1 || !compared.insert(names) {
                continue;
            }
            let (Some(wanted), Some(found)) = (self.of(wanted), self.of(found)) else {
                return false;
            };
            let (wanted, found) = (wanted.in_order(), found.in_order());
            if !wanted.iter().map(|(name, _)| name).eq(found.iter().map(|(name, _)| name)) {
                return false;
            }
            pending.extend(wanted.iter().zip(&found).map(|((_, a), (_, b))| (&a.shape, &b.shape)));
        }
        true
    }

    /// The records that these shapes hold, at any depth.
    pub fn within<'a>(&'a self, shapes: impl IntoIterator<Item = &'a Shape>) -> Self {
        let mut found = Self::default();
        if self.is_empty() {
            return found;
        }
        let mut pending: Vec<_> = shapes.into_iter().filter_map(Shape::record_name).collect();
        while let Some(name) = pending.pop() {
            if let Some(record) = self.0.get(name)
                && found.0.insert(name.clone(), record.clone()).is_none()
            {
                pending.extend(record.fields.values().filter_map(|it| it.shape.record_name()));
            }
        }
        found
    }

    /// Each field lies within its record, and holds only what a cell of integers can stand for.
    pub(crate) fn verify(&self) -> Validity {
        for (name, record) in &self.0 {
            ensure!(is_type_name(name), "{:?} is not the name of a type", name.as_str());
            for (field, Field { shape, offset, .. }) in &record.fields {
                ensure!(field.is_well_formed(), "{:?} is not a name", field.as_str());
                let fits = shape.cells().saturating_add((*offset).into()) <= record.cells.into();
                ensure!(fits, "the field `{field}` does not fit in `{name}`");
                let is_plain =
                    !shape.is_array() && [Type::Integer, Type::Boolean].contains(&shape.element);
                ensure!(is_plain || shape.is_declared(), "a field cannot hold `{shape}`");
            }
        }
        Ok(())
    }
}

pub(crate) fn is_type_name(name: &Name) -> bool {
    name.bytes().all(|byte| Name::may_hold(byte) || b"@?".contains(&byte))
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("record ")?;
        for (name, field) in self.in_order() {
            write!(f, "{name}: {}; ", field.shape)?;
        }
        f.write_str("end")
    }
}
