//! The colours: which registers a value may have, and which it would like.

use plsc_ir::IdMap;
use plsc_ir::riscv::{
    ArgumentPlace, Detail, MachineRegister, Mnemonic, RegisterClass, Riscv, ValueId,
    VirtualRegister, argument_classes, argument_places,
};

/// `--registers` is never less.
const FEWEST: u8 = 3;

pub(super) struct Palette {
    integers: ClassColours,
    floats: ClassColours,
    classes: IdMap<VirtualRegister, RegisterClass>,
    /// The register in which a value arrives or must leave. Having it saves a move.
    pub hints: IdMap<VirtualRegister, Option<MachineRegister>>,
}

struct ClassColours {
    /// The caller-saved ones come first, since using them costs nothing.
    registers: Vec<MachineRegister>,
    caller_saved: usize,
}

impl Palette {
    pub fn new(riscv: &Riscv, limit: Option<u8>) -> Self {
        let limit = limit.map_or(MachineRegister::COUNT, |limit| limit.max(FEWEST).into());
        Self {
            integers: ClassColours::new(RegisterClass::Integer, limit),
            floats: ClassColours::new(RegisterClass::Float, limit),
            classes: riscv.values.table_of(|value| riscv.values[value].class),
            hints: hints(riscv),
        }
    }

    /// Their number is the textbooks' *k*.
    pub fn colours(&self, value: ValueId, crosses_call: bool) -> &[MachineRegister] {
        let class =
            if self.classes[value] == RegisterClass::Float { &self.floats } else { &self.integers };
        &class.registers[if crosses_call { class.caller_saved } else { 0 }..]
    }
}

impl ClassColours {
    /// Under a limit, half are callee-saved: three registers are `t0`, `t1` and `s1`.
    fn new(class: RegisterClass, limit: usize) -> Self {
        let all = MachineRegister::all().filter(|it| it.class() == class && it.is_allocatable());
        let (mut callee_saved, mut registers): (Vec<_>, Vec<_>) =
            all.partition(|it| it.is_callee_saved());
        callee_saved.truncate(limit / 2);
        registers.truncate(limit - callee_saved.len());
        let caller_saved = registers.len();
        registers.append(&mut callee_saved);
        Self { registers, caller_saved }
    }
}

fn hints(riscv: &Riscv) -> IdMap<VirtualRegister, Option<MachineRegister>> {
    let mut hints = riscv.values.table(None);
    let mut hint = |value: Option<ValueId>, place| {
        if let (Some(value), ArgumentPlace::Register(register)) = (value, place) {
            hints[value].get_or_insert(register);
        }
    };
    let result_of = |value: ValueId| ArgumentPlace::Register(riscv.values[value].class.result());
    let incoming = argument_places(argument_classes(&riscv.scope.signature()));
    for instruction in &riscv.code {
        match (instruction.op, &instruction.with) {
            (Mnemonic::Arg, &Detail::Immediate(number)) => {
                hint(instruction.defined(), incoming[number as usize])
            }
            // A result leaves where a first argument would.
            (Mnemonic::Invoke | Mnemonic::Return, _) => {
                let places = argument_places(instruction.from.iter().map(|&it| riscv.class_of(it)));
                for (operand, place) in instruction.from.iter().zip(places) {
                    hint(operand.as_value(), place);
                }
                if let Some(result) = instruction.defined() {
                    hint(Some(result), result_of(result));
                }
            }
            _ => {}
        }
    }
    hints
}
