//! Orders the blocks so that most jumps go to the next one, and skips those that only jump on.
//!
//! Textbook names: block placement, trace scheduling.
//!
//! ```text
//! L0:                              L0:
//!   if n < 0 goto L2 else L1         if n < 0 goto L3 else L1
//! L1:                              L3:
//!   return                    ⇒      write n
//! L2:                                goto L1
//!   goto L3                        L1:
//! L3:                                return
//!   write n
//!   goto L1
//! ```
//!
//! The order is reverse postorder, which keeps to the order that the blocks had where it can.

use plsc_ir::graph::{BlockId, Graph};

use crate::context::Context;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let shortcuts = graph.shortcuts();
    for id in graph.ids() {
        if let Some(&empty) =
            graph[id].exit.successors().iter().find(|&&next| shortcuts[next] != next)
        {
            cx.remark(graph[id].origin, || {
                format!("L{empty:?} only jumps on to L{:?}", shortcuts[empty])
            });
            graph[id].exit.retarget(|next| shortcuts[next]);
        }
    }
    graph.order = reverse_postorder(graph).into();
}

fn reverse_postorder(graph: &Graph) -> Vec<BlockId> {
    let mut position = graph.blocks.table(0);
    graph.ids().zip(0..).for_each(|(id, index)| position[id] = index);
    let mut seen = graph.blocks.table(false);
    let (mut order, mut path) = (Vec::with_capacity(graph.order.len()), vec![graph.entry()]);
    while let Some(&id) = path.last() {
        // What is searched first ends up last.
        let unseen = graph[id].exit.successors().into_iter().filter(|&next| !seen[next]);
        match unseen.max_by_key(|&next| position[next]) {
            Some(next) => {
                seen[next] = true;
                path.push(next);
            }
            None => order.extend(path.pop()),
        }
    }
    order.reverse();
    order
}
