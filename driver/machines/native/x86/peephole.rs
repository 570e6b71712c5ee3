//! Peephole optimisation: an overflow check jumps on the flag itself.
//!
//! ```text
//! add  rax, rdx         add rax, rdx
//! seto cl          ⇒    jo  overflow
//! test cl, cl
//! jne  overflow
//! ```
//!
//! The register is dead afterwards, since the translator uses an overflow flag for one branch only.

use iced_x86::{Code, Instruction};

use super::X86Instruction;

/// Each is followed by the distance, which the assembler fills in.
const JO: &[u8] = &[0x0f, 0x80, 0, 0, 0, 0];
const JNO: &[u8] = &[0x0f, 0x81, 0, 0, 0, 0];

pub(super) fn run(code: &mut [X86Instruction<'_>]) {
    for start in 0..code.len() {
        if let [set, test, jump, ..] = &mut code[start..]
            && is_test_of_overflow(&set.decoded, &test.decoded)
        {
            jump.bytes = match jump.decoded.code() {
                Code::Jne_rel32_64 => JO,
                Code::Je_rel32_64 => JNO,
                _ => continue,
            };
            set.bytes = &[];
            test.bytes = &[];
        }
    }
}

fn is_test_of_overflow(set: &Instruction, test: &Instruction) -> bool {
    set.code() == Code::Seto_rm8
        && test.code() == Code::Test_rm8_r8
        && test.op0_register() == set.op0_register()
        && test.op1_register() == set.op0_register()
}
