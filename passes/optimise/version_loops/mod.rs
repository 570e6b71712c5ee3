//! Copies a counted loop without the checks that tests before it can settle. The original stays for all other cases.
//!
//! Textbook names: loop versioning, loop predication.
//!
//! ```text
//!                                   if n <= 100 goto L2 else L1
//!                                 L2:
//! L1:                               a[i] := 0
//!   check i in 0..100               i := i +% 1
//!   a[i] := 0               ⇒       if i <= n goto L2 else L3
//!   i := i + 1                    L1:
//!   if i <= n goto L1 else L3       check i in 0..100
//!                                   …
//! ```
//!
//! A subscript that changes by the same amount in every iteration is within its bounds throughout if
//! it is in the first iteration and the last. A loop that would fail runs as it was, and so fails at
//! the same point.

mod proof;

use plsc_ir::code::Operation;
use plsc_ir::graph::{Block, BlockId, Exit, Graph};
use rustc_hash::FxHashMap;

use crate::analyses::counted_loops::CountedLoop;
use crate::context::Context;
use crate::edits::NewBlocks;
use crate::edits::guards::Guard;
use crate::edits::loop_rewriting::{LoopVerdict, rewrite_loops};
use crate::wording::count;
use proof::SettledChecks;

const MAX_INSTRUCTIONS: usize = 300;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    rewrite_loops(graph, cx, "versioned", version);
}

fn version(graph: &mut Graph, counted: &CountedLoop, new_blocks: &mut NewBlocks) -> LoopVerdict {
    if counted.operations(graph).count() > MAX_INSTRUCTIONS {
        return Err("it is too large to copy");
    }
    if counted.operations(graph).any(|it| {
        matches!(it, Operation::Input { .. } | Operation::Output { .. } | Operation::Call { .. })
    }) {
        return Err("its calls, input or output take longer than its checks");
    }
    if counted.trip_count().is_some_and(|trips| trips < 8) {
        return Err("it is too short to repay the tests");
    }
    let settled = SettledChecks::find(graph, counted);
    if settled.subscripts.is_empty() && settled.places.len() < 2 {
        return Err("it has too few checks that a test before it can settle");
    }
    let guard = settled.guard(&mut graph.frame, counted);
    if guard.is_hopeless {
        return Err("it goes out of bounds unless it ends early");
    }
    let (checks, tests) = (count(settled.places.len(), "check"), count(guard.test_count(), "test"));
    add_unchecked_copy(graph, counted, &settled, guard, new_blocks);
    Ok(format!("versioned: a copy does without {checks}, after {tests}"))
}

/// The copy keeps the temporaries of the original, until SSA form is restored.
fn add_unchecked_copy(
    graph: &mut Graph,
    counted: &CountedLoop,
    settled: &SettledChecks,
    guard: Guard,
    new_blocks: &mut NewBlocks,
) {
    let originals: Vec<Block> = counted.blocks.iter().map(|&id| graph[id].clone()).collect();
    let preheader = guard.install(graph, counted, new_blocks);
    let mut copies = FxHashMap::from_iter([(counted.preheader, preheader)]);
    for &id in &counted.blocks {
        copies.insert(id, new_blocks.add(graph, counted.preheader, Block::default()));
    }
    graph[preheader].exit = Exit::Goto(copies[&counted.header()]);

    let copy_of = |id: BlockId| if counted.blocks.contains(&id) { copies[&id] } else { id };
    for (&id, mut block) in counted.blocks.iter().zip(originals) {
        for (index, mut instruction) in
            std::mem::take(&mut block.instructions).into_iter().enumerate()
        {
            if settled.places.contains(&(id, index)) {
                // A bounds check goes altogether.
                let Operation::Binary { op, .. } = &mut instruction.operation else { continue };
                *op = op.wrapping().unwrap_or(*op);
            }
            block.instructions.push(instruction);
        }
        for (from, _) in block.phis.iter_mut().flat_map(|phi| &mut phi.inputs) {
            *from = copies[from];
        }
        for after in
            block.exit.successors().into_iter().filter(|next| !counted.blocks.contains(next))
        {
            for phi in &mut graph[after].phis {
                phi.inputs.extend(phi.input_from(id).map(|value| (copies[&id], value)));
            }
        }
        block.exit.retarget(copy_of);
        graph[copies[&id]] = block;
    }
}
