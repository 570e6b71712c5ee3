//! Replaces each variable by its lexical address: how many static links away it is, and its offset there.
//!
//! Textbook names: lexical addressing, static distance coordinates.
//!
//! ```text
//! var x;
//! procedure p;
//!   var y;
//!   y := x        LOD x    ⇒    LOD 1 3
//!                 STO y         STO 0 3
//! ```
//!
//! Offsets start at 3, after the frame's three links. Parameters lie below the frame, at -1 and down.

use plsc_ir::pcode::{Pcode, StackCell, cell_offsets};

use crate::context::Context;

pub fn run(pcode: &mut Pcode, cx: &mut Context<'_>) {
    let (scope, own_offsets) = (&pcode.scope, cell_offsets(&pcode.scope));
    let mut is_explained = scope.variables.table(false);
    for instruction in &mut pcode.code {
        if let Some(cell) = instruction.function.cell_mut()
            && let StackCell::Variable(id) = *cell
        {
            let variable = &scope.variables[id];
            let (level, offset) = match own_offsets[id] {
                Some(offset) => (0, offset),
                None => (
                    (scope.path.depth() - variable.owner.depth()) as u32,
                    cx.facts.outer_offsets[&id],
                ),
            };
            *cell = StackCell::At { level, offset };
            if !std::mem::replace(&mut is_explained[id], true) {
                cx.remark(instruction.origin, || {
                    format!(
                        "`{}` is cell {offset} of `{}`, at level {level} from here",
                        variable.name, variable.owner
                    )
                });
            }
        }
    }
}
