//! Counted loops, in SSA form: the innermost loops that step an induction variable and then compare
//! it with a loop-invariant limit. How long one runs is known when it starts.
//!
//! ```text
//! L1:  i.2 := phi(L0: start, L1: i.3)
//!      …
//!      i.3 := i.2 + step
//!      if i.3 <= limit goto L1 else L2
//! ```

use plsc_ir::code::{Operand, Operation, TempId};
use plsc_ir::graph::{BlockId, Exit, Flow, Graph};
use plsc_ir::{BinaryOp, Origin, Relation, Type};
use rustc_hash::FxHashMap;

use super::inlining::size;
use super::loops::Loop;
use super::{Dominators, LoopId, Loops};

/// The loops of a larger procedure are left alone, so that copying them keeps compile time linear.
const MAX_PROCEDURE: usize = 3000;

pub struct CountedLoop {
    /// In reverse postorder, so the header is first.
    pub blocks: Vec<BlockId>,
    pub preheader: BlockId,
    pub latch: BlockId,
    /// The one that the latch tests comes first.
    pub inductions: Vec<Induction>,
    /// The loop goes on while the counter's next value stands in this relation to the limit.
    pub relation: Relation,
    pub limit: Operand,
    /// Of the latch's test.
    pub origin: Origin,
    /// Of every temporary that the loop assigns.
    trends: FxHashMap<TempId, Trend>,
    sums_and_products: FxHashMap<TempId, Arithmetic>,
}

/// A basic induction variable.
#[derive(Clone, Copy)]
pub struct Induction {
    pub phi: TempId,
    pub start: Operand,
    pub next: TempId,
    /// Whether `step` is subtracted, not added.
    pub descends: bool,
    pub step: Operand,
}

/// How a value changes from one iteration to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trend {
    /// By this constant. With 0 it is loop-invariant.
    Stride(i64),
    /// By the same amount each time, which is not known until the program runs.
    Linear,
    Irregular,
}

/// An integer sum, difference or product. `op` is the wrapping one, even if the loop checks it.
#[derive(Clone, Copy)]
pub struct Arithmetic {
    pub left: Operand,
    pub op: BinaryOp,
    pub right: Operand,
}

pub struct Uncounted {
    pub origin: Origin,
    pub reason: &'static str,
}

/// Every loop that has none inside it.
pub fn innermost(graph: &Graph) -> Vec<Result<CountedLoop, Uncounted>> {
    let flow = Flow::new(graph);
    if !flow.order.iter().any(|&id| flow.heads_cycle(id)) {
        return Vec::new();
    }
    let loops = Loops::new(&flow, &Dominators::new(&flow));
    let (mut bodies, is_too_large) = (loops.all.table(Vec::new()), size(graph) > MAX_PROCEDURE);
    for &block in &flow.order {
        if let Some(id) = loops.innermost(block) {
            bodies[id].push(block);
        }
    }
    for parent in loops.all.values().filter_map(|it| it.parent) {
        bodies[parent].clear();
    }
    let leaves = bodies.into_iter_enumerated().filter(|(_, blocks)| !blocks.is_empty());
    let recognise = |(id, blocks): (LoopId, Vec<BlockId>)| {
        let (natural, preheader) = (&loops.all[id], loops.preheader(id, graph, &flow));
        let has_other_cycle = blocks[1..].iter().any(|&block| flow.heads_cycle(block));
        let counted = match preheader {
            _ if is_too_large => Err("its procedure is too large"),
            _ if has_other_cycle => Err("it holds an irreducible cycle"),
            None => Err("it has no single way in"),
            Some(preheader) => CountedLoop::new(graph, natural, blocks, preheader),
        };
        counted.map_err(|reason| Uncounted { origin: graph[natural.latches[0]].origin, reason })
    };
    leaves.rev().map(recognise).collect()
}

impl CountedLoop {
    fn new(
        graph: &Graph,
        natural: &Loop,
        blocks: Vec<BlockId>,
        preheader: BlockId,
    ) -> Result<Self, &'static str> {
        let &[latch] = &natural.latches[..] else { return Err("it has several back edges") };
        let Exit::Branch { test, then, otherwise } = graph[latch].exit else {
            return Err("it does not end with its test");
        };
        if then == otherwise || graph.frame.type_of(test.left) != Type::Integer {
            return Err(NO_COUNTER);
        }
        let relation = if then == natural.header { test.relation } else { test.relation.negated() };
        let mut counted = Self {
            preheader,
            latch,
            inductions: Vec::new(),
            relation,
            limit: test.right,
            origin: graph[latch].origin,
            trends: blocks
                .iter()
                .flat_map(|&id| graph[id].defined())
                .map(|temp| (temp, Trend::Irregular))
                .collect(),
            sums_and_products: sums_and_products(graph, &blocks),
            blocks,
        };
        counted.find_inductions(graph);

        let position = |tested: Operand| {
            counted.inductions.iter().position(|it| Operand::Temp(it.next) == tested)
        };
        let counter = position(test.left).or(position(test.right)).ok_or(NO_COUNTER)?;
        if position(test.left).is_none() {
            (counted.relation, counted.limit) = (relation.mirrored(), test.left);
        }
        counted.inductions.swap(0, counter);
        if counted.is_inside(counted.limit) {
            return Err("its limit may change as it runs");
        }
        match (counted.relation, counted.counter().descends) {
            (Relation::Less | Relation::LessOrEqual, false)
            | (Relation::Greater | Relation::GreaterOrEqual, true) => {}
            _ => return Err("its counter does not move toward its limit"),
        }
        counted.find_trends(graph);
        Ok(counted)
    }

    fn find_inductions(&mut self, graph: &Graph) {
        for phi in &graph[self.header()].phis {
            let (Some(start), Some(Operand::Temp(next))) =
                (phi.input_from(self.preheader), phi.input_from(self.latch))
            else {
                continue;
            };
            let Some(&Arithmetic { left, op, right }) = self.sums_and_products.get(&next) else {
                continue;
            };
            let (mut step, mut descends) = match op {
                BinaryOp::WrappingAdd | BinaryOp::WrappingSubtract
                    if left == Operand::Temp(phi.to) =>
                {
                    (right, op != BinaryOp::WrappingAdd)
                }
                BinaryOp::WrappingAdd if right == Operand::Temp(phi.to) => (left, false),
                _ => continue,
            };
            match step.as_integer() {
                Some(constant) if constant == 0 || i16::try_from(constant).is_err() => continue,
                Some(constant @ ..0) => (step, descends) = (Operand::integer(-constant), !descends),
                _ if self.is_inside(step) => continue,
                _ => {}
            }
            self.inductions.push(Induction { phi: phi.to, start, next, descends, step });
        }
    }

    fn find_trends(&mut self, graph: &Graph) {
        for induction in &self.inductions {
            self.trends
                .insert(induction.phi, induction.stride().map_or(Trend::Linear, Trend::Stride));
        }
        for temp in self.blocks.iter().flat_map(|&id| graph[id].defined()) {
            let Some(&Arithmetic { left, op, right }) = self.sums_and_products.get(&temp) else {
                continue;
            };
            let stride = |stride: Option<i64>| stride.map_or(Trend::Linear, Trend::Stride);
            let trend = match (self.trend(left), op, self.trend(right)) {
                (Trend::Irregular, ..) | (.., Trend::Irregular) => Trend::Irregular,
                (Trend::Stride(a), BinaryOp::WrappingAdd, Trend::Stride(b)) => {
                    stride(a.checked_add(b))
                }
                (Trend::Stride(a), BinaryOp::WrappingSubtract, Trend::Stride(b)) => {
                    stride(a.checked_sub(b))
                }
                (_, BinaryOp::WrappingAdd | BinaryOp::WrappingSubtract, _) => Trend::Linear,
                (Trend::Stride(0), _, Trend::Stride(0)) => Trend::Stride(0),
                (Trend::Stride(a), _, Trend::Stride(0)) => {
                    stride(right.as_integer().and_then(|it| it.checked_mul(a)))
                }
                (Trend::Stride(0), _, Trend::Stride(b)) => {
                    stride(left.as_integer().and_then(|it| it.checked_mul(b)))
                }
                (Trend::Stride(0), ..) | (.., Trend::Stride(0)) => Trend::Linear,
                _ => Trend::Irregular,
            };
            self.trends.insert(temp, trend);
        }
    }

    pub fn header(&self) -> BlockId {
        self.blocks[0]
    }

    pub fn counter(&self) -> Induction {
        self.inductions[0]
    }

    /// Whether the loop assigns an operand.
    pub fn is_inside(&self, operand: Operand) -> bool {
        operand.as_temp().is_some_and(|temp| self.trends.contains_key(&temp))
    }

    pub fn trend(&self, operand: Operand) -> Trend {
        operand
            .as_temp()
            .and_then(|temp| self.trends.get(&temp))
            .copied()
            .unwrap_or(Trend::Stride(0))
    }

    /// How the loop computes an operand, if by a sum, a difference or a product.
    pub fn arithmetic(&self, operand: Operand) -> Option<Arithmetic> {
        self.sums_and_products.get(&operand.as_temp()?).copied()
    }

    /// Splits `(i + 3) - 1` into `i` and 2. Only small constants count, so their sum cannot overflow.
    pub fn without_constants(&self, mut operand: Operand) -> (Operand, i64) {
        let mut shift = 0;
        while let Some(Arithmetic { left, op, right }) = self.arithmetic(operand)
            && let Some(constant) = right.as_integer().filter(|&it| i32::try_from(it).is_ok())
        {
            match op {
                BinaryOp::WrappingAdd => shift += constant,
                BinaryOp::WrappingSubtract => shift -= constant,
                _ => break,
            }
            operand = left;
        }
        (operand, shift)
    }

    pub fn operations<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = &'a Operation> {
        self.blocks.iter().flat_map(|&id| &graph[id].instructions).map(|it| &it.operation)
    }

    /// Roughly how many iterations it makes, if that is constant.
    pub fn trip_count(&self) -> Option<i64> {
        self.limit
            .as_integer()?
            .checked_sub(self.counter().start.as_integer()?)?
            .checked_div(self.counter().stride()?)
    }
}

const NO_COUNTER: &str = "its test is not of an induction variable";

impl Induction {
    /// The step with its sign, if it is constant.
    pub fn stride(&self) -> Option<i64> {
        self.step.as_integer().map(|step| if self.descends { -step } else { step })
    }

    /// What gives the next value from this one and the step.
    pub fn op(&self) -> BinaryOp {
        if self.descends { BinaryOp::WrappingSubtract } else { BinaryOp::WrappingAdd }
    }
}

fn sums_and_products(graph: &Graph, blocks: &[BlockId]) -> FxHashMap<TempId, Arithmetic> {
    let mut found = FxHashMap::default();
    for instruction in blocks.iter().flat_map(|&id| &graph[id].instructions) {
        if let Operation::Binary { op, left, right, .. } = instruction.operation
            && let op @ (BinaryOp::WrappingAdd
            | BinaryOp::WrappingSubtract
            | BinaryOp::WrappingMultiply) = op.wrapping().unwrap_or(op)
            && graph.frame.type_of(left) == Type::Integer
            && let Some(temp) = instruction.operation.defined()
        {
            found.insert(temp, Arithmetic { left, op, right });
        }
    }
    found
}
