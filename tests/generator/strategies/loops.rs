//! Counted loops.

use proptest::prelude::*;

use super::{Bounded, Scope, expressions, pick, places, statements};
use crate::generator::dialect::Dialect;
use crate::generator::model::{Expression, Loop, LoopForm, Place, Statement, Type, Variable};

/// A loop that ends by itself: its bounds are small, and nothing else assigns its counter.
pub fn bounded(scope: &Scope) -> BoxedStrategy<Statement> {
    let constant = |value| Bounded { value: Expression::Integer(value), range: value..=value };
    let high = prop_oneof![(1..=5_i64).prop_map(constant), pick(scope.limits.to_vec())];
    scope.given((form_and_step(scope), 0..=2_i64, high), |scope, ((form, step), low, high)| {
        let counter = scope.counters[scope.statement_depth - 1].place();
        let known = Bounded { value: counter.value(), range: low..=low.max(*high.range.end()) };
        let (low, high) = (Expression::Integer(low), high.value);
        let (start, last) = if step > 0 { (low, high) } else { (high, low) };
        let limit = if form == LoopForm::WhileBefore { last.plus(step.signum()) } else { last };
        let counted =
            Loop { form, counter, start, limit, step, body: Statement::NOTHING, needs_fuel: false };
        with_body(&scope.knowing(known), counted)
    })
}

/// A loop over an ordinary variable, which its body and the routines it calls may assign.
pub fn free(scope: &Scope) -> BoxedStrategy<Statement> {
    let number = expressions::literal(scope, &Type::Integer);
    let (counter, limit) = if scope.dialect.has_go_to {
        (places::of(scope, &Type::Integer), expressions::integer(scope))
    } else {
        // With no jump, the way out is to set the counter to the limit, so both must stay put.
        let input = pick(scope.limits.iter().map(|limit| limit.value.clone()));
        (places::integer_variable(scope), prop_oneof![number, input].boxed())
    };
    let mut bounds = (expressions::integer(scope), limit).boxed();
    if scope.style.risks_overflow {
        let at_edge = (expressions::edge(), -3..=3_i64).prop_map(|(limit, offset)| {
            (Expression::Integer(limit.saturating_add(offset)), Expression::Integer(limit))
        });
        bounds = prop_oneof![bounds, at_edge].boxed();
    }
    let choices = (form_and_step(scope), counter, bounds);
    scope.given(choices, |scope, ((form, step), counter, (start, limit))| {
        let body = Statement::NOTHING;
        with_body(scope, Loop { form, counter, start, limit, step, body, needs_fuel: true })
    })
}

/// Nested loops that do something with each scalar in a variable.
pub fn over(
    dialect: &Dialect,
    counters: &[Variable],
    variable: &Variable,
    action: impl Fn(Place) -> Statement,
) -> Statement {
    let first = dialect.first_subscript;
    let dimensions: Vec<_> = counters.iter().zip(variable.ty.lengths()).collect();
    let subscripts = dimensions.iter().map(|(counter, _)| counter.place().value());
    let mut body = action(variable.part(subscripts.collect()));
    for (counter, length) in dimensions.into_iter().rev() {
        body = Statement::Loop(Box::new(Loop {
            form: LoopForm::While,
            counter: counter.place(),
            start: Expression::Integer(first),
            limit: Expression::Integer(first + length - 1),
            step: 1,
            body,
            needs_fuel: false,
        }));
    }
    body
}

fn form_and_step(scope: &Scope) -> BoxedStrategy<(LoopForm, i64)> {
    scope.given(pick(scope.dialect.loops.to_vec()), |scope, form| {
        let steps = if form == LoopForm::For { scope.dialect.for_steps } else { &[1, 1, 2, -1] };
        (Just(form), pick(steps.to_vec())).boxed()
    })
}

fn with_body(scope: &Scope, counted: Loop) -> BoxedStrategy<Statement> {
    statements::nested(scope)
        .prop_map(move |body| Statement::Loop(Box::new(Loop { body, ..counted.clone() })))
        .boxed()
}
