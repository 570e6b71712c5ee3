//! A typed program, in no language's spelling. Every name in a program is unique.

#[derive(Clone, Debug)]
pub struct Program {
    pub main: Routine,
    /// One number a line.
    pub input: Vec<i64>,
}

#[derive(Clone, Debug)]
pub struct Routine {
    pub heading: Heading,
    pub variables: Vec<Variable>,
    pub routines: Vec<Routine>,
    pub body: Statement,
}

#[derive(Clone, Debug)]
pub struct Heading {
    pub name: String,
    pub parameters: Vec<Parameter>,
    pub result: Option<Type>,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub variable: Variable,
    pub is_var: bool,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Integer,
    Real,
    /// A char in PLS, and a string in PL22.
    Text,
    Boolean,
    Array {
        length: i64,
        element: Box<Type>,
    },
}

#[derive(Clone, Debug)]
pub enum Statement {
    Assign(Place, Expression),
    /// `+=` and its like.
    Update(Place, Operator, Expression),
    Read(Place),
    Write(Expression),
    Call(Call),
    Return(Expression),
    Sequence(Vec<Statement>),
    If {
        condition: Expression,
        then: Box<Statement>,
        otherwise: Box<Statement>,
    },
    Loop(Box<Loop>),
    Label(Label),
    GoTo(Label),
}

pub type Label = u32;

#[derive(Clone, Debug)]
pub struct Loop {
    pub form: LoopForm,
    pub counter: Place,
    pub start: Expression,
    pub limit: Expression,
    pub step: i64,
    pub body: Statement,
    /// Whether the body may assign the counter, so that only fuel is sure to end the loop.
    pub needs_fuel: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LoopForm {
    While,
    /// A `while` that stops short of its limit.
    WhileBefore,
    Repeat,
    For,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    Integer(i64),
    Real(f64),
    Text(&'static str),
    Place(Place),
    Call(Call, Type),
    Negate(Box<Expression>),
    Not(Box<Expression>),
    Odd(Box<Expression>),
    Binary(Box<Expression>, Operator, Box<Expression>),
    EndOfInput,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// A variable, or a part of one.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub name: String,
    pub subscripts: Vec<Expression>,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub name: String,
    pub arguments: Vec<Argument>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Argument {
    Value(Expression),
    Var(Place),
}

impl Type {
    pub fn array(length: i64, element: Self) -> Self {
        Self::Array { length, element: Box::new(element) }
    }

    /// This type, then what each further subscript gives.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |ty| match ty {
            Self::Array { element, .. } => Some(element),
            _ => None,
        })
    }

    /// The length of each dimension.
    pub fn lengths(&self) -> Vec<i64> {
        let length = |ty: &Self| match ty {
            Self::Array { length, .. } => Some(*length),
            _ => None,
        };
        self.parts().filter_map(length).collect()
    }

    pub fn scalar(&self) -> &Self {
        self.parts().last().unwrap()
    }

    /// The simplest literal of this type, if it has literals.
    pub fn zero(&self) -> Option<Expression> {
        match self {
            Self::Integer => Some(Expression::Integer(0)),
            Self::Real => Some(Expression::Real(0.0)),
            Self::Text => Some(Expression::Text("a")),
            Self::Boolean | Self::Array { .. } => None,
        }
    }
}

impl Variable {
    pub fn place(&self) -> Place {
        Place { name: self.name.clone(), subscripts: Vec::new(), ty: self.ty.clone() }
    }

    pub fn part(&self, subscripts: Vec<Expression>) -> Place {
        let ty = self.ty.parts().nth(subscripts.len()).unwrap().clone();
        Place { name: self.name.clone(), subscripts, ty }
    }
}

impl Place {
    pub fn value(&self) -> Expression {
        Expression::Place(self.clone())
    }
}

impl Statement {
    pub const NOTHING: Self = Self::Sequence(Vec::new());

    pub fn if_else(condition: Expression, then: Self, otherwise: Self) -> Self {
        Self::If { condition, then: Box::new(then), otherwise: Box::new(otherwise) }
    }

    pub fn when(condition: Expression, then: Self) -> Self {
        Self::if_else(condition, then, Self::NOTHING)
    }

    pub fn is_nothing(&self) -> bool {
        matches!(self, Self::Sequence(parts) if parts.iter().all(Self::is_nothing))
    }
}

impl Expression {
    pub fn binary(self, operator: Operator, right: Self) -> Self {
        Self::Binary(Box::new(self), operator, Box::new(right))
    }

    pub fn plus(self, offset: i64) -> Self {
        match offset {
            0 => self,
            1.. => self.binary(Operator::Add, Self::Integer(offset)),
            _ => self.binary(Operator::Subtract, Self::Integer(-offset)),
        }
    }

    pub fn ty(&self) -> Type {
        use Operator::{Add, Divide, Multiply, Remainder, Subtract};
        match self {
            Self::Integer(_) => Type::Integer,
            Self::Real(_) => Type::Real,
            Self::Text(_) => Type::Text,
            Self::Place(Place { ty, .. }) | Self::Call(_, ty) => ty.clone(),
            Self::Negate(operand) => operand.ty(),
            Self::Binary(left, Add | Subtract | Multiply | Divide | Remainder, right) => {
                if left.ty() == Type::Real { Type::Real } else { right.ty() }
            }
            Self::Binary(..) | Self::Not(_) | Self::Odd(_) | Self::EndOfInput => Type::Boolean,
        }
    }
}
