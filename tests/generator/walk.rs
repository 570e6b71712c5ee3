//! Visits the parts of a program in source order, each before its own parts.

use super::model::{Argument, Call, Expression, Place, Routine, Statement};

pub enum Node<'a> {
    Routine(&'a mut Routine),
    Statement(&'a mut Statement),
    Expression(&'a mut Expression),
    Place(&'a mut Place),
    Call(&'a mut Call),
}

type Visitor<'a> = dyn FnMut(Node<'_>) + 'a;

impl Routine {
    pub fn walk(&mut self, visit: &mut Visitor<'_>) {
        visit(Node::Routine(self));
        for routine in &mut self.routines {
            routine.walk(visit);
        }
        self.body.walk(visit);
    }
}

impl Statement {
    pub fn walk(&mut self, visit: &mut Visitor<'_>) {
        visit(Node::Statement(self));
        match self {
            Self::Assign(place, value) | Self::Update(place, _, value) => {
                place.walk(visit);
                value.walk(visit);
            }
            Self::Read(place) => place.walk(visit),
            Self::Write(value) | Self::Return(value) => value.walk(visit),
            Self::Call(call) => call.walk(visit),
            Self::Sequence(parts) => parts.iter_mut().for_each(|part| part.walk(visit)),
            Self::If { condition, then, otherwise } => {
                condition.walk(visit);
                then.walk(visit);
                otherwise.walk(visit);
            }
            Self::Loop(counted) => {
                counted.counter.walk(visit);
                counted.start.walk(visit);
                counted.limit.walk(visit);
                counted.body.walk(visit);
            }
            Self::Label(_) | Self::GoTo(_) => {}
        }
    }
}

impl Expression {
    pub fn walk(&mut self, visit: &mut Visitor<'_>) {
        visit(Node::Expression(self));
        match self {
            Self::Place(place) => place.walk(visit),
            Self::Call(call, _) => call.walk(visit),
            Self::Negate(operand) | Self::Not(operand) | Self::Odd(operand) => operand.walk(visit),
            Self::Binary(left, _, right) => {
                left.walk(visit);
                right.walk(visit);
            }
            Self::Integer(_) | Self::Real(_) | Self::Text(_) | Self::EndOfInput => {}
        }
    }
}

impl Place {
    fn walk(&mut self, visit: &mut Visitor<'_>) {
        visit(Node::Place(self));
        for subscript in &mut self.subscripts {
            subscript.walk(visit);
        }
    }
}

impl Call {
    fn walk(&mut self, visit: &mut Visitor<'_>) {
        visit(Node::Call(self));
        for argument in &mut self.arguments {
            match argument {
                Argument::Value(value) => value.walk(visit),
                Argument::Var(place) => place.walk(visit),
            }
        }
    }
}

impl Routine {
    /// Whether any code in here uses the variable or calls the routine of this name.
    pub fn mentions(&mut self, wanted: &str) -> bool {
        let mut is_found = false;
        self.walk(&mut |node| {
            if let Node::Place(Place { name, .. }) | Node::Call(Call { name, .. }) = node {
                is_found |= name == wanted;
            }
        });
        is_found
    }
}
