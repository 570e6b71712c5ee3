//! The passes that `-O` adds. None moves, drops or adds a run-time error.

pub mod clean_cfg;
pub mod copies;
pub mod dead_code;
pub mod hoist;
pub mod inline;
pub mod leave_ssa;
pub mod load_store;
pub mod promote;
pub mod propagate;
pub mod ranges;
pub mod rotate;
pub mod simplify;
pub mod ssa;
pub mod value_numbers;
