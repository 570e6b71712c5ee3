//! Jumps. A loop that they make has more than one entry as often as not, and so is irreducible.

use proptest::collection::vec;
use proptest::prelude::*;

use super::{Scope, expressions, pick, places, statements};
use crate::generator::model::{Expression, Label, Operator, Place, Statement, Type};

/// Labels that may stand anywhere in a routine, so that jumps go into and out of statements.
const STRAY_LABELS: std::ops::Range<Label> = 0..3;

pub fn label_or_jump(scope: &Scope) -> BoxedStrategy<Statement> {
    let jump = STRAY_LABELS.prop_map(Statement::GoTo);
    prop_oneof![
        8 => STRAY_LABELS.prop_map(Statement::Label),
        3 => (expressions::condition(scope), jump.clone())
            .prop_map(|(condition, jump)| Statement::when(condition, jump)),
        1 => jump,
    ]
    .boxed()
}

pub fn maze(scope: &Scope) -> BoxedStrategy<Statement> {
    prop_oneof![2 => rooms(scope), 1 => loop_with_dead_entry(scope)].boxed()
}

/// A counting loop inside an irreducible one, whose second entry can never be taken. An analysis may
/// come to the inner loop by that way first, knowing nothing.
fn loop_with_dead_entry(scope: &Scope) -> BoxedStrategy<Statement> {
    let variables = (places::integer_variable(scope), places::integer_variable(scope));
    scope.given((variables, 1..100_u32, 2..12_i64), |scope, ((counter, tested), maze, limit)| {
        let (outer, inner) = (10 * maze + 5, 10 * maze + 6);
        let jump_if = |place: &Place, relation, bound, label| {
            Statement::when(
                place.value().binary(relation, Expression::Integer(bound)),
                Statement::GoTo(label),
            )
        };
        let assign = |value| Statement::Assign(counter.clone(), value);
        let before = Statement::Sequence(vec![
            Statement::Read(tested.clone()),
            assign(Expression::Integer(0)),
            jump_if(&tested, Operator::LessOrEqual, 0, outer),
            jump_if(&tested, Operator::GreaterOrEqual, 0, outer),
            assign(tested.value()),
            Statement::GoTo(inner),
            Statement::Label(outer),
            Statement::Write(tested.value()),
            Statement::Label(inner),
        ]);
        let after = Statement::Sequence(vec![
            assign(counter.value().plus(1)),
            jump_if(&counter, Operator::Less, limit, inner),
            assign(Expression::Integer(0)),
        ]);
        let subscript = statements::assignment(scope, places::element_at(scope, counter.value()));
        let body = prop_oneof![3 => subscript, 1 => action(scope, &counter)];
        (body, jump(scope, &tested, outer..inner))
            .prop_map(move |(body, again)| {
                Statement::Sequence(vec![before.clone(), body, after.clone(), again])
            })
            .boxed()
    })
}

/// Labelled rooms, with conditional jumps into them and between them. One variable steers: the
/// jumps test it, and the rooms change it and use it.
fn rooms(scope: &Scope) -> BoxedStrategy<Statement> {
    let choices = (places::integer_variable(scope), 1..100_u32, 2..=4_u32);
    scope.given(choices, |scope, (steering, maze, rooms)| {
        let labels = 10 * maze..10 * maze + rooms;
        let jumps = vec(jump(scope, &steering, labels.clone()), 1..=3);
        let jumps = jumps.prop_map(Statement::Sequence).boxed();
        let mut parts = vec![jumps.clone()];
        for label in labels {
            parts.push(Just(Statement::Label(label)).boxed());
            parts.push(vec(action(scope, &steering), 1..=3).prop_map(Statement::Sequence).boxed());
            parts.push(prop_oneof![1 => Just(Statement::NOTHING), 2 => jumps.clone()].boxed());
        }
        parts.prop_map(Statement::Sequence).boxed()
    })
}

fn jump(
    scope: &Scope,
    steering: &Place,
    labels: std::ops::Range<Label>,
) -> impl Strategy<Value = Statement> + use<> {
    let bound = expressions::literal(scope, &Type::Integer);
    let test = expressions::binary(Just(steering.value()), expressions::relation(), bound);
    (prop_oneof![5 => test, 1 => expressions::condition(scope)], labels)
        .prop_map(|(condition, label)| Statement::when(condition, Statement::GoTo(label)))
}

fn action(scope: &Scope, steering: &Place) -> impl Strategy<Value = Statement> + use<> {
    let assign = |value| Statement::Assign(steering.clone(), value);
    let steps = [1, 1, 2, -1].map(|step| assign(steering.value().plus(step)));
    let restarts = [0, 1, 2].map(|start| assign(Expression::Integer(start)));
    let show = Just(Statement::Write(steering.value()));
    let subscript = statements::assignment(scope, places::element_at(scope, steering.value()));
    prop_oneof![
        3 => pick(steps),
        2 => pick(restarts),
        3 => if scope.style.risks_subscripts { subscript } else { show.boxed() },
        2 => if scope.style.is_small { statements::simple(scope) } else { statements::any(&scope.in_statement()) },
    ]
}
