//! Says which variables may be the same cells, and what an instruction may write.
//!
//! Only `var` parameters make aliases. One may overlap another, or an outer variable that is passed
//! as a `var` argument somewhere, if their cells have one type. It never overlaps a local, which did
//! not exist when the call was made.

use std::ops::{BitOr, BitOrAssign};

use plsc_ir::code::{Access, Operation};
use plsc_ir::{CalleeId, IdMap, Scope, Variable, VariableId};

use super::effects::Effects;

/// A set of the kinds of variable that can overlap: four kinds for each type of cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Classes(u32);

const SCALAR_PARAMETER: u32 = 1;
const ARRAY_PARAMETER: u32 = 2;
const LENT_SCALAR: u32 = 4;
const LENT_ARRAY: u32 = 8;

impl Classes {
    pub const COUNT: usize = 4 * plsc_ir::Type::SCALARS.len();
    pub const ALL: Self = Self((1 << Self::COUNT) - 1);

    /// The class of a variable, if it has one.
    pub fn of(variable: &Variable, is_lent: bool) -> Self {
        Self::with_aliases(variable, is_lent).0
    }

    fn with_aliases(variable: &Variable, is_lent: bool) -> (Self, Self) {
        let (class, aliases) = match (variable.by_reference, variable.shape.is_array()) {
            (true, false) => {
                (SCALAR_PARAMETER, SCALAR_PARAMETER | ARRAY_PARAMETER | LENT_SCALAR | LENT_ARRAY)
            }
            (true, true) => (ARRAY_PARAMETER, SCALAR_PARAMETER | ARRAY_PARAMETER | LENT_ARRAY),
            (false, false) if is_lent => (LENT_SCALAR, SCALAR_PARAMETER),
            (false, true) if is_lent => (LENT_ARRAY, SCALAR_PARAMETER | ARRAY_PARAMETER),
            (false, _) => (0, 0),
        };
        let shift = 4 * variable.shape.element as u32;
        (Self(class << shift), Self(aliases << shift))
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn indices(self) -> impl Iterator<Item = usize> {
        let without_lowest = |&bits: &u32| Some(bits & bits.wrapping_sub(1));
        std::iter::successors(Some(self.0), without_lowest)
            .take_while(|&bits| bits != 0)
            .map(|bits| bits.trailing_zeros() as usize)
    }
}

impl BitOr for Classes {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Classes {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

pub(super) struct Aliasing<'a> {
    scope: Scope,
    pub effects: &'a Effects,
    classes: IdMap<Variable, (Classes, Classes)>,
}

/// What an instruction may write.
pub(super) enum Written {
    Variable(VariableId),
    Classes(Classes),
    Anything,
}

impl<'a> Aliasing<'a> {
    pub fn new(scope: &Scope, effects: &'a Effects) -> Self {
        let classes = IdMap::of(&scope.variables, |id| {
            Classes::with_aliases(&scope.variables[id], effects.lent.binary_search(&id).is_ok())
        });
        Self { scope: scope.clone(), effects, classes }
    }

    pub fn class(&self, id: VariableId) -> Classes {
        self.classes[id].0
    }

    /// The classes of the variables that this one may overlap.
    pub fn aliases(&self, id: VariableId) -> Classes {
        self.classes[id].1
    }

    /// `None` if a call cannot touch a variable other than as an argument, or else whether it may write it.
    pub fn call_uses(&self, callee: CalleeId, id: VariableId) -> Option<bool> {
        let (effects, variable) = (&self.effects.calls[callee.index()], &self.scope.variables[id]);
        let sees_it = variable.outer
            || variable.owner == self.scope.path
                && self.scope.path.encloses(self.scope.callees[callee].path);
        let named = effects.named.iter().find(|it| it.0 == id).map(|it| it.1);
        let writes = named == Some(true)
            || effects.written.meets(self.aliases(id))
            || effects.is_unbounded && sees_it;
        (writes || named.is_some() || effects.used.meets(self.aliases(id))).then_some(writes)
    }

    pub fn for_each_written(&self, operation: &Operation, mut visit: impl FnMut(Written)) {
        operation.for_each_access(|id, access| {
            if access != Access::Read {
                visit(Written::Variable(id));
                visit(Written::Classes(self.class(id)));
            }
        });
        if let Operation::Call { callee, .. } = *operation {
            let effects = &self.effects.calls[callee.index()];
            effects.named.iter().filter(|it| it.1).for_each(|it| visit(Written::Variable(it.0)));
            visit(if effects.is_unbounded {
                Written::Anything
            } else {
                Written::Classes(effects.written)
            });
        }
    }
}
