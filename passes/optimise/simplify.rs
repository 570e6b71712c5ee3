//! Replaces operations by cheaper ones that give exactly the same result.
//!
//! Textbook names: algebraic simplification, peephole optimisation.
//!
//! ```text
//! t1 := n * 1           t1 := n
//! t2 := x / 4.0    ⇒    t2 := x * 0.25
//! t3 := 2.0 * x         t3 := x + x
//! ```
//!
//! An operation that can fail keeps its operands and their order, since its error shows them.

use plsc_ir::BinaryOp::{Add, Divide, Multiply, Subtract};
use plsc_ir::Constant;
use plsc_ir::code::{Operand, Operation};
use plsc_ir::graph::Graph;

use crate::context::Context;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    for id in graph.ids() {
        for index in 0..graph[id].instructions.len() {
            let instruction = &graph[id].instructions[index];
            if let Some(cheaper) = cheaper(&instruction.operation) {
                cx.remark_on(instruction, "has a cheaper form");
                graph[id].instructions[index].operation = cheaper;
            }
        }
    }
}

fn cheaper(operation: &Operation) -> Option<Operation> {
    let Operation::Binary { to, op, left, right } = *operation else { return None };
    let copy = |from| Some(Operation::Copy { to, from });
    let binary = |op, left, right| Some(Operation::Binary { to, op, left, right });
    match (left.as_integer(), op, right.as_integer()) {
        (_, Add | Subtract, Some(0)) | (_, Multiply | Divide, Some(1)) => return copy(left),
        (Some(0), Add, _) | (Some(1), Multiply, _) => return copy(right),
        (Some(0), Multiply, _) | (_, Multiply, Some(0)) => return copy(Operand::integer(0)),
        _ => {}
    }
    match (left.as_real(), op, right.as_real()) {
        (_, Multiply | Divide, Some(1.0)) => copy(left),
        (_, Multiply, Some(2.0)) => binary(Add, left, left),
        (Some(2.0), Multiply, _) => binary(Add, right, right),
        (_, Divide, Some(divisor)) if has_exact_inverse(divisor) => {
            binary(Multiply, left, Operand::Constant(Constant::real(1.0 / divisor)))
        }
        _ => None,
    }
}

/// Only a power of two has one.
fn has_exact_inverse(value: f64) -> bool {
    value.is_normal() && value.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS - 1
}
