//! Dependence testing. In a vector loop, an access of the second iteration comes before all the later
//! accesses of the first. That matters if one of those is to the same cell, and either is a store.

use plsc_ir::code::{Operand, Operation};
use plsc_ir::graph::Graph;
use plsc_ir::{BinaryOp, Relation, VariableId};

use crate::analyses::aliasing::{Aliasing, Overlap};
use crate::analyses::counted_loops::CountedLoop;
use crate::edits::guards::{Guard, first_iteration};

const MAX_TESTS: usize = 12;

struct CellAccess {
    array: VariableId,
    offset: Operand,
    is_store: bool,
}

/// All offsets have one stride, so a test of the first iteration holds for every other.
pub(super) fn guard(
    graph: &mut Graph,
    counted: &CountedLoop,
    aliasing: &Aliasing<'_>,
) -> Result<Guard, &'static str> {
    let accesses: Vec<CellAccess> = counted.operations(graph).filter_map(cell_access).collect();
    let (frame, mut guard, mut first) =
        (&mut graph.frame, Guard::new(counted), first_iteration(counted));
    for (index, earlier) in accesses.iter().enumerate() {
        for later in accesses[index + 1..].iter().filter(|later| earlier.is_store || later.is_store)
        {
            match aliasing.overlap_of_arrays(earlier.array, later.array) {
                Overlap::Never => continue,
                Overlap::Anyhow => return Err("two of its arrays may overlap"),
                Overlap::WhollyIfAtAll => {}
            }
            match distance(counted, earlier.offset, later.offset) {
                Some(1) => return Err("one iteration may use a cell of the one before"),
                Some(_) => {}
                None => {
                    let [a, b] = [earlier, later]
                        .map(|it| guard.value_in(frame, counted, &mut first, it.offset));
                    let next = guard.compute(frame, a, BinaryOp::WrappingAdd, Operand::integer(1));
                    guard.require(next, Relation::NotEqual, b);
                }
            }
        }
    }
    match guard.test_count() {
        _ if !accesses.iter().any(|access| access.is_store) => Err("it stores nothing"),
        0..=MAX_TESTS => Ok(guard),
        _ => Err("it would take too many tests to tell its cells apart"),
    }
}

fn cell_access(operation: &Operation) -> Option<CellAccess> {
    match *operation {
        Operation::Load { array, offset, .. } => {
            Some(CellAccess { array, offset, is_store: false })
        }
        Operation::Store { array, offset, .. } => {
            Some(CellAccess { array, offset, is_store: true })
        }
        _ => None,
    }
}

/// `to - from`, if both are one value plus constants.
fn distance(counted: &CountedLoop, from: Operand, to: Operand) -> Option<i64> {
    let (from_base, from_shift) = counted.without_constants(from);
    let (to_base, to_shift) = counted.without_constants(to);
    (from_base == to_base).then_some(to_shift - from_shift)
}
