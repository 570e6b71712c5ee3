//! Decides which calls are worth inlining.

use std::collections::BTreeMap;
use std::sync::Arc;

use plsc_ir::Path;
use plsc_ir::code::{Instruction, Operation};
use plsc_ir::graph::Graph;
use rustc_hash::FxHashSet;

use crate::analyses::Loops;

/// Sizes count instructions and blocks. A tiny procedure is hardly larger than a call of it.
const TINY: usize = 10;
const SMALL: usize = 150;
/// How much one caller may grow, beyond doubling.
pub const ALLOWANCE: usize = 400;
/// How many levels of calls are inlined.
pub const MAX_DEPTH: usize = 2;

pub type Bodies = BTreeMap<Path, Arc<Graph>>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct CallSite {
    callee: Path,
    /// Whether it is likely to run often.
    is_hot: bool,
}

/// Whether a procedure can be inlined anywhere. Its nested procedures would need its frame, and its
/// arrays would need clearing.
pub fn is_candidate(graph: &Graph) -> bool {
    let scope = &graph.frame.scope;
    size(graph) <= SMALL
        && !scope.callees.values().any(|callee| scope.path.encloses(&callee.path))
        && !scope.variables.values().any(|it| it.is_local() && it.shape.is_array())
}

/// The bodies that `inline` may use on a procedure. It depends on no others.
pub fn bodies_for(graph: &Graph, candidate: impl Fn(&Path) -> Option<Arc<Graph>>) -> Bodies {
    let (mut bodies, mut seen) = (Bodies::new(), FxHashSet::default());
    let mut level = call_sites(graph, false);
    for _ in 0..=MAX_DEPTH {
        for call in std::mem::take(&mut level) {
            if seen.insert(call.clone())
                && let Some(body) = candidate(&call.callee)
                && is_worthwhile(graph, &body, call.is_hot)
            {
                level.extend(call_sites(&body, call.is_hot));
                bodies.insert(call.callee, body);
            }
        }
    }
    bodies
}

pub fn is_worthwhile(caller: &Graph, body: &Graph, is_hot: bool) -> bool {
    (is_hot || size(body) <= TINY) && !body.frame.scope.path.encloses(&caller.frame.scope.path)
}

fn call_sites(graph: &Graph, is_hot: bool) -> Vec<CallSite> {
    let mut calls = Vec::new();
    if !graph.frame.scope.callees.is_empty() {
        let (loops, is_hot) = (Loops::of(graph), is_hot || is_recursive(graph));
        for (id, block) in graph.iter() {
            for callee in block.instructions.iter().filter_map(|it| callee_of(graph, it)) {
                calls.push(CallSite { callee, is_hot: is_hot || loops.depth(id) > 0 });
            }
        }
    }
    calls
}

pub fn callee_of(graph: &Graph, instruction: &Instruction) -> Option<Path> {
    let Operation::Call { callee, .. } = instruction.operation else { return None };
    Some(graph.frame.scope.callees[callee].path.clone())
}

pub fn is_recursive(graph: &Graph) -> bool {
    graph.frame.scope.callees.values().any(|callee| callee.path == graph.frame.scope.path)
}

pub fn size(graph: &Graph) -> usize {
    graph.iter().map(|(_, block)| block.instructions.len() + 1).sum()
}
