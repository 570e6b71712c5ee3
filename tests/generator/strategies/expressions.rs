//! Expressions of a given type, and calls.

use proptest::prelude::*;

use super::{Scope, Style, pick, places, weight_if};
use crate::generator::model::Operator::{self, *};
use crate::generator::model::{Argument, Call, Expression, Heading, Type};

/// Where 64 bits end, where products reach that, and where narrower encodings and doubles end.
const EDGES: [i64; 8] =
    [i64::MAX, i64::MAX, i64::MIN, i64::MIN, 1 << 62, 3_037_000_500, 1 << 31, 1 << 53];

pub fn edge() -> impl Strategy<Value = i64> {
    (pick(EDGES), -2..=2_i64).prop_map(|(edge, offset)| edge.saturating_add(offset))
}

pub fn number(style: Style) -> BoxedStrategy<i64> {
    let small = pick([0, 0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 10, 100, -1, -1, -2, -7]);
    if style.risks_overflow { prop_oneof![6 => small, 1 => edge()].boxed() } else { small }
}

pub fn relation() -> BoxedStrategy<Operator> {
    pick([Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual])
}

pub fn literal(scope: &Scope, ty: &Type) -> BoxedStrategy<Expression> {
    match ty {
        Type::Real => pick([0.0, 0.5, 1.0, 2.0, 4.0, 3.25, 0.1].map(Expression::Real)),
        Type::Text => pick(scope.dialect.texts.iter().copied().map(Expression::Text)),
        _ => number(scope.style).prop_map(Expression::Integer).boxed(),
    }
}

pub fn of(scope: &Scope, ty: &Type) -> BoxedStrategy<Expression> {
    match ty {
        Type::Integer => integer(scope),
        Type::Real => real(scope),
        Type::Text => scope.one_of(&[
            (2, |it| literal(it, &Type::Text)),
            (4, |it| stored(it, &Type::Text)),
            (weight_if(can_call(scope, &Type::Text), 2), |it| function_call(it, &Type::Text)),
        ]),
        Type::Boolean => condition(scope),
        Type::Array { .. } => stored(scope, ty),
    }
}

pub fn integer(scope: &Scope) -> BoxedStrategy<Expression> {
    let can_nest = scope.expression_depth > 0;
    scope.one_of(&[
        (4, |it| literal(it, &Type::Integer)),
        (7, |it| stored(it, &Type::Integer)),
        (2, |it| pick(it.bounded.iter().map(|bounded| bounded.value.clone()))),
        (1, |it| pick(it.counters.iter().map(|counter| counter.place().value()))),
        (weight_if(can_nest, 12), integer_operation),
        (weight_if(can_nest, 1), |it| negated(integer(&it.in_expression()))),
        (weight_if(can_call(scope, &Type::Integer), 4), |it| function_call(it, &Type::Integer)),
    ])
}

fn integer_operation(scope: &Scope) -> BoxedStrategy<Expression> {
    scope
        .in_expression()
        .given(pick(scope.dialect.integer_operators.to_vec()), |scope, operator| {
            binary(integer(scope), Just(operator), right_operand(scope, operator))
        })
}

/// A factor or a divisor is a small constant, unless the program takes that risk.
pub fn right_operand(scope: &Scope, operator: Operator) -> BoxedStrategy<Expression> {
    let constant = pick([1, 2, 3, 4, 7, 8, -1, -2].map(Expression::Integer));
    let is_free = match operator {
        Multiply => scope.style.risks_overflow,
        Divide | Remainder => scope.style.risks_others,
        _ => return integer(scope),
    };
    if is_free { prop_oneof![constant, integer(scope)].boxed() } else { constant }
}

fn real(scope: &Scope) -> BoxedStrategy<Expression> {
    let can_nest = scope.expression_depth > 0;
    scope.one_of(&[
        (4, |it| literal(it, &Type::Real)),
        (7, |it| stored(it, &Type::Real)),
        (weight_if(can_nest, 12), |it| real_operation(&it.in_expression())),
        (weight_if(can_nest, 1), |it| negated(stored(it, &Type::Real))),
        (weight_if(can_call(scope, &Type::Real), 4), |it| function_call(it, &Type::Real)),
    ])
}

/// One operand is a real variable, since fpc folds constants in another precision.
fn real_operation(scope: &Scope) -> BoxedStrategy<Expression> {
    scope.given(pick([Add, Subtract, Multiply, Divide]), |scope, operator| {
        let variable = stored(scope, &Type::Real);
        if operator == Divide && !scope.style.risks_others {
            let divisors = [Expression::Integer(3), Expression::Real(4.0), Expression::Real(0.1)];
            return binary(variable, Just(Divide), pick(divisors));
        }
        let other = prop_oneof![real(scope), integer(scope)].boxed();
        prop_oneof![
            binary(variable.clone(), Just(operator), other.clone()),
            binary(other, Just(operator), variable),
        ]
        .boxed()
    })
}

pub fn condition(scope: &Scope) -> BoxedStrategy<Expression> {
    let has_logic = scope.dialect.has_booleans && scope.expression_depth > 0;
    scope.in_expression().one_of(&[
        (4, |it| it.given(it.scalar_type(), |it, ty| binary(of(it, &ty), relation(), of(it, &ty)))),
        (2, |it| binary(stored(it, &Type::Integer), relation(), literal(it, &Type::Integer))),
        (weight_if(scope.dialect.has_odd, 1), |it| {
            integer(it).prop_map(|operand| Expression::Odd(Box::new(operand))).boxed()
        }),
        (weight_if(has_logic, 1), |it| {
            condition(it).prop_map(|operand| Expression::Not(Box::new(operand))).boxed()
        }),
        (weight_if(has_logic, 3), |it| {
            binary(condition(it), pick([And, And, Or, Or, Equal]), condition(it))
        }),
    ])
}

fn functions(scope: &Scope, ty: &Type) -> impl Iterator<Item = Heading> {
    scope.routines.iter().filter(move |it| it.result.as_ref() == Some(ty)).cloned()
}

pub fn can_call(scope: &Scope, ty: &Type) -> bool {
    scope.expression_depth > 0 && functions(scope, ty).next().is_some()
}

pub fn function_call(scope: &Scope, ty: &Type) -> BoxedStrategy<Expression> {
    let (function, ty) = (pick(functions(scope, ty)), ty.clone());
    let call = scope.in_expression().given(function, |scope, function| call(scope, &function));
    call.prop_map(move |call| Expression::Call(call, ty.clone())).boxed()
}

pub fn call(scope: &Scope, callee: &Heading) -> BoxedStrategy<Call> {
    let arguments = callee.parameters.iter().map(|parameter| {
        let ty = &parameter.variable.ty;
        if parameter.is_var {
            places::of(scope, ty).prop_map(Argument::Var).boxed()
        } else {
            of(scope, ty).prop_map(Argument::Value).boxed()
        }
    });
    let name = callee.name.clone();
    (Vec::from_iter(arguments), any::<bool>())
        .prop_map(move |(mut arguments, has_aliases)| {
            if has_aliases {
                alias(&mut arguments);
            }
            Call { name: name.clone(), arguments }
        })
        .boxed()
}

/// Passes the same place for all `var` parameters of one type.
fn alias(arguments: &mut [Argument]) {
    for later in 1..arguments.len() {
        for earlier in 0..later {
            if let (Argument::Var(first), Argument::Var(second)) =
                (&arguments[earlier], &arguments[later])
                && first.ty == second.ty
            {
                arguments[later] = arguments[earlier].clone();
            }
        }
    }
}

pub fn stored(scope: &Scope, ty: &Type) -> BoxedStrategy<Expression> {
    places::of(scope, ty).prop_map(Expression::Place).boxed()
}

fn negated(operand: BoxedStrategy<Expression>) -> BoxedStrategy<Expression> {
    operand.prop_map(|operand| Expression::Negate(Box::new(operand))).boxed()
}

pub fn binary(
    left: impl Strategy<Value = Expression> + 'static,
    operator: impl Strategy<Value = Operator> + 'static,
    right: impl Strategy<Value = Expression> + 'static,
) -> BoxedStrategy<Expression> {
    (left, operator, right).prop_map(|(left, operator, right)| left.binary(operator, right)).boxed()
}
