//! The types of an array's elements and of a record's fields.

use plsc_ir::tree::{ExprId, Tree};
use plsc_ir::{Code, Constant, Name, Rules, Type};

use super::{Checked, error};
use crate::analyses::folding::constant_value;
use crate::wording::{a, nearest};

pub(super) fn element(tree: &Tree, array: ExprId, index: ExprId, rules: &Rules) -> Checked<Type> {
    let shape = tree.shape(array);
    let Some((low, high)) = shape.bounds().filter(|_| tree.root_variable(array).is_some()) else {
        let message = format!("{} is {}, so it takes no subscript", tree.quote(array), a(&shape));
        return Err(error(Code::NotAnArray, tree[array].origin, message));
    };
    match tree[index].ty {
        Type::Integer => {}
        Type::Real if rules.truncates_subscripts => {}
        ty => {
            let message = format!("this subscript is {}, not an integer", a(&tree.shape(index)));
            let error = error(Code::SubscriptType, tree[index].origin, message);
            let help = "store it in an integer variable first, which truncates it toward zero";
            return Err(if ty == Type::Real { Box::new(error.help(help)) } else { error });
        }
    }
    if shape.is_declared()
        && let Some(Constant::Integer(value)) = constant_value(tree, index)
        && !(low.into()..=high.into()).contains(&value)
    {
        let message = format!("the subscript {value} is outside {}", a(&shape.definition()));
        return Err(error(Code::ConstantSubscript, tree[index].origin, message));
    }
    Ok(shape.inner(1).ty())
}

/// The type of `id`, which is `record.name`.
pub(super) fn field(tree: &Tree, id: ExprId, record: ExprId, name: &Name) -> Checked<Type> {
    if let Some(field) = tree.field(record, name) {
        return Ok(field.shape.ty());
    }
    let (shape, quoted, at) = (tree.shape(record), tree.quote(record), tree[id].origin);
    let Some(found) = tree.scope.records.of(&shape).filter(|_| !shape.is_array()) else {
        return Err(error(
            Code::NoSuchField,
            at,
            format!("{quoted} is {}, so it has no fields", a(&shape)),
        ));
    };
    let error = error(Code::NoSuchField, at, format!("{quoted} has no field `{name}`"));
    Err(match nearest(name, found.fields.keys().map(Name::as_str).take(300)) {
        Some(similar) => Box::new(error.help(format!("did you mean `{similar}`?"))),
        None => error,
    })
}
