//! Gives each read and write of a variable that is still in memory an instruction of its own.
//!
//! Textbook names: load-store form.
//!
//! ```text
//!                         t1 := sum
//! sum := sum + i.1   ⇒    t2 := t1 + i.1
//!                         sum := t2
//! ```
//!
//! Arithmetic then works on temporaries alone, and those nothing can change behind its back.

use plsc_ir::graph::Graph;

use crate::context::Context;
use crate::edits::separate_loads_and_stores;

pub fn run(graph: &mut Graph, _: &mut Context<'_>) {
    separate_loads_and_stores(graph, |_| true);
}
