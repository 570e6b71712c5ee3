//! Calls into the run-time library, and the checks that end in one.

use std::mem::offset_of;

use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{
    ExtFuncData, ExternalName, FuncRef, Function, GlobalValue, GlobalValueData, Inst, InstBuilder,
    MemFlagsData, Signature, TrapCode, UserExternalName, Value,
};
use plsc_ir::Type;

use super::Translator;
use crate::support::{Routine, StaticHeader};
use crate::unit::{Deployment, Unit};

/// Static memory is the module's first piece of data.
pub(super) fn declare_memory(function: &mut Function, target: Deployment) -> GlobalValue {
    let name =
        ExternalName::user(function.declare_imported_user_function(UserExternalName::new(1, 0)));
    function.create_global_value(GlobalValueData::Symbol {
        name,
        offset: 0.into(),
        colocated: target == Deployment::Executable,
        tls: false,
    })
}

impl Translator<'_> {
    pub(super) fn static_memory(&mut self) -> Value {
        self.builder.ins().symbol_value(I64, self.memory)
    }

    pub(super) fn header(&mut self, field: usize) -> Value {
        let memory = self.static_memory();
        self.builder.ins().load(I64, MemFlagsData::trusted(), memory, field as i32)
    }

    /// A procedure or a routine, by its id in the module.
    pub(super) fn function(
        &mut self,
        id: usize,
        signature: impl FnOnce(&Unit<'_>) -> Signature,
    ) -> FuncRef {
        let (unit, builder) = (self.unit, &mut self.builder);
        *self.functions.entry(id).or_insert_with(|| {
            let signature = builder.import_signature(signature(unit));
            let name = ExternalName::user(
                builder.func.declare_imported_user_function(UserExternalName::new(0, id as u32)),
            );
            builder.import_function(ExtFuncData {
                name,
                signature,
                colocated: id < unit.bodies.len() || unit.target == Deployment::Executable,
                patchable: false,
            })
        })
    }

    /// Calls a routine with up to two values.
    pub(super) fn routine(&mut self, routine: Routine, values: &[Value]) -> Value {
        let call = self.call_routine(routine, values, |unit| unit.routine_signature());
        self.builder.inst_results(call)[0]
    }

    fn call_routine(
        &mut self,
        routine: Routine,
        values: &[Value],
        signature: fn(&Unit<'_>) -> Signature,
    ) -> Inst {
        let machine = self.header(offset_of!(StaticHeader, machine));
        let place =
            self.integer(self.unit.place(self.unit.program.span(self.procedure, self.origin)));
        let mut arguments = [machine, place, place, place];
        for (argument, &value) in arguments[2..].iter_mut().zip(values) {
            let is_real = self.builder.func.dfg.value_type(value) == F64;
            *argument = if is_real {
                self.builder.ins().bitcast(I64, MemFlagsData::new(), value)
            } else {
                value
            };
        }
        let function = self.function(self.unit.bodies.len() + routine as usize, signature);
        self.builder.ins().call(function, &arguments)
    }

    pub(super) fn of_bits(&mut self, bits: Value, ty: Type) -> Value {
        if ty == Type::Real {
            self.builder.ins().bitcast(F64, MemFlagsData::new(), bits)
        } else {
            bits
        }
    }

    /// Ends the block with a routine that does not return.
    pub(super) fn fail(&mut self, routine: Routine, values: &[Value]) {
        let values: Vec<Value> = values
            .iter()
            .enumerate()
            .map(|(index, &value)| self.by_way_of_memory(index, value))
            .collect();
        self.call_routine(routine, &values, |unit| unit.failure_signature());
        self.builder.ins().trap(TrapCode::unwrap_user(1));
    }

    /// An argument must be in a certain register. If several checks asked that of one value, the
    /// allocator would split its live range, and move it about in the code that does not fail.
    fn by_way_of_memory(&mut self, index: usize, value: Value) -> Value {
        if self.constant(value).is_some() {
            return value;
        }
        let memory = self.static_memory();
        let cell = self
            .builder
            .ins()
            .iadd_imm_s(memory, (offset_of!(StaticHeader, culprits) + 8 * index) as i64);
        self.builder.ins().store(MemFlagsData::trusted(), value, cell, 0);
        // Cranelift would see through a plain load.
        self.builder.ins().atomic_load(I64, MemFlagsData::trusted(), cell)
    }

    /// Each check has a cold block of its own. One for all would make register allocation quadratic.
    pub(super) fn fail_if(
        &mut self,
        condition: Value,
        routine: Routine,
        values: impl FnOnce(&mut Self) -> Vec<Value>,
    ) {
        let (failure, next) = (self.builder.create_block(), self.builder.create_block());
        self.builder.set_cold_block(failure);
        self.builder.ins().brif(condition, failure, &[], next, &[]);
        self.continue_in(failure);
        let values = values(self);
        self.fail(routine, &values);
        self.continue_in(next);
    }

    pub(super) fn check_time(&mut self) {
        if self.unit.target == (Deployment::Process { timed: true }) {
            let alarm = self.header(offset_of!(StaticHeader, alarm));
            let has_rung = self.builder.ins().atomic_load(I8, MemFlagsData::trusted(), alarm);
            self.fail_if(has_rung, Routine::Timeout, |_| Vec::new());
        }
    }
}
