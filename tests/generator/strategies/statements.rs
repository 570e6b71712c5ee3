//! Statements, apart from loops and mazes.

use proptest::collection::vec;
use proptest::prelude::*;

use super::{Bounded, Scope, expressions, loops, mazes, pick, places, weight_if};
use crate::generator::model::{Expression, Operator, Place, Statement, Type};

pub fn any(scope: &Scope) -> BoxedStrategy<Statement> {
    let (can_nest, has_mazes) = (scope.statement_depth > 0, scope.style.has_mazes);
    let maze_weight = if scope.style.is_small { 60 } else { 2 };
    scope.one_of(&[
        (14, simple),
        (weight_if(can_nest, 4), conditional),
        (weight_if(can_nest, 1), range_test),
        (weight_if(can_nest, 4), loops::bounded),
        (weight_if(can_nest, 2), loops::free),
        (weight_if(has_mazes, 3), mazes::label_or_jump),
        (weight_if(has_mazes && can_nest, maze_weight), mazes::maze),
    ])
}

/// The body of another statement.
pub fn nested(scope: &Scope) -> BoxedStrategy<Statement> {
    vec(any(&scope.in_statement()), 1..=3).prop_map(Statement::Sequence).boxed()
}

pub fn simple(scope: &Scope) -> BoxedStrategy<Statement> {
    scope.one_of(&[
        (12, |it| it.given(pick(it.types.to_vec()), |it, ty| assignment(it, places::of(it, &ty)))),
        (weight_if(scope.dialect.max_dimensions > 0, 5), |it| assignment(it, places::element(it))),
        (weight_if(scope.types.contains(&Type::Real), 2), conversion),
        (weight_if(scope.dialect.has_updates, 4), update),
        (6, |it| it.given(it.scalar_type(), |it, ty| write(it, &ty))),
        (weight_if(scope.dialect.has_booleans, 1), |it| write(it, &Type::Boolean)),
        (1, read),
        (weight_if(!scope.routines.is_empty(), 10), call),
        (weight_if(scope.result.is_some(), 1), |it| {
            expressions::of(it, it.result.as_ref().unwrap()).prop_map(Statement::Return).boxed()
        }),
    ])
}

pub fn assignment(scope: &Scope, target: BoxedStrategy<Place>) -> BoxedStrategy<Statement> {
    scope.given(target, |scope, target| {
        let value = expressions::of(scope, &target.ty);
        value.prop_map(move |value| Statement::Assign(target.clone(), value)).boxed()
    })
}

fn conversion(scope: &Scope) -> BoxedStrategy<Statement> {
    let widening = (places::of(scope, &Type::Real), expressions::integer(scope));
    let truncation = (places::of(scope, &Type::Integer), expressions::stored(scope, &Type::Real));
    prop_oneof![widening, truncation]
        .prop_map(|(target, value)| Statement::Assign(target, value))
        .boxed()
}

fn update(scope: &Scope) -> BoxedStrategy<Statement> {
    use Operator::{Add, Divide, Multiply, Subtract};
    scope.given(pick([Add, Add, Subtract, Multiply, Divide]), |scope, operator| {
        (places::of(scope, &Type::Integer), expressions::right_operand(scope, operator))
            .prop_map(move |(target, value)| Statement::Update(target, operator, value))
            .boxed()
    })
}

fn write(scope: &Scope, ty: &Type) -> BoxedStrategy<Statement> {
    expressions::of(scope, ty).prop_map(Statement::Write).boxed()
}

fn read(scope: &Scope) -> BoxedStrategy<Statement> {
    let read = places::of(scope, &Type::Integer).prop_map(Statement::Read);
    if !scope.dialect.has_booleans {
        return read.boxed();
    }
    read.prop_map(|read| Statement::when(Expression::Not(Box::new(Expression::EndOfInput)), read))
        .boxed()
}

fn call(scope: &Scope) -> BoxedStrategy<Statement> {
    scope.given(pick(scope.routines.to_vec()), |scope, callee| {
        let call = expressions::call(scope, &callee);
        let Some(ty) = callee.result else { return call.prop_map(Statement::Call).boxed() };
        (places::of(scope, &ty), call)
            .prop_map(move |(target, call)| {
                Statement::Assign(target, Expression::Call(call, ty.clone()))
            })
            .boxed()
    })
}

fn conditional(scope: &Scope) -> BoxedStrategy<Statement> {
    let otherwise = prop_oneof![Just(Statement::NOTHING), nested(scope)];
    (expressions::condition(scope), nested(scope), otherwise)
        .prop_map(|(condition, then, otherwise)| Statement::if_else(condition, then, otherwise))
        .boxed()
}

/// Tests both ends of a variable's range, and then relies on them.
fn range_test(scope: &Scope) -> BoxedStrategy<Statement> {
    let choices = (places::integer_variable(scope), -1..=2_i64, 1..=4_i64);
    scope.given(choices, |scope, (variable, low, span)| {
        let (value, high) = (variable.value(), low + span);
        let above = value.clone().binary(Operator::GreaterOrEqual, Expression::Integer(low));
        let below = value.clone().binary(Operator::Less, Expression::Integer(high + 1));
        simple(&scope.knowing(Bounded { value, range: low..=high }))
            .prop_map(move |it| Statement::when(above.clone(), Statement::when(below.clone(), it)))
            .boxed()
    })
}
