//! The branch from three-address code to RISC-V assembly.

pub mod allocate;
pub mod convention;
pub mod frames;
pub mod peephole;
pub mod relax;
pub mod select;
pub mod spill_code;
pub mod static_links;
