//! Variables and their elements, with subscripts just inside and just outside their range.

use proptest::prelude::*;
use proptest::strategy::Union;

use super::{Scope, expressions, pick};
use crate::generator::model::{Expression, Operator, Place, Type, Variable};

/// A variable, a row or an element. The innermost variables are likelier, which makes aliases.
pub fn of(scope: &Scope, ty: &Type) -> BoxedStrategy<Place> {
    let holders: Vec<_> =
        scope.variables.iter().filter(|it| it.ty.parts().any(|part| part == ty)).collect();
    let weighted = holders.iter().chain(holders.iter().rev().take(3)).map(|&it| it.clone());
    let ty = ty.clone();
    scope.given(pick(weighted), move |scope, variable| part(scope, variable, &ty))
}

pub fn integer_variable(scope: &Scope) -> BoxedStrategy<Place> {
    pick(scope.variables.iter().filter(|it| it.ty == Type::Integer).map(Variable::place))
}

/// An element of any array. The dialect must have arrays.
pub fn element(scope: &Scope) -> BoxedStrategy<Place> {
    scope.given(array(scope), |scope, array| part(scope, array.clone(), array.ty.scalar()))
}

/// An element that has `index` for one of its subscripts, in range or not. Without arrays, any integer.
pub fn element_at(scope: &Scope, index: Expression) -> BoxedStrategy<Place> {
    if scope.dialect.max_dimensions == 0 {
        return integer_variable(scope);
    }
    (element(scope), any::<prop::sample::Index>())
        .prop_map(move |(mut element, dimension)| {
            *dimension.get_mut(&mut element.subscripts) = index.clone();
            element
        })
        .boxed()
}

fn array(scope: &Scope) -> BoxedStrategy<Variable> {
    pick(scope.variables.iter().filter(|it| matches!(it.ty, Type::Array { .. })).cloned())
}

fn part(scope: &Scope, variable: Variable, ty: &Type) -> BoxedStrategy<Place> {
    let mut lengths = variable.ty.lengths();
    lengths.truncate(lengths.len() - ty.lengths().len());
    let subscripts = Vec::from_iter(lengths.into_iter().map(|length| subscript(scope, length)));
    subscripts.prop_map(move |subscripts| variable.part(subscripts)).boxed()
}

fn subscript(scope: &Scope, length: i64) -> BoxedStrategy<Expression> {
    let first = scope.dialect.first_subscript;
    let last = first + length - 1;
    let constant = prop_oneof![Just(first), Just(last), first..=last];
    let mut forms = vec![(12, constant.prop_map(Expression::Integer).boxed())];
    for bounded in scope.bounded.iter() {
        // With these offsets, its range touches one end of the array.
        let (to_first, to_last) = (first - bounded.range.start(), last - bounded.range.end());
        let shifted = |offsets: [i64; 2]| pick(offsets.map(|it| bounded.value.clone().plus(it)));
        let weight: u32 = if bounded.range.start() == bounded.range.end() { 1 } else { 6 };
        if to_first <= to_last {
            forms.push((4 * weight, shifted([to_first, to_last])));
        }
        if scope.style.risks_subscripts {
            forms.push((weight.div_ceil(2), shifted([to_first - 1, to_last + 1])));
        }
    }
    if expressions::can_call(scope, &Type::Integer) {
        // A call that is there only for its side effects.
        let call = expressions::function_call(scope, &Type::Integer);
        let zero = call.prop_map(|call| call.binary(Operator::Multiply, Expression::Integer(0)));
        forms.push((2, zero.prop_map(move |zero| zero.plus(last)).boxed()));
    }
    if scope.style.risks_subscripts && scope.expression_depth > 0 {
        forms.push((1, expressions::integer(&scope.in_expression())));
    }
    Union::new_weighted(forms).boxed()
}
