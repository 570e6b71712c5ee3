//! Small rewrites of the tree, each of which explains one construct in terms of simpler ones.

pub mod array_copies;
pub mod booleans;
pub mod bounds_checks;
pub mod built_ins;
pub mod case;
pub mod constants;
pub mod div_mod;
pub mod elsif;
pub mod flatten;
pub mod for_loops;
pub mod foresee;
pub mod io;
pub mod odd;
pub mod records;
pub mod repeat_loops;
pub mod short_circuit;
pub mod trace_stores;
pub mod updates;
