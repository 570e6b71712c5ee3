//! Replaces the product of an induction variable by a new one, which takes only an addition.
//!
//! Textbook names: strength reduction, induction-variable substitution.
//!
//! ```text
//! L1:                                      L1:
//!   i.2 := phi(L0: 1, L1: i.3)               i.2 := phi(L0: 1, L1: i.3)
//!   t1 := i.2 *% 200                  ⇒      t1 := phi(L0: 200, L1: t2)
//!   i.3 := i.2 +% 1                          i.3 := i.2 +% 1
//!                                            t2 := t1 +% 200
//! ```
//!
//! A product that still has its overflow check stays, since its error shows both factors.

use plsc_ir::code::{Operand, Operation, Place};
use plsc_ir::graph::{Graph, Phi};
use plsc_ir::{BinaryOp, Type};

use crate::analyses::counted_loops::{self, CountedLoop, Trend};
use crate::context::Context;
use crate::edits::guards::{Guard, IterationValues, first_iteration};

/// Each new induction variable takes a register for the whole loop.
const MAX_NEW_VARIABLES: usize = 3;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    for counted in counted_loops::innermost(graph).into_iter().flatten() {
        let mut products = Vec::new();
        for &id in &counted.blocks {
            graph[id].instructions.retain(|instruction| {
                if !is_costly_product(&counted, &instruction.operation) {
                    return true;
                }
                if products.len() == MAX_NEW_VARIABLES {
                    cx.remark_on(instruction, "stays: the loop has enough induction variables");
                    return true;
                }
                cx.remark_on(
                    instruction,
                    "goes up in even steps, and becomes an induction variable",
                );
                products.push(instruction.clone());
                false
            });
        }
        if products.is_empty() {
            continue;
        }

        let (mut before, mut first) = (Guard::new(&counted), first_iteration(&counted));
        let mut second = IterationValues::default();
        for induction in &counted.inductions {
            second.insert(
                induction.phi,
                before.compute(&mut graph.frame, induction.start, induction.op(), induction.step),
            );
        }
        for product in products {
            let Some(temp) = product.operation.defined() else { continue };
            let (value, frame) = (Operand::Temp(temp), &mut graph.frame);
            let start = before.value_in(frame, &counted, &mut first, value);
            let step = if let Trend::Stride(stride) = counted.trend(value) {
                Operand::integer(stride)
            } else {
                let following = before.value_in(frame, &counted, &mut second, value);
                before.compute(frame, following, BinaryOp::WrappingSubtract, start)
            };
            let next = Place::Temp(frame.temp(Type::Integer));
            let increment =
                Operation::Binary { to: next, op: BinaryOp::WrappingAdd, left: value, right: step };
            graph[counted.latch].instructions.push(increment.at(product.origin));
            graph[counted.header()].phis.push(Phi {
                to: temp,
                inputs: vec![(counted.preheader, start), (counted.latch, next.into())],
            });
        }
        graph[counted.preheader].instructions.extend(before.code);
    }
}

/// A product by a power of two is only a shift.
fn is_costly_product(counted: &CountedLoop, operation: &Operation) -> bool {
    let Operation::Binary { to, op: BinaryOp::WrappingMultiply, left, right } = *operation else {
        return false;
    };
    let is_shift =
        [left, right].iter().any(|it| it.as_integer().is_some_and(|it| it.count_ones() == 1));
    !is_shift && !matches!(counted.trend(to.into()), Trend::Stride(0) | Trend::Irregular)
}
