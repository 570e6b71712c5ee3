//! Holds the temporaries, and the variables that need not be in memory.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, InstBuilder, StackSlot, StackSlotData, StackSlotKind, Value};
use cranelift_frontend::{FunctionBuilder, Variable};
use plsc_engines::frames::FrameLayout;
use plsc_ir::code::Operand;
use plsc_ir::linear::{ItemKind, Linear};
use rustc_hash::FxHashMap;

use crate::unit::{loop_depth, machine_type};

/// Cranelift's work grows with the long-lived values, times the blocks, times the depth of the
/// loops. This bounds that product.
const MAX_WORK: usize = 4_000_000;
/// Finding a register for a value can take time quadratic in its uses.
const MAX_MENTIONS: usize = 2_000;
/// A value is short-lived if it is read within this many items, with no label between.
const SHORT_LIFE: usize = 100;

pub(super) struct Variables(FxHashMap<Operand, Carrier>);

#[derive(Clone, Copy)]
enum Carrier {
    /// It is short-lived, so its latest value is all there is.
    Local(Option<Value>),
    /// Cranelift works out its SSA form.
    Variable(Variable),
    /// In a huge procedure, one that would slow the register allocator down.
    Spilled(StackSlot, ir::Type),
}

#[derive(Default)]
struct Usage {
    /// The index of the item that assigned it last.
    assigned_at: Option<usize>,
    lives_long: bool,
    mentions: usize,
}

impl Variables {
    /// To be called in the entry block, where all start as zero.
    pub(super) fn new(
        body: &Linear,
        layout: &FrameLayout,
        builder: &mut FunctionBuilder<'_>,
    ) -> Self {
        let frame = &body.frame;
        // Ordered, so that the code is the same on every run.
        let (mut order, mut usages) = (Vec::new(), FxHashMap::<Operand, Usage>::default());
        let mut note = |operand: Operand, assigned_at: Option<usize>, recent: usize| {
            if matches!(operand, Operand::Temp(_))
                || matches!(operand, Operand::Variable(id) if layout.homes[id].is_none())
            {
                let usage = usages.entry(operand).or_default();
                order.extend((usage.mentions == 0).then_some(operand));
                usage.assigned_at = assigned_at.or(usage.assigned_at);
                usage.lives_long |= usage.assigned_at.is_none_or(|index| index < recent);
                usage.mentions += 1;
            }
        };
        // A parameter that holds an address is read wherever its variable is used at all.
        frame.scope.parameters.iter().for_each(|&id| note(Operand::Variable(id), None, 0));
        let mut last_label = 0;
        for (index, item) in body.items.iter().enumerate() {
            let recent = index.saturating_sub(SHORT_LIFE).max(last_label);
            item.kind.for_each_operand(|operand| note(operand, None, recent));
            match &item.kind {
                ItemKind::Do(operation) if let Some(to) = operation.destination() => {
                    note(to.into(), Some(index), recent)
                }
                ItemKind::Label(_) => last_label = index,
                _ => {}
            }
        }
        order.sort_by_key(|operand| std::cmp::Reverse(usages[operand].mentions));
        let mut room = 0..(MAX_WORK / (body.items.len() * loop_depth(body).max(2))).max(16);
        let mut registers = Self(FxHashMap::default());
        for operand in order {
            if !usages[&operand].lives_long {
                registers.0.insert(operand, Carrier::Local(None));
                continue;
            }
            let is_address =
                matches!(operand, Operand::Variable(id) if frame.scope.variables[id].by_reference);
            let ty = if is_address { I64 } else { machine_type(frame.type_of(operand)) };
            let register = if usages[&operand].mentions <= MAX_MENTIONS && room.next().is_some() {
                Carrier::Variable(builder.declare_var(ty))
            } else {
                let slot = StackSlotData::new(StackSlotKind::ExplicitSlot, 8, 3);
                Carrier::Spilled(builder.create_sized_stack_slot(slot), ty)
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
            Carrier::Local(value) => value.expect("it is assigned above"),
            Carrier::Variable(variable) => builder.use_var(variable),
            Carrier::Spilled(slot, ty) => builder.ins().stack_load(I64, ty, slot, 0),
        }
    }

    pub(super) fn set(
        &mut self,
        operand: Operand,
        value: Value,
        builder: &mut FunctionBuilder<'_>,
    ) {
        match self.0.get_mut(&operand).expect("every operand has been noted") {
            Carrier::Local(latest) => *latest = Some(value),
            Carrier::Variable(variable) => builder.def_var(*variable, value),
            Carrier::Spilled(slot, _) => _ = builder.ins().stack_store(I64, value, *slot, 0),
        }
    }
}
