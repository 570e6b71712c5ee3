//! Reaching definitions: a definition reaches a point if some path leads there without another
//! assignment of its variable.
//!
//! ```text
//! in[b]  = union of out[p], for each predecessor p
//! out[b] = gen[b] ∪ (in[b] − kill[b])
//! ```
//!
//! What a call or an alias only may assign is an *ambiguous* definition, which kills nothing.

use plsc_ir::graph::{BlockId, Graph};
use plsc_ir::{Arena, Id};
use rustc_hash::FxHashMap;

use super::IdSet;
use super::gen_kill::GenKill;
use super::scalars::{ScalarId, Scalars};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Definition {
    pub of: ScalarId,
    pub block: BlockId,
    /// Among the block's lines, its phis first.
    pub line: usize,
    pub is_ambiguous: bool,
}

/// In the order of the listing.
pub fn definitions(graph: &Graph, scalars: &Scalars<'_>) -> Arena<Definition> {
    let mut all = Vec::new();
    for (block, code) in graph.iter() {
        for (line, phi) in code.phis.iter().enumerate() {
            all.push(Definition { of: scalars.of_temp(phi.to), block, line, is_ambiguous: false });
        }
        for (line, instruction) in (code.phis.len()..).zip(&code.instructions) {
            let certain = scalars.must_write(&instruction.operation);
            for of in
                certain.into_iter().chain(scalars.may_also_write(&instruction.operation).iter())
            {
                all.push(Definition { of, block, line, is_ambiguous: Some(of) != certain });
            }
        }
    }
    all.into_iter().collect()
}

pub fn equations(graph: &Graph, definitions: &Arena<Definition>) -> GenKill<Definition> {
    let mut by_scalar = FxHashMap::<ScalarId, IdSet<Definition>>::default();
    for (id, definition) in definitions.iter() {
        by_scalar.entry(definition.of).or_default().insert(id);
    }
    let mut sets = GenKill::new(graph);
    for (id, &Definition { of, block, is_ambiguous, .. }) in definitions.iter() {
        if !is_ambiguous {
            let mut others = by_scalar[&of].clone();
            others.remove(id);
            sets.generated[block] = sets.generated[block].difference(&others);
            sets.killed[block].add_all(&others);
        }
        sets.generated[block].insert(id);
    }
    sets
}

pub fn name(id: Id<Definition>) -> String {
    format!("d{}", id.index() + 1)
}
