//! The formats on disk, which `docs/formats.md` describes. What a release wrote must always load.
//!
//! A dump is the IR's own types, through serde. So that no change to those can alter the format
//! unseen, `schema` compares their JSON Schema with the one that each release froze.

pub mod dump;
pub mod tac;
