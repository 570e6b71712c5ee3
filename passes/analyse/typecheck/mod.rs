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
mod selectors;

use plsc_ir::tree::{ExprId, ExprKind, StmtId, StmtKind, Tree};
use plsc_ir::{
    BinaryOp, Builtin, Code, Diagnostic, Origin, Relation, Rules, Scope, Site, Type, UnaryOp,
};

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
        check_statement(tree, id, &cx.rules).unwrap_or_else(|error| cx.report(*error));
        direction::check(tree, id, cx);
    }
}

fn type_of(tree: &Tree, id: ExprId, cx: &mut Context<'_>) -> Checked<Type> {
    let rules = &cx.rules.clone();
    let number = |operand, operator| require(tree, operand, Need::Number(operator), rules);
    let condition = |operand, operator| require(tree, operand, Need::Logical(operator), rules);
    Ok(match tree[id].kind {
        ExprKind::Literal(value) => value.ty(),
        ExprKind::Constant(named) => tree.scope.constants[named].constant().ty(),
        ExprKind::Euclidean(op, left, right) => {
            let integer =
                |operand| require(tree, operand, Need::Integer(op.euclidean_symbol()), rules);
            integer(left).and(integer(right))?
        }
        ExprKind::Field { record, ref name } => selectors::field(tree, id, record, name)?,
        ExprKind::Builtin { builtin, ref arguments } => {
            builtin_call(tree, id, builtin, arguments, rules)?
        }
        ExprKind::Variable(variable) => tree[variable].shape.ty(),
        ExprKind::Input(input) => input.result(),
        ExprKind::Bracketed(inner) => tree[inner].ty,
        ExprKind::Plus(operand) => number(operand, "+")?,
        ExprKind::Unary(UnaryOp::Negate, operand) => number(operand, "-")?,
        ExprKind::Odd(operand) => {
            require(tree, operand, Need::Integer("odd"), rules)?;
            Type::Boolean
        }
        ExprKind::Not(operand) => condition(operand, rules.not)?,
        ExprKind::And(left, right) => {
            condition(left, rules.and).and(condition(right, rules.and))?
        }
        ExprKind::Or(left, right) => condition(left, rules.or).and(condition(right, rules.or))?,
        ExprKind::Binary(BinaryOp::Compare(relation), left, right) => {
            if !rules.orders_booleans && !matches!(relation, Relation::Equal | Relation::NotEqual) {
                number(left, relation.symbol()).and(number(right, relation.symbol()))?;
            }
            comparison(tree, id, left, right)?
        }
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
        ExprKind::Index { array, index } => selectors::element(tree, array, index, rules)?,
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
        | ExprKind::Let { .. }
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

fn builtin_call(
    tree: &Tree,
    id: ExprId,
    builtin: Builtin,
    arguments: &[ExprId],
    rules: &Rules,
) -> Checked<Type> {
    let (name, arity, given) = (builtin.name(), builtin.arity(), arguments.len());
    if !arity.contains(&given) {
        let wanted = count(given.clamp(*arity.start(), *arity.end()), "argument");
        let message = format!("`{name}` takes {wanted}, but is given {given}");
        return Err(error(Code::ArgumentCount, tree[id].origin, message));
    }
    for &argument in arguments {
        if !builtin.takes(tree[argument].ty) {
            require(tree, argument, Need::Integer(name), rules)?;
        } else if builtin.reads() && tree.root_variable(argument).is_none() {
            let message =
                format!("`{name}` needs a variable, but {} is none", tree.quote(argument));
            return Err(error(Code::VarArgument, tree[argument].origin, message));
        }
    }
    Ok(builtin.result())
}

fn check_statement(tree: &Tree, id: StmtId, rules: &Rules) -> Checked {
    let all = |ids: &[ExprId], need| {
        ids.iter().try_for_each(|&it| require(tree, it, need, rules).map(drop))
    };
    match tree[id].kind {
        StmtKind::If { condition, .. }
        | StmtKind::While { condition, .. }
        | StmtKind::Repeat { condition, .. } => all(&[condition], Need::Condition),
        StmtKind::Update { op, target, value } => all(&[target, value], Need::Integer(op.symbol())),
        StmtKind::Elsif { .. } => all(&tree[id].kind.exprs(), Need::Condition),
        StmtKind::Case { value, .. } => all(&[value], Need::Integer("CASE")),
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
        // `booleans` will make each Boolean an integer.
        let is_boolean = variable.shape.element == Type::Boolean;
        let size = variable.shape.bytes().saturating_mul(if is_boolean { 8 } else { 1 });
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
