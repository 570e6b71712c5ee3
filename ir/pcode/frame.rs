//! Lays out an activation record as Wirth's compiler does.
//!
//! ```text
//! offset    -2  -1 |      0        1        2    |  3  4
//!       parameters | static   dynamic  return    | variables
//!                  | link     link     address   |
//! ```

use crate::common::arena::IdMap;
use crate::common::scope::{Scope, Variable};

pub const LINK_CELLS: i64 = 3;

/// The offset of each variable that a procedure holds. An outer variable has none.
pub fn cell_offsets(scope: &Scope) -> IdMap<Variable, Option<i64>> {
    let mut offsets = scope.variables.table(None);
    let mut lowest = 0;
    for &id in scope.parameters.iter().rev() {
        let parameter = &scope.variables[id];
        lowest -= if parameter.by_reference { 1 } else { parameter.shape.cells() as i64 };
        offsets[id] = Some(lowest);
    }
    let mut next = LINK_CELLS;
    for (id, variable) in scope.locals() {
        offsets[id] = Some(next);
        next += variable.shape.cells() as i64;
    }
    offsets
}
