//! The abstract locations of [alias analysis](super::aliasing): variables, and alias classes.

use plsc_ir::{Id, Type, Variable, VariableId};

/// An alias class or a variable. The classes take the first numbers.
#[derive(Clone, Debug, PartialEq)]
pub enum AbstractLocation {}
pub type LocationId = Id<AbstractLocation>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AliasClass {
    kind: AliasKind,
    element: Type,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum AliasKind {
    ScalarParameter,
    ArrayParameter,
    LentScalar,
    LentArray,
}

impl AliasClass {
    const KINDS: usize = 4;
    pub const COUNT: usize = Self::KINDS * Type::SCALARS.len();

    pub fn of(variable: &Variable, is_lent: bool) -> Option<Self> {
        let kind = match (variable.by_reference, variable.shape.is_array()) {
            (true, false) => AliasKind::ScalarParameter,
            (true, true) => AliasKind::ArrayParameter,
            (false, false) if is_lent => AliasKind::LentScalar,
            (false, true) if is_lent => AliasKind::LentArray,
            (false, _) => return None,
        };
        Some(Self { kind, element: variable.shape.element })
    }

    /// The classes whose variables may overlap this one's.
    pub fn overlapping(self, are_cells_lent: bool) -> impl Iterator<Item = Self> {
        use AliasKind::*;
        let kinds: &[AliasKind] = match (self.kind, are_cells_lent) {
            (ScalarParameter, true) => &[ScalarParameter, ArrayParameter, LentScalar, LentArray],
            (ScalarParameter, false) => &[ScalarParameter, LentScalar],
            (ArrayParameter, true) => &[ScalarParameter, ArrayParameter, LentArray],
            (ArrayParameter, false) => &[ArrayParameter, LentArray],
            (LentScalar, _) => &[ScalarParameter],
            (LentArray, true) => &[ScalarParameter, ArrayParameter],
            (LentArray, false) => &[ArrayParameter],
        };
        kinds.iter().map(move |&kind| Self { kind, ..self })
    }

    pub fn location(self) -> LocationId {
        Id::new(Self::KINDS * self.element as usize + self.kind as usize)
    }
}

pub fn location_of(variable: VariableId) -> LocationId {
    Id::new(AliasClass::COUNT + variable.index())
}
