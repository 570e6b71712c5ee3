//! Says how each outer variable is reached along the static links, and which link each call passes.
//!
//! Textbook names: access links, nonlocal access.
//!
//! ```text
//! procedure outer(n);                   # n is at -32(fp)
//!   procedure inner;                    # n is at -32(link)
//!     begin n := 1; inner end;     ⇒    link->n := 1;  call inner() with link
//!   inner                               call inner() with fp
//! ```
//!
//! A procedure's link points at the activation record of the procedure around it. The main program
//! runs only once, so its variables have fixed addresses, and its own procedures take no link.

use plsc_ir::code::{AccessPath, Links, Operation, hops_to_link, link_chain};
use plsc_ir::linear::{ItemKind, Linear};

use crate::context::Context;
use crate::wording::count;

pub fn run(linear: &mut Linear, cx: &mut Context<'_>) {
    let (scope, mut links) = (&linear.frame.scope, Links::new());
    for (id, variable) in scope.variables.iter() {
        let Some(&offset) = cx.facts.shared_offsets.get(&id) else { continue };
        let (name, owner) = (&variable.name, &variable.owner);
        if owner.is_main() {
            links.insert(id, AccessPath::Global);
            cx.remark(variable.origin, || {
                format!("`{name}` belongs to the main program, so it has a fixed address")
            });
            continue;
        }
        let hops = scope.path.depth() - owner.depth();
        links.insert(id, AccessPath::InFrame { hops: hops as u32, offset });
        cx.remark(variable.origin, || match hops {
            0 => format!("an inner procedure uses `{name}`, so it stays in memory"),
            _ => format!("`{name}` is in the record of `{owner}`, {} away", count(hops, "link")),
        });
    }

    for item in &linear.items {
        if let ItemKind::Do(Operation::Call { callee, .. }) = item.kind
            && let path = &scope.callees[callee].path
            && let Some((hops, parent)) = hops_to_link(&scope.path, path).zip(path.parent())
        {
            cx.remark(item.origin, || {
                format!(
                    "`{}` is declared in `{parent}`, whose record is at `{}`",
                    path.name(),
                    link_chain(hops)
                )
            });
        }
    }
    linear.frame.links = Some(links.into());
}
