//! Copies a callee's blocks into its caller.

use plsc_ir::Origin;
use plsc_ir::code::{Argument, Inlined, Instruction, Operation};
use plsc_ir::graph::{Block, BlockId, Exit, Graph};

use super::renaming::{Actuals, CallerNames, Renaming};
use crate::edits::separate_loads_and_stores;

pub(super) struct Splicer {
    names: CallerNames,
    /// An inlined body's origins are moved up to start here, past all those in use.
    next_origin: u32,
}

impl Splicer {
    pub fn new(graph: &Graph) -> Self {
        let last_inlined = graph.frame.inlined.last().map_or(0, |it| it.first.0);
        let next_origin = origins_in(graph).max(last_inlined.saturating_add(1));
        Self { names: CallerNames::new(&graph.frame.scope), next_origin }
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
        let Operation::Call { to: result, arguments, .. } = call.operation else {
            unreachable!("only a call has a body to inline")
        };
        let arguments: Actuals =
            callee.frame.scope.parameters.iter().copied().zip(arguments).collect();
        // A parameter that stands for a cell of an array can be reached only by loads and stores.
        let mut callee = callee.clone();
        separate_loads_and_stores(
            &mut callee,
            |id| matches!(arguments.get(&id), Some(Argument::Reference(it)) if it.offset.is_some()),
        );
        let (renaming, prologue) =
            Renaming::new(&mut graph.frame, &mut self.names, &callee, &arguments, call.origin);

        let first = Origin(self.next_origin);
        let moved = |origin: Origin| Origin(first.0.saturating_add(origin.0));
        graph.frame.inlined.push(Inlined { first, from: callee.frame.scope.path.clone() });
        self.next_origin = first.0.saturating_add(origins_in(&callee));

        let mut copies = callee.blocks.table(from);
        for id in callee.ids() {
            copies[id] = graph.blocks.alloc(Block::default());
            order.push(copies[id]);
        }
        let after = graph.blocks.alloc(Block::default());
        order.push(after);
        graph[from].instructions.extend(prologue.into_iter().map(|it| it.at(call.origin)));
        (graph[from].exit, graph[from].origin) = (Exit::Goto(copies[callee.entry()]), call.origin);

        for (id, block) in callee.iter() {
            let mut copy = Block::new(Vec::new(), block.exit, moved(block.origin));
            for instruction in &block.instructions {
                for operation in renaming.operation(&mut graph.frame, instruction.operation.clone())
                {
                    copy.instructions.push(operation.at(moved(instruction.origin)));
                }
            }
            copy.exit.retarget(|target| copies[target]);
            copy.exit.for_each_operand_mut(|operand| *operand = renaming.operand(*operand));
            if let Exit::Return(value) = copy.exit {
                if let (Some(to), Some(from)) = (result, value) {
                    copy.instructions.push(Operation::Copy { to, from }.at(copy.origin));
                }
                copy.exit = Exit::Goto(after);
            }
            graph[copies[id]] = copy;
        }
        after
    }
}

/// One more than the highest origin in use.
fn origins_in(graph: &Graph) -> u32 {
    let of_variables = graph.frame.scope.variables.values().map(|it| it.origin);
    let of_exits = graph.iter().map(|(_, block)| block.origin);
    let origins = graph.instructions().map(|it| it.origin).chain(of_exits).chain(of_variables);
    origins.fold(Origin::END, Origin::max).0.saturating_add(1)
}
