//! What the names and expressions mean. Every error in a program is found by the end of this stage.
//!
//! These passes go on past errors: a faulty node has the type `Error`, which fits everywhere.

pub mod coerce;
pub mod resolve;
pub mod typecheck;
