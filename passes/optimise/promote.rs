//! Keeps scalar variables in temporaries, which will be registers.
//!
//! ```text
//!                          total.1 := total
//! L1:                    L1:
//!   total := total + 1 ⇒   total.1 := total.1 + 1
//!   goto L1 …              goto L1 …
//!                          total := total.1
//!   call main.show()       call main.show()
//! ```
//!
//! A variable that no other code can reach simply becomes a temporary. Any other must be stored
//! before each call that may use it, and loaded after each that may write it, so it is promoted only
//! if that is likely to cost less than it saves. One that may have an alias here stays in memory.

use plsc_ir::code::{Access, Argument, Instruction, Operand, Operation, Place, Temp, TempId};
use plsc_ir::graph::{Exit, Graph, Loops};
use plsc_ir::{CalleeId, IdMap, Origin, Variable, VariableId};

use super::aliasing::{Aliasing, Classes};
use crate::pass::Context;

/// SSA form can take a phi for each temporary in each block. This bounds their product.
const MAX_WORK: usize = 2_000_000;

#[derive(Clone, Copy)]
struct Promotion {
    variable: VariableId,
    temp: TempId,
    stores: Stores,
}

/// When the variable is brought up to date with its temporary.
#[derive(Clone, Copy, PartialEq)]
enum Stores {
    Never,
    AfterAssignments,
    /// Before the calls that may use it, and before returning if it outlives the call.
    OnDemand,
}

/// How many places do something, and a guess at how often they run in all.
#[derive(Clone, Copy, Default)]
struct Tally {
    places: u64,
    runs: u64,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        *self = Self { places: self.places + other.places, runs: self.runs + other.runs };
    }
}

struct Census {
    /// For each variable, by [`Access`].
    accesses: IdMap<Variable, [Tally; 3]>,
    calls: IdMap<plsc_ir::Callee, Tally>,
    /// For each class, how many of its variables are used here, and how many are written.
    classes: [(u32, u32); Classes::COUNT],
}

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let aliasing = Aliasing::new(&graph.frame.scope, &cx.facts.effects);
    let (census, scope) = (Census::new(graph, &aliasing), graph.frame.scope.clone());
    let mut candidates: Vec<VariableId> = scope
        .variables
        .ids()
        .filter(|&id| !scope.variables[id].shape.is_array() && census.runs(id) > 0)
        .collect();
    candidates.sort_by_key(|&id| std::cmp::Reverse(census.runs(id)));
    candidates.truncate((MAX_WORK / (graph.order.len() + 64 * scope.callees.len())).max(16));
    candidates.sort_unstable();

    let mut promotions = Vec::new();
    for variable in candidates {
        let Variable { name, ref shape, origin, .. } = scope.variables[variable];
        match census.strategy(graph, &aliasing, variable) {
            Ok(stores) => {
                cx.remark(origin, || format!("`{name}` is kept in a temporary"));
                let temp = graph.frame.temps.alloc(Temp { ty: shape.element, of: Some(variable) });
                promotions.push(Promotion { variable, temp, stores });
            }
            Err(reason) => cx.remark(origin, || format!("`{name}` stays in memory: {reason}")),
        }
    }
    if !promotions.is_empty() {
        rewrite(graph, &aliasing, &promotions);
    }
}

impl Census {
    fn new(graph: &Graph, aliasing: &Aliasing<'_>) -> Self {
        let (scope, loops) = (&graph.frame.scope, Loops::of(graph));
        let once = |block| Tally { places: 1, runs: 8_u64.pow(loops.depth(block).min(8)) };
        let mut accesses = IdMap::filled(&scope.variables, [Tally::default(); 3]);
        graph.for_each_access(|block, id, access| accesses[id][access as usize] += once(block));
        let mut calls = IdMap::filled(&scope.callees, Tally::default());
        for (id, block) in graph.iter() {
            for instruction in &block.instructions {
                if let Operation::Call { callee, .. } = instruction.operation {
                    calls[callee] += once(id);
                }
            }
        }
        let mut census = Self { accesses, calls, classes: Default::default() };
        for id in scope.variables.ids() {
            for class in aliasing.class(id).indices() {
                census.classes[class].0 += u32::from(census.runs(id) > 0);
                census.classes[class].1 += u32::from(census.is_written(id));
            }
        }
        census
    }

    fn runs(&self, id: VariableId) -> u64 {
        self.accesses[id].iter().map(|tally| tally.runs).sum()
    }

    fn is_written(&self, id: VariableId) -> bool {
        self.accesses[id][Access::Write as usize].places
            + self.accesses[id][Access::Lend as usize].places
            > 0
    }

    fn strategy(
        &self,
        graph: &Graph,
        aliasing: &Aliasing<'_>,
        id: VariableId,
    ) -> Result<Stores, &'static str> {
        let is_own_alias = u32::from(aliasing.aliases(id).meets(aliasing.class(id)));
        let count = |part: fn((u32, u32)) -> u32| {
            aliasing.aliases(id).indices().map(|class| part(self.classes[class])).sum::<u32>()
        };
        if if self.is_written(id) { count(|it| it.0) > is_own_alias } else { count(|it| it.1) > 0 }
        {
            return Err("a `var` parameter may make it the same cell as another variable here");
        }
        let [reads, writes, lends] = self.accesses[id];
        let (mut loads, mut demands) = (lends, lends);
        for callee in graph.frame.scope.callees.ids() {
            if let Some(may_write) = aliasing.call_uses(callee, id) {
                demands += self.calls[callee];
                loads += if may_write { self.calls[callee] } else { Tally::default() };
            }
        }
        let outlives_call = !graph.frame.scope.variables[id].is_local();
        if !outlives_call && demands.places == 0 {
            return Ok(Stores::Never);
        }
        let is_compact = |extra: Tally| extra.places <= 8 + 4 * (reads.places + writes.places);
        let (stores, store_runs) = match demands.runs + u64::from(outlives_call) {
            _ if writes.places == 0 => (Stores::Never, 0),
            runs if runs < writes.runs && is_compact(demands) => (Stores::OnDemand, runs),
            _ => (Stores::AfterAssignments, writes.runs),
        };
        let pays = reads.runs + writes.runs > loads.runs + u64::from(outlives_call) + store_runs;
        if pays && is_compact(loads) {
            Ok(stores)
        } else {
            Err("keeping a temporary up to date would cost as much as it saves")
        }
    }
}

fn rewrite(graph: &mut Graph, aliasing: &Aliasing<'_>, promotions: &[Promotion]) {
    let scope = graph.frame.scope.clone();
    let mut promoted = IdMap::filled(&scope.variables, None);
    promotions.iter().for_each(|&it| promoted[it.variable] = Some(it));
    let uses_of = |callee: CalleeId| {
        promotions
            .iter()
            .filter_map(|&it| Some((it, aliasing.call_uses(callee, it.variable)?)))
            .collect::<Vec<_>>()
    };
    let used_by = IdMap::of(&scope.callees, uses_of);
    let mut is_parameter = IdMap::filled(&scope.variables, false);
    scope.parameters.iter().for_each(|&id| is_parameter[id] = true);
    let outliving: Vec<_> = promotions
        .iter()
        .filter(|it| it.stores == Stores::OnDemand && !scope.variables[it.variable].is_local())
        .collect();
    let in_temp = |operand: &mut Operand| {
        if let Operand::Variable(id) = *operand
            && let Some(promotion) = promoted[id]
        {
            *operand = Operand::Temp(promotion.temp);
        }
    };

    for id in graph.ids() {
        let mut out = Vec::with_capacity(graph[id].instructions.len());
        if id == graph.entry() {
            let has_value =
                |it: &&Promotion| is_parameter[it.variable] || scope.variables[it.variable].outer;
            out.extend(promotions.iter().filter(has_value).map(|it| it.load(Origin::NAME)));
        }
        let block = &mut graph[id];
        for Instruction { mut operation, origin } in std::mem::take(&mut block.instructions) {
            let mut used = Vec::new();
            if let Operation::Call { callee, ref arguments, .. } = operation {
                let lent = arguments.iter().filter_map(|it| {
                    if let Argument::Reference(it) = it { promoted[it.variable] } else { None }
                });
                used.extend(used_by[callee].iter().copied().chain(lent.map(|it| (it, true))));
            }
            let assigned = if let Some(Place::Variable(id)) = operation.destination() {
                promoted[id]
            } else {
                None
            };
            operation.for_each_operand_mut(in_temp);
            operation
                .destination_mut()
                .into_iter()
                .zip(assigned)
                .for_each(|(to, it)| *to = Place::Temp(it.temp));
            let is_stale = |(it, may_write): &&(Promotion, bool)| {
                *may_write && assigned.is_none_or(|assigned| assigned.temp != it.temp)
            };
            out.extend(
                used.iter()
                    .filter(|it| it.0.stores == Stores::OnDemand)
                    .map(|it| it.0.store(origin)),
            );
            out.push(operation.at(origin));
            out.extend(used.iter().filter(is_stale).map(|it| it.0.load(origin)));
            out.extend(
                assigned
                    .filter(|it| it.stores == Stores::AfterAssignments)
                    .map(|it| it.store(origin)),
            );
        }
        if let Exit::Return(_) = block.exit {
            out.extend(outliving.iter().map(|it| it.store(block.origin)));
        }
        block.exit.for_each_operand_mut(in_temp);
        block.instructions = out;
    }
}

impl Promotion {
    fn load(&self, origin: Origin) -> Instruction {
        Operation::Copy { to: Place::Temp(self.temp), from: Operand::Variable(self.variable) }
            .at(origin)
    }

    fn store(&self, origin: Origin) -> Instruction {
        Operation::Copy { to: Place::Variable(self.variable), from: Operand::Temp(self.temp) }
            .at(origin)
    }
}
