//! Interprets a typed tree, with or without any of the desugarings.

mod builtin;
mod expression;
mod for_loop;

use plsc_ir::tree::{ExprId, StmtId, StmtKind, Target, Tree};
use plsc_ir::{Constant, Format, Input, LabelId, Origin, Program, STACK_SEGMENT, Type};
use plsc_runtime::memory::has_room;
use plsc_runtime::{FRAME_BUDGET, Fault};
use rustc_hash::FxHashMap;

use super::machine::Machine;
use crate::{Failure, Outcome, World, primitives};

pub(crate) fn run(program: &Program, world: &mut World<'_>) -> Result<(), Failure> {
    let mut walker = Walker {
        machine: Machine::new(program, world),
        held: FxHashMap::default(),
        routes: FxHashMap::default(),
        stack_bytes: 0,
    };
    let frame = walker.machine.prepare(0)?;
    walker.activate(0, frame).map(drop).map_err(|failure| *failure)
}

struct Walker<'a, 'w> {
    machine: Machine<'a, 'w>,
    /// The limits and subscripts that the running activation has worked out once, to use again.
    held: FxHashMap<ExprId, Constant>,
    /// For a label of a procedure, which child to take at each level from the body down to it.
    routes: FxHashMap<(usize, LabelId), std::rc::Rc<[usize]>>,
    /// The size of all the stacks that have been added.
    stack_bytes: usize,
}

/// How a statement ends, other than by reaching its end.
enum Escape {
    Goto(LabelId),
    Return(Option<Constant>),
    Fail(Box<Failure>),
}

type Walked<T = ()> = Result<T, Escape>;

impl From<Box<Failure>> for Escape {
    fn from(failure: Box<Failure>) -> Self {
        Self::Fail(failure)
    }
}

impl<'a> Walker<'a, '_> {
    fn tree(&self) -> &'a Tree {
        self.machine.program.procedures[self.machine.current]
            .ir
            .as_tree()
            .expect("all procedures are at one stage")
    }

    fn at<T>(&self, origin: Origin, outcome: Outcome<T>) -> Result<T, Box<Failure>> {
        outcome.map_err(|fault| self.machine.failure(*fault, origin).into())
    }

    /// The walker recurses as the program does, so it is runaway recursion if no stack is to be had.
    #[cold]
    fn on_fresh_stack<T>(&mut self, walk: impl FnOnce(&mut Self) -> T) -> Result<T, Box<Failure>> {
        if self.stack_bytes > FRAME_BUDGET || !has_room(STACK_SEGMENT) {
            return self.at(Origin::NAME, Err(Fault::RunawayRecursion.into()));
        }
        self.stack_bytes += STACK_SEGMENT;
        let outcome = plsc_ir::recurse(|| walk(self));
        self.stack_bytes -= STACK_SEGMENT;
        Ok(outcome)
    }

    /// Runs a procedure's body. After a jump it starts over, going straight down to the label.
    fn activate(
        &mut self,
        procedure: usize,
        frame: usize,
    ) -> Result<Option<Constant>, Box<Failure>> {
        let (link, held) = (self.machine.enter(procedure, frame), std::mem::take(&mut self.held));
        let mut outcome = self.statement(self.tree().body, &[]);
        let result = loop {
            outcome = match outcome {
                Ok(()) if self.tree().scope.result.is_some() => {
                    return self.at(Origin::END, Err(Fault::NoResult.into()));
                }
                Ok(()) => break None,
                Err(Escape::Return(value)) => break value,
                Err(Escape::Fail(failure)) => return Err(failure),
                Err(Escape::Goto(label)) => {
                    let tree = self.tree();
                    let route = self
                        .routes
                        .entry((procedure, label))
                        .or_insert_with(|| route(tree, label).into())
                        .clone();
                    self.statement(tree.body, &route)
                }
            };
        };
        self.machine.leave(link);
        self.held = held;
        Ok(result)
    }

    /// Runs a statement: from its start, or from the label inside it that `route` leads to.
    fn statement(&mut self, id: StmtId, route: &[usize]) -> Walked {
        if plsc_ir::is_stack_low() {
            return self.on_fresh_stack(|this| this.statement(id, route))?;
        }
        let (tree, origin) = (self.tree(), self.tree()[id].origin);
        let is_instruction = !matches!(tree[id].kind, StmtKind::Sequence(_) | StmtKind::Label(_));
        self.machine.world.log.executed += u64::from(is_instruction && route.is_empty());
        let (first, mut inner) =
            route.split_first().map_or((None, route), |(first, inner)| (Some(*first), inner));
        match tree[id].kind {
            StmtKind::Sequence(ref parts) => parts[first.unwrap_or(0)..]
                .iter()
                .try_for_each(|&part| self.statement(part, std::mem::take(&mut inner))),
            StmtKind::If { condition, then, otherwise } => {
                let takes_then =
                    if let Some(arm) = first { arm == 0 } else { self.holds(condition)? };
                (if takes_then { Some(then) } else { otherwise })
                    .map_or(Ok(()), |arm| self.statement(arm, inner))
            }
            StmtKind::Elsif { .. } | StmtKind::Case { .. } => {
                let index = if let Some(index) = first { index } else { self.choose(id)? };
                tree[id]
                    .kind
                    .children()
                    .get(index)
                    .map_or(Ok(()), |&arm| self.statement(arm, inner))
            }
            StmtKind::While { condition, body } => {
                first.map_or(Ok(()), |_| self.statement(body, inner))?;
                while self.holds(condition)? {
                    self.iterate(body, &[], origin)?;
                }
                Ok(())
            }
            StmtKind::Repeat { body, condition } => loop {
                self.iterate(body, std::mem::take(&mut inner), origin)?;
                if self.holds(condition)? {
                    return Ok(());
                }
            },
            StmtKind::For { .. } => self.for_loop(id, first.map(|_| inner)),
            StmtKind::Goto(Target::Label(label)) => {
                self.at(origin, self.machine.world.check_time())?;
                Err(Escape::Goto(label))
            }
            StmtKind::Return(value) => {
                Err(Escape::Return(value.map(|value| self.value(value)).transpose()?))
            }
            ref simple => Ok(self.simple(simple, origin)?),
        }
    }

    /// The index of the branch or the arm to take. That of the `else` is the last.
    #[inline(never)]
    fn choose(&mut self, id: StmtId) -> Walked<usize> {
        let kind = &self.tree()[id].kind;
        if let StmtKind::Case { value, arms, .. } = kind {
            let value = primitives::integer(self.value(*value)?);
            let matches = |&(low, high): &(i64, i64)| (low..=high).contains(&value);
            return Ok(arms.iter().take_while(|arm| !arm.labels.iter().any(matches)).count());
        }
        let conditions = kind.exprs();
        for (index, &condition) in conditions.iter().enumerate() {
            if self.holds(condition)? {
                return Ok(index);
            }
        }
        Ok(conditions.len())
    }

    fn iterate(&mut self, body: StmtId, route: &[usize], origin: Origin) -> Walked {
        self.at(origin, self.machine.world.check_time())?;
        self.statement(body, route)
    }

    /// Runs a statement that has no other inside it, and does not jump.
    #[inline(never)]
    fn simple(&mut self, kind: &StmtKind, origin: Origin) -> Result<(), Box<Failure>> {
        let tree = self.tree();
        let done = match *kind {
            StmtKind::Assign { target, value } if tree[target].ty == Type::Array => {
                let top = self.machine.memory.top;
                let (to, from) = (self.address(target)?, self.address(value)?);
                self.machine.memory.copy(to, from, tree.shape(target).bytes() as usize);
                self.machine.memory.top = top;
                Ok(())
            }
            StmtKind::Assign { target, value } => {
                if tree.traces_stores {
                    self.hold_subscripts(target)?;
                }
                return self.assign(target, origin, |this| this.value(value));
            }
            StmtKind::Update { op, target, value } => {
                self.hold_subscripts(target)?;
                return self.assign(target, origin, |this| {
                    let (old, amount) = (this.value(target)?, this.value(value)?);
                    this.at(origin, primitives::binary(op, old, amount))
                });
            }
            StmtKind::Call(call) => return self.call(call).map(drop),
            StmtKind::Read { ref targets, line } => {
                for &target in targets {
                    let address = self.address(target)?;
                    let value = self.machine.read(
                        Input::reading(tree[target].ty)
                            .expect("the verifier has checked the types"),
                    );
                    self.machine.store(address, self.at(origin, value)?);
                }
                if line { self.machine.world.console.skip_line() } else { Ok(()) }
            }
            StmtKind::Write { ref items, line } => {
                let real_format = self.machine.program.source.language.rules().real_format;
                for &item in items {
                    let value = self.value(item)?;
                    self.print(
                        value,
                        if tree[item].ty == Type::Real { real_format } else { Format::Plain },
                        line,
                        origin,
                    )?;
                }
                if line && items.is_empty() {
                    self.machine.world.console.new_line()
                } else {
                    Ok(())
                }
            }
            StmtKind::Output { value, format } => {
                return self.value(value).and_then(|it| self.print(it, format, false, origin));
            }
            StmtKind::NewLine => self.machine.world.console.new_line(),
            StmtKind::SkipLine => self.machine.world.console.skip_line(),
            StmtKind::Label(_) => Ok(()),
            StmtKind::Error
            | StmtKind::Sequence(_)
            | StmtKind::If { .. }
            | StmtKind::Elsif { .. }
            | StmtKind::Case { .. }
            | StmtKind::While { .. }
            | StmtKind::For { .. }
            | StmtKind::Repeat { .. }
            | StmtKind::Goto(_)
            | StmtKind::Return(_) => unreachable!("this is no simple statement"),
        };
        self.at(origin, done)
    }

    /// Finds the target, then works out the value, then stores it, and perhaps traces that.
    fn assign(
        &mut self,
        target: ExprId,
        origin: Origin,
        value: impl FnOnce(&mut Self) -> Result<Constant, Box<Failure>>,
    ) -> Result<(), Box<Failure>> {
        let (tree, address, value) = (self.tree(), self.address(target)?, value(self)?);
        self.machine.store(address, value);
        let is_traced = tree.traces_stores && tree.is_traceable(target);
        if is_traced { self.print(value, Format::Padded, true, origin) } else { Ok(()) }
    }

    fn print(
        &mut self,
        value: Constant,
        format: Format,
        ends_line: bool,
        origin: Origin,
    ) -> Result<(), Box<Failure>> {
        let written = self.machine.write(value, format);
        let written = written
            .and_then(|()| if ends_line { self.machine.world.console.new_line() } else { Ok(()) });
        self.at(origin, written)
    }
}

/// Which child to take at each level to get from the body to a label.
fn route(tree: &Tree, label: LabelId) -> Vec<usize> {
    let (mut route, mut pending) = (Vec::new(), vec![(tree.body, 0, None)]);
    while let Some((id, depth, index)) = pending.pop() {
        route.truncate(depth);
        route.extend(index);
        if tree[id].kind == StmtKind::Label(Target::Label(label)) {
            break;
        }
        pending.extend(
            tree[id]
                .kind
                .children()
                .into_iter()
                .enumerate()
                .map(|(index, child)| (child, route.len(), Some(index))),
        );
    }
    route
}
