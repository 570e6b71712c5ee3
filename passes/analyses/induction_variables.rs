//! Induction variables. A *basic* one changes only by loop-invariant steps, as in `i := i + 1`. A
//! *derived* one is assigned once in the loop, with a linear function of another, as in `t := 8 * i`.

use std::collections::BTreeMap;

use plsc_ir::code::{Operand, Operation, Place};
use plsc_ir::graph::{BlockId, Graph};
use plsc_ir::{BinaryOp, Type};

use rustc_hash::FxHashMap;

use super::IdSet;
use super::scalars::{Scalar, ScalarId, Scalars};

/// A step may go through this many other names, as it does in SSA form.
const MAX_CHAIN: usize = 16;

#[derive(Default)]
pub struct InductionVariables {
    pub basic: IdSet<Scalar>,
    pub derived: IdSet<Scalar>,
}

/// What an assignment in the loop gives its variable.
#[derive(Clone, Copy)]
enum LinearFunction {
    Copy(ScalarId),
    Sum(ScalarId),
    /// It is negated, or multiplied by an invariant.
    Scaled(ScalarId),
    Other,
}

type LoopAssignments = BTreeMap<ScalarId, Vec<LinearFunction>>;

/// Takes the blocks of a natural loop, its header first.
pub fn of_loop(graph: &Graph, scalars: &Scalars<'_>, blocks: &[BlockId]) -> InductionVariables {
    let (assignments, mut found) =
        (assignments(graph, scalars, blocks), InductionVariables::default());
    for (&variable, all) in &assignments {
        // Of the temporaries that one step passes through, the variable or the phi is the basic one.
        let is_phi = |temp| graph[blocks[0]].phis.iter().any(|phi| phi.to == temp);
        let is_passed_through = matches!(scalars.place(variable), Place::Temp(temp) if !is_phi(temp))
            && matches!(all[..], [LinearFunction::Copy(from) | LinearFunction::Sum(from)] if from != variable);
        if !is_passed_through && all.iter().all(|&first| steps_from(variable, first, &assignments))
        {
            found.basic.insert(variable);
        }
    }
    for _ in 0..MAX_CHAIN {
        for (&variable, all) in assignments.iter().filter(|(it, _)| !found.basic.contains(**it)) {
            if let [
                LinearFunction::Copy(from)
                | LinearFunction::Sum(from)
                | LinearFunction::Scaled(from),
            ] = all[..]
                && (found.basic.contains(from) || found.derived.contains(from))
            {
                found.derived.insert(variable);
            }
        }
    }
    found
}

/// Whether an assignment gives a variable its own value plus invariants.
fn steps_from(
    variable: ScalarId,
    mut function: LinearFunction,
    assignments: &LoopAssignments,
) -> bool {
    let mut has_step = false;
    for _ in 0..MAX_CHAIN {
        let (LinearFunction::Copy(from) | LinearFunction::Sum(from)) = function else {
            return false;
        };
        has_step |= matches!(function, LinearFunction::Sum(_));
        match assignments.get(&from).map(Vec::as_slice) {
            _ if from == variable => return has_step,
            Some(&[only]) => function = only,
            _ => return false,
        }
    }
    false
}

/// What is computed once from loop-invariant operands is left out, as it is invariant itself.
fn assignments(graph: &Graph, scalars: &Scalars<'_>, blocks: &[BlockId]) -> LoopAssignments {
    let mut all = LoopAssignments::new();
    let operations =
        || blocks.iter().flat_map(|&id| &graph[id].instructions).map(|it| &it.operation);
    for &id in blocks {
        for phi in &graph[id].phis {
            let entry = all.entry(scalars.of_temp(phi.to)).or_default();
            for &(_, input) in phi.inputs.iter().filter(|(from, _)| blocks.contains(from)) {
                let carried = scalars.of(input).filter(|_| id == blocks[0]);
                entry.push(carried.map_or(LinearFunction::Other, LinearFunction::Copy));
            }
        }
    }
    let mut counts = FxHashMap::<ScalarId, usize>::default();
    for operation in operations() {
        if let Some(destination) = scalars.must_write(operation) {
            all.entry(destination).or_default();
            *counts.entry(destination).or_default() += 1;
        }
        for scalar in scalars.may_also_write(operation).iter() {
            all.entry(scalar).or_default().push(LinearFunction::Other);
        }
    }
    for operation in operations() {
        let Some(destination) = scalars.must_write(operation) else { continue };
        let mut is_invariant = counts[&destination] == 1 && all[&destination].is_empty();
        is_invariant &= matches!(
            operation,
            Operation::Copy { .. } | Operation::Unary { .. } | Operation::Binary { .. }
        );
        operation.for_each_operand(|operand| {
            is_invariant &= scalars.of(operand).is_none_or(|it| !all.contains_key(&it))
        });
        if is_invariant {
            all.remove(&destination);
            continue;
        }
        let is_integer = graph.frame.type_of(scalars.place(destination)) == Type::Integer;
        let varying =
            |operand: Operand| scalars.of(operand).filter(|it| is_integer && all.contains_key(it));
        let function = linear_function(operation, varying);
        all.entry(destination).or_default().push(function);
    }
    all
}

/// `varying` gives an operand unless it is loop-invariant.
fn linear_function(
    operation: &Operation,
    varying: impl Fn(Operand) -> Option<ScalarId>,
) -> LinearFunction {
    use BinaryOp::{WrappingAdd, WrappingMultiply, WrappingSubtract};
    match *operation {
        Operation::Copy { from, .. } => {
            varying(from).map_or(LinearFunction::Other, LinearFunction::Copy)
        }
        Operation::Binary { op, left, right, .. } => {
            match (varying(left), op.wrapping().unwrap_or(op), varying(right)) {
                (Some(it), WrappingAdd | WrappingSubtract, None)
                | (None, WrappingAdd, Some(it)) => LinearFunction::Sum(it),
                (Some(it), WrappingMultiply, None)
                | (None, WrappingMultiply | WrappingSubtract, Some(it)) => {
                    LinearFunction::Scaled(it)
                }
                _ => LinearFunction::Other,
            }
        }
        _ => LinearFunction::Other,
    }
}
