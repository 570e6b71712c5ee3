//! Which events, such as the assignment of a variable, may have happened before each block.
//!
//! ```text
//! in[b]  = union of out[p], for each predecessor p
//! out[b] = in[b] ∪ gen[b]
//! ```
//!
//! Nothing is killed, so whatever happens in a cycle may have happened anywhere in it. The blocks of
//! a cycle therefore share one `gen`, which spares the solver an iteration for each nested loop.

use fixedbitset::FixedBitSet;
use plsc_ir::IdMap;
use plsc_ir::graph::{Block, BlockId, Flow};

use super::solver::{Direction, Equations, solve};

struct Generated {
    events: usize,
    component_of: IdMap<Block, usize>,
    by_component: Vec<FixedBitSet>,
}

/// The events are numbered from 0, and `generate` adds those of one block to a set.
pub fn before_each_block(
    flow: &Flow,
    components: &[Vec<BlockId>],
    events: usize,
    generate: impl Fn(BlockId, &mut FixedBitSet),
) -> IdMap<Block, FixedBitSet> {
    let mut generated = Generated { events, component_of: flow.table(0), by_component: Vec::new() };
    for component in components {
        let mut set = generated.top();
        for &block in component {
            generated.component_of[block] = generated.by_component.len();
            generate(block, &mut set);
        }
        generated.by_component.push(set);
    }
    solve(&generated, flow).input
}

impl Equations for Generated {
    type Node = Block;
    type Fact = FixedBitSet;
    const DIRECTION: Direction = Direction::Forward;

    fn top(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.events)
    }

    fn meet(&self, set: &mut FixedBitSet, other: &FixedBitSet) {
        set.union_with(other);
    }

    fn transfer(&self, block: BlockId, before: &FixedBitSet) -> FixedBitSet {
        before | &self.by_component[self.component_of[block]]
    }
}
