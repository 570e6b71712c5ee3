//! Fills in the target of each jump, and the value of each declared label.
//!
//! Textbook names: backpatching.
//!
//! ```text
//!   JNP @0, L1             2: JNP @0, 4
//!   PRINT "big"      ⇒     3: PRINT "big"
//! L1:                      4: STOP
//!   STOP
//! ```

use plsc_ir::quads::{Datum, Opcode, Quads};
use rustc_hash::FxHashMap;

use crate::context::Context;

pub fn run(quads: &mut Quads, cx: &mut Context<'_>) {
    let (mut code, mut places) = (Vec::new(), FxHashMap::default());
    for &quad in &quads.code {
        if quad.opcode != Opcode::Label {
            code.push(quad);
            continue;
        }
        places.insert(quad.operands[2], code.len() as i64);
        if let Some(declared) = quad.entries().next() {
            quads.symbols[declared].value = Datum::Integer(code.len() as i64);
        }
    }
    for (index, jump) in code.iter_mut().enumerate().filter(|(_, quad)| quad.opcode.has_target()) {
        let target = places[&jump.operands[2]];
        jump.operands[2] = target;
        if target > index as i64 {
            cx.remark(jump.origin, || {
                format!("quad {index} jumps ahead, so it is patched when quad {target} is reached")
            });
        }
    }
    (quads.code, quads.has_labels) = (code, false);
}
