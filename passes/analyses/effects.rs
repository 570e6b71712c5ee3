//! Side-effect (mod/ref) analysis: which outer variables a call of each procedure may read or write.
//!
//! ```text
//! reach[p] = own[p] ∪ (union of reach[q], for each q that p calls, − the variables of p)
//! ```
//!
//! Each procedure gives a [`Summary`] and gets back only its own [`Effects`], so an edit reruns a
//! caller's optimisers only if it changes what a callee can touch.

use std::collections::{BTreeMap, BTreeSet};

use plsc_ir::code::{Access, Address, Argument, Operation};
use plsc_ir::graph::{Flow, Graph};
use plsc_ir::{Id, IdMap, Name, Path, Scope, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

use super::IdSet;
use super::locations::{AbstractLocation, AliasClass, location_of};
use super::solver::{Direction, Equations, solve};

/// What one procedure's own code does.
#[derive(PartialEq)]
pub struct Summary {
    path: Path,
    /// Each outer variable that it uses, and whether it may write it.
    uses: Vec<(Variable, bool)>,
    /// The variables that it passes as `var` arguments.
    lends: BTreeSet<(Path, Name)>,
    lent_parts: LentParts,
    calls: BTreeSet<Path>,
    /// The procedures to which it may pass one array twice.
    calls_with_aliases: BTreeSet<Path>,
}

/// Whether any `var` argument is a part of an array.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct LentParts {
    pub cells: bool,
    /// Several cells, such as a row or a record.
    pub slices: bool,
}

/// What one procedure needs to know.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Effects {
    /// By callee.
    pub(super) calls: Vec<Reach<AbstractLocation>>,
    /// Its outer variables that some `var` parameter may stand for.
    pub(super) lent: IdSet<Variable>,
    pub(super) lent_parts: LentParts,
    /// Its own `var` arrays, if every call passes a different array for each.
    pub(super) distinct: IdSet<Variable>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Reach<T> {
    /// What may be read or written.
    pub used: IdSet<T>,
    pub written: IdSet<T>,
}

/// A variable that a nested procedure uses. They are numbered over the whole program.
#[derive(Clone, PartialEq)]
enum Shared {}

pub struct ProgramEffects {
    procedures: FxHashMap<Path, Id<Summary>>,
    shared: FxHashMap<(Path, Name), Id<Shared>>,
    classes: FxHashMap<AliasClass, IdSet<Shared>>,
    lent: FxHashSet<(Path, Name)>,
    lent_parts: LentParts,
    called_with_aliases: FxHashSet<Path>,
    reach: IdMap<Summary, Reach<Shared>>,
}

struct CallEquations {
    own: IdMap<Summary, Reach<Shared>>,
    /// Each procedure's variables, which die with a call of it.
    declared: IdMap<Summary, IdSet<Shared>>,
}

impl Summary {
    pub fn of(graph: &Graph) -> Self {
        let scope = &graph.frame.scope;
        let (mut uses, mut lends, mut calls) = (BTreeMap::new(), BTreeSet::new(), BTreeSet::new());
        graph.for_each_access(|_, id, access| {
            if scope.variables[id].outer {
                *uses.entry(id).or_default() |= access != Access::Read;
            }
            if access == Access::Lend {
                lends.insert(scope.variables[id].identity());
            }
        });
        let (mut lent_parts, mut calls_with_aliases) = (LentParts::default(), BTreeSet::new());
        for instruction in graph.instructions() {
            let Operation::Call { callee, ref arguments, .. } = instruction.operation else {
                continue;
            };
            calls.insert(scope.callees[callee].path.clone());
            if may_repeat_an_array(scope, arguments) {
                calls_with_aliases.insert(scope.callees[callee].path.clone());
            }
            for (argument, parameter) in
                arguments.iter().zip(scope.callees[callee].parameters.iter())
            {
                if let Argument::Reference(Address { offset: Some(_), .. }) = argument {
                    lent_parts.cells |= !parameter.shape.is_array();
                    lent_parts.slices |= parameter.shape.is_array();
                }
            }
        }
        let uses = uses.into_iter().map(|(id, writes)| (scope.variables[id].clone(), writes));
        Self {
            path: scope.path.clone(),
            uses: uses.collect(),
            lends,
            lent_parts,
            calls,
            calls_with_aliases,
        }
    }
}

/// A `var` parameter that is passed on may be any array.
fn may_repeat_an_array(scope: &Scope, arguments: &[Argument]) -> bool {
    let mut arrays: Vec<&Variable> = Vec::new();
    for argument in arguments {
        if let Argument::Reference(address) = argument
            && let array = &scope.variables[address.variable]
            && array.shape.is_array()
        {
            let may_be_same = |other: &&Variable| {
                array.by_reference || other.by_reference || array.identity() == other.identity()
            };
            if arrays.iter().any(may_be_same) {
                return true;
            }
            arrays.push(array);
        }
    }
    false
}

impl ProgramEffects {
    pub fn new(summaries: &[&Summary]) -> Self {
        let numbered = || summaries.iter().enumerate().map(|(index, &it)| (Id::new(index), it));
        let procedures: FxHashMap<_, _> =
            numbered().map(|(id, it)| (it.path.clone(), id)).collect();
        let lent: FxHashSet<_> = summaries.iter().flat_map(|it| &it.lends).cloned().collect();
        let mut calls = Vec::new();
        for (caller, summary) in numbered() {
            calls.extend(summary.calls.iter().map(|callee| (caller, procedures[callee])));
        }
        let call_graph = Flow::from_edges(summaries.len(), calls);

        let (mut shared, mut classes) = (FxHashMap::default(), FxHashMap::<_, IdSet<_>>::default());
        let mut own = call_graph.table(Reach::nothing());
        let mut declared = call_graph.table(IdSet::new());
        for (procedure, summary) in numbered() {
            for (variable, is_written) in &summary.uses {
                let next = Id::new(shared.len());
                let id = *shared.entry(variable.identity()).or_insert(next);
                own[procedure].used.insert(id);
                if *is_written {
                    own[procedure].written.insert(id);
                }
                declared[procedures[&variable.owner]].insert(id);
                if let Some(class) = AliasClass::of(variable, lent.contains(&variable.identity())) {
                    classes.entry(class).or_default().insert(id);
                }
            }
        }
        let reach = solve(&CallEquations { own, declared }, &call_graph).output;
        let lent_parts = LentParts {
            cells: summaries.iter().any(|it| it.lent_parts.cells),
            slices: summaries.iter().any(|it| it.lent_parts.slices),
        };
        let called_with_aliases =
            summaries.iter().flat_map(|it| &it.calls_with_aliases).cloned().collect();
        Self { procedures, shared, classes, lent, lent_parts, called_with_aliases, reach }
    }

    /// The effects of one procedure's calls, in terms of its own variables.
    pub fn seen_from(&self, scope: &Scope) -> Effects {
        // Of namesakes, which inlining makes, other procedures see only the first.
        let (mut locations, mut lent) = (FxHashMap::default(), IdSet::new());
        for (id, variable) in scope.variables.iter() {
            if let Some(&shared) = self.shared.get(&variable.identity()) {
                locations.entry(shared).or_insert(location_of(id));
            }
            if variable.outer && self.lent.contains(&variable.identity()) {
                lent.insert(id);
            }
        }
        let in_scope: IdSet<Shared> = locations.keys().copied().collect();
        let translate = |set: &IdSet<Shared>| {
            let mut found: IdSet<_> =
                set.intersection(&in_scope).iter().map(|id| locations[&id]).collect();
            for (class, members) in &self.classes {
                if !members.is_disjoint(set) {
                    found.insert(class.location());
                }
            }
            found
        };
        let calls = scope.callees.values().map(|callee| {
            let Reach { used, written } = &self.reach[self.procedures[&callee.path]];
            Reach { used: translate(used), written: translate(written) }
        });
        // A procedure with no `var` parameter in sight does not care, and so is not optimised again.
        let has_reference =
            scope.variables.values().any(|it| it.by_reference) || !scope.callees.is_empty();
        let lent_parts = if has_reference { self.lent_parts } else { LentParts::default() };
        Effects { calls: calls.collect(), lent, lent_parts, distinct: self.distinct_arrays(scope) }
    }

    fn distinct_arrays(&self, scope: &Scope) -> IdSet<Variable> {
        if self.called_with_aliases.contains(&scope.path) {
            return IdSet::new();
        }
        let parameters = scope.parameters.iter().copied();
        parameters
            .filter(|&id| scope.variables[id].by_reference && scope.variables[id].shape.is_array())
            .collect()
    }
}

impl<T> Reach<T> {
    fn nothing() -> Self {
        Self { used: IdSet::new(), written: IdSet::new() }
    }
}

impl Equations for CallEquations {
    type Node = Summary;
    type Fact = Reach<Shared>;
    const DIRECTION: Direction = Direction::Backward;

    fn top(&self) -> Self::Fact {
        Reach::nothing()
    }

    fn meet(&self, reach: &mut Self::Fact, other: &Self::Fact) {
        reach.used.add_all(&other.used);
        reach.written.add_all(&other.written);
    }

    fn transfer(&self, procedure: Id<Summary>, callees: &Self::Fact) -> Self::Fact {
        let mut reach = Reach {
            used: callees.used.difference(&self.declared[procedure]),
            written: callees.written.difference(&self.declared[procedure]),
        };
        self.meet(&mut reach, &self.own[procedure]);
        reach
    }
}
