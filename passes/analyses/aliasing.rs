//! Alias analysis: which variables may be the same cells, and what an instruction may write.
//!
//! Only `var` parameters make aliases. One may overlap another, or an outer variable that is *lent*
//! (passed as a `var` argument) somewhere, if their cells have one type. It never overlaps a local,
//! which did not exist when the call was made.
//!
//! So a write counts against two *locations*: the variable, and its alias class if it has one.

use plsc_ir::code::{Access, Operation};
use plsc_ir::{CalleeId, IdMap, Scope, Variable, VariableId};

use super::IdSet;
use super::effects::Effects;
use super::locations::{AbstractLocation, AliasClass, LocationId, location_of};

pub struct Aliasing<'a> {
    effects: &'a Effects,
    classes: IdMap<Variable, Option<AliasClass>>,
    locations: usize,
}

pub enum Overlap {
    Never,
    /// If the two share a cell, it has the same offset in both.
    WhollyIfAtAll,
    Anyhow,
}

impl<'a> Aliasing<'a> {
    pub fn new(scope: &Scope, effects: &'a Effects) -> Self {
        let class = |id| AliasClass::of(&scope.variables[id], effects.lent.contains(id));
        let locations = AliasClass::COUNT + scope.variables.len();
        Self { effects, classes: scope.variables.table_of(class), locations }
    }

    /// A table with the same value for every location.
    pub fn table<V: Clone>(&self, value: V) -> IdMap<AbstractLocation, V> {
        std::iter::repeat_n(value, self.locations).collect()
    }

    /// The locations that an access to a variable counts against.
    pub fn accessed(&self, id: VariableId) -> impl Iterator<Item = LocationId> + use<> {
        [location_of(id)].into_iter().chain(self.classes[id].map(AliasClass::location))
    }

    /// The locations through which a variable's cells can be reached.
    pub fn overlapping(&self, id: VariableId) -> impl Iterator<Item = LocationId> + use<> {
        let are_cells_lent = self.effects.lent_parts.cells;
        let classes =
            self.classes[id].into_iter().flat_map(move |class| class.overlapping(are_cells_lent));
        [location_of(id)].into_iter().chain(classes.map(AliasClass::location))
    }

    pub fn may_reach(&self, locations: &IdSet<AbstractLocation>, id: VariableId) -> bool {
        self.overlapping(id).any(|location| locations.contains(location))
    }

    pub fn overlap_of_arrays(&self, a: VariableId, b: VariableId) -> Overlap {
        let are_distinct = self.effects.distinct.contains(a) && self.effects.distinct.contains(b);
        if a != b && (are_distinct || !self.may_reach(&self.accessed(a).collect(), b)) {
            Overlap::Never
        } else if a == b || !self.effects.lent_parts.slices {
            Overlap::WhollyIfAtAll
        } else {
            Overlap::Anyhow
        }
    }

    /// Whether a call may read or write a variable, other than as an argument.
    pub fn call_may_use(&self, callee: CalleeId, id: VariableId) -> bool {
        self.may_reach(&self.effects.calls[callee.index()].used, id)
    }

    pub fn call_may_write(&self, callee: CalleeId, id: VariableId) -> bool {
        self.may_reach(&self.effects.calls[callee.index()].written, id)
    }

    pub fn for_each_written(&self, operation: &Operation, mut visit: impl FnMut(LocationId)) {
        operation.for_each_access(|id, access| {
            if access != Access::Read {
                self.accessed(id).for_each(&mut visit);
            }
        });
        if let Operation::Call { callee, .. } = *operation {
            self.effects.calls[callee.index()].written.iter().for_each(visit);
        }
    }
}
