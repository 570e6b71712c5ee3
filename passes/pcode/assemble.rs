//! Gives each instruction its address in the whole program, and each jump and call its target.
//!
//! Textbook names: assembly, address assignment.
//!
//! ```text
//!                        0 JMP 0 1
//! INT 0 4                1 INT 0 4
//! L1: …            ⇒     2 …
//! JMP 0 L1               9 JMP 0 2
//! ```
//!
//! Wirth's compiler reads the text once, so a block's code comes after that of the procedures in it,
//! and the block opens with a jump over them. A call from one of those cannot know yet where the
//! block's code will be, and goes to the jump instead.

use plsc_ir::Origin;
use plsc_ir::pcode::{Function, JumpTarget, Pcode, StackInstruction};
use rustc_hash::FxHashMap;

use crate::context::Context;

pub fn run(pcode: &mut Pcode, cx: &mut Context<'_>) {
    let (scope, blocks) = (&pcode.scope, &cx.facts.block_addresses);
    let own = blocks[&scope.path];
    let opening = Function::Jmp(JumpTarget::Address(own.body));
    let mut code =
        vec![StackInstruction { address: Some(own.jump), function: opening, origin: Origin::NAME }];

    let (mut labels, mut next) = (FxHashMap::default(), own.body);
    for instruction in &pcode.code {
        if let Function::Label(label) = instruction.function {
            labels.insert(label, next);
        } else {
            code.push(StackInstruction { address: Some(next), ..*instruction });
            next += 1;
        }
    }
    for target in code.iter_mut().filter_map(|instruction| instruction.function.target_mut()) {
        *target = JumpTarget::Address(match *target {
            JumpTarget::Address(address) => address,
            JumpTarget::Label(label) => labels[&label],
            JumpTarget::Procedure(callee) => {
                let path = &scope.callees[callee].path;
                if path.encloses(&scope.path) { blocks[path].jump } else { blocks[path].body }
            }
        });
    }
    cx.remark(Origin::NAME, || {
        format!("`{}` opens at {}, and its own code starts at {}", scope.path, own.jump, own.body)
    });
    pcode.code = code;
}
