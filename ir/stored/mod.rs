//! The formats on disk, which `docs/formats.md` describes. What a release wrote must always load.
//!
//! A dump is the IR's own types, through serde. So that no change to those can alter the format
//! unseen, `dump/schema.rs` compares their JSON Schema with the one that each release froze.

pub mod dump;
pub mod tac;

/// What was read from a stored file, or the error that points into it.
type ReadResult<T> = Result<T, Box<crate::Diagnostic>>;
