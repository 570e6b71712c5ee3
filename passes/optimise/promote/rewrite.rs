//! Puts temporaries in the place of promoted variables, and keeps the two in step around calls.

use plsc_ir::code::{Argument, Instruction, Operand, Operation, Place, TempId};
use plsc_ir::graph::{Exit, Graph};
use plsc_ir::{Callee, IdMap, Origin, Variable, VariableId};

use crate::analyses::aliasing::Aliasing;

#[derive(Clone, Copy)]
pub(super) struct Promotion {
    pub variable: VariableId,
    pub temp: TempId,
    pub stores: Stores,
}

/// When the variable is brought up to date with its temporary.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stores {
    Never,
    AfterAssignments,
    /// Before the calls that may use it, and before returning if it outlives the call.
    OnDemand,
}

/// The promoted variables that a call may read or write, and those that it may write.
#[derive(Clone, Default)]
struct Touched {
    used: Vec<Promotion>,
    written: Vec<Promotion>,
}

struct Rewriter {
    promoted: IdMap<Variable, Option<Promotion>>,
    by_callee: IdMap<Callee, Touched>,
}

pub(super) fn run(graph: &mut Graph, aliasing: &Aliasing<'_>, promotions: &[Promotion]) {
    let scope = graph.frame.scope.clone();
    let those = |is_chosen: &dyn Fn(VariableId) -> bool| -> Vec<Promotion> {
        promotions.iter().copied().filter(|it| is_chosen(it.variable)).collect()
    };
    let by_callee = scope.callees.table_of(|callee| Touched {
        used: those(&|id| aliasing.call_may_use(callee, id)),
        written: those(&|id| aliasing.call_may_write(callee, id)),
    });
    let mut rewriter = Rewriter { promoted: scope.variables.table(None), by_callee };
    for &promotion in promotions {
        rewriter.promoted[promotion.variable] = Some(promotion);
    }
    let mut starts_as_zero = scope.variables.table(false);
    for (id, _) in scope.locals() {
        starts_as_zero[id] = true;
    }
    let outliving = those(&|id| !scope.variables[id].is_local());

    for id in graph.ids() {
        let mut out = Vec::with_capacity(graph[id].instructions.len());
        if id == graph.entry() {
            out.extend(those(&|id| !starts_as_zero[id]).iter().map(|it| it.load(Origin::NAME)));
        }
        let block = &mut graph[id];
        for instruction in std::mem::take(&mut block.instructions) {
            rewriter.rewrite(instruction, &mut out);
        }
        if let Exit::Return(_) = block.exit {
            store_on_demand(&outliving, block.origin, &mut out);
        }
        block.exit.for_each_operand_mut(|operand| rewriter.use_temp(operand));
        block.instructions = out;
    }
}

impl Rewriter {
    fn rewrite(
        &self,
        Instruction { mut operation, origin }: Instruction,
        out: &mut Vec<Instruction>,
    ) {
        let Touched { used, mut written } = self.touched_by(&operation);
        operation.for_each_operand_mut(|operand| self.use_temp(operand));
        let mut store = None;
        if let Some(to) = operation.destination_mut()
            && let Place::Variable(variable) = *to
            && let Some(assigned) = self.promoted[variable]
        {
            *to = Place::Temp(assigned.temp);
            // A function's result is newer than anything that the function wrote.
            written.retain(|it| it.variable != variable);
            store = (assigned.stores == Stores::AfterAssignments).then(|| assigned.store(origin));
        }
        store_on_demand(&used, origin, out);
        out.push(operation.at(origin));
        out.extend(written.iter().map(|it| it.load(origin)));
        out.extend(store);
    }

    fn touched_by(&self, operation: &Operation) -> Touched {
        let Operation::Call { callee, arguments, .. } = operation else {
            return Touched::default();
        };
        let mut touched = self.by_callee[*callee].clone();
        for argument in arguments {
            if let Argument::Reference(address) = argument
                && let Some(lent) = self.promoted[address.variable]
            {
                touched.used.push(lent);
                touched.written.push(lent);
            }
        }
        touched
    }

    fn use_temp(&self, operand: &mut Operand) {
        if let Operand::Variable(variable) = *operand
            && let Some(promotion) = self.promoted[variable]
        {
            *operand = Operand::Temp(promotion.temp);
        }
    }
}

fn store_on_demand(promotions: &[Promotion], origin: Origin, out: &mut Vec<Instruction>) {
    out.extend(
        promotions.iter().filter(|it| it.stores == Stores::OnDemand).map(|it| it.store(origin)),
    );
}

impl Promotion {
    fn load(&self, origin: Origin) -> Instruction {
        Operation::Copy { to: Place::Temp(self.temp), from: Operand::Variable(self.variable) }
            .at(origin)
    }

    fn store(&self, origin: Origin) -> Instruction {
        Operation::Copy { to: Place::Variable(self.variable), from: Operand::Temp(self.temp) }
            .at(origin)
    }
}
