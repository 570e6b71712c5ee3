//! What passes ask about a program. An analysis is a value: a pass computes it when it wants it,
//! and nothing stores it in the IR, so it is never stale.
//!
//! | Module | Question |
//! |---|---|
//! | `solver` | What is the fixed point of these dataflow equations? |
//! | `liveness` | May this temporary be read again? |
//! | `reaching_definitions` | Which assignments may have given this variable its value? |
//! | `available_expressions` | Has every path computed this expression already? |
//! | `scalars` | Which variables and temporaries may this line read and write? |
//! | `induction_variables` | Does this variable go up in even steps? |
//! | `assigned` | May this variable have been assigned? |
//! | `dominators` | Does every path to this block go through that one? |
//! | `loops` | Which natural loops is this block in? |
//! | `counted_loops` | How long does this loop run, and how does this value change as it does? |
//! | `value_results` | May this `var` parameter be passed by value and result? |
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
//! | `sharing` | Does an inner procedure use this variable? |
//! | `machine_blocks` | Which virtual registers are live after this RISC-V instruction? |
//! | `interference` | May these two values share a register? |
//! | `pressure` | Are too many values live here to draw their graph? |
//! | `scanning` | When would a one-pass compiler meet this symbol? |

pub mod aliasing;
pub mod assigned;
pub mod available_expressions;
pub mod block_addresses;
pub mod constants;
pub mod counted_loops;
pub mod effects;
pub mod folding;
pub mod gen_kill;
pub mod induction_variables;
pub mod inlining;
pub mod interference;
pub mod interval;
pub mod invariance;
pub mod liveness;
pub mod locations;
pub mod machine_blocks;
pub mod mentions;
pub mod outline;
pub mod pressure;
pub mod purity;
pub mod reaching_definitions;
pub mod scalars;
pub mod scanning;
pub mod sharing;
pub mod solver;
pub mod universe;
pub mod value_ranges;
pub mod value_results;

mod dominators;
mod id_set;
mod lengauer_tarjan;
mod loops;
mod scoped_map;
#[cfg(test)]
mod tests;

pub use dominators::{Dominators, Visit};
pub use id_set::IdSet;
pub use liveness::Liveness;
pub use loops::{LoopId, Loops};
pub use scoped_map::ScopedMap;
