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
//! | `pcode`, `quads` | Branches, from typed trees to the machines of two courses |
//! | `riscv` | A branch, from three-address code to RISC-V assembly |
//!
//! | Shared code | Holds |
//! |---|---|
//! | `analyses` | What passes ask: liveness, dominators, loops, aliasing, effects |
//! | `edits` | Changes to a flow graph that several passes make |
//! | `on_show` | The analyses, with names, for `plsc analyse` and the explorer |
//! | `queries` | The salsa queries, in which the passes run |
//!
//! Passes are pure functions. Only `queries` knows about salsa, and nothing here does I/O.
//!
//! This crate is internal to plsc and may change in any release.

mod activity;
mod analyse;
mod analyses;
mod compiler;
mod context;
mod desugar;
mod edits;
mod emit;
mod findings;
mod flow;
pub mod on_show;
mod optimise;
mod pass;
mod pcode;
pub mod pictures;
mod pipeline;
mod plan;
mod quads;
mod queries;
mod released;
mod riscv;
mod syntax;
#[cfg(test)]
mod tutorial;
mod verify;
mod wording;

pub use activity::{Execution, running};
pub use analyses::outline::{Meaning, Outline};
pub use analyses::scanning::scanner_table;
pub use analyses::universe::names as predeclared_names;
pub use compiler::{Compiler, Start};
pub use context::{Context, Remark};
pub use pass::{Pass, Run, Stage};
pub use pipeline::{BRANCHES, Branch, PASSES, all_passes, find, route_to};
pub use plan::{Plan, optimisers_other_than};
pub use queries::{Extras, Grain};
pub use released::file_stem;
pub use syntax::derivation::{Derivation, derive};
pub use syntax::lex::{from_dump as tokens_from_dump, keywords, run as lex};
pub use verify::verify;
pub use wording::{count, nearest};
