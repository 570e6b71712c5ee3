//! Makes a short counted loop do several iterations for each test. The original does the last few.
//!
//! Textbook names: loop unrolling.
//!
//! ```text
//!                                    L2:
//! L1:                                  a[i] := 0
//!   a[i] := 0                          a[i + 1] := 0
//!   i := i +% 1                 ⇒      i := i +% 2
//!   if i <= n goto L1 else L3          if i <= n - 2 goto L2 else L1
//!                                    L1:
//!                                      …
//! ```

use plsc_ir::BinaryOp;
use plsc_ir::code::{Instruction, Operand, Operation, Place};
use plsc_ir::graph::{Graph, Phi};

use crate::analyses::counted_loops::CountedLoop;
use crate::context::Context;
use crate::edits::NewBlocks;
use crate::edits::guards::Guard;
use crate::edits::loop_rewriting::{LoopVerdict, rewrite_loops};
use crate::edits::parallel_copy::{self, Move};
use crate::edits::strip_mining::add_wide_loop;

/// The most instructions that an unrolled body may have.
const MAX_INSTRUCTIONS: usize = 48;
const FACTORS: [usize; 2] = [4, 2];

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    rewrite_loops(graph, cx, "unrolled", unroll);
}

fn unroll(graph: &mut Graph, counted: &CountedLoop, new_blocks: &mut NewBlocks) -> LoopVerdict {
    let factor = factor(graph, counted)?;
    let body = repeated(graph, counted, factor);
    add_wide_loop(graph, counted, Guard::new(counted), factor as i64, body, new_blocks);
    Ok(format!("unrolled {factor} times"))
}

fn factor(graph: &Graph, counted: &CountedLoop) -> Result<usize, &'static str> {
    let is_cheap = |operation: &Operation| {
        use Operation::{Binary, Copy, Load, Select, Store, Unary, Vector};
        match operation {
            Binary { op, .. } => !matches!(op, BinaryOp::Divide | BinaryOp::Remainder),
            other => matches!(
                other,
                Copy { .. } | Unary { .. } | Select { .. } | Load { .. } | Store { .. } | Vector
            ),
        }
    };
    if counted.blocks.len() > 1 {
        return Err("its body has a branch");
    }
    if counted.counter().stride().is_none() {
        return Err("its step is no constant");
    }
    if counted.trip_count().is_some_and(|trips| trips < 16) {
        return Err("it is too short");
    }
    if !counted.operations(graph).all(is_cheap) {
        return Err("its calls, checks or divisions cost more than its test");
    }
    let size = counted.operations(graph).count();
    FACTORS
        .into_iter()
        .find(|factor| factor * size <= MAX_INSTRUCTIONS)
        .ok_or("its body is too long to gain much")
}

/// Between two copies of the body, assignments do what the phis did.
fn repeated(graph: &mut Graph, counted: &CountedLoop, factor: usize) -> Vec<Instruction> {
    let block = graph[counted.header()].clone();
    let carried =
        |phi: &Phi| Some(Move { to: Operand::Temp(phi.to), from: phi.input_from(counted.latch)? });
    let moves: Vec<_> = block.phis.iter().filter_map(carried).collect();
    let frame = &mut graph.frame;
    let moves =
        parallel_copy::sequence(&moves, |saved| Operand::Temp(frame.temp(frame.type_of(saved))));

    let mut body = block.instructions.clone();
    for _ in 1..factor {
        for &Move { to, from } in &moves {
            body.extend(
                to.as_temp()
                    .map(|temp| Operation::Copy { to: Place::Temp(temp), from }.at(counted.origin)),
            );
        }
        body.extend_from_slice(&block.instructions);
    }
    body
}
