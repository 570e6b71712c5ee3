//! The proptest strategies. Each makes what is valid in a given [`Scope`].

mod declarations;
mod expressions;
mod loops;
mod mazes;
mod places;
mod statements;
pub mod sweeps;

use std::fmt::Debug;
use std::ops::RangeInclusive;
use std::rc::Rc;

pub use declarations::program;
use proptest::prelude::*;

use super::dialect::Dialect;
use super::model::{Expression, Heading, Type, Variable};

/// What holds for a whole program. Programs that differ in kind find more than one blend would.
#[derive(Clone, Copy, Debug)]
struct Style {
    /// A few variables and statements, so that the statements bear on each other and nothing else
    /// disturbs an analysis.
    is_small: bool,
    has_mazes: bool,
    risks_subscripts: bool,
    risks_overflow: bool,
    /// Division by zero, and functions that may not return.
    risks_others: bool,
}

#[derive(Clone)]
struct Scope {
    dialect: &'static Dialect,
    style: Style,
    /// The variables that may be assigned, innermost last.
    variables: Rc<Vec<Variable>>,
    routines: Rc<Vec<Heading>>,
    /// The main program has a variable of each of these types, or an array of such parts.
    types: Rc<Vec<Type>>,
    /// The variables that hold small numbers from the input, and are never assigned again.
    limits: Rc<Vec<Bounded>>,
    /// Integers that are safe in a subscript: the limits, and the counters of enclosing loops.
    bounded: Rc<Vec<Bounded>>,
    /// This routine's counters, which only their loops assign: one for each level of nesting.
    counters: Rc<Vec<Variable>>,
    result: Option<Type>,
    /// How many more levels of statements may nest here.
    statement_depth: usize,
    expression_depth: usize,
}

/// An integer whose range the generator knows, though the compiler may not.
#[derive(Clone, Debug)]
struct Bounded {
    value: Expression,
    range: RangeInclusive<i64>,
}

type Form<T> = fn(&Scope) -> BoxedStrategy<T>;

impl Scope {
    /// One of some forms, by weight. Unlike `prop_oneof!` it builds only the chosen strategy, so
    /// forms may recurse, and one of weight 0 need not be possible.
    fn one_of<T: Debug + 'static>(&self, forms: &[(usize, Form<T>)]) -> BoxedStrategy<T> {
        let forms = forms.iter().flat_map(|&(weight, form)| std::iter::repeat_n(form, weight));
        self.given(pick(forms), |scope, form| form(scope))
    }

    /// A strategy that depends on an earlier choice.
    fn given<A: Debug, T: Debug + 'static>(
        &self,
        choice: impl Strategy<Value = A> + 'static,
        then: impl Fn(&Self, A) -> BoxedStrategy<T> + 'static,
    ) -> BoxedStrategy<T> {
        let scope = self.clone();
        choice.prop_ind_flat_map(move |chosen| then(&scope, chosen)).boxed()
    }

    fn in_statement(&self) -> Self {
        Self { statement_depth: self.statement_depth.saturating_sub(1), ..self.clone() }
    }

    fn in_expression(&self) -> Self {
        Self { expression_depth: self.expression_depth.saturating_sub(1), ..self.clone() }
    }

    fn knowing(&self, bounded: Bounded) -> Self {
        Self { bounded: joined(&self.bounded, &[bounded]), ..self.clone() }
    }

    fn scalar_type(&self) -> BoxedStrategy<Type> {
        pick(self.types.iter().map(|ty| ty.scalar().clone()))
    }
}

fn pick<T: Clone + Debug + 'static>(options: impl IntoIterator<Item = T>) -> BoxedStrategy<T> {
    prop::sample::select(Vec::from_iter(options)).boxed()
}

/// The weight of a form that is not always possible.
fn weight_if(is_possible: bool, weight: usize) -> usize {
    if is_possible { weight } else { 0 }
}

fn joined<T: Clone>(first: &[T], second: &[T]) -> Rc<Vec<T>> {
    Rc::new([first, second].concat())
}
