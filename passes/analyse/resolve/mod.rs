//! Binds every name to its declaration.
//!
//! Textbook names: name resolution, scope analysis.
//!
//! ```text
//! procedure main.add(n: integer)         procedure main.add(n@main.add: integer)
//!                                   ⇒      uses sum@main: integer
//!   sum := sum + n                         sum@main := sum@main + n@main.add
//! ```
//!
//! What a procedure uses from outside is copied into its own scope, so from here on it stands alone.

mod labels;
mod names;

use plsc_ir::tree::{ExprId, ExprKind, StmtKind, Tree};
use plsc_ir::{Code, Constant, Diagnostic, Name, Type};

use crate::analyses::universe::Predeclared;
use crate::context::Context;
use names::{Binding, Names};

/// What the place of a name asks it to be.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Value,
    Target,
    Function,
    Procedure,
}

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    tree.traces_stores = cx.facts.surroundings.traces_stores;
    let mut names = Names::declare(&mut tree.scope, cx);
    labels::resolve(tree, &mut names, cx);
    let (expressions, mut roles) = (tree.expressions(), tree.exprs.table(Role::Value));
    for id in tree.statements() {
        tree[id].kind.targets().iter().for_each(|&target| roles[target] = Role::Target);
        if let StmtKind::Call(call) = tree[id].kind {
            roles[call] = Role::Procedure;
        }
    }
    for &id in expressions.iter().rev() {
        match (&tree[id].kind, roles[id]) {
            (&ExprKind::Apply { name, .. }, Role::Procedure) => roles[name] = Role::Procedure,
            (&ExprKind::Apply { name, .. }, _) => roles[name] = Role::Function,
            (
                &ExprKind::Index { array: whole, .. } | &ExprKind::Field { record: whole, .. },
                role,
            ) => roles[whole] = role,
            _ => {}
        }
    }
    for id in expressions {
        tree[id].kind = match tree[id].kind {
            ExprKind::Name(ref name) => bind(tree, id, &name.clone(), roles[id], &mut names, cx),
            // By now its name has become a call without arguments.
            ExprKind::Apply { name, ref arguments } => match tree[name].kind {
                ExprKind::Call { callee, .. } => {
                    ExprKind::Call { callee, arguments: arguments.clone() }
                }
                ExprKind::Builtin { builtin, .. } => {
                    ExprKind::Builtin { builtin, arguments: arguments.clone() }
                }
                _ => ExprKind::Error,
            },
            _ => continue,
        };
    }
}

fn bind(
    tree: &mut Tree,
    id: ExprId,
    name: &Name,
    role: Role,
    names: &mut Names,
    cx: &mut Context<'_>,
) -> ExprKind {
    let origin = tree[id].origin;
    let Some(binding) = names.find(&mut tree.scope, name, origin, cx) else {
        return ExprKind::Error;
    };
    let is_function =
        matches!(binding, Binding::Procedure(callee) if tree[callee].result.is_some());
    let bound = match (&binding, role) {
        (&Binding::Variable(variable), Role::Value | Role::Target) => {
            Some(ExprKind::Variable(variable))
        }
        (&Binding::Constant(constant), Role::Value) => Some(ExprKind::Constant(constant)),
        (&Binding::Predeclared(Predeclared::Truth(truth)), Role::Value) => {
            Some(ExprKind::Literal(Constant::Boolean(truth)))
        }
        (
            &Binding::Predeclared(Predeclared::Builtin(builtin)),
            Role::Function | Role::Procedure,
        ) if (builtin.result() == Type::Nothing) == (role == Role::Procedure) => {
            Some(ExprKind::Builtin { builtin, arguments: Default::default() })
        }
        (&Binding::Procedure(callee), _)
            if role != Role::Target && is_function == (role != Role::Procedure) =>
        {
            Some(ExprKind::Call { callee, arguments: Default::default() })
        }
        _ => None,
    };
    if let Some(bound) = bound {
        names.warn_if_hidden(&tree.scope, name, &binding, origin, cx);
        return bound;
    }
    let kind = binding.kind(&tree.scope);
    let message = match role {
        Role::Value => format!("`{name}` is {kind}, so it has no value"),
        Role::Target => format!("`{name}` is {kind}, so nothing can be stored in it"),
        Role::Function => format!("`{name}` is {kind}, not a function"),
        Role::Procedure => format!("`{name}` is {kind}, not a procedure"),
    };
    let error = Diagnostic::new(Code::WrongKindOfName, origin, message);
    let Some((declared, site)) = binding.declaration(&tree.scope) else {
        cx.report(error);
        return ExprKind::Error;
    };
    let error = error.related(site, "declared here");
    let error = match role {
        Role::Target if is_function => {
            error.help(format!("a function gives its value {}", cx.rules.result))
        }
        Role::Procedure if is_function => error.help("assign its value to a variable"),
        _ => error,
    };
    cx.report(names.explain_case(error, name, &declared));
    ExprKind::Error
}
