//! Two last optimisations of x86-64 code, which Cranelift does not make.
//!
//! The code is disassembled, changed, and assembled again, so that its jumps still find their targets.

mod align_loops;
mod assemble;
mod disassemble;
mod peephole;

use crate::machine_code::MachineCode;

/// The bytes of code past which a procedure is left alone. Its disassembly is twenty times as large.
const MAX_SIZE: usize = 1 << 20;

/// A procedure, taken apart. An offset is always one in the code as Cranelift made it.
struct Disassembly<'a> {
    instructions: Vec<X86Instruction<'a>>,
    /// The constants that follow the instructions.
    pool: &'a [u8],
    pool_offset: usize,
}

struct X86Instruction<'a> {
    offset: usize,
    bytes: &'a [u8],
    decoded: iced_x86::Instruction,
    displacement: Option<Displacement>,
    /// How many bytes of `nop` go before it.
    padding: usize,
}

/// Four bytes that hold the distance from their instruction's end to a label or a constant.
#[derive(Clone, Copy)]
struct Displacement {
    /// Where they are in the instruction.
    position: usize,
    target: usize,
}

pub(crate) fn improve(code: MachineCode) -> MachineCode {
    if code.bytes.len() > MAX_SIZE {
        return code;
    }
    let mut disassembly = disassemble::disassemble(&code);
    peephole::run(&mut disassembly.instructions);
    align_loops::run(&mut disassembly.instructions);
    assemble::assemble(&disassembly, &code.relocations)
}

#[cfg(test)]
mod tests;
