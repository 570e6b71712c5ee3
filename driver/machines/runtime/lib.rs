//! The run-time library: input, output and run-time errors.
//!
//! Every engine goes through it, so none can disagree with another. It has no dependencies,
//! because it is also compiled by itself and linked into the executables that plsc builds.
//!
//! This crate is internal to plsc and may change in any release.

mod console;
mod fault;
mod format;
mod input;
pub mod memory;
mod strings;

pub use console::Console;
pub use fault::{Fault, Outcome};
pub use format::Shortest;
pub use input::decode_line;
pub use strings::Strings;

/// Where this library's source is, for the build script that makes a static library of it.
pub const SOURCE_DIRECTORY: &str = env!("CARGO_MANIFEST_DIR");

/// How many bytes the variables of all active procedures may take before recursion is runaway.
pub const FRAME_BUDGET: usize = 2300 << 20;
