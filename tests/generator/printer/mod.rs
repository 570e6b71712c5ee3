//! Writes a program as source text. The languages share a layout, and differ in their [`Syntax`].

pub mod oberon0;
mod pl0;
mod pl22;
mod pls;

use std::collections::BTreeSet;

pub use pl0::Pl0;
pub use pl22::Pl22;
pub use pls::Pls;

use super::model::{
    Argument, Call, Expression, Heading, Label, Loop, LoopForm, Operator, Place, Routine,
    Statement, Type, Variable,
};

pub trait Syntax {
    fn declaration(&self, variable: &Variable) -> String {
        format!("{}: {}", variable.name, self.type_name(&variable.ty))
    }
    fn type_name(&self, ty: &Type) -> String;
    /// What stands between two declarations.
    fn separator(&self) -> &'static str {
        "; "
    }
    /// How many digits a number may have.
    fn max_digits(&self) -> u32;
    fn text(&self, text: &str) -> String {
        format!("\"{text}\"")
    }
    fn write(&self, value: &str) -> String {
        format!("writeln({value})")
    }
    fn call(&self, call: String) -> String {
        call
    }
    fn while_do(&self, condition: &str) -> String {
        format!("while {condition} do")
    }
    /// The part of a `for` after its start.
    fn for_range(&self, step: i64, limit: &str) -> String {
        format!("{} {limit}", if step > 0 { "to" } else { "downto" })
    }
}

/// A routine's declarations and body.
pub fn block(routine: &Routine, syntax: &dyn Syntax) -> String {
    let mut printer = Printer { syntax, placed: BTreeSet::new(), targets: BTreeSet::new() };
    let mut body = printer.statements(&routine.body);
    // A jump to a label that has no place goes to the end.
    for label in &printer.targets - &printer.placed {
        body.extend(printer.statements(&Statement::Label(label)));
    }

    let mut text = String::new();
    if !printer.placed.is_empty() {
        let labels: Vec<_> = printer.placed.iter().map(|label| format!("l{label}")).collect();
        text += &format!("label {};\n", labels.join(", "));
    }
    if !routine.variables.is_empty() {
        let variables: Vec<_> = routine.variables.iter().map(|it| syntax.declaration(it)).collect();
        text += &format!("var {};\n", variables.join(syntax.separator()));
    }
    for nested in &routine.routines {
        let heading = printer.heading(&nested.heading);
        text += &indented(&format!("{heading};\n{};", block(nested, syntax)));
    }
    text + &printer.compound(body)
}

/// Prints the body of one routine.
struct Printer<'a> {
    syntax: &'a dyn Syntax,
    placed: BTreeSet<Label>,
    targets: BTreeSet<Label>,
}

impl Printer<'_> {
    fn heading(&self, Heading { name, parameters, result }: &Heading) -> String {
        let parameters = parameters.iter().map(|parameter| {
            let mode = if parameter.is_var { "var " } else { "" };
            format!("{mode}{}", self.syntax.declaration(&parameter.variable))
        });
        let parameters = bracketed(parameters.collect(), self.syntax.separator());
        match result {
            Some(ty) => format!("function {name}{parameters}: {}", self.syntax.type_name(ty)),
            None => format!("procedure {name}{parameters}"),
        }
    }

    /// A label comes out as an item of its own, which ends with a colon.
    fn statements(&mut self, statement: &Statement) -> Vec<String> {
        let text = match statement {
            Statement::Assign(place, value) => self.assignment(place, value),
            Statement::Update(place, operator, value) => {
                format!("{} {}= {}", self.place(place), symbol(*operator), self.expression(value))
            }
            Statement::Read(place) => format!("readln({})", self.place(place)),
            Statement::Write(value) => self.syntax.write(&self.expression(value)),
            Statement::Call(call) => self.syntax.call(self.call(call)),
            Statement::Return(value) => format!("return {}", self.expression(value)),
            Statement::Sequence(parts) => {
                return parts.iter().flat_map(|part| self.statements(part)).collect();
            }
            Statement::If { condition, then, otherwise } => {
                let (condition, then) = (self.expression(condition), self.statements(then));
                if otherwise.is_nothing() {
                    format!("if {condition} then {}", self.branch(then))
                } else {
                    let otherwise = self.statements(otherwise);
                    let (then, otherwise) = (self.compound(then), self.branch(otherwise));
                    format!("if {condition} then {then} else {otherwise}")
                }
            }
            Statement::Loop(counted) => return self.counted_loop(counted),
            // Only the first place of a label counts.
            Statement::Label(label) if !self.placed.insert(*label) => return Vec::new(),
            Statement::Label(label) => format!("l{label}:"),
            Statement::GoTo(label) => {
                self.targets.insert(*label);
                format!("go_to l{label}")
            }
        };
        vec![text]
    }

    fn counted_loop(&mut self, counted: &Loop) -> Vec<String> {
        use Operator::{Greater, GreaterOrEqual, Less, LessOrEqual};
        let Loop { form, counter, limit, step, .. } = counted;
        let mut body = self.statements(&counted.body);
        let start = self.assignment(counter, &counted.start);
        if *form == LoopForm::For {
            let range = self.syntax.for_range(*step, &self.expression(limit));
            return vec![format!("for {start} {range} do {}", self.branch(body))];
        }
        body.push(self.assignment(counter, &counter.value().plus(*step)));
        let test = |upward, downward| {
            let relation = if *step > 0 { upward } else { downward };
            self.expression(&counter.value().binary(relation, limit.clone()))
        };
        let while_do = |test: String| {
            format!("{} {}", self.syntax.while_do(&test), self.compound(body.clone()))
        };
        let text = match form {
            LoopForm::Repeat => format!("repeat\n{}until {}", lines(&body), test(Greater, Less)),
            LoopForm::WhileBefore => while_do(test(Less, Greater)),
            _ => while_do(test(LessOrEqual, GreaterOrEqual)),
        };
        vec![start, text]
    }

    fn branch(&self, mut statements: Vec<String>) -> String {
        match statements.as_slice() {
            [only] if !is_label(only) => statements.remove(0),
            _ => self.compound(statements),
        }
    }

    fn compound(&self, mut statements: Vec<String>) -> String {
        // Not every language has an empty statement.
        if statements.last().is_none_or(|last| is_label(last)) {
            statements.push(self.syntax.write("0"));
        }
        format!("begin\n{}end", lines(&statements))
    }

    fn assignment(&self, place: &Place, value: &Expression) -> String {
        format!("{} := {}", self.place(place), self.expression(value))
    }

    fn expression(&self, expression: &Expression) -> String {
        match expression {
            Expression::Integer(value) => self.integer(*value),
            Expression::Real(value) => format!("{value:?}"),
            Expression::Text(text) => self.syntax.text(text),
            Expression::Place(place) => self.place(place),
            Expression::Call(call, _) => self.call(call),
            Expression::Negate(operand) => format!("-{}", self.operand(operand)),
            Expression::Not(operand) => format!("not {}", self.operand(operand)),
            Expression::Odd(operand) => format!("odd {}", self.operand(operand)),
            Expression::Binary(left, operator, right) => {
                format!("{} {} {}", self.operand(left), symbol(*operator), self.operand(right))
            }
            Expression::EndOfInput => "eof".into(),
        }
    }

    fn operand(&self, expression: &Expression) -> String {
        let text = self.expression(expression);
        match expression {
            Expression::Integer(_) if text.bytes().all(|it| it.is_ascii_digit()) => text,
            Expression::Real(_) | Expression::Text(_) => text,
            Expression::Place(_) | Expression::Call(..) => text,
            _ => format!("({text})"),
        }
    }

    /// A number that is too long to write is made from its two halves.
    fn integer(&self, value: i64) -> String {
        if value.checked_abs().is_some_and(|it| it.max(1).ilog10() < self.syntax.max_digits()) {
            value.to_string()
        } else {
            format!("({}) * {} + {}", value >> 32, 1_i64 << 32, value as u32)
        }
    }

    fn place(&self, place: &Place) -> String {
        let subscripts = place.subscripts.iter().map(|it| format!("[{}]", self.expression(it)));
        place.name.clone() + &subscripts.collect::<String>()
    }

    fn call(&self, call: &Call) -> String {
        let arguments = call.arguments.iter().map(|argument| match argument {
            Argument::Value(value) => self.expression(value),
            Argument::Var(place) => self.place(place),
        });
        call.name.clone() + &bracketed(arguments.collect(), ", ")
    }
}

fn symbol(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Remainder => "%",
        Operator::And => "and",
        Operator::Or => "or",
        Operator::Equal => "=",
        Operator::NotEqual => "<>",
        Operator::Less => "<",
        Operator::LessOrEqual => "<=",
        Operator::Greater => ">",
        Operator::GreaterOrEqual => ">=",
    }
}

fn is_label(item: &str) -> bool {
    item.ends_with(':')
}

fn lines(statements: &[String]) -> String {
    let mut text = String::new();
    for (index, statement) in statements.iter().enumerate() {
        let is_last = index + 1 == statements.len();
        text += statement;
        text += if is_label(statement) || is_last { "\n" } else { ";\n" };
    }
    indented(&text)
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("  {line}\n")).collect()
}

fn bracketed(items: Vec<String>, separator: &str) -> String {
    if items.is_empty() { String::new() } else { format!("({})", items.join(separator)) }
}
