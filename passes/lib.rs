//! What happens to a program inside plsc: one file a pass, in folders by stage.
//!
//! Start with `pipeline.rs`, which lists the passes in order. Each pass's file opens with its
//! purpose and a before and after.
//!
//! | Folder | Stage |
//! |---|---|
//! | `syntax` | Text to trees |
//! | `analyse` | Names and types |
//! | `desugar` | Trees to simpler trees |
//! | `flow` | Trees to flow graphs, and flow warnings |
//! | `optimise` | Flow graphs to faster flow graphs |
//! | `emit` | Flow graphs to three-address code |
//!
//! Passes are pure functions. Only `queries` knows about salsa, and nothing here does I/O.
//!
//! This crate is internal to plsc and may change in any release.

mod activity;
mod analyse;
mod compiler;
mod desugar;
mod emit;
mod flow;
mod optimise;
mod pass;
mod pipeline;
mod plan;
mod queries;
mod syntax;
#[cfg(test)]
mod tutorial;
mod verdict;
mod wording;

pub use activity::{Execution, running};
pub use analyse::outline::{Meaning, Outline};
pub use compiler::{Compiler, Start};
pub use pass::{Context, Pass, Remark, Run, Stage, When};
pub use pipeline::{PASSES, find};
pub use plan::Plan;
pub use queries::Extras;
pub use syntax::lex::{from_dump as tokens_from_dump, keywords, run as lex};
pub use wording::{count, nearest};
