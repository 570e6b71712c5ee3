//! Replaces operations by cheaper ones that give exactly the same result.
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

use super::edit::Quoter;
use crate::pass::Context;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let frame = graph.frame.clone();
    let quoter = Quoter::new(&frame);
    for id in graph.ids() {
        for index in 0..graph[id].instructions.len() {
            let instruction = &graph[id].instructions[index];
            if let Some(cheaper) = cheaper(&instruction.operation) {
                quoter.remark(cx, &instruction.operation, instruction.origin, "has a cheaper form");
                graph[id].instructions[index].operation = cheaper;
            }
        }
    }
}

fn cheaper(operation: &Operation) -> Option<Operation> {
    let Operation::Binary { to, op, left, right } = *operation else { return None };
    let real = |operand: Operand| {
        if let Some(Constant::Real(value)) = operand.as_constant() {
            Some(value.get())
        } else {
            None
        }
    };
    let copy = |from| Some(Operation::Copy { to, from });
    let binary = |op, left, right| Some(Operation::Binary { to, op, left, right });
    match (op, left.as_integer(), right.as_integer(), real(left), real(right)) {
        (Add | Subtract, _, Some(0), ..)
        | (Multiply | Divide, _, Some(1), ..)
        | (Multiply, Some(0), ..) => copy(left),
        (Add, Some(0), ..) | (Multiply, Some(1), ..) | (Multiply, _, Some(0), ..) => copy(right),
        (Multiply | Divide, .., Some(1.0)) => copy(left),
        (Multiply, .., Some(2.0)) => binary(Add, left, left),
        (Multiply, .., Some(2.0), _) => binary(Add, right, right),
        (Divide, .., Some(divisor)) if has_exact_inverse(divisor) => {
            binary(Multiply, left, Operand::Constant(Constant::real(1.0 / divisor)))
        }
        _ => None,
    }
}

/// Only a power of two has one.
fn has_exact_inverse(value: f64) -> bool {
    value.is_normal() && value.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS - 1
}
