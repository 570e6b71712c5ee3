//! Cuts a procedure down to its opening test and its quick way out, for `inline`.
//!
//! Half the calls in a recursion are often its base case, which takes less than the call does.

use plsc_ir::Origin;
use plsc_ir::code::{Address, Argument, Operand, Operation, Place};
use plsc_ir::graph::{Block, Exit, Graph};

/// How many instructions the test, and the way out, may each have.
const MAX_LENGTH: usize = 4;

/// A procedure that takes the quick way out if it can, and otherwise calls the original.
pub(super) fn of(original: &Graph) -> Option<Graph> {
    let entry = &original[original.entry()];
    let Exit::Branch { then, otherwise, .. } = entry.exit else { return None };
    let is_short = |block: &Block| {
        block.instructions.len() <= MAX_LENGTH
            && !block.instructions.iter().any(|it| matches!(it.operation, Operation::Call { .. }))
    };
    // The call does the test again, so it must leave no trace.
    let is_traceless = entry.instructions.iter().all(|it| {
        it.operation.defined().is_some() && !matches!(it.operation, Operation::Input { .. })
    });
    let shortcuts = original.shortcuts();
    let returns = |block: &Block| matches!(block.exit, Exit::Return(_));
    let is_quick = |block: &Block| match block.exit {
        Exit::Goto(next) => {
            is_short(block)
                && is_short(&original[shortcuts[next]])
                && returns(&original[shortcuts[next]])
        }
        _ => is_short(block) && returns(block),
    };
    let slow = [(then, otherwise), (otherwise, then)]
        .into_iter()
        .find(|it| is_quick(&original[it.0]) && !is_quick(&original[it.1]))?
        .1;
    if !is_short(entry) || !is_traceless {
        return None;
    }

    let mut graph = original.clone();
    let scope = &original.frame.scope;
    let arguments =
        scope.parameters.iter().map(|&variable| match scope.variables[variable].by_reference {
            true => Argument::Reference(Address { variable, offset: None }),
            false => Argument::Value(Operand::Variable(variable)),
        });
    let (to, callee) = (
        scope.result.map(|ty| Place::Temp(graph.frame.temp(ty))),
        graph.frame.scope.callees.alloc(scope.signature()),
    );
    let call = Operation::Call { to, callee, arguments: arguments.collect() }.at(Origin::NAME);
    graph[slow] = Block::new(vec![call], Exit::Return(to.map(Operand::from)), Origin::NAME);
    graph.prune();
    Some(graph)
}
