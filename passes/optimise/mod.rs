//! The passes that `-O` and `-O2` add. None moves, drops or adds a run-time error.

pub mod clean_cfg;
pub mod copies;
pub mod dead_code;
pub mod hoist;
pub mod if_convert;
pub mod inline;
pub mod leave_ssa;
pub mod load_store;
pub mod promote;
pub mod propagate;
pub mod ranges;
pub mod reassociate;
pub mod rotate;
pub mod simplify;
pub mod ssa;
pub mod strength_reduce;
pub mod tail_calls;
pub mod unroll;
pub mod value_numbers;
pub mod value_result;
pub mod vectorise;
pub mod version_loops;
