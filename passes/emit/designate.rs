//! Gives each name the designator of the procedure that declares it, as PLS's rule 4 asks.
//!
//! Textbook names: name mangling.
//!
//! ```text
//! procedure main.add(amount: integer)         procedure P01ADD as P02(P02AMOUNT: integer)
//!   grandtotal := amount                 ⇒      P01GRANDTO := P02AMOUNT
//! ```
//!
//! Procedures are numbered in source order. This comes last so that adding a procedure, which
//! renumbers those after it, reruns as little as it can.

use plsc_ir::Origin;
use plsc_ir::code::Designators;
use plsc_ir::graph::Graph;

use crate::context::Context;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let designators = Designators {
        numbers: cx.facts.numbers.clone(),
        significant: cx.rules.significant,
        keeps_case: cx.rules.is_case_sensitive,
    };
    let path = graph.frame.scope.path.clone();
    cx.remark(Origin::NAME, || {
        format!("`{path}` is P{:02}", designators.number(&path).unwrap_or(0))
    });
    graph.frame.designators = Some(designators);
}
