//! Warns of each variable that is read where no path has assigned it.
//!
//! Textbook names: uninitialised-variable analysis.
//!
//! ```text
//! var n: integer         var n: integer  # read before this code assigns it
//! write n           ⇒    write n
//! ```
//!
//! If a nested procedure may have run first, the warning holds only if none of those assigns it.

use fixedbitset::FixedBitSet;
use plsc_ir::code::{Access, Operation};
use plsc_ir::graph::{BlockId, Flow, Graph};
use plsc_ir::{Code, Diagnostic, Elsewhere, Finding, Origin, VariableId};

use crate::analyses::{assigned, mentions};
use crate::context::Context;

/// The variables are analysed this many at a time, so that the sets take linear room.
const BATCH: usize = 1024;
/// The first bit of a set says that a nested procedure may have run.
const NESTED_CALL: usize = 0;

#[derive(Clone, Copy)]
enum Event {
    Read(VariableId),
    Assignment(VariableId),
    NestedCall,
}

struct UnassignedRead {
    variable: VariableId,
    origin: Origin,
    follows_nested_call: bool,
}

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    cx.mention(mentions::of(graph));
    for batch in suspects(graph).chunks(BATCH) {
        for UnassignedRead { variable, origin, follows_nested_call } in
            first_unassigned_reads(graph, batch)
        {
            let variable = &mut graph.frame.scope.variables[variable];
            variable.finding = Some(Finding::ReadUnassigned);
            let name = variable.name.clone();
            cx.remark(origin, || format!("no path through this code assigns `{name}` before here"));
            let message = format!("`{name}` is read before it is assigned");
            let warning = Diagnostic::new(Code::Unassigned, origin, message);
            cx.report(if follows_nested_call {
                warning.only_if(Elsewhere::NotAssigned(name))
            } else {
                warning
            });
        }
    }
}

/// The locals that some block reads before assigning them, less those that the entry assigns first.
fn suspects(graph: &Graph) -> Vec<VariableId> {
    let scope = &graph.frame.scope;
    let mut assigned_in = scope.variables.table(None);
    let mut is_suspect = scope.variables.table(false);
    for block in graph.ids() {
        let is_assigned =
            |place: Option<BlockId>| place == Some(block) || place == Some(graph.entry());
        for_each_event(graph, block, |event, _| match event {
            Event::Read(id) => is_suspect[id] |= !is_assigned(assigned_in[id]),
            Event::Assignment(id) if !is_assigned(assigned_in[id]) => assigned_in[id] = Some(block),
            Event::Assignment(_) | Event::NestedCall => {}
        });
    }
    let suspects = scope.locals().filter(|&(id, it)| is_suspect[id] && !it.name.is_hidden());
    suspects.map(|(id, _)| id).collect()
}

fn first_unassigned_reads(graph: &Graph, variables: &[VariableId]) -> Vec<UnassignedRead> {
    let mut bits = graph.frame.scope.variables.table(None);
    for (&variable, bit) in variables.iter().zip(NESTED_CALL + 1..) {
        bits[variable] = Some(bit);
    }
    let record = |event: Event, set: &mut FixedBitSet| match event {
        Event::Assignment(id) => set.extend(bits[id]),
        Event::NestedCall => set.insert(NESTED_CALL),
        Event::Read(_) => {}
    };
    let flow = Flow::new(graph);
    let components: Vec<_> = flow.components().collect();
    let mut before =
        assigned::before_each_block(&flow, &components, 1 + variables.len(), |block, set| {
            for_each_event(graph, block, |event, _| record(event, set));
        });
    let (mut reads, mut reported) = (Vec::new(), FixedBitSet::with_capacity(1 + variables.len()));
    for block in components.into_iter().flatten() {
        let assigned = &mut before[block];
        for_each_event(graph, block, |event, origin| {
            if let Event::Read(variable) = event
                && bits[variable].is_some_and(|bit| !assigned[bit] && !reported.put(bit))
            {
                reads.push(UnassignedRead {
                    variable,
                    origin,
                    follows_nested_call: assigned[NESTED_CALL],
                });
            }
            record(event, assigned);
        });
    }
    reads
}

fn for_each_event(graph: &Graph, block: BlockId, mut visit: impl FnMut(Event, Origin)) {
    let (scope, block) = (&graph.frame.scope, &graph[block]);
    for instruction in &block.instructions {
        instruction.operation.for_each_access(|id, access| match access {
            Access::Read => visit(Event::Read(id), instruction.origin),
            Access::Write | Access::Lend => visit(Event::Assignment(id), instruction.origin),
        });
        if let Operation::Call { callee, .. } = instruction.operation
            && scope.path.encloses(&scope.callees[callee].path)
        {
            visit(Event::NestedCall, instruction.origin);
        }
    }
    for id in block.exit.operands().into_iter().filter_map(|operand| operand.as_variable()) {
        visit(Event::Read(id), block.origin);
    }
}
