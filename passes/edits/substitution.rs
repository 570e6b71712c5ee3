//! Replaces temporaries by other operands, which in SSA form is safe wherever they are used.

use plsc_ir::IdMap;
use plsc_ir::code::{Operand, Temp, TempId};
use plsc_ir::graph::Graph;

pub struct Substitution {
    replacements: IdMap<Temp, Option<Operand>>,
    count: usize,
}

impl Substitution {
    pub fn new(graph: &Graph) -> Self {
        Self { replacements: graph.frame.temps.table(None), count: 0 }
    }

    pub fn replace(&mut self, temp: TempId, with: Operand) {
        self.replacements[temp] = Some(self.resolve(with));
        self.count += 1;
    }

    pub fn has(&self, temp: TempId) -> bool {
        self.replacements[temp].is_some()
    }

    /// How many temporaries are replaced.
    pub fn count(&self) -> usize {
        self.count
    }

    /// What stands for an operand in the end.
    pub fn resolve(&self, mut operand: Operand) -> Operand {
        while let Some(next) = operand.as_temp().and_then(|temp| self.replacements[temp]) {
            operand = next;
        }
        operand
    }

    /// Rewrites every use, and removes the assignments of what is replaced.
    pub fn apply(self, graph: &mut Graph) {
        if self.count == 0 {
            return;
        }
        for id in graph.ids() {
            let block = &mut graph[id];
            block.phis.retain(|phi| !self.has(phi.to));
            block
                .instructions
                .retain(|it| it.operation.defined().is_none_or(|temp| !self.has(temp)));
            block.for_each_operand_mut(|operand| *operand = self.resolve(*operand));
        }
    }
}
