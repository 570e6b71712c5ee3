//! Holds the temporaries, and the variables that need not be in memory.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, InstBuilder, StackSlot, StackSlotData, StackSlotKind, Value};
use cranelift_frontend::{FunctionBuilder, Variable};
use plsc_ir::code::Operand;
use plsc_ir::linear::{ItemKind, Linear};
use rustc_hash::FxHashMap;

use crate::compile::machine_type;
use crate::storage::{Area, Home};

/// Cranelift keeps a table of all the blocks for each of its variables. This bounds their product.
const MAX_WORK: usize = 4_000_000;

pub(super) struct Registers(FxHashMap<Operand, Register>);

#[derive(Clone, Copy)]
enum Register {
    /// It is read only between an assignment and the next label, so its latest value is all there is.
    Local(Option<Value>),
    /// Cranelift works out its SSA form.
    Variable(Variable),
    /// In a huge procedure, one of the less used.
    Spilled(StackSlot, ir::Type),
}

#[derive(Default)]
struct Usage {
    /// How many labels stand above its latest assignment.
    assigned_in: Option<usize>,
    crosses_label: bool,
    mentions: usize,
}

impl Registers {
    /// To be called in the entry block, where all start as zero.
    pub(super) fn new(body: &Linear, area: &Area, builder: &mut FunctionBuilder<'_>) -> Self {
        let (frame, mut labels) = (&body.frame, 0);
        // Ordered, so that the code is the same on every run.
        let (mut order, mut usages) = (Vec::new(), FxHashMap::<Operand, Usage>::default());
        let mut note = |operand: Operand, labels: usize, is_assigned: bool| {
            if matches!(operand, Operand::Temp(_))
                || matches!(operand, Operand::Variable(id) if matches!(area.homes[id], Home::Register))
            {
                let usage = usages.entry(operand).or_default();
                order.extend((usage.mentions == 0).then_some(operand));
                usage.assigned_in = if is_assigned { Some(labels) } else { usage.assigned_in };
                usage.crosses_label |= usage.assigned_in != Some(labels);
                usage.mentions += 1;
            }
        };
        // A parameter that holds an address is read wherever its variable is used at all.
        frame.scope.parameters.iter().for_each(|&id| note(Operand::Variable(id), labels, false));
        for item in &body.items {
            item.kind.for_each_operand(|operand| note(operand, labels, false));
            match &item.kind {
                ItemKind::Do(operation) => {
                    operation.destination().into_iter().for_each(|to| note(to.into(), labels, true))
                }
                ItemKind::Label(_) => labels += 1,
                _ => {}
            }
        }
        order.sort_by_key(|operand| std::cmp::Reverse(usages[operand].mentions));
        let mut room = 0..(MAX_WORK / (2 * body.items.len())).max(16);
        let mut registers = Self(FxHashMap::default());
        for operand in order {
            if !usages[&operand].crosses_label {
                registers.0.insert(operand, Register::Local(None));
                continue;
            }
            let is_address =
                matches!(operand, Operand::Variable(id) if frame.scope.variables[id].by_reference);
            let ty = if is_address { I64 } else { machine_type(frame.type_of(operand)) };
            let register = match room.next() {
                Some(_) => Register::Variable(builder.declare_var(ty)),
                None => Register::Spilled(
                    builder.create_sized_stack_slot(StackSlotData::new(
                        StackSlotKind::ExplicitSlot,
                        8,
                        3,
                    )),
                    ty,
                ),
            };
            registers.0.insert(operand, register);
            let zero =
                if ty == F64 { builder.ins().f64const(0.0) } else { builder.ins().iconst(I64, 0) };
            registers.set(operand, zero, builder);
        }
        registers
    }

    pub(super) fn get(&self, operand: Operand, builder: &mut FunctionBuilder<'_>) -> Value {
        match self.0[&operand] {
            Register::Local(value) => value.expect("it is assigned above"),
            Register::Variable(variable) => builder.use_var(variable),
            Register::Spilled(slot, ty) => builder.ins().stack_load(I64, ty, slot, 0),
        }
    }

    pub(super) fn set(
        &mut self,
        operand: Operand,
        value: Value,
        builder: &mut FunctionBuilder<'_>,
    ) {
        match self.0.get_mut(&operand).expect("every operand has been noted") {
            Register::Local(latest) => *latest = Some(value),
            Register::Variable(variable) => builder.def_var(*variable, value),
            Register::Spilled(slot, _) => _ = builder.ins().stack_store(I64, value, *slot, 0),
        }
    }
}
