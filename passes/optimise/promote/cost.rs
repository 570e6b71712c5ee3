//! Weighs what promoting a variable saves against the loads and stores that it needs.

use std::ops::AddAssign;

use plsc_ir::code::{Access, Operation};
use plsc_ir::graph::Graph;
use plsc_ir::{Callee, IdMap, Scope, Variable, VariableId};

use super::rewrite::Stores;
use crate::analyses::Loops;
use crate::analyses::aliasing::Aliasing;
use crate::analyses::locations::AbstractLocation;

/// Each promoted variable may be live in every block, and take an iteration of the solver for each
/// level of loops. This bounds that product, so that a huge procedure costs linear time.
const MAX_WORK: usize = 400_000;
const MIN_CANDIDATES: usize = 16;

/// How many places do something, and a guess at how often they run in all.
#[derive(Clone, Copy, Default)]
struct Frequency {
    places: u64,
    runs: u64,
}

#[derive(Clone, Copy, Default)]
struct Accesses {
    reads: Frequency,
    writes: Frequency,
    lends: Frequency,
}

pub(super) struct Census<'a> {
    aliasing: &'a Aliasing<'a>,
    accesses: IdMap<Variable, Accesses>,
    calls: IdMap<Callee, Frequency>,
    /// How many variables are used here, and how many are written, that count against each location.
    users: IdMap<AbstractLocation, usize>,
    writers: IdMap<AbstractLocation, usize>,
    work_per_variable: usize,
}

impl<'a> Census<'a> {
    pub fn new(graph: &Graph, aliasing: &'a Aliasing<'a>) -> Self {
        let (scope, loops) = (&graph.frame.scope, Loops::of(graph));
        // The usual guess is that a loop runs about eight times.
        let once = |block| Frequency { places: 1, runs: 8_u64.pow(loops.depth(block).min(8)) };
        let mut accesses = scope.variables.table(Accesses::default());
        graph.for_each_access(|block, id, access| match access {
            Access::Read => accesses[id].reads += once(block),
            Access::Write => accesses[id].writes += once(block),
            Access::Lend => accesses[id].lends += once(block),
        });
        let mut calls = scope.callees.table(Frequency::default());
        let mut work_per_variable = 16 * scope.callees.len();
        for (id, block) in graph.iter() {
            work_per_variable += 1 + loops.depth(id) as usize;
            for instruction in &block.instructions {
                if let Operation::Call { callee, .. } = instruction.operation {
                    calls[callee] += once(id);
                }
            }
        }
        let (mut users, mut writers) = (aliasing.table(0), aliasing.table(0));
        for id in scope.variables.ids() {
            for location in aliasing.accessed(id) {
                users[location] += usize::from(accesses[id].runs() > 0);
                writers[location] += usize::from(accesses[id].may_write());
            }
        }
        Self { aliasing, accesses, calls, users, writers, work_per_variable }
    }

    /// The scalars that are used, or in a huge procedure the busiest of them.
    pub fn candidates(&self, scope: &Scope) -> Vec<VariableId> {
        let is_candidate = |&id: &VariableId| {
            !scope.variables[id].shape.is_array() && self.accesses[id].runs() > 0
        };
        let mut candidates: Vec<VariableId> = scope.variables.ids().filter(is_candidate).collect();
        candidates.sort_by_key(|&id| std::cmp::Reverse(self.accesses[id].runs()));
        candidates.truncate((MAX_WORK / self.work_per_variable).max(MIN_CANDIDATES));
        candidates.sort_unstable();
        candidates
    }

    /// When a promoted variable would be stored, or why it should not be promoted.
    pub fn strategy(&self, scope: &Scope, id: VariableId) -> Result<Stores, &'static str> {
        if self.conflicts_with_alias(id) {
            return Err("a `var` parameter may make it the same cell as another variable here");
        }
        let Accesses { reads, writes, lends } = self.accesses[id];
        // The calls that need it to be in memory, and those after which it must be loaded.
        let (mut demands, mut reloads) = (lends, lends);
        for callee in scope.callees.ids() {
            if self.aliasing.call_may_use(callee, id) {
                demands += self.calls[callee];
            }
            if self.aliasing.call_may_write(callee, id) {
                reloads += self.calls[callee];
            }
        }
        let outlives_call = !scope.variables[id].is_local();
        if !outlives_call && demands.places == 0 {
            return Ok(Stores::Never);
        }
        let is_compact = |extra: Frequency| extra.places <= 8 + 4 * (reads.places + writes.places);
        let demanded = demands.runs + u64::from(outlives_call);
        let (stores, store_runs) = if writes.places == 0 {
            (Stores::Never, 0)
        } else if demanded < writes.runs && is_compact(demands) {
            (Stores::OnDemand, demanded)
        } else {
            (Stores::AfterAssignments, writes.runs)
        };
        if reads.runs + writes.runs <= reloads.runs + u64::from(outlives_call) + store_runs {
            return Err("keeping a temporary up to date would cost as much as it saves");
        }
        if !is_compact(reloads) {
            return Err("it would have to be loaded again after too many calls");
        }
        Ok(stores)
    }

    /// Whether another variable here may overlap this one, with at least one of the two written.
    fn conflicts_with_alias(&self, id: VariableId) -> bool {
        let is_written = self.accesses[id].may_write();
        self.aliasing.overlapping(id).any(|location| {
            let itself = usize::from(self.aliasing.accessed(id).any(|own| own == location));
            if is_written { self.users[location] > itself } else { self.writers[location] > 0 }
        })
    }
}

impl Accesses {
    fn runs(&self) -> u64 {
        self.reads.runs + self.writes.runs + self.lends.runs
    }

    fn may_write(&self) -> bool {
        self.writes.places + self.lends.places > 0
    }
}

impl AddAssign for Frequency {
    fn add_assign(&mut self, other: Self) {
        self.places += other.places;
        self.runs += other.runs;
    }
}
