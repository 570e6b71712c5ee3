//! Cuts the code into basic blocks, and makes every edge between them explicit.
//!
//! Textbook names: flow-graph construction, basic blocks.
//!
//! ```text
//!                                 L0:
//!   ifFalse n < 0 goto L1           if n < 0 goto L2 else L1
//!                                 L2:
//!   n := minus n             ⇒      n := minus n
//!                                   goto L1
//! L1:                             L1:
//!   write n                         write n
//! ```
//!
//! A block starts at a label or after a jump, and control enters it only at the top.

use plsc_ir::graph::{Block, BlockId, Exit, Graph};
use plsc_ir::linear::{Item, ItemKind, Label, Linear};

use crate::context::Context;

pub fn run(linear: &Linear, cx: &mut Context<'_>) -> Graph {
    let named = |label: Label| BlockId::new(label.0 as usize);
    let label_of = |item: &Item| {
        if let ItemKind::Label(label) = item.kind { Some(named(label)) } else { None }
    };
    let highest = linear.items.iter().filter_map(label_of).max().map_or(0, BlockId::index);
    let mut blocks = vec![Block::default(); highest + 1];
    let (mut order, mut instructions) = (Vec::new(), Vec::new());
    // The block that is being filled. After a jump there is none until the next item.
    let mut open = Some(BlockId::new(0));
    for (index, item @ Item { kind, origin }) in linear.items.iter().enumerate() {
        let mut block_at = |item: Option<&Item>| {
            item.and_then(label_of).unwrap_or_else(|| {
                blocks.push(Block::default());
                BlockId::new(blocks.len() - 1)
            })
        };
        let current = *open.get_or_insert_with(|| block_at(Some(item)));
        let (exit, next) = match *kind {
            ItemKind::Do(ref operation) => {
                instructions.push(operation.clone().at(*origin));
                continue;
            }
            ItemKind::Label(label) if named(label) == current => continue,
            ItemKind::Label(label) => (Exit::Goto(named(label)), Some(named(label))),
            ItemKind::Goto(label) => (Exit::Goto(named(label)), None),
            ItemKind::Branch { test, when, target } => {
                let (taken, next) = (named(target), block_at(linear.items.get(index + 1)));
                let (then, otherwise) = if when { (taken, next) } else { (next, taken) };
                (Exit::Branch { test, then, otherwise }, Some(next))
            }
            ItemKind::Return(value) => (Exit::Return(value), None),
            ItemKind::NoResult => (Exit::NoResult, None),
        };
        blocks[current.index()] = Block::new(instructions.split_off(0), exit, *origin);
        order.push(current);
        open = next;
    }
    cx.remark(plsc_ir::Origin::NAME, || {
        format!("the code falls into {}", crate::wording::count(order.len(), "block"))
    });
    Graph { frame: linear.frame.clone(), order: order.into(), blocks: blocks.into_iter().collect() }
}
