//! Value-range analysis on SSA form: an abstract interpretation over intervals.
//!
//! A test or a check narrows a range in all the blocks that it dominates. Round a cycle, a range that
//! grows is *widened* to the limit until there is a fixed point, and then *narrowed* again by the
//! loop's test.

use std::collections::BTreeMap;

use plsc_ir::code::{Operand, Operation, Temp, TempId};
use plsc_ir::graph::{BlockId, Exit, Flow, Graph, PhiCopy};
use plsc_ir::{BinaryOp, IdMap, Type, UnaryOp};
use rustc_hash::FxHashMap;

use super::interval::Interval;
use super::{Dominators, ScopedMap, Visit};

/// After this many iterations the analysis gives up on what retreating edges carry, and so stays linear.
const MAX_WIDENINGS: usize = 12;
const NARROWINGS: usize = 2;

/// Each instruction whose check cannot fail, by block and index, with the range that shows it.
pub type Proofs = FxHashMap<(BlockId, usize), Interval>;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Widen,
    GiveUp,
    Narrow,
}

struct Ranges<'a> {
    graph: &'a Graph,
    flow: &'a Flow,
    phi_copies: &'a BTreeMap<(BlockId, BlockId), Vec<PhiCopy>>,
    /// The range of each temporary where it is assigned.
    assigned: IdMap<Temp, Interval>,
    /// What tests and checks have shown on the way down to the block at hand.
    narrowed: ScopedMap<TempId, Interval>,
    /// For each phi, the union of what its predecessors have passed since it was last evaluated.
    incoming: IdMap<Temp, Interval>,
    proofs: Proofs,
}

pub fn safe_checks(graph: &Graph) -> Proofs {
    let (flow, empty) = (Flow::new(graph), graph.frame.temps.table(Interval::EMPTY));
    let walk = Dominators::new(&flow).walk;
    let mut ranges = Ranges {
        graph,
        flow: &flow,
        phi_copies: &graph.phi_copies(),
        assigned: empty.clone(),
        narrowed: ScopedMap::new(),
        incoming: empty,
        proofs: Proofs::default(),
    };
    match (0..MAX_WIDENINGS).position(|_| ranges.iterate(&walk, Phase::Widen)) {
        // Nothing was widened.
        Some(0) => return ranges.proofs,
        Some(_) => {}
        None => _ = ranges.iterate(&walk, Phase::GiveUp),
    }
    for _ in 0..NARROWINGS {
        ranges.iterate(&walk, Phase::Narrow);
    }
    ranges.proofs
}

impl Ranges<'_> {
    /// Evaluates every block once. Gives whether this is a fixed point: each phi's range holds all
    /// that comes to it along a retreating edge.
    ///
    /// That no phi has changed would not do, since such an input is evaluated after its phi.
    fn iterate(&mut self, walk: &[Visit], phase: Phase) -> bool {
        let mut is_fixed_point = true;
        self.proofs.clear();
        for &visit in walk {
            let Visit::Enter(id) = visit else {
                self.narrowed.leave();
                continue;
            };
            self.narrowed.enter();
            if let Some(from) = self.flow.only_predecessor(id) {
                self.assume_edge(from, id);
            }
            self.evaluate_phis(id, phase);
            for (index, instruction) in self.graph[id].instructions.iter().enumerate() {
                // An empty range says only that the code is never reached.
                if let Some(range) =
                    self.evaluate(&instruction.operation).filter(|it| !it.is_empty())
                {
                    self.proofs.insert((id, index), range);
                }
            }
            for next in self.graph[id].exit.successors() {
                let is_covered = self.pass_to_phis(id, next);
                is_fixed_point &= is_covered || !self.flow.is_retreating(id, next);
            }
        }
        is_fixed_point
    }

    fn evaluate_phis(&mut self, id: BlockId, phase: Phase) {
        let phis = &self.graph[id].phis;
        let heads_cycle = !phis.is_empty() && self.flow.heads_cycle(id);
        for phi in phis {
            let incoming = std::mem::replace(&mut self.incoming[phi.to], Interval::EMPTY);
            self.assigned[phi.to] = match phase {
                Phase::Widen if heads_cycle => self.assigned[phi.to].widened(incoming),
                Phase::GiveUp if heads_cycle => Interval::ALL,
                Phase::Widen | Phase::GiveUp | Phase::Narrow => incoming,
            };
        }
    }

    /// Gives whether the phis' ranges already hold what this edge brings.
    fn pass_to_phis(&mut self, from: BlockId, to: BlockId) -> bool {
        let Some(copies) = self.phi_copies.get(&(from, to)) else { return true };
        let mut is_covered = true;
        self.narrowed.enter();
        self.assume_edge(from, to);
        for copy in copies {
            let range = self.range(copy.from);
            self.incoming[copy.to] = self.incoming[copy.to].union(range);
            is_covered &= range.is_within(self.assigned[copy.to]);
        }
        self.narrowed.leave();
        is_covered
    }

    /// Records what an operation shows. If it has a check that cannot fail, gives the range checked.
    fn evaluate(&mut self, operation: &Operation) -> Option<Interval> {
        let is_integer = |operand| self.graph.frame.type_of(operand) == Type::Integer;
        let (result, has_check) = match *operation {
            Operation::Check { index, low, high } => {
                let (before, bounds) = (self.range(index), Interval::new(low, high));
                self.narrow(index, before.intersection(bounds));
                return before.is_within(bounds).then_some(before);
            }
            Operation::Binary { op, left, right, .. } if is_integer(left) => {
                (self.range(left).apply(op, self.range(right)), op.checks_overflow())
            }
            Operation::Unary { op: UnaryOp::Negate, operand, .. } if is_integer(operand) => {
                (Interval::new(0, 0).apply(BinaryOp::Subtract, self.range(operand)), false)
            }
            Operation::Copy { from, .. } => (self.range(from), false),
            _ => (Interval::ALL, false),
        };
        let fits = result.is_within(Interval::ALL);
        // Past a check, the result has fitted. Without one it may have wrapped around to anything.
        self.assigned[operation.defined()?] =
            if fits || has_check { result.intersection(Interval::ALL) } else { Interval::ALL };
        (fits && has_check).then_some(result)
    }

    fn assume_edge(&mut self, from: BlockId, to: BlockId) {
        let Exit::Branch { test, then, otherwise } = self.graph[from].exit else { return };
        if then != otherwise && self.graph.frame.type_of(test.left) == Type::Integer {
            let relation = if to == then { test.relation } else { test.relation.negated() };
            let (left, right) = (self.range(test.left), self.range(test.right));
            self.narrow(test.left, left.given(relation, right));
            self.narrow(test.right, right.given(relation.mirrored(), left));
        }
    }

    fn narrow(&mut self, operand: Operand, range: Interval) {
        if let Operand::Temp(temp) = operand {
            self.narrowed.insert(temp, range);
        }
    }

    fn range(&self, operand: Operand) -> Interval {
        match operand {
            Operand::Temp(temp) => self.narrowed.get(temp).unwrap_or(self.assigned[temp]),
            Operand::Constant(plsc_ir::Constant::Integer(value)) => Interval::new(value, value),
            Operand::Constant(_) | Operand::Variable(_) => Interval::ALL,
        }
    }
}
