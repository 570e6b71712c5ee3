//! A compiled procedure, before it is linked.

use cranelift_module::ModuleReloc;

/// Every procedure starts on one, so that its loops can be aligned.
pub(crate) const CACHE_LINE: usize = 64;

pub(crate) struct MachineCode {
    pub bytes: Vec<u8>,
    /// The addresses that the linker is to fill in, in their order.
    pub relocations: Vec<ModuleReloc>,
}
