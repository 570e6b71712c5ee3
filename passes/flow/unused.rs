//! Warns of variables that nothing uses, and of procedures that nothing calls.
//!
//! Textbook names: unused-variable analysis.
//!
//! ```text
//! var spare: integer    ⇒    var spare: integer  # not used in this code
//! ```
//!
//! A nested procedure may be the user, and this pass cannot see it. So its warnings are
//! conditional, and it lists the outer variables that it uses itself, to settle those of others.

use plsc_ir::graph::Graph;
use plsc_ir::{Code, Diagnostic, Elsewhere, Finding, Origin};

use crate::analyses::mentions;
use crate::context::Context;

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    cx.mention(mentions::of(graph));
    let mut is_used = graph.frame.scope.variables.table(false);
    graph.for_each_access(|_, variable, _| is_used[variable] = true);

    let scope = &mut graph.frame.scope;
    if !scope.path.is_main() {
        let message = format!("`{}` is never called", scope.path.name());
        cx.report(
            Diagnostic::new(Code::Unused, Origin::NAME, message).only_if(Elsewhere::NotCalled),
        );
    }
    let unused: Vec<_> = scope.locals().map(|(id, _)| id).filter(|&id| !is_used[id]).collect();
    for id in unused {
        let (name, at) = (scope.variables[id].name.clone(), scope.variables[id].origin);
        // A variable that nothing declares has no place to point at.
        if at == Origin::NAME || name.is_hidden() {
            continue;
        }
        scope.variables[id].finding = Some(Finding::Unused);
        cx.remark(at, || format!("this code does not use `{name}`"));
        let never_used = Diagnostic::new(Code::Unused, at, format!("`{name}` is never used"));
        cx.report(never_used.only_if(Elsewhere::NotMentioned(name.clone())));
        let never_assigned =
            Diagnostic::new(Code::Unassigned, at, format!("`{name}` is read, but never assigned"));
        cx.report(never_assigned.only_if(Elsewhere::ReadButNotAssigned(name)));
    }
}
