//! Dominators and loops.

use plsc_ir::graph::BlockId;
use serde::Serialize;

use super::{NameSet, Shown, ShownFact, Subject, TooManyMembers, label};
use crate::analyses::gen_kill::{GenKill, Paths};
use crate::analyses::{Dominators, Loops, induction_variables};

#[derive(Serialize)]
pub struct ShownLoop {
    pub header: String,
    pub depth: u32,
    /// Each is spelled `L4 -> L1`.
    pub back_edges: NameSet,
    pub blocks: NameSet,
    /// The basic ones.
    pub induction_variables: NameSet,
    pub derived_induction_variables: NameSet,
}

impl Subject<'_> {
    pub(super) fn dominators(&self) -> Result<Shown, TooManyMembers> {
        let dominators = Dominators::new(&self.flow);
        let frontiers = dominators.frontiers(&self.flow);
        let blocks = self.blocks(|id| {
            let above = dominators.above(id).filter(|_| self.flow.reaches(id));
            vec![
                ("idom", ShownFact::Block(dominators.immediate(id).map(label))),
                ("dominators", ShownFact::Set(labels(above))),
                ("frontier", ShownFact::Set(labels(frontiers[id].iter()))),
            ]
        });

        // The tree comes from a faster algorithm, but the steps are those of the equation
        // `dom[b] = {b} ∪ (intersection of dom[p], for each predecessor p)`.
        let mut equations = GenKill::new(self.graph);
        equations.paths = Paths::All { universe: self.flow.order.iter().copied().collect() };
        for &id in &self.flow.order {
            equations.generated[id].insert(id);
        }
        let iteration = self.iterate(&equations, |solution, id| {
            vec![(
                "dominators",
                ShownFact::Set(labels(
                    solution.output[id].iter().filter(|_| self.flow.reaches(id)),
                )),
            )]
        })?;
        Ok(Shown { blocks, steps: iteration.steps, ..Shown::default() })
    }

    pub(super) fn loops(&self) -> Shown {
        let dominators = Dominators::new(&self.flow);
        let loops = Loops::new(&self.flow, &dominators);
        let blocks = self.blocks(|id| {
            let header = loops.innermost(id).map(|innermost| label(loops.all[innermost].header));
            vec![
                ("header", ShownFact::Block(header)),
                ("depth", ShownFact::Number(loops.depth(id))),
            ]
        });

        let mut bodies = loops.all.table(Vec::new());
        for &id in &self.flow.order {
            for around in loops.around(id) {
                bodies[around].push(id);
            }
        }
        let shown = loops.all.iter().rev().map(|(id, natural)| {
            let found = induction_variables::of_loop(self.graph, &self.scalars, &bodies[id]);
            let back_edge = |latch: String| format!("{latch} -> {}", label(natural.header));
            ShownLoop {
                header: label(natural.header),
                depth: natural.depth,
                back_edges: labels(natural.latches.iter().copied())
                    .0
                    .into_iter()
                    .map(back_edge)
                    .collect(),
                blocks: labels(bodies[id].iter().copied()),
                induction_variables: found.basic.iter().map(|it| self.scalar_name(it)).collect(),
                derived_induction_variables: found
                    .derived
                    .iter()
                    .map(|it| self.scalar_name(it))
                    .collect(),
            }
        });
        let irreducible =
            Loops::irreducible_cycles(&self.flow, &dominators).into_iter().map(labels);
        Shown {
            blocks,
            loops: Some(shown.collect()),
            irreducible: Some(irreducible.collect()),
            ..Shown::default()
        }
    }
}

fn labels(blocks: impl IntoIterator<Item = BlockId>) -> NameSet {
    let mut blocks: Vec<BlockId> = blocks.into_iter().collect();
    blocks.sort_unstable();
    blocks.into_iter().map(label).collect()
}
