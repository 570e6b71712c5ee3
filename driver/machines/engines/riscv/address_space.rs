//! The simulator's memory: static data, and a stack that grows down. Every access is checked.

use plsc_runtime::memory::fallibly;
use plsc_runtime::{Fault, Outcome};

use super::broken;
use super::image::{DATA_START, LinkedImage, STACK_TOP};

/// The room below the stack's limit, for a procedure that does not check it.
const SPARE_STACK: u64 = 1 << 16;

pub(super) struct AddressSpace {
    data: Vec<u8>,
    /// The part of the stack that has been used. It ends at [`STACK_TOP`].
    stack: Vec<u8>,
    most_stack: u64,
}

impl AddressSpace {
    pub fn new(image: &LinkedImage<'_>) -> Outcome<Self> {
        let mut data = zeros(image.variable_bytes + 8 * image.constants.len() as u64)
            .ok_or(Fault::OutOfMemory)?;
        for (cell, word) in
            data[image.variable_bytes as usize..].as_chunks_mut().0.iter_mut().zip(&image.constants)
        {
            *cell = word.to_le_bytes();
        }
        Ok(Self { data, stack: Vec::new(), most_stack: image.stack_bytes + SPARE_STACK })
    }

    /// Nothing below the stack pointer belongs to the program.
    #[inline]
    pub fn range(&mut self, address: u64, length: u64, stack_pointer: u64) -> Outcome<&mut [u8]> {
        let end = address.saturating_add(length);
        if address >= DATA_START && end <= DATA_START + self.data.len() as u64 {
            return Ok(&mut self.data[(address - DATA_START) as usize..][..length as usize]);
        }
        if address < stack_pointer || end > STACK_TOP || STACK_TOP - address > self.most_stack {
            return broken(format!(
                "the address {address:#x} is in neither the static data nor the stack"
            ));
        }
        let depth = STACK_TOP - address;
        if depth > self.stack.len() as u64 {
            self.grow(depth)?;
        }
        let start = self.stack.len() - depth as usize;
        Ok(&mut self.stack[start..][..length as usize])
    }

    #[cold]
    fn grow(&mut self, depth: u64) -> Outcome {
        let used = self.stack.len();
        let no_room = || Fault::no_room(depth as usize - used, depth as usize);
        let mut grown = zeros((4 * depth).clamp(SPARE_STACK, self.most_stack))
            .or_else(|| zeros(depth + depth / 8))
            .ok_or_else(no_room)?;
        let start = grown.len() - used;
        grown[start..].copy_from_slice(&self.stack);
        self.stack = grown;
        Ok(())
    }
}

/// Memory that is asked for as zeros costs nothing until it is touched.
pub(super) fn zeros(bytes: u64) -> Option<Vec<u8>> {
    let length = usize::try_from(bytes).ok()?;
    fallibly(|| bytemuck::try_zeroed_vec(length)).ok()
}
