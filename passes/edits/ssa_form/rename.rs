//! Walks down the dominator tree, giving each assignment a new version and each use the current one.

use plsc_ir::code::{Operand, Place, Temp, TempId};
use plsc_ir::graph::Graph;
use plsc_ir::{Arena, Constant, IdMap};

use crate::analyses::{Dominators, ScopedMap, Visit};

struct Versions<'a> {
    temps: &'a mut Arena<Temp>,
    current: ScopedMap<TempId, TempId>,
    is_taken: IdMap<Temp, bool>,
}

pub(super) fn run(graph: &mut Graph, dominators: &Dominators) {
    // A new phi has no inputs yet, and gets the versions of its own temporary.
    let new_phis: IdMap<_, Vec<Option<TempId>>> = graph.blocks.table_of(|id| {
        graph[id].phis.iter().map(|phi| phi.inputs.is_empty().then_some(phi.to)).collect()
    });
    let is_taken = graph.frame.temps.table(false);
    let mut versions =
        Versions { temps: &mut graph.frame.temps, current: ScopedMap::new(), is_taken };
    for &visit in &dominators.walk {
        let Visit::Enter(id) = visit else {
            versions.current.leave();
            continue;
        };
        versions.current.enter();
        let block = &mut graph.blocks[id];
        for phi in &mut block.phis {
            phi.to = versions.assign(phi.to);
        }
        for instruction in &mut block.instructions {
            instruction
                .operation
                .for_each_operand_mut(|operand| *operand = versions.read(*operand));
            if let Some(Place::Temp(temp)) = instruction.operation.destination_mut() {
                *temp = versions.assign(*temp);
            }
        }
        block.exit.for_each_operand_mut(|operand| *operand = versions.read(*operand));
        for next in block.exit.successors() {
            for (phi, &original) in graph.blocks[next].phis.iter_mut().zip(&new_phis[next]) {
                if let Some(original) = original {
                    phi.inputs.push((id, versions.read(Operand::Temp(original))));
                } else if let Some((_, input)) = phi.inputs.iter_mut().find(|(from, _)| *from == id)
                {
                    *input = versions.read(*input);
                }
            }
        }
    }
}

impl Versions<'_> {
    /// The first assignment keeps the old name.
    fn assign(&mut self, original: TempId) -> TempId {
        let version =
            if self.is_taken[original] { self.temps.alloc(self.temps[original]) } else { original };
        self.is_taken[original] = true;
        self.current.insert(original, version);
        version
    }

    /// A temporary that nothing has assigned yet is zero.
    fn read(&self, operand: Operand) -> Operand {
        let Operand::Temp(original) = operand else { return operand };
        match self.current.get(original) {
            Some(version) => Operand::Temp(version),
            None => Operand::Constant(Constant::zero(self.temps[original].ty)),
        }
    }
}
