//! Turns a `var` parameter of a recursive procedure into a value and a result, which stay in registers.
//!
//! Textbook names: call by value-result, argument promotion.
//!
//! ```text
//! procedure fib(n, var r)           function fib(n, r)
//!   call fib(t1, &left)       ⇒       left := call fib(t1, left)
//!   return                            return r
//! ```
//!
//! The two ways differ only if the call can reach the argument by another name, so it must not.

use plsc_ir::code::{Address, Argument, Instruction, Operand, Operation, Place};
use plsc_ir::graph::{Exit, Graph};
use plsc_ir::{Origin, Parameter, Type};

use crate::context::Context;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let chosen = &cx.facts.value_results;
    if chosen.is_empty() {
        return;
    }
    for id in graph.ids() {
        for instruction in std::mem::take(&mut graph[id].instructions) {
            let position = match instruction.operation {
                Operation::Call { callee, .. } => {
                    chosen.get(&graph.frame.scope.callees[callee].path)
                }
                _ => None,
            };
            let code = match position {
                Some(&position) => copy_in_and_out(graph, instruction, position),
                None => vec![instruction],
            };
            graph[id].instructions.extend(code);
        }
    }

    let scope = &mut graph.frame.scope;
    for id in scope.callees.ids() {
        let callee = &mut scope.callees[id];
        if let Some(&position) = chosen.get(&callee.path) {
            let mut parameters: Vec<Parameter> = callee.parameters.to_vec();
            parameters[position].by_reference = false;
            (callee.result, callee.parameters) =
                (Some(parameters[position].shape.element), parameters.into());
        }
    }
    let Some(own) = chosen.get(&scope.path).map(|&position| scope.parameters[position]) else {
        return;
    };
    let variable = &mut scope.variables[own];
    (variable.by_reference, scope.result) = (false, Some(variable.shape.element));
    cx.remark(Origin::NAME, || {
        format!("`{}` has no alias here, so it is passed by value and result", variable.name)
    });
    for id in graph.ids() {
        if let Exit::Return(value) = &mut graph[id].exit {
            *value = Some(Operand::Variable(own));
        }
    }
}

fn copy_in_and_out(graph: &mut Graph, mut call: Instruction, position: usize) -> Vec<Instruction> {
    let Operation::Call { to, arguments, .. } = &mut call.operation else {
        unreachable!("only a call has a callee")
    };
    let Argument::Reference(Address { variable, offset }) = arguments[position] else {
        unreachable!("this is a `var` parameter")
    };
    let Some(offset) = offset else {
        (*to, arguments[position]) =
            (Some(Place::Variable(variable)), Argument::Value(Operand::Variable(variable)));
        return vec![call];
    };
    // The call may change the variable that the offset came from.
    let held = Place::Temp(graph.frame.temp(Type::Integer));
    let value = Place::Temp(graph.frame.temp(graph.frame.scope.variables[variable].shape.element));
    (*to, arguments[position]) = (Some(value), Argument::Value(value.into()));
    let origin = call.origin;
    vec![
        Operation::Copy { to: held, from: offset }.at(origin),
        Operation::Load { to: value, array: variable, offset: held.into() }.at(origin),
        call,
        Operation::Store { array: variable, offset: held.into(), from: value.into() }.at(origin),
    ]
}
