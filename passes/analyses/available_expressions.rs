//! Available expressions: an expression is available at a point if every path computes it, and
//! assigns none of its operands afterwards.
//!
//! ```text
//! in[b]  = intersection of out[p], for each predecessor p
//! out[b] = gen[b] ∪ (in[b] − kill[b])
//! ```

use plsc_ir::code::{Operand, Operation};
use plsc_ir::graph::Graph;
use plsc_ir::{Arena, BinaryOp, Id, UnaryOp};
use rustc_hash::FxHashMap;

use super::IdSet;
use super::gen_kill::{GenKill, Paths};
use super::scalars::{ScalarId, Scalars};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum PureExpression {
    Unary(UnaryOp, Operand),
    Binary(Operand, BinaryOp, Operand),
}

impl PureExpression {
    fn of(operation: &Operation) -> Option<Self> {
        match *operation {
            Operation::Unary { op, operand, .. } => Some(Self::Unary(op, operand)),
            Operation::Binary { op, left, right, .. } => Some(Self::Binary(left, op, right)),
            _ => None,
        }
    }
}

/// Gives the expressions too, in the order in which they first occur.
pub fn equations(
    graph: &Graph,
    scalars: &Scalars<'_>,
) -> (Arena<PureExpression>, GenKill<PureExpression>) {
    let (mut all, mut ids) = (Arena::default(), FxHashMap::<_, Id<PureExpression>>::default());
    let mut by_operand = FxHashMap::<ScalarId, IdSet<PureExpression>>::default();
    for operation in graph.instructions().map(|it| &it.operation) {
        let Some(expression) = PureExpression::of(operation) else { continue };
        let id = *ids.entry(expression).or_insert_with(|| all.alloc(expression));
        operation.for_each_operand(|operand| {
            if let Some(scalar) = scalars.of(operand) {
                by_operand.entry(scalar).or_default().insert(id);
            }
        });
    }

    let mut sets = GenKill::new(graph);
    sets.paths = Paths::All { universe: all.ids().collect() };
    for (block, code) in graph.iter() {
        let (generated, killed) = (&mut sets.generated[block], &mut sets.killed[block]);
        for readers in code.phis.iter().filter_map(|phi| by_operand.get(&scalars.of_temp(phi.to))) {
            killed.add_all(readers);
        }
        for operation in code.instructions.iter().map(|it| &it.operation) {
            if let Some(expression) = PureExpression::of(operation) {
                generated.insert(ids[&expression]);
            }
            for scalar in scalars
                .must_write(operation)
                .into_iter()
                .chain(scalars.may_also_write(operation).iter())
            {
                if let Some(readers) = by_operand.get(&scalar) {
                    *generated = generated.difference(readers);
                    killed.add_all(readers);
                }
            }
        }
        *killed = killed.difference(generated);
    }
    (all, sets)
}
