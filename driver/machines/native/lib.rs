//! The Cranelift back end: runs three-address code as machine code, or makes an executable of it.
//!
//! All of plsc's `unsafe` is here, in `jit`, `support` and `system`. Three-address code has no
//! pointers, so the machine code is memory-safe as long as every offset is within its array. Code that
//! plsc made from source proves that with its own checks. Other code gets a guard at every access.
//!
//! This crate is internal to plsc and may change in any release.

mod compile;
mod executable;
mod jit;
mod listing;
mod machine_code;
mod storage;
mod support;
pub mod system;
mod translate;
mod unit;
mod x86;

pub use executable::{LIBRARY, SYSTEM_LIBRARIES, object_file};
pub use jit::run;
pub use listing::{NativeStage, listing};
pub use unit::is_supported;

/// Whether a program's own checks keep its offsets within bounds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trust {
    /// It was compiled from source just now.
    Checked,
    /// The same, but guards are to catch a check that a pass wrongly removed.
    Doubted,
    /// It was loaded, and may have been edited.
    Unknown,
}
