//! Moves the constants in a sum to its end, so that neighbouring cells share the rest of their offsets.
//!
//! Textbook names: reassociation, algebraic reassociation.
//!
//! ```text
//! t1 := i -% 1
//! t2 := t1 *% 100          t5 := i *% 100
//! t3 := j -% 1        ⇒    t6 := t5 +% j
//! t4 := t2 +% t3           t4 := t6 -% 101
//! ```
//!
//! Only operations that have lost their overflow checks obey the laws of algebra.

use plsc_ir::BinaryOp::{self, WrappingAdd, WrappingMultiply, WrappingSubtract};
use plsc_ir::Type;
use plsc_ir::code::{Operand, Operation, Place};
use plsc_ir::graph::{Flow, Graph};
use rustc_hash::FxHashMap;

use crate::context::Context;

/// `base + constant`.
#[derive(Clone, Copy)]
struct Sum {
    base: Operand,
    constant: i64,
}

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let mut sums = FxHashMap::<Operand, Sum>::default();
    for id in Flow::new(graph).order {
        for mut instruction in std::mem::take(&mut graph[id].instructions) {
            if let Operation::Binary { to, op, left, right } = instruction.operation
                && graph.frame.type_of(left) == Type::Integer
            {
                let [a, b] = [left, right]
                    .map(|base| sums.get(&base).copied().unwrap_or(Sum { base, constant: 0 }));
                let sum = match (op.wrapping().unwrap_or(op), left.as_integer(), right.as_integer())
                {
                    (WrappingAdd, None, Some(constant)) => Some(a.plus(constant)),
                    (WrappingAdd, Some(constant), None) => Some(b.plus(constant)),
                    (WrappingSubtract, None, Some(constant)) => {
                        Some(a.plus(constant.wrapping_neg()))
                    }
                    _ => constant_part(op, a, b).map(|constant| {
                        let base = Place::Temp(graph.frame.temp(Type::Integer));
                        let rest = Operation::Binary { to: base, op, left: a.base, right: b.base };
                        graph[id].instructions.push(rest.at(instruction.origin));
                        Sum { base: base.into(), constant }
                    }),
                };
                if let Some(sum) = sum {
                    sums.insert(to.into(), sum);
                    if !op.checks_overflow() && sum.base != left && sum.base != right {
                        cx.remark_on(&instruction, "is regrouped, with its constants last");
                        instruction.operation = sum.assigned_to(to);
                    }
                }
            }
            graph[id].instructions.push(instruction);
        }
    }
}

/// What is left of `a op b` after `a.base op b.base`, if that is a constant worth taking out.
fn constant_part(op: BinaryOp, a: Sum, b: Sum) -> Option<i64> {
    if a.constant == 0 && b.constant == 0 {
        return None;
    }
    match (op, a.base.as_integer(), b.base.as_integer()) {
        (WrappingAdd, ..) => Some(a.constant.wrapping_add(b.constant)),
        (WrappingSubtract, ..) => Some(a.constant.wrapping_sub(b.constant)),
        (WrappingMultiply, None, Some(factor)) => Some(a.constant.wrapping_mul(factor)),
        (WrappingMultiply, Some(factor), None) => Some(b.constant.wrapping_mul(factor)),
        _ => None,
    }
}

impl Sum {
    fn plus(self, constant: i64) -> Self {
        Self { base: self.base, constant: self.constant.wrapping_add(constant) }
    }

    fn assigned_to(self, to: Place) -> Operation {
        let (op, constant) = match self.constant {
            0 => return Operation::Copy { to, from: self.base },
            1.. => (WrappingAdd, self.constant),
            _ => (WrappingSubtract, self.constant.wrapping_neg()),
        };
        Operation::Binary { to, op, left: self.base, right: Operand::integer(constant) }
    }
}
