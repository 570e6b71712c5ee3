//! Which checks of a counted loop can be settled before it starts, and the tests that settle them.
//!
//! A linear value is built from *leaves*: induction variables, and values from before the loop. The
//! guard bounds each leaf, and interval arithmetic then shows that nothing overflows.

use std::collections::BTreeMap;

use plsc_ir::BinaryOp::{Remainder, WrappingMultiply, WrappingSubtract};
use plsc_ir::Relation::{GreaterOrEqual, Less, LessOrEqual};
use plsc_ir::code::{Frame, Operand, Operation, TempId};
use plsc_ir::graph::{BlockId, Exit, Graph};
use plsc_ir::{Relation, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analyses::counted_loops::{CountedLoop, Trend};
use crate::analyses::interval::Interval;
use crate::edits::guards::{Guard, IterationValues, first_iteration};

/// What a leaf is held to if no subscript bounds it. The product of two such numbers still fits.
const MODEST: i64 = i32::MAX as i64;

#[derive(Default)]
pub(super) struct SettledChecks {
    /// Each check, by its block and its index there.
    pub places: FxHashSet<(BlockId, usize)>,
    /// What the guard must test of the subscripts.
    pub subscripts: Vec<(Operand, Interval)>,
    leaves: BTreeMap<TempId, Interval>,
    ranges: FxHashMap<TempId, Option<Interval>>,
}

impl SettledChecks {
    pub fn find(graph: &Graph, counted: &CountedLoop) -> Self {
        let mut settled = Self::default();
        let mut checks = Vec::new();
        for id in unconditioned_blocks(graph, counted) {
            for (index, instruction) in graph[id].instructions.iter().enumerate() {
                if let Operation::Check { index: subscript, low, high } = instruction.operation {
                    checks.push(((id, index), subscript, Interval::new(low, high)));
                }
            }
        }
        // `a[i - 1]` and `a[i + 1]` bound `i` itself, which takes only two tests between them.
        for &(_, subscript, bounds) in &checks {
            if let (Operand::Temp(leaf), shift) = counted.without_constants(subscript)
                && is_leaf(counted, leaf)
            {
                let range = settled.leaves.entry(leaf).or_insert(Interval::ALL);
                *range =
                    range.intersection(bounds.apply(WrappingSubtract, Interval::new(shift, shift)));
            }
        }
        if settled.range(counted, Operand::Temp(counted.counter().next)).is_none() {
            return Self::default();
        }

        for (place, subscript, bounds) in checks {
            if settled.range(counted, subscript).is_some() {
                settled.places.insert(place);
                settled.subscripts.push((subscript, bounds));
            }
        }
        for &id in &counted.blocks {
            for (index, instruction) in graph[id].instructions.iter().enumerate() {
                if let Operation::Binary { to, op, left, .. } = instruction.operation
                    && op.checks_overflow()
                    && graph.frame.type_of(left) == Type::Integer
                    && settled.range(counted, to.into()).is_some()
                {
                    settled.places.insert((id, index));
                }
            }
        }
        settled
    }

    /// The range of a linear value once the guard has passed, unless part of it might overflow.
    fn range(&mut self, counted: &CountedLoop, operand: Operand) -> Option<Interval> {
        let Operand::Temp(temp) = operand else {
            return operand.as_integer().map(|it| Interval::new(it, it));
        };
        if is_leaf(counted, temp) {
            return Some(*self.leaves.entry(temp).or_insert(Interval::new(-MODEST, MODEST)));
        }
        if !self.ranges.contains_key(&temp) {
            let arithmetic =
                counted.arithmetic(operand).filter(|_| counted.trend(operand) != Trend::Irregular);
            let range = arithmetic.and_then(|it| {
                Some(self.range(counted, it.left)?.apply(it.op, self.range(counted, it.right)?))
            });
            self.ranges.insert(temp, range.filter(|range| range.is_within(Interval::ALL)));
        }
        self.ranges[&temp]
    }

    pub fn guard(&self, frame: &mut Frame, counted: &CountedLoop) -> Guard {
        let mut guard = Guard::new(counted);
        let (mut first, mut last) =
            (first_iteration(counted), last_iteration(&mut guard, frame, counted));
        let leaves = self.leaves.iter().map(|(&leaf, &bounds)| (Operand::Temp(leaf), bounds));
        let is_implied = |&(subscript, bounds): &(Operand, Interval)| {
            let known = subscript
                .as_temp()
                .and_then(|temp| self.leaves.get(&temp).copied().or_else(|| self.ranges[&temp]));
            known.is_some_and(|range| range.is_within(bounds))
        };
        for (operand, bounds) in
            leaves.chain(self.subscripts.iter().copied().filter(|it| !is_implied(it)))
        {
            let [at_first, at_last] = [&mut first, &mut last]
                .map(|iteration| guard.value_in(frame, counted, iteration, operand));
            let is_counter = operand == Operand::Temp(counted.counter().phi);
            let is_derived = counted.arithmetic(operand).is_some();
            let (least, greatest): (&[Operand], &[Operand]) = match counted.trend(operand) {
                _ if is_counter && counted.counter().descends => (&[at_last], &[at_first]),
                _ if is_counter => (&[at_first], &[at_last]),
                Trend::Stride(0) => (&[at_first], &[at_first]),
                Trend::Stride(1..) if is_derived => (&[at_first], &[at_last]),
                Trend::Stride(..0) if is_derived => (&[at_last], &[at_first]),
                _ => (&[at_first, at_last], &[at_first, at_last]),
            };
            let (low, high) = bounds.ends();
            for &value in least {
                guard.require(value, GreaterOrEqual, Operand::integer(low));
            }
            for &value in greatest {
                guard.require(value, LessOrEqual, Operand::integer(high));
            }
            guard.is_hopeless |= bounds.is_empty();
        }
        guard
    }
}

/// The last value of an induction variable other than the counter is known only if both step evenly.
fn is_leaf(counted: &CountedLoop, temp: TempId) -> bool {
    match counted.inductions.iter().position(|induction| induction.phi == temp) {
        None => !counted.is_inside(Operand::Temp(temp)),
        Some(0) => true,
        Some(other) => {
            counted.counter().step == Operand::integer(1)
                && counted.inductions[other].stride().is_some()
        }
    }
}

/// The induction variables in the last iteration. With a step that is no constant, the counter's
/// value is only a bound.
fn last_iteration(guard: &mut Guard, frame: &mut Frame, counted: &CountedLoop) -> IterationValues {
    let (counter, limit) = (counted.counter(), counted.limit);
    guard.require(counter.start, counted.relation, limit);
    if counter.step != Operand::integer(1) {
        guard.require(Operand::integer(0), Less, counter.step);
        guard.require(limit, GreaterOrEqual, Operand::integer(-MODEST));
        guard.require(limit, LessOrEqual, Operand::integer(MODEST));
    }
    let short = i64::from(matches!(counted.relation, Less | Relation::Greater));
    let mut end = guard.compute(
        frame,
        limit,
        WrappingSubtract,
        Operand::integer(if counter.descends { -short } else { short }),
    );
    if let Some(2..) = counter.step.as_integer() {
        let distance = guard.compute(frame, end, WrappingSubtract, counter.start);
        let overshoot = guard.compute(frame, distance, Remainder, counter.step);
        end = guard.compute(frame, end, WrappingSubtract, overshoot);
    }

    let mut last = IterationValues::from_iter([(counter.phi, end)]);
    for other in counted.inductions[1..].iter().filter(|other| is_leaf(counted, other.phi)) {
        let (high, low) =
            if counter.descends { (counter.start, end) } else { (end, counter.start) };
        let steps = guard.compute(frame, high, WrappingSubtract, low);
        let distance = guard.compute(frame, steps, WrappingMultiply, other.step);
        last.insert(other.phi, guard.compute(frame, other.start, other.op(), distance));
    }
    last
}

/// The blocks that no test of linear values leads to. Under `if i > 1`, `a[i - 1]` is likely to be
/// out of bounds in some iteration that skips it, and the guard would always fail.
fn unconditioned_blocks(graph: &Graph, counted: &CountedLoop) -> Vec<BlockId> {
    let (mut blocks, mut is_after_exit) = (Vec::new(), false);
    let mut pending = FxHashSet::from_iter([counted.header()]);
    let mut conditioned = FxHashSet::default();
    for &id in &counted.blocks {
        pending.remove(&id);
        // Where all paths meet again, only a test that could have left the loop still counts.
        let is_conditioned =
            if pending.is_empty() { is_after_exit } else { conditioned.contains(&id) };
        if !is_conditioned {
            blocks.push(id);
        }
        let is_linear = |operand| counted.trend(operand) != Trend::Irregular;
        let has_linear_test = matches!(graph[id].exit, Exit::Branch { test, .. } if is_linear(test.left) && is_linear(test.right));
        for next in graph[id].exit.successors() {
            if !counted.blocks.contains(&next) {
                is_after_exit |= has_linear_test;
            } else if next != counted.header() {
                pending.insert(next);
                if is_conditioned || has_linear_test {
                    conditioned.insert(next);
                }
            }
        }
    }
    blocks
}
