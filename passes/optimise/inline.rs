//! Replaces a call by a copy of the callee, if that is tiny, or small and called in a loop.
//!
//! ```text
//!                               x := i
//! call main.double(i, &j)  ⇒    j := x + x
//! ```
//!
//! A `var` parameter becomes its argument itself, so aliases stay aliases. A recursive procedure is
//! inlined into itself two levels deep. One with a loop is not: it gains little, and would compete
//! with its caller for registers. Of those, only a base case is inlined.

use std::sync::Arc;

use plsc_ir::Path;
use plsc_ir::code::Operation;
use plsc_ir::graph::{Block, Graph, Loops};
use rustc_hash::{FxHashMap, FxHashSet};

use super::early_exit;
use super::splice::Splicer;
use crate::pass::Context;

/// Sizes count instructions and blocks. A tiny procedure is hardly larger than a call of it.
const TINY: usize = 10;
const SMALL: usize = 150;
/// How much one caller may grow, beyond doubling.
const ALLOWANCE: usize = 400;
const MAX_DEPTH: usize = 2;

pub type Bodies = Vec<(Path, Arc<Graph>)>;

/// Whether a procedure can be inlined anywhere. Its nested procedures would need its frame, and its
/// arrays would need clearing.
pub fn is_candidate(graph: &Graph) -> bool {
    let scope = &graph.frame.scope;
    size(graph) <= SMALL
        && !scope.callees.values().any(|callee| scope.path.encloses(callee.path))
        && !scope
            .variables
            .values()
            .any(|variable| variable.is_local() && variable.shape.is_array())
}

/// The bodies that [`run`] may use on a procedure. It depends on no others.
pub fn bodies_for(graph: &Graph, candidate: impl Fn(Path) -> Option<Arc<Graph>>) -> Bodies {
    let (mut bodies, mut seen) = (std::collections::BTreeMap::new(), FxHashSet::default());
    let mut level: Vec<(Path, bool)> = calls(graph, false);
    for _ in 0..=MAX_DEPTH {
        for (path, is_hot) in
            std::mem::take(&mut level).into_iter().filter(|&call| seen.insert(call))
        {
            if let Some(body) = candidate(path).filter(|body| is_worthwhile(graph, body, is_hot)) {
                level.extend(calls(&body, is_hot));
                bodies.insert(path, body);
            }
        }
    }
    bodies.into_iter().collect()
}

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let (bodies, mut room) = (&cx.facts.bodies, ALLOWANCE + size(graph));
    let whole = bodies.iter().filter(|it| !has_loop(&it.1)).cloned().collect();
    let mut rounds = (0..MAX_DEPTH).map(|_| inline(graph, &whole, &mut room, "is inlined", cx));
    _ = rounds.all(|has_inlined| has_inlined);
    let exits = bodies
        .iter()
        .filter_map(|(path, body)| Some((*path, early_exit::of(body)?.into())))
        .collect();
    inline(graph, &exits, &mut room, "has its first test inlined, which can spare the call", cx);
}

/// Inlines one level of calls, while there is `room`. Gives whether there were any to inline.
fn inline(
    graph: &mut Graph,
    bodies: &FxHashMap<Path, Arc<Graph>>,
    room: &mut usize,
    verb: &str,
    cx: &mut Context<'_>,
) -> bool {
    if bodies.is_empty() {
        return false;
    }
    let (loops, recursive) = (Loops::of(graph), is_recursive(graph));
    let (mut splicer, mut order) = (Splicer::new(graph), Vec::new());
    for id in graph.ids() {
        let (is_hot, mut current) = (recursive || loops.depth(id) > 0, id);
        let Block { instructions, exit, origin, .. } = std::mem::take(&mut graph[id]);
        order.push(id);
        for instruction in instructions {
            let callee =
                callee_of(graph, &instruction.operation).and_then(|path| bodies.get(&path));
            match callee.filter(|body| is_worthwhile(graph, body, is_hot) && size(body) <= *room) {
                Some(body) => {
                    let reason = if is_hot {
                        "it is small, and this call may run often"
                    } else {
                        "it is tiny"
                    };
                    cx.remark(instruction.origin, || {
                        format!("`{}` {verb}: {reason}", body.frame.scope.path.name())
                    });
                    *room -= size(body);
                    current = splicer.splice(graph, current, instruction, body, &mut order);
                }
                None => graph[current].instructions.push(instruction),
            }
        }
        (graph[current].exit, graph[current].origin) = (exit, origin);
    }
    let has_inlined = order.len() > graph.order.len();
    graph.order = order.into();
    // A callee that never returns leaves the rest of its caller unreachable.
    graph.prune();
    has_inlined
}

fn has_loop(graph: &Graph) -> bool {
    !Loops::of(graph).all.is_empty()
}

fn is_worthwhile(caller: &Graph, body: &Graph, is_hot: bool) -> bool {
    (is_hot || size(body) <= TINY) && !body.frame.scope.path.encloses(caller.frame.scope.path)
}

/// The callee of each call, and whether the call is likely to run often.
fn calls(graph: &Graph, is_hot: bool) -> Vec<(Path, bool)> {
    if graph.frame.scope.callees.is_empty() {
        return Vec::new();
    }
    let (loops, is_hot) = (Loops::of(graph), is_hot || is_recursive(graph));
    let operations = graph
        .iter()
        .flat_map(|(id, block)| block.instructions.iter().map(move |it| (id, &it.operation)));
    operations
        .filter_map(|(id, operation)| {
            Some((callee_of(graph, operation)?, is_hot || loops.depth(id) > 0))
        })
        .collect()
}

fn callee_of(graph: &Graph, operation: &Operation) -> Option<Path> {
    if let Operation::Call { callee, .. } = *operation {
        Some(graph.frame.scope.callees[callee].path)
    } else {
        None
    }
}

fn is_recursive(graph: &Graph) -> bool {
    graph.frame.scope.callees.values().any(|callee| callee.path == graph.frame.scope.path)
}

fn size(graph: &Graph) -> usize {
    graph.iter().map(|(_, block)| block.instructions.len() + 1).sum()
}
