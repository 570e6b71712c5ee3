//! Warns of each variable that is read where no path has assigned it.
//!
//! ```text
//! var n: integer         var n: integer  # read before this code assigns it
//! write n           ⇒    write n
//! ```
//!
//! It is a forward "may" analysis: the set of variables that may be assigned grows along each edge.
//! All the blocks of a cycle reach each other, so they share one set, and one sweep is enough.
//!
//! To keep that sweep linear, a set has room for only 127 variables. Any others count as assigned
//! once the sweep has passed an assignment, on whichever path, so a warning is still never false.

use plsc_ir::code::{Access, Operand, Operation};
use plsc_ir::graph::{Block, Flow, Graph};
use plsc_ir::{Code, Diagnostic, Elsewhere, Finding, IdMap, Origin, VariableId};

use crate::pass::Context;

/// A bit for each variable, and [`NESTED_CALL`].
type Set = u128;

/// Says that a nested procedure may have run.
const NESTED_CALL: Set = 1;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    for (variable, origin, after_call) in unassigned_reads(graph) {
        let variable = &mut graph.frame.scope.variables[variable];
        variable.finding = Some(Finding::ReadUnassigned);
        let name = variable.name;
        cx.remark(origin, || format!("no path through this code assigns `{name}` before here"));
        let message = format!("`{name}` is read before it is assigned");
        let warning = Diagnostic::new(Code::Unassigned, origin, message);
        cx.report(if after_call { warning.only_if(Elsewhere::NotAssigned(name)) } else { warning });
    }
}

/// The first such read of each variable, and whether a nested procedure may have run before it.
fn unassigned_reads(graph: &Graph) -> Vec<(VariableId, Origin, bool)> {
    let (suspects, mut reads) = (suspects(graph), Vec::new());
    if suspects.is_empty() {
        return reads;
    }
    // The bit of each variable that is still watched, or 0 if the sets have no room for it.
    let mut bits = IdMap::filled(&graph.frame.scope.variables, None);
    for (variable, place) in suspects.into_iter().zip(1..) {
        bits[variable] = Some(Set::checked_shl(1, place).unwrap_or(0));
    }
    let (flow, mut after) = (Flow::new(graph), IdMap::filled(&graph.blocks, 0));
    for component in flow.components() {
        let predecessors = component.iter().flat_map(|&id| flow.predecessors(id));
        let mut assigned = predecessors.fold(0, |set, from| set | after[from]);
        let is_cycle = component.len() > 1 || flow.has_edge(component[0], component[0]);
        for &id in component.iter().filter(|_| is_cycle) {
            walk(graph, &graph[id], |event, _| assigned |= event.assigns(&mut bits));
        }
        for id in component {
            walk(graph, &graph[id], |event, origin| match event {
                Event::Access(variable, Access::Read) => {
                    if bits[variable].take_if(|bit| *bit & assigned == 0).is_some() {
                        reads.push((variable, origin, assigned & NESTED_CALL != 0));
                    }
                }
                _ => assigned |= event.assigns(&mut bits),
            });
            after[id] = assigned;
        }
    }
    reads
}

/// The locals that are read somewhere, less those that the entry block assigns first.
fn suspects(graph: &Graph) -> Vec<VariableId> {
    let scope = &graph.frame.scope;
    let mut is_suspect = IdMap::filled(&scope.variables, None);
    for (id, block) in graph.iter() {
        walk(graph, block, |event, _| match event {
            Event::Access(variable, Access::Read) => _ = is_suspect[variable].get_or_insert(true),
            Event::Access(variable, _) if id == graph.entry() => {
                _ = is_suspect[variable].get_or_insert(false)
            }
            _ => {}
        });
    }
    scope
        .locals()
        .filter(|(id, it)| is_suspect[*id] == Some(true) && !it.name.is_hidden())
        .map(|it| it.0)
        .collect()
}

#[derive(Clone, Copy)]
enum Event {
    Access(VariableId, Access),
    NestedCall,
}

impl Event {
    fn assigns(self, bits: &mut IdMap<plsc_ir::Variable, Option<Set>>) -> Set {
        match self {
            Self::Access(_, Access::Read) => 0,
            Self::Access(variable, _) => {
                bits[variable].take_if(|bit| *bit == 0);
                bits[variable].unwrap_or(0)
            }
            Self::NestedCall => NESTED_CALL,
        }
    }
}

fn walk(graph: &Graph, block: &Block, mut visit: impl FnMut(Event, Origin)) {
    let scope = &graph.frame.scope;
    for instruction in &block.instructions {
        instruction.operation.for_each_access(|variable, access| {
            visit(Event::Access(variable, access), instruction.origin)
        });
        if let Operation::Call { callee, .. } = instruction.operation
            && scope.path.encloses(scope.callees[callee].path)
        {
            visit(Event::NestedCall, instruction.origin);
        }
    }
    for operand in block.exit.operands() {
        if let Operand::Variable(variable) = operand {
            visit(Event::Access(variable, Access::Read), block.origin);
        }
    }
}
