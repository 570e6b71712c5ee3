//! From flow graphs to the final three-address code.

pub mod designate;
pub mod layout;
pub mod tac;
