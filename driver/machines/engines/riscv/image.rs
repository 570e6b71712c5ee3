//! What an assembler and a linker would do: gives every label, symbol and slot its number.

use plsc_ir::riscv::{
    ActivationRecord, Detail, MachineInstruction, MachineOperand, MachineRegister, Mnemonic, Riscv,
    stack_bytes,
};
use plsc_ir::{Name, Program};
use plsc_runtime::Strings;
use rustc_hash::FxHashMap;

pub(super) const DATA_START: u64 = 0x1000_0000;
pub(super) const STACK_TOP: u64 = 0x4000_0000_0000;

pub(super) struct LinkedImage<'a> {
    pub code: Vec<Decoded<'a>>,
    pub procedures: Vec<LoadedProcedure<'a>>,
    /// Static data: the main program's variables, and then these words.
    pub variable_bytes: u64,
    pub constants: Vec<u64>,
    pub stack_bytes: u64,
}

pub(super) struct LoadedProcedure<'a> {
    pub riscv: &'a Riscv,
    pub entry: usize,
    pub record: ActivationRecord,
}

/// An instruction whose operands need no more looking up.
#[derive(Clone, Copy)]
pub(super) struct Decoded<'a> {
    pub op: Mnemonic,
    pub to: RegisterNumber,
    pub first: RegisterNumber,
    pub second: RegisterNumber,
    /// An immediate, an offset, an address, or the index of a target or a callee.
    pub number: u64,
    pub procedure: usize,
    pub instruction: &'a MachineInstruction,
}

/// A machine register, or from 64 on a value that has none.
#[derive(Clone, Copy)]
pub(super) struct RegisterNumber(pub usize);

impl RegisterNumber {
    pub const NOWHERE: Self = Self::of(MachineRegister::ZERO);

    pub const fn of(register: MachineRegister) -> Self {
        Self(register.index())
    }

    pub fn of_operand(riscv: &Riscv, operand: MachineOperand) -> Self {
        match riscv.assigned(operand) {
            MachineOperand::Register(register) => Self::of(register),
            MachineOperand::Value(id) => Self(MachineRegister::COUNT + id.index()),
            MachineOperand::Constant(_) => Self::NOWHERE,
        }
    }
}

impl<'a> LinkedImage<'a> {
    pub fn new(program: &'a Program, strings: &mut Strings) -> Self {
        let (mut procedures, mut labels, mut count) = (Vec::new(), FxHashMap::default(), 0);
        for (index, riscv) in
            program.procedures.iter().filter_map(|it| it.ir.as_riscv()).enumerate()
        {
            procedures.push(LoadedProcedure {
                riscv,
                entry: count,
                record: ActivationRecord::of(riscv),
            });
            for instruction in &riscv.code {
                match instruction.placed_label() {
                    Some(label) => _ = labels.insert((index, label), count as u64),
                    None => count += 1,
                }
            }
        }
        let (mut symbols, mut variable_bytes) = (FxHashMap::<&Name, u64>::default(), 0);
        for global in &procedures[0].riscv.globals {
            symbols.insert(&global.symbol, DATA_START + variable_bytes);
            variable_bytes += global.bytes.next_multiple_of(8);
        }
        let stack_bytes = stack_bytes(procedures.iter().map(|it| it.record.bytes));

        let (mut code, mut constants) = (Vec::with_capacity(count), Vec::new());
        let mut constant = |word: u64| {
            constants.push(word);
            DATA_START + variable_bytes + 8 * (constants.len() as u64 - 1)
        };
        for (procedure, LoadedProcedure { riscv, record, .. }) in procedures.iter().enumerate() {
            for instruction in riscv.code.iter().filter(|it| it.op != Mnemonic::Label) {
                let position =
                    || program.source.position(program.span(procedure, instruction.origin).start);
                let number = match instruction.with {
                    Detail::None | Detail::Fail(_) | Detail::Routine(_) => 0,
                    Detail::Immediate(number) => number as u64,
                    Detail::Line => position().line.into(),
                    Detail::Column => position().column.into(),
                    Detail::Slot { slot, offset } => (record.offsets[slot] + offset) as u64,
                    Detail::Global { ref symbol, offset } => {
                        symbols[symbol].wrapping_add_signed(offset)
                    }
                    Detail::StackLimit => constant(STACK_TOP - stack_bytes),
                    Detail::Real(real) => constant(real.get().to_bits()),
                    Detail::Text(text) => strings.number(&text.text()),
                    Detail::Label(label) => labels[&(procedure, label)],
                    Detail::Procedure(id) => program
                        .index_of(&riscv.scope.callees[id].path)
                        .expect("the verifier has found every callee")
                        as u64,
                };
                let base = matches!(instruction.with, Detail::Slot { .. })
                    .then_some(MachineRegister::FP.into());
                let numbered = |operand: Option<MachineOperand>| {
                    operand.map_or(RegisterNumber::NOWHERE, |operand| {
                        RegisterNumber::of_operand(riscv, operand)
                    })
                };
                let mut sources = instruction.from.iter().copied().chain(base);
                let (to, first, second) =
                    (numbered(instruction.to), numbered(sources.next()), numbered(sources.next()));
                code.push(Decoded {
                    op: instruction.op,
                    to,
                    first,
                    second,
                    number,
                    procedure,
                    instruction,
                });
            }
        }
        Self { code, procedures, variable_bytes, constants, stack_bytes }
    }
}
