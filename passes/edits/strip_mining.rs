//! Puts a loop that does several iterations at a time before a counted loop of one block.
//!
//! The old loop stays, and does the *remainder*. That is never empty, so whatever follows still gets
//! its values from there.

use plsc_ir::BinaryOp;
use plsc_ir::code::{Instruction, Operand, Test};
use plsc_ir::graph::{Block, Exit, Graph};

use super::guards::Guard;
use super::{NewBlocks, rename_predecessor};
use crate::analyses::counted_loops::CountedLoop;

/// `body` does `factor` iterations, with the loop's own temporaries. It runs only if the guard holds.
pub fn add_wide_loop(
    graph: &mut Graph,
    counted: &CountedLoop,
    mut guard: Guard,
    factor: i64,
    body: Vec<Instruction>,
    new_blocks: &mut NewBlocks,
) {
    let (header, counter, relation) = (counted.header(), counted.counter(), counted.relation);
    let stride = counter.stride().expect("only a loop with a constant step is made wider");
    let last = guard.compute(
        &mut graph.frame,
        counted.limit,
        BinaryOp::WrappingSubtract,
        Operand::integer(factor * stride),
    );
    // This fails only if the subtraction has wrapped around.
    guard.require(last, relation, counted.limit);
    guard.require(counter.start, relation, last);
    if guard.is_hopeless {
        return;
    }

    let wide = Block { instructions: body, ..graph[header].clone() };
    let preheader = guard.install(graph, counted, new_blocks);
    let wide = new_blocks.add(graph, counted.preheader, wide);
    rename_predecessor(&mut graph[wide], counted.preheader, preheader);
    rename_predecessor(&mut graph[wide], header, wide);
    graph[preheader].exit = Exit::Goto(wide);
    let test = Test { left: Operand::Temp(counter.next), relation, right: last };
    graph[wide].exit = Exit::Branch { test, then: wide, otherwise: header };
    for phi in &mut graph[header].phis {
        phi.inputs.extend(phi.input_from(header).map(|carried| (wide, carried)));
    }
}
