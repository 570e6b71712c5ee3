//! Escape analysis: which variables inner procedures use, and where those lie in their records.

use plsc_ir::code::STATIC_LINK;
use plsc_ir::{Name, Path, Scope, VariableId};
use rustc_hash::{FxHashMap, FxHashSet};

/// The offset of each shared variable from the frame pointer of its procedure.
#[derive(PartialEq)]
pub struct SharedVariables(FxHashMap<(Path, Name), i64>);

impl SharedVariables {
    pub fn new(scopes: &[&Scope]) -> Self {
        let all = scopes.iter().flat_map(|scope| scope.variables.values());
        let mut shared: FxHashSet<_> = all.filter(|it| it.outer).map(|it| it.identity()).collect();
        let mut offsets = FxHashMap::default();
        for scope in scopes {
            let mut own: Vec<_> = scope
                .variables
                .values()
                .filter(|it| it.owner == scope.path && shared.remove(&it.identity()))
                .collect();
            // Small ones first, so that their offsets fit in an instruction.
            own.sort_by_key(|variable| variable.slot_bytes());
            let mut offset = STATIC_LINK;
            for variable in own {
                offset -= variable.slot_bytes() as i64;
                offsets.insert(variable.identity(), offset);
            }
        }
        Self(offsets)
    }

    /// Of namesakes, which inlining makes, other procedures see only the first.
    pub fn seen_from(&self, scope: &Scope) -> FxHashMap<VariableId, i64> {
        let (mut offsets, mut seen) = (FxHashMap::default(), FxHashSet::default());
        for (id, variable) in
            scope.variables.iter().filter(|(_, it)| it.outer || it.owner == scope.path)
        {
            if let Some(&offset) = self.0.get(&variable.identity())
                && seen.insert(variable.identity())
            {
                offsets.insert(id, offset);
            }
        }
        offsets
    }
}
