//! Partial inlining: reduces a procedure to its opening test and its quick way out.
//!
//! Half the calls in a recursion are often its base case, which takes less than the call does.

use plsc_ir::Origin;
use plsc_ir::code::{Address, Argument, Operand, Operation, Place};
use plsc_ir::graph::{Block, BlockId, Exit, Graph};

/// How many instructions the test, and the way out, may each have.
const MAX_LENGTH: usize = 4;

/// A procedure that takes the quick way out if it can, and otherwise calls the original.
pub(super) fn of(original: &Graph) -> Option<Graph> {
    let entry = &original[original.entry()];
    let Exit::Branch { then, otherwise, .. } = entry.exit else { return None };
    // The call does the test again, so it must leave no trace.
    let is_traceless = entry.instructions.iter().all(|it| {
        it.operation.defined().is_some() && !matches!(it.operation, Operation::Input { .. })
    });
    if !is_short(entry) || !is_traceless {
        return None;
    }
    let slow = match (returns_soon(original, then), returns_soon(original, otherwise)) {
        (true, false) => otherwise,
        (false, true) => then,
        _ => return None,
    };
    let mut graph = original.clone();
    graph[slow] = call_of_itself(&mut graph);
    graph.prune();
    Some(graph)
}

fn is_short(block: &Block) -> bool {
    block.instructions.len() <= MAX_LENGTH
        && !block.instructions.iter().any(|it| matches!(it.operation, Operation::Call { .. }))
}

fn returns_soon(graph: &Graph, id: BlockId) -> bool {
    let last = match graph[id].exit {
        Exit::Goto(next) => graph.shortcuts()[next],
        _ => id,
    };
    is_short(&graph[id]) && is_short(&graph[last]) && matches!(graph[last].exit, Exit::Return(_))
}

/// A block that passes on the procedure's own parameters, and returns the result.
fn call_of_itself(graph: &mut Graph) -> Block {
    let scope = graph.frame.scope.clone();
    let argument = |&variable: &_| {
        if scope.variables[variable].by_reference {
            Argument::Reference(Address { variable, offset: None })
        } else {
            Argument::Value(Operand::Variable(variable))
        }
    };
    let to = scope.result.map(|ty| Place::Temp(graph.frame.temp(ty)));
    let callee = graph.frame.scope.callees.alloc(scope.signature());
    let call =
        Operation::Call { to, callee, arguments: scope.parameters.iter().map(argument).collect() };
    Block::new(vec![call.at(Origin::NAME)], Exit::Return(to.map(Operand::from)), Origin::NAME)
}
