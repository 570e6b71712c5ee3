//! What passes ask about a program. An analysis is a value: a pass computes it when it wants it,
//! and nothing stores it in the IR, so it is never stale.
//!
//! | Module | Question |
//! |---|---|
//! | `solver` | What is the fixed point of these dataflow equations? |
//! | `liveness` | May this temporary be read again? |
//! | `assigned` | May this variable have been assigned? |
//! | `dominators` | Does every path to this block go through that one? |
//! | `loops` | Which natural loops is this block in? |
//! | `invariance` | Is this operation loop-invariant? |
//! | `aliasing` | May this instruction change that variable? |
//! | `effects` | What may a call read and write? |
//! | `constants` | Does this temporary always have the same value? |
//! | `value_ranges` | Between which bounds does this integer lie? |
//! | `purity` | Does this operation do anything but compute a value? |
//! | `mentions` | Which names of other procedures does this one use? |
//! | `outline` | What does this name stand for, in the procedures around this one? |
//! | `universe` | What does this name stand for, if the program does not declare it? |
//! | `folding` | Is this expression of the tree constant? |
//! | `inlining` | Is this call worth inlining? |
//! | `block_addresses` | Where does this procedure's P-code lie? |
//! | `scanning` | When would a one-pass compiler meet this symbol? |

pub mod aliasing;
pub mod assigned;
pub mod block_addresses;
pub mod constants;
pub mod effects;
pub mod folding;
pub mod inlining;
pub mod invariance;
pub mod locations;
pub mod mentions;
pub mod outline;
pub mod purity;
pub mod scanning;
pub mod universe;
pub mod value_ranges;

mod dominators;
mod id_set;
mod interval;
mod lengauer_tarjan;
mod liveness;
mod loops;
mod scoped_map;
mod solver;
#[cfg(test)]
mod tests;

pub use dominators::{Dominators, Visit};
pub use id_set::IdSet;
pub use liveness::Liveness;
pub use loops::{LoopId, Loops};
pub use scoped_map::ScopedMap;
