//! Enters and leaves a procedure, and reaches its variables.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    Block, InstBuilder, InstructionData, MemFlagsData, Opcode, StackSlot, StackSlotData,
    StackSlotKind, Value,
};
use plsc_ir::code::{Operand, Place};
use plsc_ir::{Constant, Type, VariableId};

use super::Translator;
use crate::Trust;
use crate::storage::MAX_ON_STACK;
use crate::support::{Routine, StaticHeader};
use crate::unit::machine_type;

/// The largest area that is cleared by stores rather than by a call.
const MAX_CLEARED_INLINE: u64 = 256;

/// How many operations of an offset are searched for constants.
const MAX_OFFSET_DEPTH: u32 = 24;

/// The running procedure's own area.
#[derive(Default)]
pub(super) struct OwnArea {
    slot: Option<StackSlot>,
    on_heap: Option<Value>,
    /// What its entry in the display held before the call.
    outer: Option<Value>,
}

impl Translator<'_> {
    pub(super) fn prologue(&mut self, entry: Block) {
        let (scope, area) = (&self.frame.scope, &self.unit.storage.procedures[self.procedure]);
        // Only a procedure that calls can run away. The stack has room to spare for one that does not.
        if !scope.callees.is_empty() {
            let (pointer, limit) = (
                self.builder.ins().get_stack_pointer(I64),
                self.header(offset_of!(StaticHeader, stack_limit)),
            );
            let is_exhausted = self.builder.ins().icmp(IntCC::UnsignedLessThan, pointer, limit);
            self.fail_if(is_exhausted, Routine::RunawayRecursion, |_| Vec::new());
        }
        self.check_time();
        if self.procedure != 0 && area.words > 0 {
            self.make_area(area.bytes(), 8 * area.cleared_words as u64);
        }
        if self.procedure != 0 && area.is_displayed {
            let (entry, own) = (self.display_entry(self.procedure), self.area_of(self.procedure));
            self.area.outer = Some(self.load(entry, Type::Integer));
            self.store(entry, own, Type::Integer);
        }
        for (&id, value) in scope.parameters.iter().zip(self.builder.block_params(entry).to_vec()) {
            let variable = &scope.variables[id];
            self.set_home(
                id,
                value,
                if variable.by_reference { Type::Integer } else { variable.shape.element },
            );
        }
    }

    fn make_area(&mut self, bytes: u64, cleared: u64) {
        if bytes > MAX_ON_STACK {
            let bytes = self.integer(bytes as i64);
            self.area.on_heap = Some(self.routine(Routine::PushFrame, &[bytes]));
            return;
        }
        let slot = self.builder.create_sized_stack_slot(StackSlotData::new(
            StackSlotKind::ExplicitSlot,
            bytes as u32,
            3,
        ));
        self.area.slot = Some(slot);
        if cleared <= MAX_CLEARED_INLINE {
            let zero = self.integer(0);
            (0..cleared as i32)
                .step_by(8)
                .for_each(|offset| _ = self.builder.ins().stack_store(I64, zero, slot, offset));
        } else {
            let start = self.area_of(self.procedure);
            self.builder.emit_small_memset(
                self.unit.isa.frontend_config(),
                start,
                0,
                cleared,
                8,
                MemFlagsData::trusted(),
            );
        }
    }

    pub(super) fn epilogue(&mut self) {
        if let Some(outer) = self.area.outer {
            let entry = self.display_entry(self.procedure);
            self.store(entry, outer, Type::Integer);
        }
        if self.area.on_heap.is_some() {
            self.routine(Routine::PopFrame, &[]);
        }
    }

    pub(super) fn value(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Constant(Constant::Integer(value)) => self.integer(value),
            Operand::Constant(Constant::Real(value)) => self.builder.ins().f64const(value.get()),
            Operand::Constant(Constant::Char(value)) => self.integer(value.into()),
            Operand::Constant(Constant::Boolean(value)) => self.integer(value.into()),
            Operand::Constant(Constant::String(text)) => {
                self.integer(self.unit.strings[&text] as i64)
            }
            Operand::Temp(_) => self.registers.get(operand, &mut self.builder),
            Operand::Variable(id) if self.frame.scope.variables[id].by_reference => {
                let address = self.cells(id, None, 1);
                self.load(address, self.frame.type_of(operand))
            }
            Operand::Variable(id) => self.get_home(id, self.frame.type_of(operand)),
        }
    }

    pub(super) fn assign(&mut self, place: Place, value: Value) {
        match place {
            Place::Temp(_) => self.registers.set(place.into(), value, &mut self.builder),
            Place::Variable(id) if self.frame.scope.variables[id].by_reference => {
                let address = self.cells(id, None, 1);
                self.store(address, value, self.frame.type_of(place));
            }
            Place::Variable(id) => self.set_home(id, value, self.frame.type_of(place)),
        }
    }

    /// The address of a variable, or of `count` of its cells from an offset on.
    pub(super) fn cells(&mut self, id: VariableId, offset: Option<Operand>, count: u64) -> Value {
        let variable = &self.frame.scope.variables[id];
        let offset = offset.map(|offset| self.value(offset));
        let guard = match self.unit.trust {
            Trust::Checked => None,
            Trust::Doubted => Some(Routine::CheckRemoved),
            Trust::Unknown => Some(Routine::BadOffset),
        };
        if let (Some(offset), Some(failure)) = (offset, guard) {
            let last = (variable.shape.cells() - count) as i64;
            let is_outside =
                self.builder.ins().icmp_imm_s(IntCC::UnsignedGreaterThan, offset, last);
            self.fail_if(is_outside, failure, |this| vec![offset, this.integer(last)]);
        }
        let (base, mut displacement) = match variable.by_reference {
            true => (self.get_home(id, Type::Integer), 0),
            false => self.home(id).expect("what has an address is in memory"),
        };
        // In this order, the whole sum fits one addressing mode.
        let size = variable.shape.element.bytes() as i64;
        let start = offset.map_or(base, |offset| {
            let (index, shift) = self.without_constant(offset, MAX_OFFSET_DEPTH);
            displacement += shift * size;
            let bytes = self.builder.ins().imul_imm_s(index, size);
            self.builder.ins().iadd(base, bytes)
        });
        self.builder.ins().iadd_imm_s(start, displacement)
    }

    /// Splits `i - 1` into `i` and -1, and `(row + (j - 1)) + 2` into `row + j` and 1.
    fn without_constant(&mut self, offset: Value, depth: u32) -> (Value, i64) {
        let Some(InstructionData::Binary { opcode, args: [left, right] }) =
            self.definition(offset).filter(|_| depth > 0)
        else {
            return (offset, 0);
        };
        match (opcode, self.constant(right).filter(|&it| i32::try_from(it).is_ok())) {
            (Opcode::Iadd | Opcode::Isub, Some(constant)) => {
                let (rest, shift) = self.without_constant(left, depth - 1);
                (rest, if opcode == Opcode::Iadd { shift + constant } else { shift - constant })
            }
            (Opcode::Iadd, None) => match [left, right]
                .map(|term| self.without_constant(term, depth / 2))
            {
                [(a, _), (b, _)] if [a, b] == [left, right] => (offset, 0),
                [(a, a_shift), (b, b_shift)] => (self.builder.ins().iadd(a, b), a_shift + b_shift),
            },
            _ => (offset, 0),
        }
    }

    pub(super) fn definition(&self, value: Value) -> Option<InstructionData> {
        let dfg = &self.builder.func.dfg;
        dfg.value_def(dfg.resolve_aliases(value)).inst().map(|it| dfg.insts[it])
    }

    pub(super) fn constant(&self, value: Value) -> Option<i64> {
        match self.definition(value)? {
            InstructionData::UnaryImm { opcode: Opcode::Iconst, imm } => Some(imm.bits()),
            _ => None,
        }
    }

    pub(super) fn load(&mut self, address: Value, ty: Type) -> Value {
        match ty.bytes() {
            1 => self.builder.ins().uload8(I64, MemFlagsData::trusted(), address, 0),
            _ => self.builder.ins().load(machine_type(ty), MemFlagsData::trusted(), address, 0),
        }
    }

    pub(super) fn store(&mut self, address: Value, value: Value, ty: Type) {
        match ty.bytes() {
            1 => self.builder.ins().istore8(MemFlagsData::trusted(), value, address, 0),
            _ => self.builder.ins().store(MemFlagsData::trusted(), value, address, 0),
        };
    }

    /// What a variable's own cell holds: its value, or for a `var` parameter an address.
    fn get_home(&mut self, id: VariableId, ty: Type) -> Value {
        let Some((base, displacement)) = self.home(id) else {
            return self.registers.get(Operand::Variable(id), &mut self.builder);
        };
        let address = self.builder.ins().iadd_imm_s(base, displacement);
        self.load(address, ty)
    }

    fn set_home(&mut self, id: VariableId, value: Value, ty: Type) {
        let Some((base, displacement)) = self.home(id) else {
            return self.registers.set(Operand::Variable(id), value, &mut self.builder);
        };
        let address = self.builder.ins().iadd_imm_s(base, displacement);
        self.store(address, value, ty);
    }

    /// The base and the displacement of a variable that is in memory.
    fn home(&mut self, id: VariableId) -> Option<(Value, i64)> {
        let storage = &self.unit.storage;
        let home = storage.procedures[self.procedure].homes[id]?;
        let offset = 8 * home.offset as i64;
        Some(match home.procedure {
            0 => (self.static_memory(), storage.main_area() as i64 + offset),
            procedure => (self.area_of(procedure), offset),
        })
    }

    fn area_of(&mut self, procedure: usize) -> Value {
        match (self.area.slot, self.area.on_heap) {
            (Some(slot), _) if procedure == self.procedure => {
                self.builder.ins().stack_addr(I64, slot, 0)
            }
            (_, Some(start)) if procedure == self.procedure => start,
            // Whenever this procedure is running, the entry of one around it is the same.
            _ => {
                let entry = self.display_entry(procedure);
                self.builder.ins().load(
                    I64,
                    MemFlagsData::trusted().with_readonly().with_can_move(),
                    entry,
                    0,
                )
            }
        }
    }

    fn display_entry(&mut self, procedure: usize) -> Value {
        let memory = self.static_memory();
        self.builder.ins().iadd_imm_s(memory, self.unit.storage.display(procedure) as i64)
    }
}
