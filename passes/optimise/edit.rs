//! Edits and questions that several optimisers share.

use plsc_ir::code::{Instruction, Operand, Operation, Temp, TempId};
use plsc_ir::graph::{BlockId, Graph};
use plsc_ir::{BinaryOp, Constant, IdMap, Origin, Type, UnaryOp};

/// Whether an operation only computes a value: it cannot fail, and touches no variable or stream.
pub(super) fn is_pure(graph: &Graph, operation: &Operation) -> bool {
    let is_real = |operand| graph.frame.type_of(operand) == Type::Real;
    match *operation {
        Operation::Copy { from, .. } => {
            operation.defined().is_some() && !matches!(from, Operand::Variable(_))
        }
        Operation::Unary { op, operand, .. } => {
            op == UnaryOp::Widen || op == UnaryOp::Negate && is_real(operand)
        }
        Operation::Binary { op: BinaryOp::Divide | BinaryOp::Remainder, right, .. } => {
            match right.as_constant() {
                Some(Constant::Integer(divisor)) => divisor != 0 && divisor != -1,
                Some(Constant::Real(divisor)) => divisor.get() != 0.0,
                _ => false,
            }
        }
        Operation::Binary { op, left, .. } => op.wrapping().is_none() || is_real(left),
        _ => false,
    }
}

/// Keeps the instructions for which `keep` holds. A block that loses none stays shared.
pub(super) fn retain(graph: &mut Graph, mut keep: impl FnMut(&Graph, &Instruction) -> bool) {
    for id in graph.ids() {
        let kept: smallvec::SmallVec<[bool; 32]> =
            graph[id].instructions.iter().map(|it| keep(graph, it)).collect();
        if kept.contains(&false) {
            let mut kept = kept.into_iter();
            graph[id].instructions.retain(|_| kept.next() == Some(true));
        }
    }
}

/// Adds new blocks to the order, each right after an old one.
pub(super) fn place_after(graph: &mut Graph, additions: &[(BlockId, BlockId)]) {
    let mut followers = IdMap::filled(&graph.blocks, Vec::new());
    additions.iter().for_each(|&(old, new)| followers[old].push(new));
    graph.order = graph
        .ids()
        .flat_map(|id| std::iter::once(id).chain(std::mem::take(&mut followers[id])))
        .collect();
}

/// The temporaries that some block reads without having assigned them first.
pub(super) fn crossing_temps(graph: &Graph) -> IdMap<Temp, bool> {
    let mut assigned_in = IdMap::filled(&graph.frame.temps, None);
    let mut crosses = IdMap::filled(&graph.frame.temps, false);
    for (id, block) in graph.iter() {
        let mut read = |operand: Operand, assigned_in: &IdMap<Temp, _>| {
            operand
                .as_temp()
                .into_iter()
                .for_each(|temp| crosses[temp] |= assigned_in[temp] != Some(id));
        };
        for Instruction { operation, .. } in &block.instructions {
            operation.for_each_operand(|operand| read(operand, &assigned_in));
            operation.defined().into_iter().for_each(|temp| assigned_in[temp] = Some(id));
        }
        block.exit.operands().into_iter().for_each(|operand| read(operand, &assigned_in));
    }
    crosses
}

/// In SSA form, the temporaries that are to give way to other operands.
pub(super) struct Substitution {
    replacements: IdMap<Temp, Option<Operand>>,
    is_empty: bool,
}

impl Substitution {
    pub fn new(graph: &Graph) -> Self {
        Self { replacements: IdMap::filled(&graph.frame.temps, None), is_empty: true }
    }

    pub fn replace(&mut self, temp: TempId, with: Operand) {
        (self.replacements[temp], self.is_empty) = (Some(self.resolve(with)), false);
    }

    pub fn has(&self, temp: TempId) -> bool {
        self.replacements[temp].is_some()
    }

    pub fn resolve(&self, mut operand: Operand) -> Operand {
        while let Some(next) = operand.as_temp().and_then(|temp| self.replacements[temp]) {
            operand = next;
        }
        operand
    }

    /// Rewrites every use, and removes the assignments of what is replaced.
    pub fn apply(self, graph: &mut Graph) {
        for id in graph.ids().filter(|_| !self.is_empty) {
            let block = &mut graph[id];
            block.phis.retain(|phi| !self.has(phi.to));
            block
                .instructions
                .retain(|it| it.operation.defined().is_none_or(|temp| !self.has(temp)));
            block.for_each_operand_mut(|operand| *operand = self.resolve(*operand));
        }
    }
}

/// Leaves remarks that quote instructions, and spells their names only if anyone will read them.
pub(super) struct Quoter<'a>(
    std::cell::OnceCell<plsc_ir::code::Names<'a>>,
    &'a plsc_ir::code::Frame,
);

impl<'a> Quoter<'a> {
    pub fn new(frame: &'a plsc_ir::code::Frame) -> Self {
        Self(std::cell::OnceCell::new(), frame)
    }

    /// Remarks "`instruction` `predicate`".
    pub fn remark(
        &self,
        cx: &mut crate::pass::Context<'_>,
        operation: &Operation,
        origin: Origin,
        predicate: impl std::fmt::Display,
    ) {
        let names = || self.0.get_or_init(|| plsc_ir::code::Names::new(self.1));
        cx.remark(origin, || format!("`{}` {predicate}", names().operation(operation)));
    }
}
