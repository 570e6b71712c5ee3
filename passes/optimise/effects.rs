//! Works out, over the whole program, which outer variables a call of each procedure can touch.
//!
//! This is no pass. Each procedure gives a [`Summary`] and gets back only its own [`Effects`], so an
//! edit reruns a caller's optimisers only if it changes what the callee can read or write.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::graph::{DiGraph, NodeIndex};
use plsc_ir::code::{Access, Operation};
use plsc_ir::graph::Graph;
use plsc_ir::{Name, Path, Variable, VariableId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::aliasing::Classes;

/// Past this many variables a call counts as touching all, which keeps the analysis linear.
const MAX_TRACKED: usize = 128;

type Identity = (Path, Name);

/// What one procedure's own code does.
#[derive(PartialEq)]
pub struct Summary {
    path: Path,
    /// Each outer variable that it uses, and whether it may write it.
    uses: Vec<(Variable, bool)>,
    /// The variables that it passes as `var` arguments.
    lends: BTreeSet<Identity>,
    calls: BTreeSet<Path>,
}

/// What one procedure needs to know.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Effects {
    /// By callee.
    pub(super) calls: Vec<CallEffects>,
    /// Its outer variables that some `var` parameter may stand for.
    pub(super) lent: Vec<VariableId>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct CallEffects {
    /// The caller's variables that the call may use by name, and whether it may write them.
    pub named: Vec<(VariableId, bool)>,
    /// Whether it uses too many to list, and so counts as writing all that it can see.
    pub is_unbounded: bool,
    /// The classes of all that it may read or write, and of what it may write.
    pub used: Classes,
    pub written: Classes,
}

#[derive(PartialEq)]
pub struct Analysis {
    /// What a call of each procedure may touch, or `None` for too much.
    reach: FxHashMap<Path, Reach>,
    lent: FxHashSet<Identity>,
}

type Reach = Option<BTreeMap<Identity, (Classes, bool)>>;

impl Summary {
    pub fn of(graph: &Graph) -> Self {
        let (scope, mut uses, mut lends) = (&graph.frame.scope, BTreeMap::new(), BTreeSet::new());
        graph.for_each_access(|_, id, access| {
            if scope.variables[id].outer {
                *uses.entry(id).or_default() |= access != Access::Read;
            }
            lends.extend((access == Access::Lend).then(|| scope.variables[id].identity()));
        });
        let calls = graph.instructions().filter_map(|it| match it.operation {
            Operation::Call { callee, .. } => Some(scope.callees[callee].path),
            _ => None,
        });
        let uses = uses.into_iter().map(|(id, writes)| (scope.variables[id].clone(), writes));
        Self { path: scope.path, uses: uses.collect(), lends, calls: calls.collect() }
    }
}

impl Analysis {
    pub fn new(summaries: &[&Summary]) -> Self {
        let lent: FxHashSet<Identity> =
            summaries.iter().flat_map(|it| &it.lends).copied().collect();
        let mut calls = DiGraph::<(), ()>::new();
        let nodes: FxHashMap<Path, NodeIndex> =
            summaries.iter().map(|it| (it.path, calls.add_node(()))).collect();
        calls.extend_with_edges(
            summaries
                .iter()
                .flat_map(|it| it.calls.iter().map(|callee| (nodes[&it.path], nodes[callee]))),
        );
        let own = |summary: &&Summary| {
            let entry = |(it, writes): &(Variable, bool)| {
                (it.identity(), (Classes::of(it, lent.contains(&it.identity())), *writes))
            };
            (summary.uses.len() <= MAX_TRACKED).then(|| summary.uses.iter().map(entry).collect())
        };
        let mut reach: Vec<Reach> = summaries.iter().map(own).collect();
        // Callees come first, so outside a recursion each procedure is passed on just once.
        let mut pending: std::collections::VecDeque<_> =
            petgraph::algo::kosaraju_scc(&calls).into_iter().flatten().collect();
        let mut is_pending = vec![true; summaries.len()];
        while let Some(callee) = pending.pop_front() {
            is_pending[callee.index()] = false;
            let passed_on = reach[callee.index()].clone();
            for caller in calls.neighbors_directed(callee, petgraph::Incoming) {
                let has_grown =
                    absorb(&mut reach[caller.index()], &passed_on, summaries[caller.index()].path);
                if has_grown && !std::mem::replace(&mut is_pending[caller.index()], true) {
                    pending.push_back(caller);
                }
            }
        }
        Self { reach: summaries.iter().map(|it| it.path).zip(reach).collect(), lent }
    }

    pub fn effects_in(&self, graph: &Graph) -> Effects {
        let scope = &graph.frame.scope;
        // Of namesakes, which inlining makes, other procedures see only the first.
        let ids: FxHashMap<Identity, VariableId> =
            scope.variables.iter().rev().map(|(id, it)| (it.identity(), id)).collect();
        let calls = scope.callees.values().map(|callee| {
            let Some(reach) = &self.reach[&callee.path] else {
                return CallEffects {
                    named: Vec::new(),
                    is_unbounded: true,
                    used: Classes::ALL,
                    written: Classes::ALL,
                };
            };
            let mut effects = CallEffects::default();
            for (identity, &(classes, writes)) in reach {
                effects.named.extend(ids.get(identity).map(|&id| (id, writes)));
                effects.used |= classes;
                effects.written |= if writes { classes } else { Classes::default() };
            }
            effects
        });
        let lent =
            scope.variables.iter().filter(|(_, it)| it.outer && self.lent.contains(&it.identity()));
        Effects { calls: calls.collect(), lent: lent.map(|it| it.0).collect() }
    }
}

/// Adds a callee's reach to its caller's, less the caller's own variables, which die with the call.
fn absorb(reach: &mut Reach, callee: &Reach, caller: Path) -> bool {
    let (Some(known), Some(callee)) = (&mut *reach, callee) else { return reach.take().is_some() };
    let mut has_grown = false;
    for (&identity, &(classes, writes)) in callee.iter().filter(|it| it.0.0 != caller) {
        if known.get(&identity).is_none_or(|old| writes && !old.1) {
            known.insert(identity, (classes, writes));
            has_grown = true;
        }
    }
    reach.take_if(|known| known.len() > MAX_TRACKED);
    has_grown
}
