//! The branch from a typed PL22 tree to the course's quads and symbol table.

pub mod backpatch;
pub mod quadruples;
pub mod symbol_order;
