//! Finds a procedure's instructions, and what each refers to within the procedure.

use iced_x86::{Decoder, DecoderOptions, Instruction, OpKind};

use super::{Disassembly, Displacement, X86Instruction};
use crate::machine_code::MachineCode;

pub(super) fn disassemble(code: &MachineCode) -> Disassembly<'_> {
    let mut decoder = Decoder::new(64, &code.bytes, DecoderOptions::NONE);
    let mut relocations = code.relocations.iter().peekable();
    let mut instructions = Vec::new();
    let (mut offset, mut first_constant) = (0, code.bytes.len());
    while offset < first_constant {
        let decoded = decoder.decode();
        let end = offset + decoded.len();
        // Zeros fill the gap before the constants.
        if code.bytes[offset..first_constant].iter().all(|&byte| byte == 0) {
            break;
        }
        assert!(!decoded.is_invalid(), "Cranelift makes only valid instructions");
        let is_for_linker = relocations.next_if(|it| (it.offset as usize) < end).is_some();
        let displacement = if is_for_linker { None } else { displacement(&decoder, &decoded) };
        if let Some(constant) = displacement.filter(|_| decoded.is_ip_rel_memory_operand()) {
            first_constant = first_constant.min(constant.target);
        }
        let bytes = &code.bytes[offset..end];
        instructions.push(X86Instruction { offset, bytes, decoded, displacement, padding: 0 });
        offset = end;
    }
    Disassembly { instructions, pool: &code.bytes[first_constant..], pool_offset: first_constant }
}

fn displacement(decoder: &Decoder<'_>, instruction: &Instruction) -> Option<Displacement> {
    if instruction.is_ip_rel_memory_operand() {
        let position = decoder.get_constant_offsets(instruction).displacement_offset();
        Some(Displacement { position, target: instruction.ip_rel_memory_address() as usize })
    } else if instruction.op0_kind() == OpKind::NearBranch64 {
        let position = instruction.len().checked_sub(4).expect("Cranelift makes no short jumps");
        Some(Displacement { position, target: instruction.near_branch64() as usize })
    } else {
        None
    }
}
