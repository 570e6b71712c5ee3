//! The branch from a typed PL/0 tree to the code for Wirth's stack machine.

pub mod addressing;
pub mod assemble;
pub mod postfix;
