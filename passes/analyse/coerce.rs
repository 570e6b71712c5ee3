//! Writes out each conversion between integer and real, and refuses those that cannot be made.
//!
//! Textbook names: coercion insertion, implicit conversion.
//!
//! ```text
//! x := x + i    ⇒    x := x + widen(i)
//! i := x             i := cut(x)
//! ```
//!
//! `cut` truncates toward zero.
//! Afterwards both operands of an operation have one type, and each value has the type of its place.

use plsc_ir::tree::{ExprId, ExprKind, Step, StmtId, StmtKind, Tree};
use plsc_ir::{Code, Diagnostic, Parameter, Shape, Site, Type, UnaryOp};

use crate::context::Context;
use crate::wording::a;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    let expressions = tree.expressions();
    // Arguments first, while `(x)` can still be told from `x`.
    for &id in &expressions {
        if let ExprKind::Call { callee, arguments } = &tree[id].kind
            && tree[id].ty != Type::Error
        {
            let (parameters, arguments) = (tree[*callee].parameters.clone(), arguments.clone());
            for (argument, parameter) in arguments.into_iter().zip(parameters.iter()) {
                pass(tree, argument, parameter, cx);
            }
        }
    }
    for id in tree.expressions() {
        match tree[id].kind {
            _ if tree[id].ty == Type::Error => {}
            ExprKind::Plus(inner) | ExprKind::Bracketed(inner) => {
                tree[id].kind = tree[inner].kind.clone()
            }
            ExprKind::Binary(_, left, right)
                if [id, left, right].iter().any(|&it| tree[it].ty == Type::Real) =>
            {
                convert(tree, left, &Shape::scalar(Type::Real), cx);
                convert(tree, right, &Shape::scalar(Type::Real), cx);
            }
            ExprKind::Index { index, .. } => {
                convert(tree, index, &Shape::scalar(Type::Integer), cx)
            }
            _ => {}
        }
    }
    for id in tree.statements() {
        statement(tree, id, cx);
    }
}

fn statement(tree: &mut Tree, id: StmtId, cx: &mut Context<'_>) {
    match tree[id].kind {
        StmtKind::Assign { target, value }
            if tree.shape(target).is_declared() && tree[value].ty != Type::Error =>
        {
            let message = format!(
                "{} is {}, so it cannot be assigned whole",
                tree.quote(target),
                a(&tree.shape(target))
            );
            let error = Diagnostic::new(Code::WholeStructure, tree[target].origin, message);
            refuse(tree, value, error.help("assign its parts one by one"), cx);
        }
        StmtKind::Assign { target, value } => convert(tree, value, &tree.shape(target), cx),
        StmtKind::Return(Some(value)) => {
            convert(tree, value, &Shape::scalar(tree.scope.result.unwrap_or(Type::Error)), cx);
        }
        StmtKind::For { counter, start, step, limit, .. } if tree[counter].ty.is_number() => {
            let step = if let Step::By(step) = step { Some(step) } else { None };
            // Even a real counter counts in whole numbers.
            for bound in [start, limit].into_iter().chain(step) {
                convert(tree, bound, &Shape::scalar(Type::Integer), cx);
                convert(tree, bound, &tree.shape(counter), cx);
            }
        }
        _ => {}
    }
}

fn pass(tree: &mut Tree, argument: ExprId, parameter: &Parameter, cx: &mut Context<'_>) {
    if !parameter.by_reference || parameter.shape.element == Type::Error {
        return convert(tree, argument, &parameter.shape, cx);
    }
    let (found, wanted) = (tree.shape(argument), &parameter.shape);
    let fault = match tree.root_variable(argument) {
        None => "is not a variable".into(),
        Some(_) if !tree.scope.records.accepts(wanted, &found) => format!("is {}", a(&found)),
        Some(_) => return,
    };
    let message = format!(
        "this `var` parameter needs {} variable, but {} {fault}",
        a(wanted),
        tree.quote(argument)
    );
    let error = Diagnostic::new(Code::VarArgument, tree[argument].origin, message)
        .label(format!("this {fault}"))
        .help(format!("pass a variable that is declared as `{wanted}`"));
    refuse(tree, argument, error, cx);
}

fn convert(tree: &mut Tree, value: ExprId, wanted: &Shape, cx: &mut Context<'_>) {
    let at = tree[value].origin;
    match (tree[value].ty, wanted.ty()) {
        (Type::Error, _) | (_, Type::Error) => {}
        (Type::Integer, Type::Real) => {
            cx.remark(at, || format!("{} is an integer here, widened to real", tree.quote(value)));
            tree.wrap(value, Type::Real, |inner| ExprKind::Unary(UnaryOp::Widen, inner));
        }
        (Type::Real, Type::Integer) => {
            cx.remark(at, || {
                format!("{} is a real here, truncated to an integer", tree.quote(value))
            });
            cx.report(match cx.options.strict && cx.rules.strictly_one_way {
                true => Diagnostic::new(
                    Code::Extension,
                    at,
                    "storing a real into an integer is an extension of PLS",
                ),
                false => Diagnostic::new(Code::RealTruncated, at, "this real is cut to an integer")
                    .label("truncated, so it loses its fraction"),
            });
            tree.wrap(value, Type::Integer, |inner| ExprKind::Unary(UnaryOp::Cut, inner));
        }
        _ if tree.shape(value) == *wanted => {}
        _ => {
            let (wanted, found) = (a(wanted), a(&tree.shape(value)));
            let message = format!("{wanted} is needed here, but {} is {found}", tree.quote(value));
            let error =
                Diagnostic::new(Code::Mismatch, at, message).label(format!("expected {wanted}"));
            refuse(tree, value, error, cx);
        }
    }
}

fn refuse(tree: &mut Tree, id: ExprId, error: Diagnostic<Site>, cx: &mut Context<'_>) {
    cx.report(error);
    (tree[id].kind, tree[id].ty) = (ExprKind::Error, Type::Error);
}
