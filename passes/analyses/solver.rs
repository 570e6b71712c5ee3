//! The worklist algorithm, which finds the fixed point of a set of dataflow equations.
//!
//! ```text
//! input[n]  = meet of output[m], for each m from which facts flow to n
//! output[n] = transfer(n, input[n])
//! ```
//!
//! It ends because the facts form a lattice of finite height, and the transfer functions are monotone.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petgraph::Direction::{Incoming, Outgoing};
use plsc_ir::graph::Flow;
use plsc_ir::{Id, IdMap};

#[derive(PartialEq)]
pub enum Direction {
    Forward,
    Backward,
}

pub trait Equations {
    type Node;
    /// An element of the lattice.
    type Fact: Clone + PartialEq;
    const DIRECTION: Direction;

    /// The top of the lattice, which changes nothing in a meet.
    fn top(&self) -> Self::Fact;
    /// What holds of a node's input whatever its neighbours say.
    fn boundary(&self, _: Id<Self::Node>) -> Self::Fact {
        self.top()
    }
    fn meet(&self, fact: &mut Self::Fact, other: &Self::Fact);
    fn transfer(&self, node: Id<Self::Node>, input: &Self::Fact) -> Self::Fact;
}

/// Going backward, a node's input is at its end.
pub struct Solution<Node, Fact> {
    pub input: IdMap<Node, Fact>,
    pub output: IdMap<Node, Fact>,
}

pub fn solve<E: Equations>(equations: &E, flow: &Flow<E::Node>) -> Solution<E::Node, E::Fact> {
    solve_in_rounds(equations, flow, &flow.order, |_| {})
}

/// Each *round* takes the nodes in `order`, or going backward in its reverse, and skips those whose
/// neighbours have not changed. `show` sees the facts at the start and after each round.
pub fn solve_in_rounds<E: Equations>(
    equations: &E,
    flow: &Flow<E::Node>,
    order: &[Id<E::Node>],
    mut show: impl FnMut(&Solution<E::Node, E::Fact>),
) -> Solution<E::Node, E::Fact> {
    let (upstream, downstream, order): (_, _, Vec<_>) = match E::DIRECTION {
        Direction::Forward => (Incoming, Outgoing, order.to_vec()),
        Direction::Backward => (Outgoing, Incoming, order.iter().copied().rev().collect()),
    };
    let mut ranks = flow.table(0);
    for (rank, &node) in order.iter().enumerate() {
        ranks[node] = rank;
    }
    let mut facts =
        Solution { input: flow.table(equations.top()), output: flow.table(equations.top()) };
    let mut is_listed = flow.table(true);
    let mut this_round: BinaryHeap<_> = (0..order.len()).map(Reverse).collect();
    let mut next_round = BinaryHeap::new();

    show(&facts);
    while !this_round.is_empty() {
        while let Some(Reverse(rank)) = this_round.pop() {
            let node = order[rank];
            is_listed[node] = false;
            facts.input[node] = equations.boundary(node);
            for neighbour in flow.neighbours(node, upstream) {
                equations.meet(&mut facts.input[node], &facts.output[neighbour]);
            }
            let output = equations.transfer(node, &facts.input[node]);
            if output == facts.output[node] {
                continue;
            }
            facts.output[node] = output;
            for neighbour in flow.neighbours(node, downstream) {
                if !std::mem::replace(&mut is_listed[neighbour], true) {
                    let worklist =
                        if ranks[neighbour] > rank { &mut this_round } else { &mut next_round };
                    worklist.push(Reverse(ranks[neighbour]));
                }
            }
        }
        show(&facts);
        std::mem::swap(&mut this_round, &mut next_round);
    }
    facts
}
