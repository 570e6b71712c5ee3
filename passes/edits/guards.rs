//! Builds the code before a counted loop: values that its iterations will have, and tests of those.

use plsc_ir::code::{Frame, Instruction, Operand, Operation, Place, TempId, Test};
use plsc_ir::graph::{Block, BlockId, Exit, Graph};
use plsc_ir::{BinaryOp, Origin, Relation, Type};
use rustc_hash::FxHashMap;

use super::{NewBlocks, rename_predecessor};
use crate::analyses::counted_loops::{Arithmetic, CountedLoop};

/// A chain of tests. Nothing in it can fail.
pub struct Guard {
    origin: Origin,
    /// Each test, with the code before it.
    tests: Vec<(Vec<Instruction>, Test)>,
    /// The code since the last test.
    pub code: Vec<Instruction>,
    /// Whether some test is of constants, and fails.
    pub is_hopeless: bool,
}

/// The values of a loop's temporaries in one iteration, as far as they have been worked out.
pub type IterationValues = FxHashMap<TempId, Operand>;

pub fn first_iteration(counted: &CountedLoop) -> IterationValues {
    counted.inductions.iter().map(|induction| (induction.phi, induction.start)).collect()
}

impl Guard {
    pub fn new(counted: &CountedLoop) -> Self {
        Self { origin: counted.origin, tests: Vec::new(), code: Vec::new(), is_hopeless: false }
    }

    pub fn compute(
        &mut self,
        frame: &mut Frame,
        left: Operand,
        op: BinaryOp,
        right: Operand,
    ) -> Operand {
        if let Some(Ok(constant)) =
            left.as_constant().zip(right.as_constant()).map(|(a, b)| op.apply(a, b))
        {
            return Operand::Constant(constant);
        }
        match (op, right.as_integer()) {
            (BinaryOp::WrappingAdd | BinaryOp::WrappingSubtract, Some(0))
            | (BinaryOp::WrappingMultiply, Some(1)) => left,
            _ => {
                let to = Place::Temp(frame.temp(Type::Integer));
                self.code.push(Operation::Binary { to, op, left, right }.at(self.origin));
                to.into()
            }
        }
    }

    /// What an operand that is not irregular will be in an iteration.
    pub fn value_in(
        &mut self,
        frame: &mut Frame,
        counted: &CountedLoop,
        iteration: &mut IterationValues,
        operand: Operand,
    ) -> Operand {
        let Operand::Temp(temp) = operand else { return operand };
        if let Some(&known) = iteration.get(&temp) {
            return known;
        }
        let Some(Arithmetic { left, op, right }) = counted.arithmetic(operand) else {
            return operand;
        };
        let [left, right] = [left, right]
            .map(|it| plsc_ir::recurse(|| self.value_in(frame, counted, iteration, it)));
        let value = self.compute(frame, left, op, right);
        iteration.insert(temp, value);
        value
    }

    pub fn require(&mut self, left: Operand, relation: Relation, right: Operand) {
        let test = Test { left, relation, right };
        match test.outcome() {
            Some(holds) => self.is_hopeless |= !holds,
            None if self.tests.iter().any(|(_, earlier)| *earlier == test) => {}
            None => self.tests.push((std::mem::take(&mut self.code), test)),
        }
    }

    pub fn test_count(&self) -> usize {
        self.tests.len()
    }

    /// Puts the tests after the loop's preheader. If one fails, the loop runs as it is. Gives the
    /// block that is reached if all hold, whose exit is still to be set.
    pub fn install(
        self,
        graph: &mut Graph,
        counted: &CountedLoop,
        new_blocks: &mut NewBlocks,
    ) -> BlockId {
        let (preheader, header) = (counted.preheader, counted.header());
        let to_header = || Block::new(Vec::new(), Exit::Goto(header), self.origin);
        let failed = new_blocks.add(graph, counted.blocks[counted.blocks.len() - 1], to_header());
        rename_predecessor(&mut graph[header], preheader, failed);

        let mut current = preheader;
        for (code, test) in self.tests {
            let next = new_blocks.add(graph, preheader, to_header());
            graph[current].instructions.extend(code);
            (graph[current].exit, graph[current].origin) =
                (Exit::Branch { test, then: next, otherwise: failed }, self.origin);
            current = next;
        }
        graph[current].instructions.extend(self.code);
        current
    }
}
