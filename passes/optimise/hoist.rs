//! Moves what is the same on every round of a loop to just before it.
//!
//! ```text
//! L4:                           L4:
//!   goto L2                       t1 := widen n.1
//! L2:                      ⇒      goto L2
//!   t1 := widen n.1             L2:
//!   x.3 := x.2 + t1               x.3 := x.2 + t1
//! ```
//!
//! An operation that can fail moves only from the very top of the loop, where nothing that can be
//! seen happens before it. So it fails at the same point as it would have.

use plsc_ir::code::{Operand, Operation};
use plsc_ir::graph::{BlockId, Dominators, Exit, Flow, Graph, Loops};
use plsc_ir::{IdMap, VariableId};

use super::aliasing::{Aliasing, Classes, Written};
use super::edit::{Quoter, is_pure};
use crate::pass::Context;

/// How many loops one instruction may leave.
const MAX_LEVELS: usize = 4;

/// What a loop may write. Variables share 128 bits, which errs on the safe side.
#[derive(Clone, Copy, Default)]
struct Writes {
    variables: u128,
    classes: Classes,
}

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let (flow, frame) = (Flow::new(graph), graph.frame.clone());
    let loops = Loops::new(graph, &flow, &Dominators::new(graph, &flow));
    if loops.all.is_empty() {
        return;
    }
    let (quoter, aliasing) = (Quoter::new(&frame), Aliasing::new(&frame.scope, &cx.facts.effects));
    let writes = writes_by_loop(graph, &loops, &aliasing);
    let landings: Vec<Option<BlockId>> =
        (0..loops.all.len()).map(|index| landing(graph, &flow, &loops, index)).collect();
    let mut homes = IdMap::filled(&frame.temps, graph.entry());
    graph.iter().for_each(|(id, block)| block.defined().for_each(|temp| homes[temp] = id));

    for &id in flow.order.iter().filter(|&&id| loops.depth(id) > 0) {
        let mut is_at_top = loops.innermost(id).is_some_and(|index| loops.all[index].header == id);
        for instruction in std::mem::take(&mut graph[id].instructions) {
            let operation = &instruction.operation;
            let is_harmless = is_pure(graph, operation)
                || matches!(operation, Operation::Copy { from: Operand::Variable(_), .. });
            let is_repeatable = matches!(
                operation,
                Operation::Unary { .. }
                    | Operation::Binary { .. }
                    | Operation::Check { .. }
                    | Operation::Load { .. }
            );
            let is_invariant = |index: usize| {
                let mut is_invariant = true;
                operation.for_each_operand(|it| {
                    is_invariant &=
                        it.as_temp().is_none_or(|temp| !loops.contains(index, homes[temp]))
                });
                operation.for_each_access(|variable, _| {
                    is_invariant &= !writes[index].may_change(variable, &aliasing)
                });
                is_invariant
            };
            let levels =
                if is_harmless { MAX_LEVELS } else { usize::from(is_repeatable && is_at_top) };
            let home = loops
                .around(id)
                .take(levels)
                .map_while(|index| landings[index].filter(|_| is_invariant(index)))
                .last();
            if let Some(home) = home {
                quoter.remark(
                    cx,
                    operation,
                    instruction.origin,
                    format_args!("is the same on every round, and moves to L{home:?}"),
                );
                operation.defined().into_iter().for_each(|temp| homes[temp] = home);
            }
            is_at_top &= home.is_some() || is_harmless;
            graph[home.unwrap_or(id)].instructions.push(instruction);
        }
    }
}

/// The block from which alone a loop is entered, if it leads nowhere else.
fn landing(graph: &Graph, flow: &Flow, loops: &Loops, index: usize) -> Option<BlockId> {
    let header = loops.all[index].header;
    let mut entries = flow.predecessors(header).filter(|&from| !loops.contains(index, from));
    entries
        .next()
        .filter(|&only| entries.next().is_none() && graph[only].exit == Exit::Goto(header))
}

fn writes_by_loop(graph: &Graph, loops: &Loops, aliasing: &Aliasing<'_>) -> Vec<Writes> {
    let mut writes = vec![Writes::default(); loops.all.len()];
    for (index, block) in graph.iter().filter_map(|(id, block)| Some((loops.innermost(id)?, block)))
    {
        for instruction in &block.instructions {
            aliasing.for_each_written(&instruction.operation, |written| match written {
                Written::Variable(id) => writes[index].variables |= Writes::bit(id),
                Written::Classes(classes) => writes[index].classes |= classes,
                Written::Anything => writes[index].variables = u128::MAX,
            });
        }
    }
    for (index, parent) in
        loops.all.iter().enumerate().filter_map(|(index, it)| Some((index, it.parent?)))
    {
        let Writes { variables, classes } = writes[index];
        writes[parent].variables |= variables;
        writes[parent].classes |= classes;
    }
    writes
}

impl Writes {
    fn bit(id: VariableId) -> u128 {
        1 << (id.index() % 128)
    }

    fn may_change(self, id: VariableId, aliasing: &Aliasing<'_>) -> bool {
        self.variables & Self::bit(id) != 0 || self.classes.meets(aliasing.aliases(id))
    }
}
