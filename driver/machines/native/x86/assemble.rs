//! A two-pass assembler: the first pass gives each instruction its address, and the second emits it.

use cranelift_module::ModuleReloc;

use super::Disassembly;
use crate::machine_code::MachineCode;

/// What the widest constant, a vector, needs.
const POOL_ALIGNMENT: usize = 16;

/// The instructions that do nothing, by their length less one.
const NOPS: [&[u8]; 8] = [
    &[0x90],
    &[0x66, 0x90],
    &[0x0f, 0x1f, 0x00],
    &[0x0f, 0x1f, 0x40, 0],
    &[0x0f, 0x1f, 0x44, 0, 0],
    &[0x66, 0x0f, 0x1f, 0x44, 0, 0],
    &[0x0f, 0x1f, 0x80, 0, 0, 0, 0],
    &[0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
];

struct Addresses<'a> {
    code: &'a Disassembly<'a>,
    instructions: Vec<usize>,
    pool: usize,
}

pub(super) fn assemble(code: &Disassembly<'_>, relocations: &[ModuleReloc]) -> MachineCode {
    let addresses = Addresses::new(code);
    let mut bytes = Vec::with_capacity(addresses.pool + code.pool.len());
    for instruction in &code.instructions {
        pad(&mut bytes, instruction.padding);
        let start = bytes.len();
        bytes.extend(instruction.bytes);
        if let Some(displacement) = instruction.displacement {
            let distance = addresses.of(displacement.target) as i32 - bytes.len() as i32;
            bytes[start + displacement.position..][..4].copy_from_slice(&distance.to_le_bytes());
        }
    }
    bytes.resize(addresses.pool, 0);
    bytes.extend(code.pool);

    let mut relocations = relocations.to_vec();
    for relocation in &mut relocations {
        relocation.offset = addresses.of(relocation.offset as usize) as u32;
    }
    MachineCode { bytes, relocations }
}

fn pad(bytes: &mut Vec<u8>, mut length: usize) {
    while length > 0 {
        let nop = NOPS[length.min(NOPS.len()) - 1];
        bytes.extend(nop);
        length -= nop.len();
    }
}

impl<'a> Addresses<'a> {
    fn new(code: &'a Disassembly<'a>) -> Self {
        let (mut instructions, mut address) = (Vec::new(), 0);
        for instruction in &code.instructions {
            address += instruction.padding;
            instructions.push(address);
            address += instruction.bytes.len();
        }
        let pool = address.next_multiple_of(POOL_ALIGNMENT) + code.pool_offset % POOL_ALIGNMENT;
        Self { code, instructions, pool }
    }

    /// Where the byte at an offset in Cranelift's code has gone.
    fn of(&self, offset: usize) -> usize {
        if offset >= self.code.pool_offset {
            return self.pool + (offset - self.code.pool_offset);
        }
        let index = self.code.instructions.partition_point(|it| it.offset <= offset) - 1;
        self.instructions[index] + (offset - self.code.instructions[index].offset)
    }
}
