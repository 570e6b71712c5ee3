//! Where each variable lives, and the addressing mode that reaches it.

use plsc_ir::code::{Access, AccessPath, Address, Operand, Place, STATIC_LINK, takes_static_link};
use plsc_ir::linear::{ItemKind, Linear};
use plsc_ir::riscv::Mnemonic::*;
use plsc_ir::riscv::{
    Detail, FailedCheck, LibraryRoutine, MachineOperand, MachineRegister, RegisterClass, SlotId,
    SlotPurpose, StackSlot, StaticVariable, ValueId, argument_classes,
};
use plsc_ir::{Name, Type, VariableId};

use super::{Selector, ZERO};
use crate::context::Context;

/// A larger variable is cleared by a call, not by a store for each word.
const MAX_CLEARED_INLINE: u64 = 64;

/// What holds a variable's cells, or for a `var` parameter their address.
#[derive(Clone)]
pub(super) enum VariableStorage {
    Register(ValueId),
    Slot(SlotId),
    Global(Name),
    Outer { hops: u32, offset: i64 },
}

/// An address that a load or a store can take as it is.
pub(super) struct AddressingMode {
    base: AddressBase,
    offset: i64,
}

enum AddressBase {
    Register(MachineOperand),
    Slot(SlotId),
    Global(Name),
}

impl Selector<'_> {
    /// A variable needs an address if it is an array, a `var` argument, or shared with an inner
    /// procedure. Any other gets a virtual register when it is first met.
    pub(super) fn place_variables(&mut self, linear: &Linear, cx: &mut Context<'_>) {
        let scope = &self.frame.scope;
        let mut needs_address = scope.variables.table(false);
        for item in &linear.items {
            let ItemKind::Do(operation) = &item.kind else { continue };
            operation.for_each_access(|id, access| {
                let variable = &scope.variables[id];
                needs_address[id] |=
                    variable.is_local() && (access == Access::Lend || variable.shape.is_array());
            });
        }
        for (id, variable) in scope.variables.iter() {
            let (path, bytes) =
                (self.frame.links.as_ref().and_then(|links| links.get(&id)), variable.slot_bytes());
            self.variables[id] = Some(match path {
                Some(AccessPath::Global) => self.global(format!("global.{}", variable.name), bytes),
                Some(&AccessPath::InFrame { hops: 0, offset }) => self.slot(id, Some(offset)),
                Some(&AccessPath::InFrame { hops, offset }) => {
                    VariableStorage::Outer { hops, offset }
                }
                None if !needs_address[id] => continue,
                None if !scope.path.is_main() => self.slot(id, None),
                None if variable.owner.is_main() => {
                    self.global(format!("global.{}", self.names.variable(id)), bytes)
                }
                None => self.global(format!("inlined.{}", self.names.variable(id)), bytes),
            });
            if path.is_none() && !variable.shape.is_array() {
                cx.remark(variable.origin, || {
                    format!("`{}` is a `var` argument, so it stays in memory", variable.name)
                });
            }
        }
    }

    fn global(&mut self, symbol: String, bytes: u64) -> VariableStorage {
        let symbol = Name::new(&symbol);
        if self.frame.scope.path.is_main() {
            self.out.globals.push(StaticVariable { symbol: symbol.clone(), bytes });
        }
        VariableStorage::Global(symbol)
    }

    fn slot(&mut self, id: VariableId, offset: Option<i64>) -> VariableStorage {
        let name = Name::new(&self.names.variable(id).to_string());
        let bytes = self.frame.scope.variables[id].slot_bytes();
        VariableStorage::Slot(self.out.slots.alloc(StackSlot {
            name,
            purpose: SlotPurpose::Variable,
            bytes,
            offset,
        }))
    }

    /// Takes the arguments, and gives each variable in the activation record its first value.
    pub(super) fn enter(&mut self) {
        let scope = &self.frame.scope;
        let mut arguments = Vec::new();
        for (number, class) in argument_classes(&scope.signature()).into_iter().enumerate() {
            let value = match scope.parameters.get(number) {
                Some(&id) if self.variables[id].is_none() => self.own_register(id),
                Some(_) => self.fresh(class),
                None => self.named(class, "$link"),
            };
            self.emit(Arg, Some(value), &[], Detail::Immediate(number as i64));
            arguments.push(value);
        }

        if takes_static_link(&scope.path) {
            // The procedures inside this one find it here.
            self.static_link = arguments.pop();
            let (name, purpose) = (Name::new("$link"), SlotPurpose::StaticLink);
            let slot = self.out.slots.alloc(StackSlot {
                name,
                purpose,
                bytes: 8,
                offset: Some(STATIC_LINK),
            });
            let link = self.follow_links(1);
            self.store(link, Type::Integer, AddressingMode::of_slot(slot, 0));
        }
        for (&id, value) in scope.parameters.iter().zip(arguments) {
            if let Some(VariableStorage::Slot(slot)) = self.variables[id] {
                let variable = &scope.variables[id];
                let ty = if variable.by_reference { Type::Integer } else { variable.shape.element };
                self.store(value.into(), ty, AddressingMode::of_slot(slot, 0));
            }
        }
        for (id, _) in scope.locals() {
            if let Some(VariableStorage::Slot(slot)) = self.variables[id] {
                self.clear(slot);
            }
        }
    }

    fn clear(&mut self, slot: SlotId) {
        let bytes = self.out.slots[slot].bytes;
        if bytes <= MAX_CLEARED_INLINE {
            for offset in (0..bytes as i64).step_by(8) {
                self.store(ZERO, Type::Integer, AddressingMode::of_slot(slot, offset));
            }
        } else {
            let arguments =
                [self.in_register(AddressingMode::of_slot(slot, 0)), self.number(bytes as i64)];
            self.routine(None, LibraryRoutine::Clear, &arguments);
        }
    }

    fn own_register(&mut self, id: VariableId) -> ValueId {
        let variable = &self.frame.scope.variables[id];
        let class = RegisterClass::of(if variable.by_reference {
            Type::Integer
        } else {
            variable.shape.element
        });
        let name = self.names.variable(id).to_string();
        let value = self.named(class, &name);
        self.variables[id] = Some(VariableStorage::Register(value));
        value
    }

    /// The virtual register that is a place, unless the place is in memory.
    pub(super) fn register_of(&mut self, place: Place) -> Option<ValueId> {
        match place {
            Place::Variable(id) => match self.variables[id] {
                _ if self.frame.scope.variables[id].by_reference => None,
                Some(VariableStorage::Register(value)) => Some(value),
                Some(_) => None,
                None => Some(self.own_register(id)),
            },
            Place::Temp(id) => {
                if self.temps[id].is_none() {
                    let class = RegisterClass::of(self.frame.temps[id].ty);
                    let name =
                        self.frame.temps[id].of.map(|_| self.names.operand(place).to_string());
                    self.temps[id] = Some(match name {
                        Some(name) => self.named(class, &name),
                        None => self.fresh(class),
                    });
                }
                self.temps[id]
            }
        }
    }

    pub(super) fn assign(&mut self, to: Place, from: MachineOperand) {
        if let Some(value) = self.register_of(to) {
            self.assign_value(value, from);
        } else if let Place::Variable(id) = to {
            let cell = self.cells(id, None, 0, 1);
            self.store(from, self.frame.type_of(to), cell);
        }
    }

    /// The frame pointer of the record that is this many static links away.
    pub(super) fn follow_links(&mut self, hops: u32) -> MachineOperand {
        let Some(link) = self.static_link.filter(|_| hops > 0) else {
            return MachineRegister::FP.into();
        };
        let mut record = link.into();
        for _ in 1..hops {
            record = self.value(Ld, &[record], Detail::Immediate(STATIC_LINK));
        }
        record
    }

    /// A variable in memory, or `count` of its cells from `offset + shift` on.
    pub(super) fn cells(
        &mut self,
        id: VariableId,
        offset: Option<Operand>,
        shift: i64,
        count: u64,
    ) -> AddressingMode {
        let (mut mode, shape) = (self.first_cell(id), &self.frame.scope.variables[id].shape);
        let Some(offset) = offset else { return mode };
        let (size, last) = (shape.element.bytes() as i64, (shape.cells() - count) as i64);
        mode.offset += shift * size;
        if let Some(constant) = offset.as_integer().filter(|constant| (0..=last).contains(constant))
        {
            mode.offset += constant * size;
            return mode;
        }
        let mut index = self.register(offset);
        if self.guards_offsets {
            let (limit, last) = (self.register(Operand::integer(last)), self.number(last));
            self.emit(
                Bltu,
                None,
                &[limit, index, index, last],
                Detail::Fail(FailedCheck::BadOffset),
            );
        }
        if size == 8 {
            index = self.value(Slli, &[index], Detail::Immediate(3));
        }
        let (base, offset) = match mode.base {
            AddressBase::Register(base) => (base, mode.offset),
            _ => (self.in_register(mode), 0),
        };
        AddressingMode {
            base: AddressBase::Register(self.value(Add, &[base, index], Detail::None)),
            offset,
        }
    }

    fn first_cell(&mut self, id: VariableId) -> AddressingMode {
        let (base, offset) =
            match self.variables[id].clone().expect("what has an address has been placed") {
                VariableStorage::Register(address) => return AddressingMode::through(address),
                VariableStorage::Slot(slot) => (AddressBase::Slot(slot), 0),
                VariableStorage::Global(symbol) => (AddressBase::Global(symbol), 0),
                VariableStorage::Outer { hops, offset } => {
                    (AddressBase::Register(self.follow_links(hops)), offset)
                }
            };
        if !self.frame.scope.variables[id].by_reference {
            return AddressingMode { base, offset };
        }
        let address = self.fresh(RegisterClass::Integer);
        self.load(address, Type::Integer, AddressingMode { base, offset });
        AddressingMode::through(address)
    }

    /// The address to pass for a `var` parameter of `count` cells.
    pub(super) fn address(
        &mut self,
        Address { variable, offset }: Address,
        count: u64,
    ) -> MachineOperand {
        let mode = self.cells(variable, offset, 0, count);
        self.in_register(mode)
    }

    fn in_register(&mut self, mode: AddressingMode) -> MachineOperand {
        let op = match mode.base {
            AddressBase::Register(base) if mode.offset == 0 => return base,
            AddressBase::Global(_) => Lla,
            _ => Addi,
        };
        let (base, detail) = mode.operands();
        self.value(op, base.as_slice(), detail)
    }

    pub(super) fn load(&mut self, to: ValueId, ty: Type, mode: AddressingMode) {
        let op = if ty.bytes() == 1 {
            Lbu
        } else {
            plsc_ir::riscv::Mnemonic::loading(RegisterClass::of(ty))
        };
        let (base, detail) = mode.operands();
        self.emit(op, Some(to), base.as_slice(), detail);
    }

    pub(super) fn store(&mut self, from: MachineOperand, ty: Type, mode: AddressingMode) {
        let op = if ty.bytes() == 1 {
            Sb
        } else {
            plsc_ir::riscv::Mnemonic::storing(RegisterClass::of(ty))
        };
        match mode.operands() {
            (Some(base), detail) => self.emit(op, None, &[from, base], detail),
            (None, detail) => self.emit(op, None, &[from], detail),
        }
    }
}

impl AddressingMode {
    fn of_slot(slot: SlotId, offset: i64) -> Self {
        Self { base: AddressBase::Slot(slot), offset }
    }

    fn through(address: ValueId) -> Self {
        Self { base: AddressBase::Register(address.into()), offset: 0 }
    }

    fn operands(self) -> (Option<MachineOperand>, Detail) {
        let Self { base, offset } = self;
        match base {
            AddressBase::Register(base) => (Some(base), Detail::Immediate(offset)),
            AddressBase::Slot(slot) => (None, Detail::Slot { slot, offset }),
            AddressBase::Global(symbol) => (None, Detail::Global { symbol, offset }),
        }
    }
}
