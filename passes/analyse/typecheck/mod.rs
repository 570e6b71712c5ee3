//! Works out the type of every expression.
//!
//! Textbook names: type checking, semantic analysis.
//!
//! ```text
//! x := x * 0.5 + i    ⇒    x:real := ((x:real * 0.5):real + i:integer):real
//! ```
//!
//! Whether a value suits the variable or parameter that takes it is for `coerce` to say.

mod direction;
mod need;

use plsc_ir::tree::{ExprId, ExprKind, StmtId, StmtKind, Tree};
use plsc_ir::{BinaryOp, Code, Diagnostic, Origin, Scope, Site, Type, UnaryOp};

use crate::context::Context;
use crate::wording::{a, count};
use need::{Need, require};

type Checked<T = ()> = Result<T, Box<Diagnostic<Site>>>;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    check_size(&tree.scope).unwrap_or_else(|error| cx.report(*error));
    for id in tree.expressions() {
        let mut follows_error = false;
        tree[id].kind.for_each_child(|child| follows_error |= tree[child].ty == Type::Error);
        let ty = if follows_error { Ok(Type::Error) } else { type_of(tree, id, cx) };
        tree[id].ty = ty.unwrap_or_else(|error| {
            cx.report(*error);
            Type::Error
        });
    }
    for id in tree.statements() {
        check_statement(tree, id).unwrap_or_else(|error| cx.report(*error));
        direction::check(tree, id, cx);
    }
}

fn type_of(tree: &Tree, id: ExprId, cx: &mut Context<'_>) -> Checked<Type> {
    let number = |operand, operator| require(tree, operand, Need::Number(operator));
    let condition = |operand, operator| require(tree, operand, Need::Logical(operator));
    Ok(match tree[id].kind {
        ExprKind::Literal(value) => value.ty(),
        ExprKind::Constant(_) => Type::Integer,
        ExprKind::Variable(variable) => tree[variable].shape.ty(),
        ExprKind::Input(input) => input.result(),
        ExprKind::Bracketed(inner) => tree[inner].ty,
        ExprKind::Plus(operand) => number(operand, "+")?,
        ExprKind::Unary(UnaryOp::Negate, operand) => number(operand, "-")?,
        ExprKind::Odd(operand) => {
            require(tree, operand, Need::Integer("odd"))?;
            Type::Boolean
        }
        ExprKind::Not(operand) => condition(operand, "not")?,
        ExprKind::And(left, right) => condition(left, "and").and(condition(right, "and"))?,
        ExprKind::Or(left, right) => condition(left, "or").and(condition(right, "or"))?,
        ExprKind::Binary(BinaryOp::Compare(_), left, right) => comparison(tree, id, left, right)?,
        ExprKind::Binary(op, left, right) => {
            match (number(left, op.symbol())?, number(right, op.symbol())?) {
                (Type::Integer, Type::Integer)
                    if op == BinaryOp::Divide && cx.rules.real_division =>
                {
                    cx.remark(tree[id].origin, || {
                        format!("{} is a real, as `/` always gives", tree.quote(id))
                    });
                    Type::Real
                }
                (Type::Integer, Type::Integer) => Type::Integer,
                _ => op.result(Type::Real).ok_or_else(|| {
                    error(Code::OperandType, tree[id].origin, "this takes integers")
                })?,
            }
        }
        ExprKind::Index { array, index } => {
            element(tree, array, index, cx.rules.truncates_subscripts)?
        }
        ExprKind::Call { callee, ref arguments } => {
            let (callee, given) = (&tree[callee], arguments.len());
            if callee.parameters.len() != given {
                let wanted = count(callee.parameters.len(), "argument");
                let message =
                    format!("`{}` takes {wanted}, but is given {given}", callee.path.name());
                let error = error(Code::ArgumentCount, tree[id].origin, message);
                let error = error.label(format!("expected {wanted}"));
                return Err(Box::new(
                    error.related(Site::Heading(callee.path.clone()), "declared here"),
                ));
            }
            callee.result.unwrap_or(Type::Nothing)
        }
        ExprKind::Error
        | ExprKind::Unary(UnaryOp::Widen | UnaryOp::Cut, _)
        | ExprKind::Name(_)
        | ExprKind::Apply { .. }
        | ExprKind::Conditional { .. }
        | ExprKind::Copy(_)
        | ExprKind::Check { .. }
        | ExprKind::Cell { .. }
        | ExprKind::Row { .. } => Type::Error,
    })
}

fn comparison(tree: &Tree, id: ExprId, left: ExprId, right: ExprId) -> Checked<Type> {
    let (first, second) = (tree[left].ty, tree[right].ty);
    if first.is_number() && second.is_number() || first == second && first.is_scalar() {
        return Ok(Type::Boolean);
    }
    let message =
        format!("{} cannot be compared with {}", a(&tree.shape(left)), a(&tree.shape(right)));
    let error = error(Code::OperandType, tree[id].origin, message);
    Err(match first == Type::Array && second == Type::Array {
        true => Box::new(error.help("compare their elements one by one")),
        false => error,
    })
}

fn element(tree: &Tree, array: ExprId, index: ExprId, truncates_subscripts: bool) -> Checked<Type> {
    if tree[array].ty != Type::Array || tree.root_variable(array).is_none() {
        let message =
            format!("{} is {}, so it takes no subscript", tree.quote(array), a(&tree.shape(array)));
        return Err(error(Code::NotAnArray, tree[array].origin, message));
    }
    match tree[index].ty {
        Type::Integer => {}
        Type::Real if truncates_subscripts => {}
        ty => {
            let message = format!("this subscript is {}, not an integer", a(&tree.shape(index)));
            let error = error(Code::SubscriptType, tree[index].origin, message);
            let help = "store it in an integer variable first, which truncates it toward zero";
            return Err(if ty == Type::Real { Box::new(error.help(help)) } else { error });
        }
    }
    Ok(tree.shape(array).inner(1).ty())
}

fn check_statement(tree: &Tree, id: StmtId) -> Checked {
    let all =
        |ids: &[ExprId], need| ids.iter().try_for_each(|&it| require(tree, it, need).map(drop));
    match tree[id].kind {
        StmtKind::If { condition, .. }
        | StmtKind::While { condition, .. }
        | StmtKind::Repeat { condition, .. } => all(&[condition], Need::Condition),
        StmtKind::Update { op, target, value } => all(&[target, value], Need::Integer(op.symbol())),
        StmtKind::For { counter, .. } => all(&[counter], Need::Counter),
        StmtKind::Read { ref targets, .. } => all(targets, Need::Readable),
        StmtKind::Write { ref items, .. } => all(items, Need::Writable),
        StmtKind::Return(value) if value.is_some() != tree.scope.result.is_some() => {
            let message = if value.is_some() {
                "only a function returns a value"
            } else {
                "a function must return a value"
            };
            Err(error(Code::Return, tree[id].origin, message))
        }
        StmtKind::Error
        | StmtKind::Sequence(_)
        | StmtKind::Assign { .. }
        | StmtKind::Call(_)
        | StmtKind::Label(_)
        | StmtKind::Goto(_)
        | StmtKind::Return(_)
        | StmtKind::Output { .. }
        | StmtKind::NewLine
        | StmtKind::SkipLine => Ok(()),
    }
}

fn check_size(scope: &Scope) -> Checked {
    let mut total: u64 = 0;
    for variable in
        scope.variables.values().filter(|it| !it.outer && it.shape.element != Type::Error)
    {
        let size = variable.shape.bytes();
        total = total.saturating_add(if variable.by_reference { 0 } else { size });
        if total.max(size) > Scope::MAX_BYTES {
            let message = format!(
                "with `{}`, the variables take more than the limit of 1 GiB",
                variable.name
            );
            return Err(error(Code::Limit, variable.origin, message));
        }
    }
    Ok(())
}

fn error(code: Code, at: Origin, message: impl Into<String>) -> Box<Diagnostic<Site>> {
    Box::new(Diagnostic::new(code, at, message))
}
