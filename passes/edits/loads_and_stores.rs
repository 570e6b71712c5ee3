//! Gives each read and write of some variables an instruction of its own.

use plsc_ir::code::{Frame, Instruction, Operand, Operation, Place};
use plsc_ir::graph::Graph;
use plsc_ir::{Origin, VariableId};

pub fn separate_loads_and_stores(graph: &mut Graph, is_chosen: impl Fn(VariableId) -> bool) {
    for id in graph.ids() {
        let block = &mut graph.blocks[id];
        let out = Vec::with_capacity(block.instructions.len());
        let mut separator = Separator { frame: &mut graph.frame, is_chosen: &is_chosen, out };
        for instruction in std::mem::take(&mut block.instructions) {
            separator.add(instruction);
        }
        block.exit.for_each_operand_mut(|operand| separator.load(operand, block.origin));
        block.instructions = separator.out;
    }
}

struct Separator<'a, F> {
    frame: &'a mut Frame,
    is_chosen: F,
    out: Vec<Instruction>,
}

impl<F: Fn(VariableId) -> bool> Separator<'_, F> {
    fn add(&mut self, Instruction { mut operation, origin }: Instruction) {
        // A copy into a temporary is a load already.
        if !matches!(operation, Operation::Copy { to: Place::Temp(_), .. }) {
            operation.for_each_operand_mut(|operand| self.load(operand, origin));
        }
        let is_store = matches!(
            operation,
            Operation::Copy { from: Operand::Temp(_) | Operand::Constant(_), .. }
        );
        let mut store = None;
        if let Some(to) = operation.destination_mut()
            && !is_store
            && matches!(*to, Place::Variable(id) if (self.is_chosen)(id))
        {
            let result = Place::Temp(self.frame.temp(self.frame.type_of(*to)));
            store = Some(Operation::Copy { to: *to, from: result.into() }.at(origin));
            *to = result;
        }
        self.out.push(operation.at(origin));
        self.out.extend(store);
    }

    fn load(&mut self, operand: &mut Operand, origin: Origin) {
        if matches!(*operand, Operand::Variable(id) if (self.is_chosen)(id)) {
            let to = Place::Temp(self.frame.temp(self.frame.type_of(*operand)));
            self.out.push(Operation::Copy { to, from: *operand }.at(origin));
            *operand = to.into();
        }
    }
}
