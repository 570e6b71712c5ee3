//! Reuses a value that is sure to have been computed, loaded or checked already.
//!
//! ```text
//! t1 := i.1 - 1          t1 := i.1 - 1
//! a[t1] := n.1      ⇒    a[t1] := n.1
//! t2 := i.1 - 1
//! t3 := a[t2]
//! write t3               write n.1
//! ```
//!
//! It walks down the dominator tree with a table of what is available. An operation that can fail
//! may be reused too: had the first failed, the second would not be reached.

use plsc_ir::code::{Operand, Operation, Place};
use plsc_ir::graph::{Dominators, Flow, Graph, Visit};
use plsc_ir::{BinaryOp, IdMap, Relation, UnaryOp, Variable, VariableId};

use super::aliasing::{Aliasing, Classes, Written};
use super::edit::{Quoter, Substitution};
use super::scoped_map::ScopedMap;
use crate::pass::Context;

/// An operation, less its destination.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Unary(UnaryOp, Operand),
    Binary(BinaryOp, Operand, Operand),
    Check(Operand, u32, u32),
    /// A scalar, or with an offset a cell.
    Memory(VariableId, Option<Operand>),
}

/// When, in steps of the walk, each part of memory was last written.
struct Clock {
    now: u32,
    variables: IdMap<Variable, u32>,
    classes: [u32; Classes::COUNT],
    everything: u32,
}

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let (flow, frame) = (Flow::new(graph), graph.frame.clone());
    let (quoter, aliasing) = (Quoter::new(&frame), Aliasing::new(&frame.scope, &cx.facts.effects));
    let (mut available, mut substitution) =
        (ScopedMap::<Key, (Operand, u32)>::new(), Substitution::new(graph));
    let mut clock = Clock {
        now: 0,
        variables: IdMap::filled(&frame.scope.variables, 0),
        classes: Default::default(),
        everything: 0,
    };
    for visit in Dominators::new(graph, &flow).walk {
        let Visit::Enter(id) = visit else {
            available.leave();
            continue;
        };
        available.enter();
        // The walk has seen every way into a block, unless one comes round a cycle.
        if flow.closes_cycle(id) {
            clock.note(Written::Anything);
        }
        graph[id].instructions.retain_mut(|instruction| {
            let operation = &mut instruction.operation;
            operation.for_each_operand_mut(|operand| *operand = substitution.resolve(*operand));
            aliasing.for_each_written(operation, |written| clock.note(written));
            let Some((key, value, is_store)) = key_of(operation) else { return true };
            match available
                .get(key)
                .filter(|&(_, time)| !is_store && clock.is_fresh(key, time, &aliasing))
            {
                Some((earlier, _)) => {
                    quoter.remark(
                        cx,
                        operation,
                        instruction.origin,
                        "repeats what has been done on every path to it",
                    );
                    operation
                        .defined()
                        .into_iter()
                        .for_each(|temp| substitution.replace(temp, earlier));
                    false
                }
                None => {
                    available.insert(key, (value, clock.now));
                    true
                }
            }
        });
    }
    substitution.apply(graph);
}

/// What an operation makes available, the operand that holds it, and whether it is a store.
fn key_of(operation: &Operation) -> Option<(Key, Operand, bool)> {
    Some(match *operation {
        Operation::Unary { to, op, operand } => (Key::Unary(op, operand), to.into(), false),
        Operation::Binary { to, op, left, right } => {
            let commutes = matches!(
                op,
                BinaryOp::Add
                    | BinaryOp::Multiply
                    | BinaryOp::Compare(Relation::Equal | Relation::NotEqual)
            );
            let key = if commutes && left.as_temp() < right.as_temp() {
                Key::Binary(op, right, left)
            } else {
                Key::Binary(op, left, right)
            };
            (key, to.into(), false)
        }
        Operation::Check { index, low, high } => (Key::Check(index, low, high), index, false),
        Operation::Copy { to, from: Operand::Variable(variable) } => {
            (Key::Memory(variable, None), to.into(), false)
        }
        Operation::Load { to, array, offset } => {
            (Key::Memory(array, Some(offset)), to.into(), false)
        }
        Operation::Copy { to: Place::Variable(variable), from } => {
            (Key::Memory(variable, None), from, true)
        }
        Operation::Store { array, offset, from } => (Key::Memory(array, Some(offset)), from, true),
        _ => return None,
    })
}

impl Clock {
    fn note(&mut self, written: Written) {
        self.now += 1;
        match written {
            Written::Variable(id) => self.variables[id] = self.now,
            Written::Classes(classes) => {
                classes.indices().for_each(|class| self.classes[class] = self.now)
            }
            Written::Anything => self.everything = self.now,
        }
    }

    /// Whether what was recorded at `time` still holds.
    fn is_fresh(&self, key: Key, time: u32, aliasing: &Aliasing<'_>) -> bool {
        let Key::Memory(id, _) = key else { return true };
        let through_aliases = aliasing.aliases(id).indices().map(|class| self.classes[class]);
        through_aliases.chain([self.variables[id], self.everything]).all(|written| written <= time)
    }
}
