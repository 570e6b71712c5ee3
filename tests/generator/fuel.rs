//! Makes a program terminate, by having whatever could go on for ever spend fuel.
//!
//! That is a backward jump, an iteration of a loop whose counter is free to change, and an
//! activation of a routine that calls. Fuel is added last, so shrinking cannot take it away.

use std::collections::BTreeSet;

use super::dialect::Dialect;
use super::model::{Expression, Label, Operator, Place, Routine, Statement, Type, Variable};
use super::walk::Node;

const FUEL: i64 = 100;

/// The strategies keep their labels below this.
const FIRST_EXIT: Label = 1000;

pub fn add(main: &mut Routine, dialect: &Dialect) {
    // With two tanks, one endless loop does not silence every later call.
    let tanks = ["laps", "calls"].map(|name| Tank::new(name, dialect));
    let [laps, calls] = &tanks;
    main.walk(&mut |node| {
        if let Node::Routine(routine) = node {
            let mut limiter =
                Limiter { dialect, laps, placed: BTreeSet::new(), next_exit: FIRST_EXIT };
            limiter.limit(&mut routine.body);
        }
    });
    for routine in &mut main.routines {
        limit_calls(routine, calls);
    }
    for tank in tanks {
        if main.mentions(&tank.variable.name) {
            let fill = Statement::Assign(tank.level, Expression::Integer(FUEL));
            main.body = Statement::Sequence(vec![fill, take(&mut main.body)]);
            main.variables.push(tank.variable);
        }
    }
}

struct Tank {
    variable: Variable,
    level: Place,
}

impl Tank {
    /// An array where the language has them, so that fuel adds no phi to the code under test.
    fn new(name: &str, dialect: &Dialect) -> Self {
        let (ty, subscripts) = if dialect.max_dimensions > 0 {
            (Type::array(1, Type::Integer), vec![Expression::Integer(dialect.first_subscript)])
        } else {
            (Type::Integer, Vec::new())
        };
        let variable = Variable { name: name.into(), ty };
        Self { level: variable.part(subscripts), variable }
    }

    fn spend(&self, then: Statement, when_empty: Statement) -> Statement {
        let has_fuel = self.level.value().binary(Operator::Greater, Expression::Integer(0));
        let spend = Statement::Assign(self.level.clone(), self.level.value().plus(-1));
        Statement::if_else(has_fuel, Statement::Sequence(vec![spend, then]), when_empty)
    }
}

fn limit_calls(routine: &mut Routine, calls: &Tank) {
    for nested in &mut routine.routines {
        limit_calls(nested, calls);
    }
    let mut is_leaf = true;
    routine.body.walk(&mut |node| is_leaf &= !matches!(node, Node::Call(_)));
    if !is_leaf {
        let result = routine.heading.result.as_ref().and_then(Type::zero);
        let give_up = result.map_or(Statement::NOTHING, Statement::Return);
        routine.body = calls.spend(take(&mut routine.body), give_up);
    }
}

/// Limits the loops and jumps of one routine.
struct Limiter<'a> {
    dialect: &'a Dialect,
    laps: &'a Tank,
    placed: BTreeSet<Label>,
    next_exit: Label,
}

impl Limiter<'_> {
    fn limit(&mut self, statement: &mut Statement) {
        match statement {
            Statement::Label(label) => _ = self.placed.insert(*label),
            Statement::GoTo(label) if self.placed.contains(label) => {
                *statement = self.laps.spend(take(statement), Statement::NOTHING);
            }
            Statement::Sequence(parts) => parts.iter_mut().for_each(|part| self.limit(part)),
            Statement::If { then, otherwise, .. } => {
                self.limit(then);
                self.limit(otherwise);
            }
            Statement::Loop(counted) => {
                self.limit(&mut counted.body);
                if !counted.needs_fuel {
                    return;
                }
                let (leave, exit) = if self.dialect.has_go_to {
                    self.next_exit += 1;
                    (Statement::GoTo(self.next_exit), Statement::Label(self.next_exit))
                } else {
                    let finish = Statement::Assign(counted.counter.clone(), counted.limit.clone());
                    (finish, Statement::NOTHING)
                };
                let spend = self.laps.spend(Statement::NOTHING, leave);
                counted.body = Statement::Sequence(vec![take(&mut counted.body), spend]);
                *statement = Statement::Sequence(vec![take(statement), exit]);
            }
            _ => {}
        }
    }
}

fn take(statement: &mut Statement) -> Statement {
    std::mem::replace(statement, Statement::NOTHING)
}
