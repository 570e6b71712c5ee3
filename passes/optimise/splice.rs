//! Copies a callee's blocks into its caller, for `inline`.

use plsc_ir::code::{
    Address, Argument, Inlined, Instruction, Operand, Operation, Place, Temp, TempId,
};
use plsc_ir::graph::{Block, BlockId, Exit, Graph};
use plsc_ir::{
    BinaryOp, CalleeId, Constant, IdMap, Name, Origin, Path, Type, Variable, VariableId,
};
use rustc_hash::FxHashMap;

use super::edit::crossing_temps;
use super::load_store;

pub(super) struct Splicer {
    /// The caller's variables that other procedures can name.
    variables: FxHashMap<(Path, Name), VariableId>,
    callees: FxHashMap<Path, CalleeId>,
    next_origin: u32,
}

/// What each of a callee's names becomes in the caller.
struct Renaming {
    variables: IdMap<Variable, Address>,
    first_temp: usize,
    callees: IdMap<plsc_ir::Callee, CalleeId>,
}

impl Splicer {
    pub fn new(graph: &Graph) -> Self {
        let scope = &graph.frame.scope;
        let last_inlined = graph.frame.inlined.last().map_or(0, |it| it.first.0);
        Self {
            variables: scope.variables.iter().rev().map(|(id, it)| (it.identity(), id)).collect(),
            callees: scope.callees.iter().map(|(id, it)| (it.path, id)).collect(),
            next_origin: origins_in(graph).max(last_inlined.saturating_add(1)),
        }
    }

    /// Ends the block `from` with the body of `callee`, and gives the block to go on in.
    pub fn splice(
        &mut self,
        graph: &mut Graph,
        from: BlockId,
        call: Instruction,
        callee: &Graph,
        order: &mut Vec<BlockId>,
    ) -> BlockId {
        let Instruction { operation: Operation::Call { to, arguments, .. }, origin } = call else {
            unreachable!("this is a call")
        };
        let (mut callee, first_origin) = (callee.clone(), self.next_origin);
        let bindings: FxHashMap<VariableId, Argument> =
            callee.frame.scope.parameters.iter().copied().zip(arguments).collect();
        // A parameter that stands for a cell of an array can be reached only by loads and stores.
        load_store::separate(
            &mut callee,
            |id| matches!(bindings.get(&id), Some(Argument::Reference(it)) if it.offset.is_some()),
        );
        let mut prologue = Vec::new();
        let renaming = self.rename(graph, &callee, &bindings, &mut prologue, origin);
        graph
            .frame
            .inlined
            .push(Inlined { first: Origin(first_origin), from: callee.frame.scope.path });
        self.next_origin = first_origin.saturating_add(origins_in(&callee));

        let mut blocks = IdMap::filled(&callee.blocks, from);
        callee.ids().for_each(|id| blocks[id] = graph.blocks.alloc(Block::default()));
        let after = graph.blocks.alloc(Block::default());
        order.extend(callee.ids().map(|id| blocks[id]).chain([after]));
        graph[from].instructions.extend(prologue.into_iter().map(|it| it.at(origin)));
        (graph[from].exit, graph[from].origin) = (Exit::Goto(blocks[callee.entry()]), origin);
        for (id, block) in callee.iter() {
            let moved = |origin: Origin| Origin(first_origin.saturating_add(origin.0));
            let mut copy = Block::new(Vec::new(), block.exit, moved(block.origin));
            for instruction in &block.instructions {
                let operations = renaming.operation(graph, instruction.operation.clone());
                copy.instructions
                    .extend(operations.into_iter().map(|it| it.at(moved(instruction.origin))));
            }
            copy.exit.retarget(|target| blocks[target]);
            copy.exit.for_each_operand_mut(|operand| *operand = renaming.operand(*operand));
            if let Exit::Return(value) = copy.exit {
                copy.instructions.extend(
                    to.zip(value).map(|(to, from)| Operation::Copy { to, from }.at(copy.origin)),
                );
                copy.exit = Exit::Goto(after);
            }
            graph[blocks[id]] = copy;
        }
        after
    }

    /// Gives the callee's names places in the caller, and adds to `prologue` what a call would do.
    fn rename(
        &mut self,
        graph: &mut Graph,
        callee: &Graph,
        bindings: &FxHashMap<VariableId, Argument>,
        prologue: &mut Vec<Operation>,
        origin: Origin,
    ) -> Renaming {
        let (frame, scope) = (&mut graph.frame, &callee.frame.scope);
        let variables = IdMap::of(&scope.variables, |id| {
            let variable = &scope.variables[id];
            let whole = |variable| Address { variable, offset: None };
            let from = match bindings.get(&id) {
                _ if variable.outer => {
                    let known = self.variables.entry(variable.identity());
                    return whole(
                        *known.or_insert_with(|| frame.scope.variables.alloc(variable.clone())),
                    );
                }
                // The callee may change the variable that gave the offset.
                Some(&Argument::Reference(Address {
                    variable,
                    offset: Some(from @ Operand::Variable(_)),
                })) => {
                    let to = Place::Temp(frame.temp(Type::Integer));
                    prologue.push(Operation::Copy { to, from });
                    return Address { variable, offset: Some(to.into()) };
                }
                Some(&Argument::Reference(address)) => return address,
                Some(&Argument::Value(value)) => value,
                None => Operand::Constant(Constant::zero(variable.shape.element)),
            };
            let copy =
                frame.scope.variables.alloc(Variable { origin, finding: None, ..variable.clone() });
            prologue.push(Operation::Copy { to: Place::Variable(copy), from });
            whole(copy)
        });
        let (first_temp, crosses) = (frame.temps.len(), crossing_temps(callee));
        for (id, &Temp { ty, .. }) in callee.frame.temps.iter() {
            let to = Place::Temp(frame.temp(ty));
            prologue.extend(
                crosses[id]
                    .then(|| Operation::Copy { to, from: Operand::Constant(Constant::zero(ty)) }),
            );
        }
        let callees = IdMap::of(&scope.callees, |id| {
            *self
                .callees
                .entry(scope.callees[id].path)
                .or_insert_with(|| frame.scope.callees.alloc(scope.callees[id].clone()))
        });
        Renaming { variables, first_temp, callees }
    }
}

impl Renaming {
    fn operand(&self, operand: Operand) -> Operand {
        match operand {
            Operand::Constant(_) => operand,
            Operand::Variable(id) => self.place(Place::Variable(id)).into(),
            Operand::Temp(id) => self.place(Place::Temp(id)).into(),
        }
    }

    fn place(&self, place: Place) -> Place {
        match place {
            Place::Variable(id) => Place::Variable(self.variables[id].variable),
            Place::Temp(id) => Place::Temp(TempId::new(self.first_temp + id.index())),
        }
    }

    /// One operation of the callee, after any that work out its offsets.
    fn operation(&self, graph: &mut Graph, mut operation: Operation) -> Vec<Operation> {
        match operation {
            Operation::Copy { to, from: Operand::Variable(id) }
                if let Address { variable: array, offset: Some(offset) } = self.variables[id] =>
            {
                return vec![Operation::Load { to: self.place(to), array, offset }];
            }
            Operation::Copy { to: Place::Variable(id), from }
                if let Address { variable: array, offset: Some(offset) } = self.variables[id] =>
            {
                return vec![Operation::Store { array, offset, from: self.operand(from) }];
            }
            _ => {}
        }
        operation.for_each_operand_mut(|operand| *operand = self.operand(*operand));
        operation.destination_mut().into_iter().for_each(|to| *to = self.place(*to));
        let mut operations = Vec::new();
        let mut relocate = |address: Address| {
            let base = self.variables[address.variable];
            let Some((left, right)) = base.offset.zip(address.offset) else {
                return Address { offset: base.offset.or(address.offset), ..base };
            };
            let to = Place::Temp(graph.frame.temp(Type::Integer));
            operations.push(Operation::Binary { to, op: BinaryOp::WrappingAdd, left, right });
            Address { offset: Some(to.into()), ..base }
        };
        match &mut operation {
            Operation::Load { array, offset, .. } | Operation::Store { array, offset, .. } => {
                let address = relocate(Address { variable: *array, offset: Some(*offset) });
                (*array, *offset) = (address.variable, address.offset.unwrap_or(*offset));
            }
            Operation::CopyCells { to, from, .. } => {
                (**to, **from) = (relocate(**to), relocate(**from))
            }
            Operation::Call { callee, arguments, .. } => {
                *callee = self.callees[*callee];
                for argument in arguments {
                    if let Argument::Reference(address) = argument {
                        *address = relocate(*address);
                    }
                }
            }
            _ => {}
        }
        operations.push(operation);
        operations
    }
}

/// One more than the highest origin in use.
fn origins_in(graph: &Graph) -> u32 {
    let of_variables = graph.frame.scope.variables.values().map(|it| it.origin);
    let origins = graph
        .instructions()
        .map(|it| it.origin)
        .chain(graph.iter().map(|it| it.1.origin))
        .chain(of_variables);
    origins.fold(Origin::END, Origin::max).0.saturating_add(1)
}
