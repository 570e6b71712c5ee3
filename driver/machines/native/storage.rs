//! Where frames lie: in static memory for the main program, on the stack if they are small, and on
//! the heap if they are large. The display is in static memory too.

use plsc_engines::frames::{FrameLayout, escaping_in_memory};
use plsc_ir::Program;

use crate::Trust;
use crate::support::StaticHeader;

/// The largest frame that goes on the stack, which then has room for over 100,000 of them.
pub(crate) const MAX_ON_STACK: u64 = 2048;

pub(crate) struct Storage {
    pub procedures: Vec<FrameLayout>,
}

impl Storage {
    pub fn new(program: &Program, trust: Trust) -> Self {
        Self { procedures: escaping_in_memory(program, trust == Trust::Unknown) }
    }

    /// The offset in static memory of a procedure's entry in the display.
    pub fn display(&self, procedure: usize) -> u64 {
        (size_of::<StaticHeader>() + 8 * procedure) as u64
    }

    /// The offset in static memory of the main program's frame.
    pub fn main_area(&self) -> u64 {
        self.display(self.procedures.len())
    }

    /// The size of one of each frame that goes on the heap.
    pub fn heap_bytes(&self) -> usize {
        let sizes = self.procedures[1..].iter().map(FrameLayout::bytes);
        sizes.filter(|&bytes| bytes > MAX_ON_STACK).sum::<u64>() as usize
    }

    pub fn static_bytes(&self) -> usize {
        (self.main_area() + self.procedures[0].bytes()) as usize
    }
}
