//! Warns of variables that nothing uses, and of procedures that nothing calls.
//!
//! ```text
//! var spare: integer    ⇒    var spare: integer  # not used in this code
//! ```
//!
//! A nested procedure may be the user, and this pass cannot see it. So its warnings are
//! conditional, and it lists the outer variables that it uses itself, to settle those of others.

use plsc_ir::graph::Graph;
use plsc_ir::{Code, Diagnostic, Elsewhere, Finding, IdMap, Origin};

use crate::pass::{Context, Mention};

pub fn run(graph: &mut Graph, cx: &mut Context<'_>) {
    let mut uses = IdMap::filled(&graph.frame.scope.variables, (false, false));
    graph.for_each_access(|_, variable, access| {
        uses[variable] = (true, uses[variable].1 || access != plsc_ir::code::Access::Read);
    });
    let scope = &mut graph.frame.scope;
    for (id, variable) in scope.variables.iter().filter(|(_, variable)| variable.outer) {
        let (owner, name) = variable.identity();
        cx.mention(if uses[id].1 {
            Mention::Assigns(owner, name)
        } else {
            Mention::Reads(owner, name)
        });
    }
    for callee in scope.callees.values().filter(|callee| callee.path != scope.path) {
        cx.mention(Mention::Calls(callee.path));
    }
    if !scope.path.is_main() {
        let warning = Diagnostic::new(
            Code::Unused,
            Origin::NAME,
            format!("`{}` is never called", scope.path.name()),
        );
        cx.report(warning.only_if(Elsewhere::NotCalled));
    }
    // A variable that nothing declares has no place to point at.
    let is_declared = |variable: &plsc_ir::Variable| {
        variable.origin != Origin::NAME && !variable.name.is_hidden()
    };
    let unused: Vec<_> =
        scope.locals().filter(|(id, it)| !uses[*id].0 && is_declared(it)).map(|it| it.0).collect();
    for id in unused {
        let variable = &mut scope.variables[id];
        variable.finding = Some(Finding::Unused);
        let (name, at) = (variable.name, variable.origin);
        cx.remark(at, || format!("this code does not use `{name}`"));
        cx.report(
            Diagnostic::new(Code::Unused, at, format!("`{name}` is never used"))
                .only_if(Elsewhere::NotMentioned(name)),
        );
        let warning =
            Diagnostic::new(Code::Unassigned, at, format!("`{name}` is read, but never assigned"));
        cx.report(warning.only_if(Elsewhere::ReadButNotAssigned(name)));
    }
}
