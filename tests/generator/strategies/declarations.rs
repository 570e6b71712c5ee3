//! Programs and routines: what they declare, and how their bodies start and end.

use std::rc::Rc;

use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::prelude::*;

use super::{Bounded, Scope, Style, expressions, joined, loops, pick, statements};
use crate::generator::dialect::Dialect;
use crate::generator::model::{
    Expression, Heading, Operator, Parameter, Program, Routine, Statement, Type, Variable,
};

/// How many routines a routine may declare, at each depth.
const MAX_ROUTINES: [usize; 6] = [4, 2, 1, 1, 1, 0];

pub fn program(dialect: &'static Dialect) -> impl Strategy<Value = Program> {
    let choices = style(dialect).prop_ind_flat_map(move |style| {
        let limits = vec(-1..=6_i64, if style.is_small { 1 } else { 2 });
        (Just(style), global_types(dialect, style), limits, vec(expressions::number(style), 16))
    });
    choices.prop_ind_flat_map(move |(style, types, limits, numbers)| {
        let input = [limits.as_slice(), &numbers].concat();
        main(dialect, style, &types, &limits)
            .prop_map(move |main| Program { main, input: input.clone() })
    })
}

fn style(dialect: &'static Dialect) -> impl Strategy<Value = Style> {
    weighted(if dialect.has_go_to { 0.5 } else { 0.25 }).prop_ind_flat_map(move |is_small| {
        // A long program has more chances to stop.
        let risk = weighted(if is_small { 0.5 } else { 0.25 });
        (weighted(0.75), risk, risk, risk).prop_map(
            move |(has_mazes, risks_subscripts, risks_overflow, risks_others)| Style {
                is_small,
                has_mazes: has_mazes && dialect.has_go_to,
                risks_subscripts,
                risks_overflow,
                risks_others,
            },
        )
    })
}

/// At least one integer, and an array of integers where there are arrays.
fn global_types(dialect: &'static Dialect, style: Style) -> impl Strategy<Value = Vec<Type>> {
    let array_of = move |scalar: BoxedStrategy<Type>| {
        let dimensions = dialect.max_dimensions.min(1)..=dialect.max_dimensions;
        (vec(1..=6_i64, dimensions), scalar).prop_map(|(lengths, scalar)| {
            lengths.into_iter().fold(scalar, |element, length| Type::array(length, element))
        })
    };
    let scalar = pick(dialect.scalars.to_vec());
    let other = prop_oneof![scalar.clone(), array_of(scalar)];
    let (integers, others) = if style.is_small { (1..=2, 0..=0) } else { (3..=4, 2..=5) };
    (vec(Just(Type::Integer), integers), array_of(Just(Type::Integer).boxed()), vec(other, others))
        .prop_map(|(integers, array, others)| [others, vec![array], integers].concat())
}

fn main(
    dialect: &'static Dialect,
    style: Style,
    types: &[Type],
    limits: &[i64],
) -> BoxedStrategy<Routine> {
    let inputs = named("mn", "", &vec![Type::Integer; limits.len()]);
    let bounded = inputs.iter().zip(limits).map(|(variable, &limit)| Bounded {
        value: variable.place().value(),
        range: limit..=limit,
    });
    let limits = Rc::new(bounded.collect::<Vec<_>>());
    let scope = Scope {
        dialect,
        style,
        variables: Rc::default(),
        routines: Rc::default(),
        types: Rc::new(types.iter().flat_map(Type::parts).cloned().collect()),
        bounded: limits.clone(),
        limits,
        counters: Rc::default(),
        result: None,
        statement_depth: 0,
        expression_depth: if style.is_small { 1 } else { 2 },
    };
    let heading = Heading { name: "p".into(), parameters: Vec::new(), result: None };
    let with_limits = move |mut main: Routine| {
        let reads = inputs.iter().map(|it| Statement::Read(it.place()));
        main.body = Statement::Sequence(reads.chain([main.body]).collect());
        main.variables.extend(inputs.clone());
        main
    };
    routine(&scope, heading, types).prop_map(with_limits).boxed()
}

/// A routine's name is `p` and its path, one digit a level. Its variables end in that path too.
fn routine(outer: &Scope, heading: Heading, types: &[Type]) -> BoxedStrategy<Routine> {
    let path = heading.name[1..].to_owned();
    let locals = named("abcdefghrs", &path, types);
    let counters = named("ijk", &path, &[Type::Integer, Type::Integer, Type::Integer]);
    let parameters: Vec<_> = heading.parameters.iter().map(|it| it.variable.clone()).collect();
    let is_main = path.is_empty();
    let scope = Scope {
        variables: joined(&outer.variables, &[locals.clone(), parameters].concat()),
        counters: Rc::new(counters.clone()),
        result: heading.result.clone(),
        statement_depth: if is_main && !outer.style.is_small { 3 } else { 2 },
        ..outer.clone()
    };
    let most = if scope.style.is_small || !scope.dialect.has_procedures {
        0
    } else {
        MAX_ROUTINES[path.len()]
    };
    let headings = scope.given(usize::from(is_main).min(most)..=most, move |scope, count| {
        Vec::from_iter((1..=count).map(|it| self::heading(scope, format!("{path}{it}")))).boxed()
    });
    scope.given(headings, move |scope, headings| {
        let (mut scope, mut routines) = (scope.clone(), Vec::new());
        for nested in headings {
            scope.routines = joined(&scope.routines, std::slice::from_ref(&nested));
            let types = vec(pick(scope.types.to_vec()), 0..=3);
            routines.push(scope.given(types, move |it, types| routine(it, nested.clone(), &types)));
        }
        let (heading, variables) = (heading.clone(), [locals.as_slice(), &counters].concat());
        (routines, body(&scope, &locals, is_main))
            .prop_map(move |(routines, body)| Routine {
                heading: heading.clone(),
                variables: variables.clone(),
                routines,
                body,
            })
            .boxed()
    })
}

fn heading(scope: &Scope, path: String) -> BoxedStrategy<Heading> {
    let dialect = scope.dialect;
    let ty = prop_oneof![Just(Type::Integer), pick(scope.types.to_vec())];
    let result = prop::option::weighted(0.6, scope.scalar_type());
    (vec(ty, 0..=3), vec(weighted(0.6), 3), result)
        .prop_map(move |(types, modes, result)| {
            let parameters = named("xyz", &path, &types).into_iter().zip(modes);
            let parameters = parameters.map(|(variable, is_var)| Parameter {
                variable,
                is_var: is_var && dialect.has_var_parameters,
            });
            Heading {
                name: format!("p{path}"),
                parameters: parameters.collect(),
                result: result.filter(|_| dialect.has_functions),
            }
        })
        .boxed()
}

fn body(scope: &Scope, locals: &[Variable], is_main: bool) -> BoxedStrategy<Statement> {
    let mut parts = Vec::new();
    if scope.dialect.initialises_all_variables {
        let clear = |it: &Variable| Statement::Assign(it.place(), Expression::Integer(0));
        parts.extend(scope.counters.iter().map(|it| Just(clear(it)).boxed()));
    }
    parts.extend(locals.iter().map(|local| initialisation(scope, local, is_main)));
    let count = match (scope.style.is_small, is_main) {
        (true, _) => 1..=2,
        (false, true) => 3..=9,
        (false, false) => 1..=4,
    };
    parts.push(vec(statements::any(scope), count).prop_map(Statement::Sequence).boxed());
    if is_main {
        // What is not shown may be dead, and that is worth compiling too.
        let share = if scope.style.is_small { 0.5 } else { 0.9 };
        for local in locals {
            let show = loops::over(scope.dialect, &scope.counters, local, |cell| {
                Statement::Write(cell.value())
            });
            parts.push(sometimes(share, Just(show)));
        }
    }
    if let Some(ty) = &scope.result {
        let share = if scope.style.risks_others { 0.9 } else { 1.0 };
        parts.push(sometimes(share, expressions::of(scope, ty).prop_map(Statement::Return)));
    }
    parts.prop_map(Statement::Sequence).boxed()
}

fn initialisation(scope: &Scope, variable: &Variable, is_main: bool) -> BoxedStrategy<Statement> {
    let (filled, copy) = (variable.clone(), scope.clone());
    let fill = expressions::literal(scope, variable.ty.scalar()).prop_map(move |literal| {
        loops::over(copy.dialect, &copy.counters, &filled, |cell| {
            // Elements differ, so that a wrong offset shows.
            let mut value = literal.clone();
            if cell.ty != Type::Text {
                for (subscript, weight) in cell.subscripts.iter().zip([1, 7, 49]) {
                    let term =
                        subscript.clone().binary(Operator::Multiply, Expression::Integer(weight));
                    value = value.binary(Operator::Subtract, term);
                }
            }
            Statement::Assign(cell, value)
        })
    });
    if is_main && variable.ty == Type::Integer {
        return prop_oneof![fill, Just(Statement::Read(variable.place()))].boxed();
    }
    sometimes(if scope.dialect.initialises_all_variables { 1.0 } else { 0.5 }, fill)
}

fn sometimes(
    share: f64,
    statement: impl Strategy<Value = Statement> + 'static,
) -> BoxedStrategy<Statement> {
    (weighted(share), statement)
        .prop_map(|(is_kept, statement)| if is_kept { statement } else { Statement::NOTHING })
        .boxed()
}

fn named(letters: &str, path: &str, types: &[Type]) -> Vec<Variable> {
    assert!(types.len() <= letters.len());
    let variable =
        |(letter, ty): (char, &Type)| Variable { name: format!("{letter}{path}"), ty: ty.clone() };
    letters.chars().zip(types).map(variable).collect()
}
