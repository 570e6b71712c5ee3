//! Writes the blocks out as the final three-address code, without the jumps that lead nowhere else.
//!
//! Textbook names: linearisation, three-address code.
//!
//! ```text
//! L0:
//!   if P01N < 0 goto L2 else L1           if P01N >= 0 goto L1
//! L2:                                ⇒    P01N := minus P01N
//!   P01N := minus P01N                  L1:
//!   goto L1
//! L1:
//! ```

use plsc_ir::Type;
use plsc_ir::code::{Frame, Test};
use plsc_ir::graph::{BlockId, Exit, Graph};
use plsc_ir::linear::{Item, ItemKind, Label, Linear};

use crate::context::Context;

pub fn run(graph: &Graph, _: &mut Context<'_>) -> Linear {
    // Label 0 is the entry's, and nothing jumps there.
    let label =
        |id: BlockId| Label(if id.index() == 0 { graph.entry() } else { id }.index() as u32);
    let exit_of = |index: usize| {
        let next = graph.order.get(index + 1).copied();
        let goto =
            |target| (Some(target) != next).then(|| (ItemKind::Goto(label(target)), Some(target)));
        match graph[graph.order[index]].exit {
            Exit::Goto(target) => [goto(target), None],
            Exit::Branch { test, then, otherwise } if Some(then) == next => {
                [Some((unless(&graph.frame, test, label(otherwise)), Some(otherwise))), None]
            }
            Exit::Branch { test, then, otherwise } => [
                Some((ItemKind::Branch { test, when: true, target: label(then) }, Some(then))),
                goto(otherwise),
            ],
            Exit::Return(value) => [Some((ItemKind::Return(value), None)), None],
            Exit::NoResult => [Some((ItemKind::NoResult, None)), None],
        }
    };
    let mut is_target = graph.blocks.table(false);
    for target in (0..graph.order.len()).flat_map(exit_of).filter_map(|it| it?.1) {
        is_target[target] = true;
    }
    let mut items = Vec::with_capacity(graph.instructions().count() + 2 * graph.order.len());
    for (index, (id, block)) in graph.iter().enumerate() {
        if is_target[id] {
            let origin = block.instructions.first().map_or(block.origin, |first| first.origin);
            items.push(Item { kind: ItemKind::Label(label(id)), origin });
        }
        items.extend(
            block
                .instructions
                .iter()
                .map(|it| Item { kind: ItemKind::Do(it.operation.clone()), origin: it.origin }),
        );
        items.extend(
            exit_of(index)
                .into_iter()
                .flatten()
                .map(|(kind, _)| Item { kind, origin: block.origin }),
        );
    }
    Linear { frame: graph.frame.clone(), items }
}

/// A jump that is taken if the test fails. Reals need `ifFalse`, as NaN fails the opposite test too.
fn unless(frame: &Frame, test: Test, target: Label) -> ItemKind {
    match frame.type_of(test.left) {
        Type::Real => ItemKind::Branch { test, when: false, target },
        _ => ItemKind::Branch {
            test: Test { relation: test.relation.negated(), ..test },
            when: true,
            target,
        },
    }
}
