//! The names of other procedures that one procedure uses.
//!
//! A pass sees one procedure, so a warning such as "never used" holds only if no other procedure
//! mentions the name. Each pass that gives such warnings lists the mentions that can disprove them.

use plsc_ir::code::Access;
use plsc_ir::graph::Graph;
use plsc_ir::{Name, Path};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Mention {
    Reads(Path, Name),
    Assigns(Path, Name),
    Calls(Path),
}

pub fn of(graph: &Graph) -> Vec<Mention> {
    let scope = &graph.frame.scope;
    let mut is_assigned = scope.variables.table(false);
    graph.for_each_access(|_, id, access| is_assigned[id] |= access != Access::Read);
    let mut mentions = Vec::new();
    for (id, variable) in scope.variables.iter().filter(|(_, variable)| variable.outer) {
        let (owner, name) = variable.identity();
        let mention = if is_assigned[id] { Mention::Assigns } else { Mention::Reads };
        mentions.push(mention(owner, name));
    }
    for callee in scope.callees.values().filter(|callee| callee.path != scope.path) {
        mentions.push(Mention::Calls(callee.path.clone()));
    }
    mentions
}
