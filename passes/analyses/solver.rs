//! The worklist algorithm, which finds the fixed point of a set of dataflow equations.
//!
//! ```text
//! input[n]  = meet of output[m], for each m from which facts flow to n
//! output[n] = transfer(n, input[n])
//! ```
//!
//! It ends because the facts form a lattice of finite height, and the transfer functions are monotone.

use std::collections::VecDeque;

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
    // In this order most facts are ready before they are needed.
    let (upstream, downstream, mut worklist): (_, _, VecDeque<_>) = match E::DIRECTION {
        Direction::Forward => (Incoming, Outgoing, flow.order.iter().copied().collect()),
        Direction::Backward => (Outgoing, Incoming, flow.order.iter().copied().rev().collect()),
    };
    let (mut input, mut output) = (flow.table(equations.top()), flow.table(equations.top()));
    let mut is_listed = flow.table(true);
    while let Some(node) = worklist.pop_front() {
        is_listed[node] = false;
        input[node] = equations.boundary(node);
        for neighbour in flow.neighbours(node, upstream) {
            equations.meet(&mut input[node], &output[neighbour]);
        }
        let fact = equations.transfer(node, &input[node]);
        if fact != output[node] {
            output[node] = fact;
            for neighbour in flow.neighbours(node, downstream) {
                if !is_listed[neighbour] {
                    is_listed[neighbour] = true;
                    worklist.push_back(neighbour);
                }
            }
        }
    }
    Solution { input, output }
}
