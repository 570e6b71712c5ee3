//! What operators and statements need of an expression, and what to say if it falls short.

use plsc_ir::tree::{ExprId, Tree};
use plsc_ir::{Code, Diagnostic, Input, Rules, Type};

use super::Checked;
use crate::wording::a;

/// The first three name the operator that has the need.
#[derive(Clone, Copy)]
pub(super) enum Need {
    Number(&'static str),
    Integer(&'static str),
    Logical(&'static str),
    Condition,
    Counter,
    Readable,
    Writable,
}

/// The type of an expression, if it meets the need.
pub(super) fn require(tree: &Tree, id: ExprId, need: Need, rules: &Rules) -> Checked<Type> {
    let ty = tree[id].ty;
    let is_met = match need {
        Need::Number(_) | Need::Counter => ty.is_number(),
        Need::Integer(_) => ty == Type::Integer,
        Need::Logical(_) | Need::Condition => ty == Type::Boolean,
        Need::Readable => Input::reading(ty).is_some(),
        Need::Writable => ty.is_scalar(),
    };
    if is_met || ty == Type::Error {
        return Ok(ty);
    }
    let (code, wanted) = match need {
        Need::Number(operator) => (Code::OperandType, format!("`{operator}` needs a number")),
        Need::Integer(operator) => (Code::OperandType, format!("`{operator}` needs an integer")),
        Need::Logical(operator) => (Code::OperandType, format!("`{operator}` needs a condition")),
        Need::Condition => (Code::ConditionType, "a condition is needed here".into()),
        Need::Counter => (Code::OperandType, "a loop counts with a number".into()),
        Need::Readable => (Code::IoType, "input goes into a single variable".into()),
        Need::Writable => (Code::IoType, "output takes a single value".into()),
    };
    let (quoted, found) = (tree.quote(id), a(&tree.shape(id)));
    let error =
        Diagnostic::new(code, tree[id].origin, format!("{wanted}, but {quoted} is {found}"))
            .label(format!("this is {found}"));
    Err(Box::new(match need {
        _ if ty == Type::Array => error.help("choose one element with a subscript"),
        _ if ty == Type::Record => error.help("choose one of its fields"),
        Need::Logical(_) => error.help(format!(
            "a comparison needs brackets here: `(a < b) {} {} (c = d)`",
            rules.and, rules.not
        )),
        Need::Condition => {
            error.help(format!("compare it with something, as in `n {} 0`", rules.not_equal))
        }
        _ => error,
    }))
}
