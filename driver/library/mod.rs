//! What `plsc` exports, and what the commands share. Start with [`compilation`].

pub(crate) mod analysis;
pub(crate) mod brief_diff;
pub(crate) mod compilation;
pub(crate) mod diff;
pub(crate) mod emit;
pub(crate) mod error;
pub(crate) mod files;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod interrupts;
pub(crate) mod options;
pub(crate) mod report;
pub(crate) mod text;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod verify;
