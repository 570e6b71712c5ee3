//! Which operations are loop-invariant: they give the same value on every iteration. It takes SSA form.

use plsc_ir::IdMap;
use plsc_ir::code::{Operation, Temp, TempId};
use plsc_ir::graph::{BlockId, Graph};

use super::aliasing::Aliasing;
use super::locations::AbstractLocation;
use super::loops::Loop;
use super::{IdSet, LoopId, Loops};

pub struct Invariance<'a> {
    loops: &'a Loops,
    aliasing: &'a Aliasing<'a>,
    /// What each loop may write, its inner loops included.
    written: IdMap<Loop, IdSet<AbstractLocation>>,
    assigned_in: IdMap<Temp, BlockId>,
}

impl<'a> Invariance<'a> {
    pub fn new(graph: &Graph, loops: &'a Loops, aliasing: &'a Aliasing<'a>) -> Self {
        let mut written = loops.all.table(IdSet::new());
        let mut assigned_in = graph.frame.temps.table(graph.entry());
        for (id, block) in graph.iter() {
            for temp in block.defined() {
                assigned_in[temp] = id;
            }
            let Some(innermost) = loops.innermost(id) else { continue };
            for instruction in &block.instructions {
                aliasing
                    .for_each_written(&instruction.operation, |it| written[innermost].insert(it));
            }
        }
        for (id, inner) in loops.all.iter() {
            if let Some(outer) = inner.parent {
                let by_inner = written[id].clone();
                written[outer].add_all(&by_inner);
            }
        }
        Self { loops, aliasing, written, assigned_in }
    }

    /// Whether a loop assigns none of an operation's operands, and writes nothing that it reads.
    pub fn holds(&self, operation: &Operation, of: LoopId) -> bool {
        let mut is_invariant = true;
        operation.for_each_operand(|operand| {
            if let Some(temp) = operand.as_temp() {
                is_invariant &= !self.loops.contains(of, self.assigned_in[temp]);
            }
        });
        operation.for_each_access(|variable, _| {
            is_invariant &= !self.aliasing.may_reach(&self.written[of], variable);
        });
        is_invariant
    }

    /// Notes that an assignment has moved, which may make its uses invariant too.
    pub fn moved(&mut self, temp: TempId, to: BlockId) {
        self.assigned_in[temp] = to;
    }
}
