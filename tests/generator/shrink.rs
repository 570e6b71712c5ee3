//! Tells proptest which programs are simpler than a given one.
//!
//! Its own shrinking would retrace the random choices, so a change to a declaration would make new
//! statements. These edits work on the finished tree, and each keeps the program valid.

use proptest::strategy::ValueTree;

use super::model::{Expression, Program, Routine, Statement};
use super::walk::Node;

/// Tries each edit in turn, and starts again until none keeps the failure.
pub struct Shrinker {
    /// The simplest program that is known to fail.
    failing: Program,
    candidate: Program,
    edit: usize,
    has_shrunk: bool,
}

impl Shrinker {
    pub fn new(program: Program) -> Self {
        Self { failing: program.clone(), candidate: program, edit: 0, has_shrunk: false }
    }

    fn propose(&mut self) -> bool {
        self.candidate = self.failing.clone();
        if apply(self.edit, &mut self.candidate) {
            return true;
        }
        self.edit = 0;
        std::mem::take(&mut self.has_shrunk) && self.propose()
    }
}

impl ValueTree for Shrinker {
    type Value = Program;

    fn current(&self) -> Program {
        self.candidate.clone()
    }

    /// The candidate has failed too.
    fn simplify(&mut self) -> bool {
        self.failing = self.candidate.clone();
        self.has_shrunk = true;
        self.propose()
    }

    /// The candidate has passed.
    fn complicate(&mut self) -> bool {
        self.edit += 1;
        self.propose()
    }
}

/// Counts down the edits on offer, to make just one of them.
struct Countdown(Option<usize>);

impl Countdown {
    fn is_due(&mut self) -> bool {
        let is_due = self.0 == Some(0);
        self.0 = self.0.and_then(|left| left.checked_sub(1));
        is_due
    }

    fn offer<T>(&mut self, node: &mut T, replacements: Vec<T>) {
        if let Some(replacement) = replacements.into_iter().find(|_| self.is_due()) {
            *node = replacement;
        }
    }
}

/// Makes the edit of this number, if there are so many. Those that remove most come first.
fn apply(edit: usize, program: &mut Program) -> bool {
    let mut countdown = Countdown(Some(edit));
    program.main.walk(&mut |node| match node {
        Node::Routine(routine) if countdown.0.is_some() => remove_unused(routine, &mut countdown),
        Node::Statement(statement) if countdown.0.is_some() => {
            let simpler = simpler_statements(statement);
            countdown.offer(statement, simpler);
        }
        _ => {}
    });
    program.main.walk(&mut |node| {
        if let Node::Expression(expression) = node {
            let simpler = simpler_expressions(expression);
            countdown.offer(expression, simpler);
        }
    });
    if !program.input.is_empty() && countdown.is_due() {
        program.input.pop();
    }
    countdown.0.is_none()
}

/// Offers to remove each variable, routine and parameter that `routine` declares and nothing uses.
fn remove_unused(routine: &mut Routine, countdown: &mut Countdown) {
    let mut original = routine.clone();
    routine.variables.retain(|it| original.mentions(&it.name) || !countdown.is_due());
    routine.routines.retain(|it| original.mentions(&it.heading.name) || !countdown.is_due());
    for callee in 0..routine.routines.len() {
        let heading = &mut routine.routines[callee].heading;
        let mut parameters = heading.parameters.iter();
        let unused =
            parameters.position(|it| !original.mentions(&it.variable.name) && countdown.is_due());
        if let Some(unused) = unused {
            heading.parameters.remove(unused);
            let name = heading.name.clone();
            routine.walk(&mut |node| match node {
                Node::Call(call) if call.name == name => _ = call.arguments.remove(unused),
                _ => {}
            });
        }
    }
}

fn simpler_statements(statement: &Statement) -> Vec<Statement> {
    let nothing = Statement::NOTHING;
    match statement {
        _ if statement.is_nothing() => Vec::new(),
        Statement::If { then, otherwise, .. } => vec![nothing, *then.clone(), *otherwise.clone()],
        Statement::Loop(counted) => {
            let start = Statement::Assign(counted.counter.clone(), counted.start.clone());
            vec![nothing, Statement::Sequence(vec![start, counted.body.clone()])]
        }
        _ => vec![nothing],
    }
}

fn simpler_expressions(expression: &Expression) -> Vec<Expression> {
    let operands = match expression {
        Expression::Integer(0) | Expression::Real(_) | Expression::Text(_) => return Vec::new(),
        Expression::Integer(1) => return vec![Expression::Integer(0)],
        Expression::Negate(operand) | Expression::Not(operand) => vec![*operand.clone()],
        Expression::Binary(left, _, right) => vec![*left.clone(), *right.clone()],
        _ => Vec::new(),
    };
    let ty = expression.ty();
    let simpler = ty.zero().into_iter().chain([Expression::Integer(1)]).chain(operands);
    simpler.filter(|it| it.ty() == ty).collect()
}
