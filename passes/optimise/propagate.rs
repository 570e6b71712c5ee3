//! Works out at compile time whatever is constant, and drops the branches that cannot be taken.
//!
//! ```text
//! n.1 := 6
//! t1 := n.1 * 7                     ⇒    write 42
//! if t1 > 0 goto L1 else L2              goto L1
//! ```
//!
//! This is Wegman and Zadeck's sparse conditional constant propagation. It hopes for the best: a
//! block is dead and a temporary has no value until shown otherwise. An operation that would fail
//! is left to fail when the program runs.

use plsc_ir::code::{Operand, Operation, Temp, TempId};
use plsc_ir::graph::{BlockId, Exit, Graph};
use plsc_ir::{Constant, IdMap};
use rustc_hash::FxHashSet;

use super::edit::{Quoter, Substitution, retain};
use crate::pass::Context;

#[derive(Clone, Copy, PartialEq)]
enum Value {
    NoneYet,
    Known(Constant),
    Varying,
}

/// Something to work out, or to work out again.
#[derive(Clone, Copy)]
enum Task {
    Edge(BlockId, BlockId),
    Phi(BlockId, usize),
    Instruction(BlockId, usize),
    Exit(BlockId),
}

struct Solver<'a> {
    graph: &'a Graph,
    values: IdMap<Temp, Value>,
    users: IdMap<Temp, Vec<Task>>,
    is_reached: IdMap<plsc_ir::graph::Block, bool>,
    edges: FxHashSet<(BlockId, BlockId)>,
    tasks: Vec<Task>,
}

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let (values, frame) = (Solver::solve(graph), graph.frame.clone());
    let (quoter, mut substitution) = (Quoter::new(&frame), Substitution::new(graph));
    for temp in frame.temps.ids() {
        if let Value::Known(constant) = values[temp] {
            substitution.replace(temp, Operand::Constant(constant));
        }
    }
    for instruction in
        graph.instructions().filter(|it| !matches!(it.operation, Operation::Copy { .. }))
    {
        if let Some(Value::Known(constant)) =
            instruction.operation.defined().map(|temp| values[temp])
        {
            quoter.remark(
                cx,
                &instruction.operation,
                instruction.origin,
                format_args!("always gives {constant}"),
            );
        }
    }
    substitution.apply(graph);
    retain(graph, |_, instruction| match instruction.operation {
        Operation::Check { index, low, high } => {
            !index.as_integer().is_some_and(|it| (low.into()..=high.into()).contains(&it))
        }
        _ => true,
    });
    let decided: Vec<_> =
        graph.iter().filter_map(|(id, block)| Some((id, block.exit.certain_target()?))).collect();
    for &(id, target) in &decided {
        cx.remark(graph[id].origin, || format!("this test always leads to L{target:?}"));
        graph[id].exit = Exit::Goto(target);
    }
    if !decided.is_empty() {
        graph.prune();
    }
}

impl<'a> Solver<'a> {
    fn solve(graph: &'a Graph) -> IdMap<Temp, Value> {
        let mut users = IdMap::filled(&graph.frame.temps, Vec::new());
        for (id, block) in graph.iter() {
            let mut uses = |operand: Operand, task| {
                operand.as_temp().into_iter().for_each(|temp| users[temp].push(task))
            };
            for (index, phi) in block.phis.iter().enumerate() {
                phi.inputs.iter().for_each(|input| uses(input.1, Task::Phi(id, index)));
            }
            for (index, instruction) in block.instructions.iter().enumerate() {
                instruction
                    .operation
                    .for_each_operand(|operand| uses(operand, Task::Instruction(id, index)));
            }
            block.exit.operands().into_iter().for_each(|operand| uses(operand, Task::Exit(id)));
        }
        let (values, is_reached) = (
            IdMap::filled(&graph.frame.temps, Value::NoneYet),
            IdMap::filled(&graph.blocks, false),
        );
        let tasks = vec![Task::Edge(graph.entry(), graph.entry())];
        let mut solver =
            Self { graph, values, users, is_reached, edges: FxHashSet::default(), tasks };
        while let Some(task) = solver.tasks.pop() {
            solver.perform(task);
        }
        solver.values
    }

    fn perform(&mut self, task: Task) {
        let graph = self.graph;
        match task {
            Task::Edge(from, to) if self.edges.insert((from, to)) => {
                if !std::mem::replace(&mut self.is_reached[to], true) {
                    self.tasks.push(Task::Exit(to));
                    self.tasks.extend(
                        (0..graph[to].instructions.len())
                            .rev()
                            .map(|index| Task::Instruction(to, index)),
                    );
                }
                self.tasks.extend((0..graph[to].phis.len()).map(|index| Task::Phi(to, index)));
            }
            Task::Phi(id, index)
                if self.is_reached[id]
                    && self.values[graph[id].phis[index].to] != Value::Varying =>
            {
                let phi = &graph[id].phis[index];
                let live = phi.inputs.iter().filter(|input| self.edges.contains(&(input.0, id)));
                self.learn(
                    phi.to,
                    live.fold(Value::NoneYet, |value, input| meet(value, self.value(input.1))),
                );
            }
            Task::Instruction(id, index) if self.is_reached[id] => {
                let operation = &graph[id].instructions[index].operation;
                operation
                    .defined()
                    .into_iter()
                    .for_each(|temp| self.learn(temp, self.result(operation)));
            }
            Task::Exit(id) if self.is_reached[id] => {
                let targets = match graph[id].exit {
                    Exit::Branch { test, then, otherwise } => {
                        match (self.value(test.left), self.value(test.right)) {
                            (Value::Known(a), Value::Known(b)) => {
                                smallvec::smallvec![if test.relation.holds(a, b) {
                                    then
                                } else {
                                    otherwise
                                }]
                            }
                            (Value::NoneYet, _) | (_, Value::NoneYet) => return,
                            _ => graph[id].exit.successors(),
                        }
                    }
                    exit => exit.successors(),
                };
                self.tasks.extend(targets.into_iter().map(|to| Task::Edge(id, to)));
            }
            _ => {}
        }
    }

    fn result(&self, operation: &Operation) -> Value {
        let known = |outcome: Result<Constant, _>| outcome.map_or(Value::Varying, Value::Known);
        match *operation {
            Operation::Copy { from, .. } => self.value(from),
            Operation::Unary { op, operand, .. } => match self.value(operand) {
                Value::Known(value) => known(op.apply(value)),
                other => other,
            },
            Operation::Binary { op, left, right, .. } => {
                match (self.value(left), self.value(right)) {
                    (Value::Known(a), Value::Known(b)) => known(op.apply(a, b)),
                    (Value::Varying, _) | (_, Value::Varying) => Value::Varying,
                    _ => Value::NoneYet,
                }
            }
            _ => Value::Varying,
        }
    }

    fn value(&self, operand: Operand) -> Value {
        match operand {
            Operand::Constant(constant) => Value::Known(constant),
            Operand::Temp(temp) => self.values[temp],
            Operand::Variable(_) => Value::Varying,
        }
    }

    fn learn(&mut self, temp: TempId, value: Value) {
        let value = meet(self.values[temp], value);
        if std::mem::replace(&mut self.values[temp], value) != value {
            self.tasks.extend(&self.users[temp]);
        }
    }
}

fn meet(a: Value, b: Value) -> Value {
    match (a, b) {
        (Value::NoneYet, other) | (other, Value::NoneYet) => other,
        _ if a == b => a,
        _ => Value::Varying,
    }
}
