//! The three classic dataflow analyses, and the rounds in which the solver finds their sets.

use plsc_ir::graph::{Block, BlockId};
use plsc_ir::{Id, IdMap};

use super::{
    Shown, ShownBlock, ShownDefinition, ShownFact, ShownRound, Subject, TooManyMembers, label,
};
use crate::analyses::available_expressions::{self, PureExpression};
use crate::analyses::gen_kill::GenKill;
use crate::analyses::scalars::ScalarId;
use crate::analyses::solver::{Direction, Equations, Solution, solve_in_rounds};
use crate::analyses::{IdSet, liveness, reaching_definitions};

type BlockSets<Item> = IdMap<Block, IdSet<Item>>;

/// What a block gives its transfer function, such as its `gen`.
struct LocalSet<Item> {
    name: &'static str,
    sets: BlockSets<Item>,
}

pub(super) struct Iteration<Fact> {
    solution: Solution<Block, Fact>,
    pub steps: Vec<ShownRound>,
}

impl Subject<'_> {
    pub(super) fn liveness(&self) -> Result<Shown, TooManyMembers> {
        let sets = liveness::of_scalars(self.graph, &self.scalars);
        let locals = [
            LocalSet { name: "use", sets: sets.iter().map(|it| it.uses.clone()).collect() },
            LocalSet { name: "def", sets: sets.iter().map(|it| it.defs.clone()).collect() },
        ];
        self.solved(&sets, &locals, |scalar| self.scalar_name(scalar))
    }

    pub(super) fn reaching_definitions(&self) -> Result<Shown, TooManyMembers> {
        let all = reaching_definitions::definitions(self.graph, &self.scalars);
        if all.len() * self.graph.order.len() > super::MAX_CELLS {
            return Err(TooManyMembers);
        }
        let definitions = all.iter().map(|(id, definition)| ShownDefinition {
            name: reaching_definitions::name(id),
            variable: self.scalar_name(definition.of),
            block: label(definition.block),
            line: definition.line,
            ambiguous: definition.is_ambiguous,
        });
        let shown = self.gen_and_kill(
            &reaching_definitions::equations(self.graph, &all),
            reaching_definitions::name,
        )?;
        Ok(Shown { definitions: Some(definitions.collect()), ..shown })
    }

    pub(super) fn available_expressions(&self) -> Result<Shown, TooManyMembers> {
        let (all, equations) = available_expressions::equations(self.graph, &self.scalars);
        self.gen_and_kill(&equations, |id| match all[id] {
            PureExpression::Unary(op, operand) => {
                format!("{} {}", op.symbol(), self.names.operand(operand))
            }
            PureExpression::Binary(left, op, right) => {
                format!(
                    "{} {} {}",
                    self.names.operand(left),
                    op.symbol(),
                    self.names.operand(right)
                )
            }
        })
    }

    pub(super) fn scalar_name(&self, scalar: ScalarId) -> String {
        self.names.operand(self.scalars.place(scalar)).to_string()
    }

    fn gen_and_kill<Item: Clone + PartialEq>(
        &self,
        equations: &GenKill<Item>,
        name: impl Fn(Id<Item>) -> String,
    ) -> Result<Shown, TooManyMembers> {
        let locals = [
            LocalSet { name: "gen", sets: equations.generated.clone() },
            LocalSet { name: "kill", sets: equations.killed.clone() },
        ];
        self.solved(equations, &locals, name)
    }

    fn solved<Item, E: Equations<Node = Block, Fact = IdSet<Item>>>(
        &self,
        equations: &E,
        locals: &[LocalSet<Item>],
        name: impl Fn(Id<Item>) -> String,
    ) -> Result<Shown, TooManyMembers> {
        let named = |set: &IdSet<Item>| ShownFact::Set(set.iter().map(&name).collect());
        let in_and_out = |Solution { input, output }: &Solution<Block, IdSet<Item>>,
                          id: BlockId| {
            let (start, end) =
                if E::DIRECTION == Direction::Forward { (input, output) } else { (output, input) };
            vec![("in", named(&start[id])), ("out", named(&end[id]))]
        };
        let Iteration { solution, steps } = self.iterate(equations, in_and_out)?;
        let blocks = self.blocks(|id| {
            locals
                .iter()
                .map(|local| (local.name, named(&local.sets[id])))
                .chain(in_and_out(&solution, id))
                .collect()
        });
        Ok(Shown { blocks, steps, ..Shown::default() })
    }

    /// Solves the equations, and keeps the `facts` of each round if they are wanted.
    pub(super) fn iterate<E: Equations<Node = Block>>(
        &self,
        equations: &E,
        facts: impl Fn(&Solution<Block, E::Fact>, BlockId) -> Vec<(&'static str, ShownFact)>,
    ) -> Result<Iteration<E::Fact>, TooManyMembers> {
        // By hand one solves the equations of unreachable blocks too.
        let unreachable = self.graph.ids().filter(|&id| !self.flow.reaches(id));
        let order: Vec<BlockId> = self.flow.order.iter().copied().chain(unreachable).collect();
        let mut rounds: Vec<Vec<ShownBlock>> = Vec::new();
        let solution = solve_in_rounds(equations, &self.flow, &order, |solution| {
            if self.most_rounds.is_some_and(|most| rounds.len() <= most) {
                let block = |id| ShownBlock {
                    label: label(id),
                    code: Vec::new(),
                    facts: facts(solution, id),
                };
                rounds.push(self.graph.ids().map(block).collect());
            }
        });
        if self.most_rounds.is_some_and(|most| rounds.len() > most) {
            return Err(TooManyMembers);
        }
        // The solver knows when nothing is left to do. By hand it takes one more round to see that.
        if let [.., before, last] = &rounds[..]
            && before != last
        {
            rounds.push(last.clone());
        }
        let steps =
            rounds.into_iter().enumerate().map(|(round, blocks)| ShownRound { round, blocks });
        Ok(Iteration { solution, steps: steps.collect() })
    }
}
