//! The spelling of Oberon-0, whose layout is unlike the others'.
//!
//! Each array lies in a record of its own, so several dimensions make nested records and arrays.

use std::collections::BTreeMap;

use super::{bracketed, indented, lines, symbol};
use crate::generator::model::{
    Argument, Expression, Loop, LoopForm, Operator, Place, Routine, Statement, Type,
};

pub fn module(main: &Routine) -> String {
    let mut types = BTreeMap::new();
    let block = block(main, "a", &mut types);
    // A shorter name is that of an inner type.
    let mut types: Vec<_> = types.into_iter().collect();
    types.sort_by_key(|(name, _)| name.len());
    let types: String =
        types.iter().map(|(name, record)| format!("{name} = {record};\n")).collect();
    format!("TYPE\n{}{block}", indented(&types))
}

fn type_name(ty: &Type, types: &mut BTreeMap<String, String>) -> String {
    let Type::Array { length, element } = ty else { return "INTEGER".into() };
    let element = type_name(element, types);
    let name = format!("Of{length}{element}");
    let record =
        format!("RECORD count: INTEGER; cells: ARRAY {length} OF {element}; flag: BOOLEAN END");
    types.insert(name.clone(), record);
    name
}

fn block(routine: &Routine, name: &str, types: &mut BTreeMap<String, String>) -> String {
    let mut text = String::from("VAR truth: BOOLEAN;");
    for variable in &routine.variables {
        text += &format!(" {}: {};", variable.name, type_name(&variable.ty, types));
    }
    text += "\n";
    for nested in &routine.routines {
        let parameters = nested.heading.parameters.iter().map(|parameter| {
            let ty = &parameter.variable.ty;
            let mode = if parameter.is_var || *ty != Type::Integer { "VAR " } else { "" };
            format!("{mode}{}: {}", parameter.variable.name, type_name(ty, types))
        });
        let (name, parameters) = (&nested.heading.name, bracketed(parameters.collect(), "; "));
        text +=
            &indented(&format!("PROCEDURE {name}{parameters};\n{};", block(nested, name, types)));
    }
    format!("{text}BEGIN\n{}END {name}", sequence(&routine.body))
}

fn sequence(statement: &Statement) -> String {
    lines(&statements(statement))
}

fn statements(statement: &Statement) -> Vec<String> {
    vec![match statement {
        // A record cannot be assigned whole.
        Statement::Assign(to, Expression::Place(from)) if to.ty != Type::Integer => {
            let (to, from) = (place(to), place(from));
            format!(
                "{to}.count := {from}.count + 1; {to}.flag := ~{from}.flag; Write({to}.count + ORD({to}.flag))"
            )
        }
        Statement::Assign(to, value) => format!("{} := {}", place(to), expression(value)),
        Statement::Read(to) => format!("Read({})", place(to)),
        Statement::Write(value) if value.ty() == Type::Boolean => {
            format!("truth := {}; Write(ORD(truth))", expression(value))
        }
        Statement::Write(value) => format!("Write({}); WriteLn", expression(value)),
        Statement::Call(call) => {
            let arguments = call.arguments.iter().map(|argument| match argument {
                Argument::Value(value) => expression(value),
                Argument::Var(variable) => place(variable),
            });
            call.name.clone() + &bracketed(arguments.collect(), ", ")
        }
        Statement::Sequence(parts) => return parts.iter().flat_map(statements).collect(),
        Statement::If { condition, then, otherwise } => choice(condition, then, otherwise),
        Statement::Loop(counted) => counted_loop(counted),
        other => unreachable!("Oberon-0 has no {other:?}"),
    }]
}

fn choice(condition: &Expression, then: &Statement, otherwise: &Statement) -> String {
    let then = sequence(then);
    if let Expression::Binary(value, Operator::Less, limit) = condition
        && let Expression::Integer(limit @ -99..99) = **limit
    {
        let (value, otherwise) = (expression(value), sequence(otherwise));
        return format!(
            "CASE {value} OF {limit}: | -9..{limit} - 1, -20:\n{then}ELSE\n{otherwise}END"
        );
    }
    let rest = match statements(otherwise).as_slice() {
        [] => "END".into(),
        [only] if only.starts_with("IF") => format!("ELS{only}"),
        several => format!("ELSE\n{}END", lines(several)),
    };
    format!("IF {} THEN\n{then}{rest}", expression(condition))
}

fn counted_loop(counted: &Loop) -> String {
    let Loop { form, counter, start, limit, step, body, needs_fuel } = counted;
    let (name, start, limit) = (place(counter), expression(start), operand(limit));
    if *form == LoopForm::For && counter.subscripts.is_empty() && !needs_fuel {
        return format!("FOR {name} := {start} TO {limit} BY {step} DO\n{}END", sequence(body));
    }
    let mut body = statements(body);
    body.push(format!("{name} := {}", expression(&counter.value().plus(*step))));
    let (body, (before, past)) = (lines(&body), if *step > 0 { ("<", ">") } else { (">", "<") });
    match form {
        LoopForm::Repeat => {
            format!("{name} := {start};\nREPEAT\n{body}UNTIL {name} {past} {limit}")
        }
        LoopForm::WhileBefore => {
            format!("{name} := {start};\nWHILE {name} {before} {limit} DO\n{body}END")
        }
        _ => format!("{name} := {start};\nWHILE {name} {before}= {limit} DO\n{body}END"),
    }
}

fn expression(whole: &Expression) -> String {
    match whole {
        Expression::Integer(i64::MIN) => format!("-{} - 1", i64::MAX),
        Expression::Integer(value) => value.to_string(),
        Expression::Place(variable) => place(variable),
        Expression::Negate(inner) => format!("-{}", operand(inner)),
        Expression::Not(inner) => format!("~{}", operand(inner)),
        Expression::EndOfInput => "eot()".into(),
        Expression::Binary(left, operator, right) => {
            let symbol = match operator {
                Operator::Divide => "DIV",
                Operator::Remainder => "MOD",
                Operator::And => "&",
                Operator::Or => "OR",
                Operator::NotEqual => "#",
                other => symbol(*other),
            };
            let ord = if left.ty() == Type::Boolean && symbol.starts_with(['<', '>']) {
                "ORD"
            } else {
                ""
            };
            format!("{ord}({}) {symbol} {ord}({})", expression(left), expression(right))
        }
        other => unreachable!("Oberon-0 has no {other:?}"),
    }
}

fn operand(inner: &Expression) -> String {
    format!("({})", expression(inner))
}

/// A constant subscript out of range would not compile, and `ORD` is never a constant.
fn place(place: &Place) -> String {
    let subscripts = place.subscripts.iter().map(|subscript| match subscript {
        Expression::Integer(0) | Expression::Place(_) => {
            format!(".cells[{}]", expression(subscript))
        }
        _ => format!(".cells[ORD({})]", expression(subscript)),
    });
    place.name.clone() + &subscripts.collect::<String>()
}
