//! Turns a call of a procedure by itself, with nothing left to do after it, into a jump to its start.
//!
//! Textbook names: tail-call elimination, tail recursion.
//!
//! ```text
//! procedure count(n)             L1:
//!   …                              …
//!   call count(t1)        ⇒        n := t1
//!   return                         goto L1
//! ```
//!
//! Runaway recursion must stay an error, and not become an endless loop. So every so many of these
//! calls, one is still a real call.

use plsc_ir::code::{Address, Argument, Instruction, Operand, Operation, Place, TempId, Test};
use plsc_ir::graph::{Block, BlockId, Exit, Flow, Graph};
use plsc_ir::{BinaryOp, Constant, Origin, Relation, Type};

use crate::analyses::Liveness;
use crate::analyses::inlining::is_recursive;
use crate::context::Context;
use crate::edits::NewBlocks;

const JUMPS_FOR_EACH_CALL: i64 = 16;
/// How many blocks are followed in search of the `return`.
const MAX_BLOCKS: usize = 8;
const MAX_VARIABLES: usize = 100;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    if !is_recursive(graph) {
        return;
    }
    let mut calls: Vec<(BlockId, usize)> =
        graph.ids().filter_map(|id| Some((id, tail_call_in(graph, id)?))).collect();
    calls.retain(|&(id, index)| {
        let call = &graph[id].instructions[index];
        let obstacle = obstacle(graph, &call.operation);
        cx.remark_on(
            call,
            obstacle.map_or("is a tail call, and becomes a jump".into(), |it| {
                format!("stays a call: {it}")
            }),
        );
        obstacle.is_none()
    });
    if calls.is_empty() {
        return;
    }

    let (entry, jumps, mut new_blocks) =
        (graph.entry(), graph.frame.temp(Type::Integer), NewBlocks::default());
    let zeros = fresh_start(graph);
    let start = graph.blocks.alloc(Block::default());
    for (id, index) in calls {
        let block = &mut graph[id];
        let rest = Block::new(block.instructions.split_off(index), block.exit, block.origin);
        let Instruction { operation, origin } = rest.instructions[0].clone();
        let code =
            [pass_arguments(graph, &operation), zeros.clone(), vec![count_up(jumps)]].concat();
        let jump = Block::new(
            code.into_iter().map(|it| it.at(origin)).collect(),
            Exit::Goto(start),
            origin,
        );
        let (then, otherwise) = (new_blocks.add(graph, id, jump), new_blocks.add(graph, id, rest));
        let test = Test {
            left: Operand::Temp(jumps),
            relation: Relation::Less,
            right: Operand::integer(JUMPS_FOR_EACH_CALL),
        };
        (graph[id].exit, graph[id].origin) = (Exit::Branch { test, then, otherwise }, origin);
    }
    new_blocks.place(graph);
    // No jump may go to the entry, so its code moves to a block of its own.
    graph[start] = std::mem::replace(
        &mut graph[entry],
        Block::new(Vec::new(), Exit::Goto(start), Origin::NAME),
    );
    graph.order = [entry, start].into_iter().chain(graph.ids().skip(1)).collect();
}

/// The index of a call of the procedure by itself, after which its result is only copied and returned.
fn tail_call_in(graph: &Graph, mut id: BlockId) -> Option<usize> {
    let scope = &graph.frame.scope;
    let index = graph[id]
        .instructions
        .iter()
        .rposition(|it| matches!(it.operation, Operation::Call { .. }))?;
    let Operation::Call { to, callee, .. } = graph[id].instructions[index].operation else {
        return None;
    };
    let is_private =
        |place: Place| !matches!(place, Place::Variable(id) if !scope.variables[id].is_local());
    let (mut result, mut first) = (to, index + 1);
    for _ in 0..MAX_BLOCKS {
        for instruction in &graph[id].instructions[first..] {
            match instruction.operation {
                Operation::Copy { to, from }
                    if result.is_some_and(|it| is_private(it) && from == it.into()) =>
                {
                    result = Some(to)
                }
                _ => return None,
            }
        }
        match graph[id].exit {
            Exit::Goto(next) => (id, first) = (next, 0),
            Exit::Return(value)
                if value == result.map(Operand::from) && result.is_none_or(is_private) =>
            {
                return (scope.callees[callee].path == scope.path).then_some(index);
            }
            _ => return None,
        }
    }
    None
}

/// Why the running call's activation record cannot serve for this one.
fn obstacle(graph: &Graph, call: &Operation) -> Option<&'static str> {
    let (scope, Operation::Call { arguments, .. }) = (&graph.frame.scope, call) else {
        return None;
    };
    let is_passed_on = |(&variable, argument): (_, &Argument)| {
        matches!(argument, Argument::Value(_))
            || *argument == Argument::Reference(Address { variable, offset: None })
    };
    if !scope.parameters.iter().zip(arguments).all(is_passed_on) {
        Some("a `var` parameter would stand for another variable")
    } else if scope.variables.len() > MAX_VARIABLES
        || scope.locals().any(|(_, it)| it.shape.is_array())
    {
        Some("its variables would take too long to clear")
    } else {
        None
    }
}

/// All arguments are read before any parameter is assigned.
fn pass_arguments(graph: &mut Graph, call: &Operation) -> Vec<Operation> {
    let (mut reads, mut assignments) = (Vec::new(), Vec::new());
    let Operation::Call { arguments, .. } = call else { return reads };
    for (&parameter, &argument) in graph.frame.scope.parameters.clone().iter().zip(arguments) {
        if let Argument::Value(from) = argument {
            let held = Place::Temp(graph.frame.temp(graph.frame.type_of(from)));
            reads.push(Operation::Copy { to: held, from });
            assignments.push(Operation::Copy { to: Place::Variable(parameter), from: held.into() });
        }
    }
    [reads, assignments].concat()
}

/// Each call starts with its variables and temporaries at zero.
fn fresh_start(graph: &Graph) -> Vec<Operation> {
    let liveness = Liveness::new(graph, &Flow::new(graph), |_| true);
    let variables = graph.frame.scope.locals().map(|(id, _)| Place::Variable(id));
    let places = variables.chain(liveness.live_in[graph.entry()].iter().map(Place::Temp));
    places
        .map(|to| Operation::Copy {
            to,
            from: Operand::Constant(Constant::zero(graph.frame.type_of(to))),
        })
        .collect()
}

fn count_up(jumps: TempId) -> Operation {
    Operation::Binary {
        to: Place::Temp(jumps),
        op: BinaryOp::WrappingAdd,
        left: Operand::Temp(jumps),
        right: Operand::integer(1),
    }
}
