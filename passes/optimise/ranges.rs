//! Works out a range for each integer, and removes the checks that cannot fail.
//!
//! ```text
//! i.2 := phi(L0: 1, L1: i.3)            i.2 := phi(L0: 1, L1: i.3)
//! check i.2 in 1..10               ⇒
//! i.3 := i.2 + 1                        i.3 := i.2 +% 1
//! if i.3 <= 10 goto L1 else L2          if i.3 <= 10 goto L1 else L2
//! ```
//!
//! `+%` adds with no check for overflow. A test or a check narrows a range in all the blocks that it
//! dominates. Round a loop, a range that grows is widened to the limit until nothing changes, and
//! then narrowed again by the loop's test.

use plsc_ir::code::{Operand, Operation, Temp, TempId};
use plsc_ir::graph::{BlockId, Dominators, Exit, Flow, Graph, Visit};
use plsc_ir::{BinaryOp, IdMap, Type, UnaryOp};
use rustc_hash::FxHashMap;

use super::edit::Quoter;
use super::interval::Interval;
use super::scoped_map::ScopedMap;
use crate::pass::Context;

/// After this many sweeps the analysis gives up on what goes round loops, and so stays linear.
const MAX_WIDENINGS: usize = 12;
const NARROWINGS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Widen,
    GiveUp,
    Narrow,
}

struct Analysis<'a> {
    graph: &'a Graph,
    flow: Flow,
    /// Where each temporary is assigned.
    ranges: IdMap<Temp, Interval>,
    /// What tests and checks have shown on the way down to the block at hand.
    narrowed: ScopedMap<TempId, Interval>,
    /// What each predecessor last passed to each phi.
    inputs: FxHashMap<(TempId, BlockId), Interval>,
    /// The instructions that the last sweep found safe, with the range that shows it.
    safe: Vec<(BlockId, usize, Interval)>,
}

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let (safe, frame) = (Analysis::safe_instructions(graph), graph.frame.clone());
    let quoter = Quoter::new(&frame);
    for safe in safe.chunk_by(|a, b| a.0 == b.0) {
        let (id, mut ranges, mut indices) = (safe[0].0, safe.iter().peekable(), 0..);
        graph[id].instructions.retain_mut(|instruction| {
            let index = indices.next();
            let Some((.., range)) = ranges.next_if(|it| Some(it.1) == index) else { return true };
            quoter.remark(
                cx,
                &instruction.operation,
                instruction.origin,
                format_args!("cannot fail: the value is within {range}"),
            );
            let Operation::Binary { op, .. } = &mut instruction.operation else { return false };
            *op = op.wrapping().unwrap_or(*op);
            true
        });
    }
}

impl<'a> Analysis<'a> {
    fn safe_instructions(graph: &'a Graph) -> Vec<(BlockId, usize, Interval)> {
        let (flow, ranges) = (Flow::new(graph), IdMap::filled(&graph.frame.temps, Interval::EMPTY));
        let walk = Dominators::new(graph, &flow).walk;
        let mut analysis = Self {
            graph,
            flow,
            ranges,
            narrowed: ScopedMap::new(),
            inputs: FxHashMap::default(),
            safe: Vec::new(),
        };
        let has_fixed_point = (0..MAX_WIDENINGS).any(|_| analysis.sweep(&walk, Phase::Widen));
        if !has_fixed_point {
            analysis.sweep(&walk, Phase::GiveUp);
        }
        for _ in 0..NARROWINGS {
            analysis.sweep(&walk, Phase::Narrow);
        }
        analysis.safe
    }

    /// Gives whether this is a fixed point: each phi's range holds all that its inputs can be.
    ///
    /// It is not enough that no phi has changed, since an input may come after its phi in the walk.
    fn sweep(&mut self, walk: &[Visit], phase: Phase) -> bool {
        let (graph, mut is_fixed_point) = (self.graph, true);
        self.safe.clear();
        for &visit in walk {
            let Visit::Enter(id) = visit else {
                self.narrowed.leave();
                continue;
            };
            self.narrowed.enter();
            self.flow.only_predecessor(id).into_iter().for_each(|from| self.assume_edge(from, id));
            let closes_cycle = !graph[id].phis.is_empty() && self.flow.closes_cycle(id);
            for phi in &graph[id].phis {
                let inputs =
                    phi.inputs.iter().filter_map(|input| self.inputs.get(&(phi.to, input.0)));
                let (old, merged) =
                    (self.ranges[phi.to], inputs.fold(Interval::EMPTY, |all, &it| all.union(it)));
                self.ranges[phi.to] = match phase {
                    Phase::Widen if closes_cycle => old.widened(merged),
                    Phase::GiveUp if closes_cycle => Interval::ALL,
                    _ => merged,
                };
            }
            for (index, instruction) in graph[id].instructions.iter().enumerate() {
                let proof = self.step(&instruction.operation);
                self.safe.extend(
                    proof.filter(|range| !range.is_empty()).map(|range| (id, index, range)),
                );
            }
            for next in
                graph[id].exit.successors().into_iter().filter(|&next| !graph[next].phis.is_empty())
            {
                self.narrowed.enter();
                self.assume_edge(id, next);
                for phi in &graph[next].phis {
                    let input = phi.input_from(id).map_or(Interval::ALL, |input| self.range(input));
                    self.inputs.insert((phi.to, id), input);
                    is_fixed_point &= input.is_within(self.ranges[phi.to]);
                }
                self.narrowed.leave();
            }
        }
        is_fixed_point
    }

    /// Records what an operation shows. If it has a check that cannot fail, gives the range checked.
    fn step(&mut self, operation: &Operation) -> Option<Interval> {
        let is_integer = |operand| self.graph.frame.type_of(operand) == Type::Integer;
        let (result, has_check) = match *operation {
            Operation::Check { index, low, high } => {
                let (before, bounds) = (self.range(index), Interval::new(low, high));
                self.narrow(index, before.intersection(bounds));
                return before.is_within(bounds).then_some(before);
            }
            Operation::Binary { op, left, right, .. } if is_integer(left) => {
                (self.range(left).apply(op, self.range(right)), op.wrapping().is_some())
            }
            Operation::Unary { op: UnaryOp::Negate, operand, .. } if is_integer(operand) => {
                (Interval::new(0, 0).apply(BinaryOp::Subtract, self.range(operand)), false)
            }
            Operation::Copy { from, .. } => (self.range(from), false),
            _ => (Interval::ALL, false),
        };
        let fits = result.is_within(Interval::ALL);
        // Past a check, the result has fitted. Without one it may have wrapped round to anything.
        self.ranges[operation.defined()?] =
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
        operand.as_temp().into_iter().for_each(|temp| self.narrowed.insert(temp, range));
    }

    fn range(&self, operand: Operand) -> Interval {
        match (operand.as_temp(), operand.as_integer()) {
            (Some(temp), _) => self.narrowed.get(temp).unwrap_or(self.ranges[temp]),
            (_, Some(value)) => Interval::new(value, value),
            _ => Interval::ALL,
        }
    }
}
