//! Programs of tight loops over long arrays, which are what `-O2` changes.
//!
//! The loops' ends come from the input, and may lie just outside the arrays. One cell may hold a
//! number that overflows. So errors fall in the first, a middle and the last iteration. The arrays are
//! parameters, and may be one and the same.

use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::prelude::*;

use super::{expressions, loops, pick};
use crate::generator::dialect::Dialect;
use crate::generator::model::Operator::{
    Add, Equal, Greater, Less, LessOrEqual, Multiply, Subtract,
};
use crate::generator::model::{
    Argument, Call, Expression, Heading, Loop, LoopForm, Parameter, Place, Program, Routine,
    Statement, Type, Variable,
};

const LENGTH: i64 = 26;

#[derive(Clone)]
struct Sweep {
    dialect: &'static Dialect,
    element: Type,
}

pub fn program(dialect: &'static Dialect) -> impl Strategy<Value = Program> {
    let numbers = dialect.scalars.iter().filter(|&ty| *ty != Type::Text).cloned();
    pick(numbers).prop_ind_flat_map(move |element| {
        let sweep = Sweep { dialect, element };
        (sweep.main(), sweep.input()).prop_map(|(main, input)| Program { main, input })
    })
}

fn integer(name: &str) -> Variable {
    Variable { name: name.into(), ty: Type::Integer }
}

fn value(name: &str) -> Expression {
    integer(name).place().value()
}

fn call(name: &str, arguments: Vec<Argument>) -> Statement {
    Statement::Call(Call { name: name.into(), arguments })
}

fn procedure(
    name: &str,
    parameters: Vec<(Variable, bool)>,
    variables: Vec<Variable>,
    body: Statement,
) -> Routine {
    let parameters =
        parameters.into_iter().map(|(variable, is_var)| Parameter { variable, is_var }).collect();
    Routine {
        heading: Heading { name: name.into(), parameters, result: None },
        variables,
        routines: Vec::new(),
        body,
    }
}

impl Sweep {
    fn scalar(&self, name: &str) -> Variable {
        Variable { name: name.into(), ty: self.element.clone() }
    }

    fn array(&self, name: &str) -> Variable {
        Variable { name: name.into(), ty: Type::array(LENGTH, self.element.clone()) }
    }

    /// The low end `m`, the high end `n`, a distance `d`, and the cell `h` that gets the number `g`.
    fn input(&self) -> BoxedStrategy<Vec<i64>> {
        let (first, last) =
            (self.dialect.first_subscript, self.dialect.first_subscript + LENGTH - 1);
        let low = prop_oneof![4 => first + 2..first + 5, 1 => first - 1..first + 2];
        let high =
            prop_oneof![3 => last - 6..last - 1, 2 => first..last - 6, 1 => last - 1..=last + 1];
        let number = if self.element == Type::Integer {
            prop_oneof![2 => 0..9_i64, 1 => expressions::edge()].boxed()
        } else {
            (0..9_i64).boxed()
        };
        (low, high, -2..=2_i64, 0..3_usize, number)
            .prop_map(move |(low, high, distance, when, number)| {
                let cell = [low, (low + high) / 2, high][when].clamp(first, last);
                vec![low, high, distance, cell, number]
            })
            .boxed()
    }

    fn main(&self) -> BoxedStrategy<Routine> {
        let this = self.clone();
        let arrays = (pick(["a", "b"]), pick(["a", "b"]), weighted(0.25));
        (self.sweeper(), self.recursion(), vec(arrays, 1..=3), vec(1..=9_i64, 2))
            .prop_map(move |(sweeper, recursion, calls, seeds)| {
                let (inputs, arrays, sum) = (
                    ["m", "n", "d", "h", "g"].map(integer),
                    ["a", "b"].map(|it| this.array(it)),
                    this.scalar("s"),
                );
                let (counter, zero) = ([integer("i")], this.element.zero().unwrap());
                let mut body: Vec<_> =
                    inputs.iter().map(|it| Statement::Read(it.place())).collect();
                body.push(Statement::Assign(sum.place(), zero));
                for (array, &seed) in arrays.iter().zip(&seeds) {
                    // A parabola, so that comparisons go both ways.
                    let term = value("i").binary(Subtract, Expression::Integer(2 * seed));
                    let term = term.clone().binary(Multiply, term).plus(-seed);
                    body.push(loops::over(this.dialect, &counter, array, |cell| {
                        Statement::Assign(cell, term.clone())
                    }));
                }
                body.push(Statement::Assign(arrays[0].part(vec![value("h")]), value("g")));
                for (x, y, sums_in_cell) in calls {
                    let total =
                        if sums_in_cell { arrays[0].part(vec![value("h")]) } else { sum.place() };
                    let places = [this.array(x).place(), this.array(y).place(), total.clone()];
                    body.push(call("p1", places.map(Argument::Var).into()));
                    body.push(call("p2", vec![Argument::Value(value("n")), Argument::Var(total)]));
                    body.push(Statement::Write(sum.place().value()));
                }
                for array in &arrays {
                    body.push(loops::over(this.dialect, &counter, array, |cell| {
                        Statement::Write(cell.value())
                    }));
                }
                let variables = [&inputs[..], &arrays, &counter, &[sum]].concat();
                Routine {
                    routines: vec![sweeper, recursion],
                    ..procedure("p", Vec::new(), variables, Statement::Sequence(body))
                }
            })
            .boxed()
    }

    /// `p1(var x1, y1, z1)` has the loops.
    fn sweeper(&self) -> BoxedStrategy<Routine> {
        let this = self.clone();
        vec(self.counted_loop(), 1..=2)
            .prop_map(move |loops| {
                let (sum, total) = (this.scalar("s1"), this.scalar("z1"));
                let mut body = vec![Statement::Assign(sum.place(), total.place().value())];
                for counted in loops {
                    body.extend([Statement::Assign(integer("k1").place(), value("m")), counted]);
                    body.extend([value("k1"), sum.place().value()].map(Statement::Write));
                }
                let parameters =
                    vec![(this.array("x1"), true), (this.array("y1"), true), (total, true)];
                procedure(
                    "p1",
                    parameters,
                    vec![integer("i1"), integer("k1"), sum],
                    Statement::Sequence(body),
                )
            })
            .boxed()
    }

    /// `p2(x2, var z2)` counts `x2` down, and calls itself last or not.
    fn recursion(&self) -> BoxedStrategy<Routine> {
        let this = self.clone();
        (
            weighted(0.7),
            pick([
                this.scalar("s").place().value(),
                this.array("a").part(vec![value("x2")]).value(),
                value("x2"),
            ]),
        )
            .prop_map(move |(is_tail_call, term)| {
                let total = this.scalar("z2");
                let mut steps = vec![
                    Statement::Assign(total.place(), total.place().value().binary(Add, term)),
                    call(
                        "p2",
                        vec![Argument::Value(value("x2").plus(-1)), Argument::Var(total.place())],
                    ),
                ];
                if !is_tail_call {
                    steps.reverse();
                }
                let body = Statement::when(
                    value("x2").binary(Greater, Expression::Integer(0)),
                    Statement::Sequence(steps),
                );
                procedure("p2", vec![(integer("x2"), false), (total, true)], Vec::new(), body)
            })
            .boxed()
    }

    fn counted_loop(&self) -> BoxedStrategy<Statement> {
        let dialect = self.dialect;
        let form_and_step = pick(dialect.loops.to_vec()).prop_ind_flat_map(move |form| {
            (
                Just(form),
                pick(if form == LoopForm::For {
                    dialect.for_steps.to_vec()
                } else {
                    vec![1, 1, 1, 2, 3, -1]
                }),
            )
        });
        let any_loop = (form_and_step, vec(self.statement(), 1..=2));
        let vector_loop = (Just((LoopForm::While, 1)), vec(self.elementwise(), 1..=3));
        prop_oneof![2 => any_loop, 1 => vector_loop]
            .prop_map(|((form, step), body)| {
                let (start, limit) =
                    if step > 0 { (value("m"), value("n")) } else { (value("n"), value("m")) };
                let (counter, body) = (integer("i1").place(), Statement::Sequence(body));
                Statement::Loop(Box::new(Loop {
                    form,
                    counter,
                    start,
                    limit,
                    step,
                    body,
                    needs_fuel: false,
                }))
            })
            .boxed()
    }

    /// What has a vector form, unless its cells depend on each other.
    fn elementwise(&self) -> BoxedStrategy<Statement> {
        let distance = prop_oneof![(-2..=2_i64).prop_map(Expression::Integer), Just(value("d"))];
        let cell = (pick(["x1", "y1", "a"].map(|it| self.array(it))), distance)
            .prop_map(|(array, distance)| array.part(vec![value("i1").binary(Add, distance)]));
        let operand = prop_oneof![3 => cell.clone().prop_map(|it| it.value()), 1 => Just(self.scalar("s1").place().value())];
        let is_real = self.element == Type::Real;
        (cell, operand.clone(), pick([Add, Subtract]), operand)
            .prop_map(move |(cell, left, operator, right)| {
                Statement::Assign(cell, if is_real { left.binary(operator, right) } else { left })
            })
            .boxed()
    }

    fn statement(&self) -> BoxedStrategy<Statement> {
        let sum = pick(["s1", "s1", "z1"].map(|it| self.scalar(it).place()));
        let relation = pick([Less, LessOrEqual, Greater, Equal]);
        let store = (self.cell(), self.expression())
            .prop_map(|(cell, value)| Statement::Assign(cell, value));
        let accumulation = (sum.clone(), self.operand())
            .prop_map(|(sum, term)| Statement::Assign(sum.clone(), sum.value().binary(Add, term)));
        let second_counter = pick([1, 1, -1, 2])
            .prop_map(|step| Statement::Assign(integer("k1").place(), value("k1").plus(step)));
        let extreme = (prop_oneof![sum, self.cell()], relation.clone(), self.expression())
            .prop_map(|(best, relation, value)| {
                Statement::when(
                    value.clone().binary(relation, best.value()),
                    Statement::Assign(best, value),
                )
            });
        let condition = (self.cell(), relation, self.operand())
            .prop_map(|(cell, relation, other)| cell.value().binary(relation, other));
        let count = (condition.clone(), accumulation.clone())
            .prop_map(|(condition, then)| Statement::when(condition, then));
        let either = (condition, self.cell(), self.expression(), self.operand()).prop_map(
            |(condition, cell, then, otherwise)| {
                Statement::if_else(
                    condition,
                    Statement::Assign(cell.clone(), then),
                    Statement::Assign(cell, otherwise),
                )
            },
        );
        prop_oneof![8 => store, 2 => accumulation, 1 => second_counter, 2 => extreme, 2 => count, 1 => either].boxed()
    }

    fn expression(&self) -> BoxedStrategy<Expression> {
        let sum = (self.operand(), pick([Add, Subtract]), self.operand())
            .prop_map(|(left, operator, right)| left.binary(operator, right));
        let multiple =
            self.operand().prop_map(|operand| operand.binary(Multiply, Expression::Integer(3)));
        prop_oneof![2 => self.operand(), 3 => sum, 1 => multiple].boxed()
    }

    fn operand(&self) -> BoxedStrategy<Expression> {
        let scalars = [
            self.scalar("s1").place().value(),
            self.scalar("z1").place().value(),
            value("i1"),
            value("g"),
            Expression::Integer(5),
        ];
        prop_oneof![3 => self.cell().prop_map(|cell| cell.value()), 1 => pick(scalars)].boxed()
    }

    fn cell(&self) -> BoxedStrategy<Place> {
        let counter = || value("i1");
        let subscript = prop_oneof![
            8 => Just(counter()),
            5 => (-2..=2_i64).prop_map(move |distance| counter().plus(distance)),
            3 => Just(counter().binary(Add, value("d"))),
            1 => Just(Expression::Integer(LENGTH).binary(Subtract, counter())),
            1 => Just(counter().binary(Subtract, value("m")).binary(Multiply, value("d")).binary(Add, value("h"))),
            2 => pick([value("k1"), value("h")]),
        ];
        (pick(["x1", "x1", "y1", "y1", "a"].map(|it| self.array(it))), subscript)
            .prop_map(|(array, subscript)| array.part(vec![subscript]))
            .boxed()
    }
}
