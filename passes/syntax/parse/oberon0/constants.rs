//! Constant expressions, which have their values by the time they are parsed.

use plsc_ir::tree::{ExprId, ExprKind};
use plsc_ir::{Code, Constant, Diagnostic, Name, Span, Trap};

use crate::analyses::folding::fold;
use crate::analyses::universe::{self, Predeclared};
use crate::syntax::parse::Parser;
use crate::syntax::parse::declared::Known;
use crate::wording::nearest;

/// `expr`, as its value. `None` means that a mistake has been reported.
pub(super) fn constant(parser: &mut Parser<'_>) -> Option<Constant> {
    let (first, stumbles) = (parser.draft.exprs.len(), parser.recovery.stumbles);
    parser.expression();
    // Each node comes after its operands.
    let nodes = parser.draft.exprs.split_off(first);
    if parser.recovery.stumbles > stumbles {
        return None;
    }
    let is_constant = |kind: &ExprKind| {
        !matches!(kind, ExprKind::Apply { .. } | ExprKind::Index { .. } | ExprKind::Field { .. })
    };
    if let Some(node) = nodes.iter().find(|node| !is_constant(&node.kind)) {
        let at = parser.draft.spans[node.origin.0 as usize];
        return refuse(parser, Diagnostic::new(Code::NotConstant, at, "this is not a constant"));
    }
    let mut values: Vec<Constant> = Vec::new();
    for node in nodes {
        let at = parser.draft.spans[node.origin.0 as usize];
        if let ExprKind::Name(name) = &node.kind {
            values.push(named_value(parser, name, at)?);
            continue;
        }
        let (code, message) = match fold(&node.kind, |id: ExprId| Some(values[id.index() - first]))?
        {
            Ok(value) => {
                values.push(value);
                continue;
            }
            Err(Trap::DivisionByZero) => (Code::NotConstant, "this is a division by zero"),
            Err(Trap::IllTyped) => (Code::OperandType, "the operands do not suit this operator"),
            Err(Trap::Overflow | Trap::RealTooLarge) => {
                (Code::NotConstant, "this is an integer overflow")
            }
        };
        return refuse(parser, Diagnostic::new(code, at, message));
    }
    values.pop()
}

/// A constant that must be an integer, as `what` is.
pub(super) fn integer(parser: &mut Parser<'_>, what: &str) -> Option<i64> {
    let start = parser.span();
    if let Constant::Integer(value) = constant(parser)? {
        return Some(value);
    }
    let message = format!("{what} is an integer, but this is a Boolean");
    refuse(parser, Diagnostic::new(Code::Mismatch, parser.since(start), message))
}

fn named_value(parser: &mut Parser<'_>, name: &Name, at: Span) -> Option<Constant> {
    if let Known::Constant(value) = meaning(parser, name, at)? {
        return Some(value);
    }
    refuse(parser, Diagnostic::new(Code::NotConstant, at, format!("`{name}` is not a constant")))
}

/// What a name in a declaration stands for. `None` means that a mistake has been reported.
pub(super) fn meaning(parser: &mut Parser<'_>, name: &Name, at: Span) -> Option<Known> {
    let predeclared = || {
        Some(match universe::find(name)? {
            Predeclared::Truth(truth) => Known::Constant(Constant::Boolean(truth)),
            Predeclared::Type(ty) => Known::Type(ty.into()),
            Predeclared::Builtin(_) => Known::Other,
        })
    };
    let error = match parser.look_up_name(name).or_else(predeclared) {
        Some(Known::Damaged) => return None,
        Some(Known::Unfinished) => Diagnostic::new(
            Code::Undeclared,
            at,
            format!("`{name}` is used in its own declaration"),
        ),
        Some(known) => return Some(known),
        None => {
            // Neither that a declaration was lost nor the names around are among a procedure's assumptions.
            parser.recovery.surveys += 1;
            let scopes = || parser.enclosing.iter().chain([&parser.draft]);
            if scopes().any(|draft| draft.scope.incomplete) {
                return None;
            }
            let error = Diagnostic::new(Code::Undeclared, at, format!("`{name}` is not declared"));
            let names =
                scopes().rev().flat_map(|draft| &draft.scope.types).map(|it| it.name.as_str());
            match nearest(
                name,
                ["INTEGER", "BOOLEAN", "TRUE", "FALSE"].into_iter().chain(names.take(300)),
            ) {
                Some(similar) => error.fix(format!("did you mean `{similar}`?"), at, similar),
                None => error,
            }
        }
    };
    refuse(parser, error)
}

pub(super) fn refuse<T>(parser: &mut Parser<'_>, error: Diagnostic) -> Option<T> {
    parser.report(|_| error);
    None
}
