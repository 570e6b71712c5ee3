//! From trees to flow graphs, and the warnings that take a flow graph to see.

pub mod cfg;
pub mod lower;
pub mod unassigned;
pub mod unreachable;
pub mod unused;
