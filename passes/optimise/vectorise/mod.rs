//! Does two iterations of a simple counted loop at once, in the two lanes of a 128-bit register.
//!
//! Textbook names: loop vectorisation, SIMD.
//!
//! ```text
//!                            vector
//!   t1 := a[i]               t1 := a[i]
//!                            t3 := a[i + 1]
//!                     ⇒      vector
//!   t2 := t1 * x             t2 := t1 * x
//!                            t4 := t3 * x
//! ```
//!
//! `vector` says that the next two instructions can be one. An engine with no vectors runs them in
//! turn. A sum over the iterations is not vectorised, since a sum of reals in another order differs.

mod dependences;

use plsc_ir::code::{Instruction, Operand, Operation, Place, TempId};
use plsc_ir::graph::Graph;
use plsc_ir::{BinaryOp, Type};
use rustc_hash::FxHashMap;

use crate::analyses::aliasing::Aliasing;
use crate::analyses::counted_loops::{CountedLoop, Trend};
use crate::analyses::purity::is_pure;
use crate::context::Context;
use crate::edits::loop_rewriting::rewrite_loops;
use crate::edits::strip_mining::add_wide_loop;

const MAX_INSTRUCTIONS: usize = 64;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let aliasing = Aliasing::new(&graph.frame.scope, &cx.facts.effects);
    rewrite_loops(graph, cx, "vectorised", |graph, counted, new_blocks| {
        check(graph, counted)?;
        let guard = dependences::guard(graph, counted, &aliasing)?;
        let body = two_lanes(graph, counted);
        add_wide_loop(graph, counted, guard, 2, body, new_blocks);
        Ok("vectorised, two iterations at a time".into())
    });
}

/// The loop may only work out offsets, and load, combine and store the cells at them.
fn check(graph: &Graph, counted: &CountedLoop) -> Result<(), &'static str> {
    let (block, frame) = (&graph[counted.header()], &graph.frame);
    if counted.blocks.len() > 1 {
        return Err("its body has a branch");
    }
    if block.phis.len() > counted.inductions.len() || counted.counter().stride().is_none() {
        return Err("one iteration needs a value from the one before");
    }
    if counted.trip_count().is_some_and(|trips| trips < 8)
        || block.instructions.len() > MAX_INSTRUCTIONS
    {
        return Err("it has too few iterations for its size");
    }
    let is_data =
        |operand| !counted.is_inside(operand) || counted.trend(operand) == Trend::Irregular;
    for operation in counted.operations(graph) {
        match *operation {
            Operation::Load { array, offset, .. } | Operation::Store { array, offset, .. }
                if counted.trend(offset) != Trend::Stride(1)
                    || frame.scope.variables[array].shape.element.bytes() != 8 =>
            {
                return Err("it does not go through an array word by word");
            }
            Operation::Load { .. } => {}
            Operation::Store { from, .. } if is_data(from) => {}
            Operation::Binary { .. } | Operation::Check { .. } if !is_pure(frame, operation) => {
                return Err("it has a check");
            }
            Operation::Binary { to, .. }
                if !is_data(to.into()) || frame.type_of(to) == Type::Real => {}
            _ => return Err("it has an operation with no vector form"),
        }
    }
    Ok(())
}

/// The first lane keeps the loop's own temporaries.
fn two_lanes(graph: &mut Graph, counted: &CountedLoop) -> Vec<Instruction> {
    let (mut body, mut second_lane) = (Vec::new(), FxHashMap::<TempId, TempId>::default());
    for first in graph[counted.header()].instructions.clone() {
        if first
            .operation
            .defined()
            .is_some_and(|temp| counted.trend(Operand::Temp(temp)) != Trend::Irregular)
        {
            body.push(first);
            continue;
        }
        let (mut second, origin) = (first.operation.clone(), first.origin);
        second.for_each_operand_mut(|operand| {
            if let Some(&twin) = operand.as_temp().and_then(|temp| second_lane.get(&temp)) {
                *operand = Operand::Temp(twin);
            }
        });
        if let Operation::Load { offset, .. } | Operation::Store { offset, .. } = &mut second {
            let to = Place::Temp(graph.frame.temp(Type::Integer));
            body.push(
                Operation::Binary {
                    to,
                    op: BinaryOp::WrappingAdd,
                    left: *offset,
                    right: Operand::integer(1),
                }
                .at(origin),
            );
            *offset = to.into();
        }
        if let Some(Place::Temp(temp)) = second.destination_mut() {
            let twin = graph.frame.temps.alloc(graph.frame.temps[*temp]);
            second_lane.insert(std::mem::replace(temp, twin), twin);
        }
        body.extend([Operation::Vector.at(origin), first, second.at(origin)]);
    }
    for induction in &counted.inductions {
        let (to, op, right) = (Place::Temp(induction.next), induction.op(), induction.step);
        let (left, right) = match right.as_integer() {
            Some(step) => (Operand::Temp(induction.phi), Operand::integer(2 * step)),
            None => (to.into(), right),
        };
        body.push(Operation::Binary { to, op, left, right }.at(counted.origin));
    }
    body
}
