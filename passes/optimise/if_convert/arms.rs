//! Turns the two arms of a branch into straight code that does what the chosen one would have.

use plsc_ir::code::{Choice, Frame, Instruction, Operand, Operation, Place, Temp, Test};
use plsc_ir::graph::{Exit, Graph};
use plsc_ir::{Arena, BinaryOp, Origin, Type, VariableId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Diamond;
use crate::analyses::purity::is_pure;

/// Both arms now run every time, so together they must cost less than a wrong prediction.
const MAX_INSTRUCTIONS: usize = 10;
/// How far back the old value of a cell is looked for.
const MAX_LOOK_BACK: usize = 24;

pub(super) struct Straightened {
    pub code: Vec<Instruction>,
    /// What each phi of the join now gets.
    pub phi_inputs: Vec<Operand>,
    pub temps: Arena<Temp>,
}

#[derive(Clone, Copy)]
struct CellStore {
    array: VariableId,
    offset: Operand,
    value: Operand,
    origin: Origin,
}

struct Straightener {
    frame: Frame,
    test: Test,
    origin: Origin,
    code: Vec<Instruction>,
    /// What the second arm computes just as the first does.
    repeated: FxHashMap<Operand, Operand>,
}

pub(super) fn straighten(
    graph: &Graph,
    diamond: &Diamond,
    counters: &FxHashSet<Operand>,
) -> Result<Straightened, &'static str> {
    let head = &graph[diamond.head];
    let Exit::Branch { test, .. } = head.exit else {
        unreachable!("a diamond starts with a branch")
    };
    let arms = diamond
        .arms
        .map(|arm| if arm == diamond.head { &[][..] } else { &graph[arm].instructions });
    if arms[0].len() + arms[1].len() > MAX_INSTRUCTIONS {
        return Err(TOO_LONG);
    }
    let mut this = Straightener {
        frame: graph.frame.clone(),
        test,
        origin: head.origin,
        code: Vec::new(),
        repeated: FxHashMap::default(),
    };
    let stores = [this.speculate(arms[0], true)?, this.speculate(arms[1], false)?];
    this.merge_stores(&stores, &head.instructions)?;

    let mut phi_inputs = Vec::new();
    for phi in &graph[diamond.join].phis {
        let [then, otherwise] = diamond.arms.map(|arm| {
            this.resolve(phi.input_from(arm).expect("a phi has an input for each edge"))
        });
        // A search for the least element seldom finds a new one, and its next load would wait for the select.
        if then != otherwise && [then, otherwise].iter().any(|input| counters.contains(input)) {
            return Err("it picks out an iteration, which is easy to predict");
        }
        phi_inputs.push(this.select(true, then, otherwise)?);
    }
    if this.code.len() > MAX_INSTRUCTIONS {
        return Err(TOO_LONG);
    }
    Ok(Straightened { code: this.code, phi_inputs, temps: this.frame.temps })
}

const TOO_LONG: &str = "its arms are too long to run both";

impl Straightener {
    /// Adds the instructions of the arm that runs if the test comes out as `when`, but for its stores.
    fn speculate(
        &mut self,
        arm: &[Instruction],
        when: bool,
    ) -> Result<Vec<CellStore>, &'static str> {
        let mut stores = Vec::new();
        for Instruction { mut operation, origin } in arm.iter().cloned() {
            operation.for_each_operand_mut(|operand| *operand = self.resolve(*operand));
            match operation {
                Operation::Store { array, offset, from } => {
                    stores.push(CellStore { array, offset, value: from, origin });
                    continue;
                }
                Operation::Binary { op: BinaryOp::Divide | BinaryOp::Remainder, .. } => {
                    return Err(TOO_LONG);
                }
                // A variable may be a cell that the arm has just stored to.
                Operation::Copy { from: Operand::Variable(_), .. } if !stores.is_empty() => {
                    return Err(CANNOT_RUN);
                }
                Operation::Binary { to, op, left, right } if is_pure(&self.frame, &operation) => {
                    let is_same = |it: &&Instruction| matches!(it.operation, Operation::Binary { op: o, left: l, right: r, .. } if (o, l, r) == (op, left, right));
                    if let Some(earlier) =
                        self.code.iter().find(is_same).and_then(|it| it.operation.destination())
                    {
                        self.repeated.insert(to.into(), earlier.into());
                        continue;
                    }
                }
                _ if is_pure(&self.frame, &operation) => {}
                Operation::Binary { ref mut right, .. } => {
                    *right = self.select(when, *right, Operand::integer(0))?
                }
                _ => return Err(CANNOT_RUN),
            }
            self.code.push(operation.at(origin));
        }
        Ok(stores)
    }

    fn merge_stores(
        &mut self,
        stores: &[Vec<CellStore>; 2],
        before: &[Instruction],
    ) -> Result<(), &'static str> {
        match (&stores[0][..], &stores[1][..]) {
            (&[then], &[otherwise])
                if (then.array, then.offset) == (otherwise.array, otherwise.offset) =>
            {
                self.store(true, then, otherwise.value)
            }
            (own, []) | ([], own) => {
                for &store in own {
                    let old = old_value(before, store)
                        .ok_or("it stores to a cell that the other way does not touch")?;
                    self.store(stores[1].is_empty(), store, old)?;
                }
                Ok(())
            }
            _ => Err("its arms store to different cells"),
        }
    }

    fn store(
        &mut self,
        when: bool,
        CellStore { array, offset, value, origin }: CellStore,
        other: Operand,
    ) -> Result<(), &'static str> {
        let from = self.select(when, value, other)?;
        self.code.push(Operation::Store { array, offset, from }.at(origin));
        Ok(())
    }

    /// Gives `chosen` if the test comes out as `when`.
    fn select(
        &mut self,
        when: bool,
        chosen: Operand,
        other: Operand,
    ) -> Result<Operand, &'static str> {
        if chosen == other {
            return Ok(chosen);
        }
        let ty = self.frame.type_of(chosen);
        if ty == Type::Real || self.frame.type_of(self.test.left) == Type::String {
            return Err("processors have no quick select of reals, or on strings");
        }
        let (then, otherwise) = if when { (chosen, other) } else { (other, chosen) };
        let to = Place::Temp(self.frame.temp(ty));
        self.code.push(
            Operation::Select { to, choice: Box::new(Choice { test: self.test, then, otherwise }) }
                .at(self.origin),
        );
        Ok(to.into())
    }

    fn resolve(&self, operand: Operand) -> Operand {
        self.repeated.get(&operand).copied().unwrap_or(operand)
    }
}

const CANNOT_RUN: &str = "an arm has a load, a check or an effect, which must not run unasked";

/// What the end of a block has loaded from a cell, with no write to memory since.
fn old_value(block: &[Instruction], cell: CellStore) -> Option<Operand> {
    for instruction in block.iter().rev().take(MAX_LOOK_BACK) {
        match instruction.operation {
            Operation::Load { to, array, offset }
                if (array, offset) == (cell.array, cell.offset) =>
            {
                return Some(to.into());
            }
            Operation::Call { .. } => return None,
            Operation::Check { .. } => {}
            ref other => _ = other.defined()?,
        }
    }
    None
}
