//! Wegman and Zadeck's sparse conditional constant propagation, on SSA form.
//!
//! It is optimistic: no edge is executable, and no temporary has a value, until shown otherwise.
//! Being sparse, it follows uses of temporaries rather than whole blocks, and so does without
//! the [solver](super::solver).

use std::collections::BTreeMap;

use plsc_ir::code::{Operand, Operation, Temp, TempId};
use plsc_ir::graph::{Block, BlockId, Exit, Graph, PhiCopy};
use plsc_ir::{Constant, IdMap, Trap};
use rustc_hash::FxHashSet;

/// The lattice, from top to bottom.
#[derive(Clone, Copy, PartialEq)]
pub enum Constness {
    Undefined,
    Known(Constant),
    Varying,
}

/// Something to evaluate, or to evaluate again.
#[derive(Clone, Copy)]
enum Task<'a> {
    Edge(BlockId, BlockId),
    PhiInput { edge: (BlockId, BlockId), copy: PhiCopy },
    Operation(BlockId, &'a Operation),
    Exit(BlockId),
}

struct Propagation<'a> {
    graph: &'a Graph,
    phi_copies: BTreeMap<(BlockId, BlockId), Vec<PhiCopy>>,
    uses: IdMap<Temp, Vec<Task<'a>>>,
    values: IdMap<Temp, Constness>,
    is_reached: IdMap<Block, bool>,
    executable: FxHashSet<(BlockId, BlockId)>,
    worklist: Vec<Task<'a>>,
}

pub fn of(graph: &Graph) -> IdMap<Temp, Constness> {
    let mut propagation = Propagation {
        graph,
        phi_copies: graph.phi_copies(),
        uses: uses(graph),
        values: graph.frame.temps.table(Constness::Undefined),
        is_reached: graph.blocks.table(false),
        executable: FxHashSet::default(),
        worklist: Vec::new(),
    };
    propagation.reach(graph.entry());
    while let Some(task) = propagation.worklist.pop() {
        propagation.perform(task);
    }
    propagation.values
}

/// What must be evaluated again when each temporary's value changes.
fn uses(graph: &Graph) -> IdMap<Temp, Vec<Task<'_>>> {
    let mut uses = graph.frame.temps.table(Vec::new());
    let mut note = |operand: Operand, task| {
        if let Operand::Temp(temp) = operand {
            uses[temp].push(task);
        }
    };
    for (id, block) in graph.iter() {
        for phi in &block.phis {
            for &(predecessor, from) in &phi.inputs {
                let copy = PhiCopy { to: phi.to, from };
                note(from, Task::PhiInput { edge: (predecessor, id), copy });
            }
        }
        for operation in block.instructions.iter().map(|it| &it.operation) {
            operation.for_each_operand(|operand| note(operand, Task::Operation(id, operation)));
        }
        for operand in block.exit.operands() {
            note(operand, Task::Exit(id));
        }
    }
    uses
}

impl Propagation<'_> {
    fn perform(&mut self, task: Task<'_>) {
        match task {
            Task::Edge(from, to) if self.executable.insert((from, to)) => {
                self.reach(to);
                for &copy in self.phi_copies.get(&(from, to)).into_iter().flatten() {
                    self.worklist.push(Task::PhiInput { edge: (from, to), copy });
                }
            }
            Task::PhiInput { edge, copy } if self.executable.contains(&edge) => {
                self.lower(copy.to, self.value(copy.from));
            }
            Task::Operation(block, operation) if self.is_reached[block] => {
                if let Some(temp) = operation.defined() {
                    self.lower(temp, self.result(operation));
                }
            }
            Task::Exit(block) if self.is_reached[block] => self.follow_exit(block),
            Task::Edge(..) | Task::PhiInput { .. } | Task::Operation(..) | Task::Exit(_) => {}
        }
    }

    fn reach(&mut self, block: BlockId) {
        if !self.is_reached[block] {
            self.is_reached[block] = true;
            self.worklist.push(Task::Exit(block));
            for instruction in self.graph[block].instructions.iter().rev() {
                self.worklist.push(Task::Operation(block, &instruction.operation));
            }
        }
    }

    fn follow_exit(&mut self, block: BlockId) {
        let mut exit = self.graph[block].exit;
        if let Exit::Branch { test, then, otherwise } = exit {
            match (self.value(test.left), self.value(test.right)) {
                (Constness::Undefined, _) | (_, Constness::Undefined) => return,
                (Constness::Known(left), Constness::Known(right)) => {
                    exit =
                        Exit::Goto(if test.relation.holds(left, right) { then } else { otherwise });
                }
                (Constness::Varying, _) | (_, Constness::Varying) => {}
            }
        }
        self.worklist.extend(exit.successors().into_iter().map(|to| Task::Edge(block, to)));
    }

    /// An operation that would fail has no constant result, and so is left to fail at run time.
    fn result(&self, operation: &Operation) -> Constness {
        let folded = |result: Result<_, Trap>| result.map_or(Constness::Varying, Constness::Known);
        match *operation {
            Operation::Copy { from, .. } => self.value(from),
            Operation::Unary { op, operand, .. } => match self.value(operand) {
                Constness::Known(value) => folded(op.apply(value)),
                other => other,
            },
            Operation::Binary { op, left, right, .. } => {
                match (self.value(left), self.value(right)) {
                    (Constness::Known(left), Constness::Known(right)) => {
                        folded(op.apply(left, right))
                    }
                    (Constness::Varying, _) | (_, Constness::Varying) => Constness::Varying,
                    (Constness::Undefined, _) | (_, Constness::Undefined) => Constness::Undefined,
                }
            }
            _ => Constness::Varying,
        }
    }

    fn value(&self, operand: Operand) -> Constness {
        match operand {
            Operand::Constant(constant) => Constness::Known(constant),
            Operand::Temp(temp) => self.values[temp],
            Operand::Variable(_) => Constness::Varying,
        }
    }

    /// Moves a temporary down the lattice.
    fn lower(&mut self, temp: TempId, value: Constness) {
        let lowered = meet(self.values[temp], value);
        if lowered != self.values[temp] {
            self.values[temp] = lowered;
            self.worklist.extend(&self.uses[temp]);
        }
    }
}

fn meet(a: Constness, b: Constness) -> Constness {
    match (a, b) {
        (Constness::Undefined, other) | (other, Constness::Undefined) => other,
        _ if a == b => a,
        _ => Constness::Varying,
    }
}
