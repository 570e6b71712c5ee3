//! Says what a line of P-code means on a machine.

use super::addresses::Placed;
use super::fault;
use super::rows::{NAMES, PcodeRow};
use crate::pcode::{Function, JumpTarget, Numbering, StackCell, StackMachine, StackOperation};
use crate::stored::ReadResult;

/// No file names its machine, but their input and output differ.
pub(super) fn guess_machine(rows: &[PcodeRow<'_>]) -> StackMachine {
    if !rows[0].is_named() {
        let halts_with_three =
            rows.iter().any(|row| row.opcode() == Some(9) && row.has_argument(3));
        let is_2023 = halts_with_three && !rows.iter().any(has_late_opcode);
        return if is_2023 { StackMachine::Pm2023 } else { StackMachine::Pm2016 };
    }
    for (index, row) in rows.iter().enumerate().filter(|(_, row)| row.is("OPR")) {
        let is_stored = rows.get(index + 1).is_some_and(|next| next.is("STO"));
        if row.has_argument(16) || row.has_argument(14) && !is_stored {
            return StackMachine::Tsinghua;
        }
    }
    StackMachine::Wirth
}

fn has_late_opcode(row: &PcodeRow<'_>) -> bool {
    matches!(row.opcode(), Some(10 | 11))
}

pub(super) struct Decoder<'a> {
    machine: StackMachine,
    renumbered: &'a Numbering,
    /// Whether writing, reading and halting are the opcodes 9, 10 and 11.
    has_late_opcodes: bool,
    first: i64,
    /// Just past the last instruction.
    end: i64,
}

impl<'a> Decoder<'a> {
    pub fn new(code: &[Placed<'_>], machine: StackMachine, renumbered: &'a Numbering) -> Self {
        let has_late_opcodes =
            machine == StackMachine::Pm2016 && code.iter().any(|it| has_late_opcode(&it.row));
        let end = i64::from(code[code.len() - 1].address) + i64::from(machine.stride());
        Self { machine, renumbered, has_late_opcodes, first: code[0].address.into(), end }
    }

    pub fn decode(&self, placed: &Placed<'_>) -> ReadResult<Function> {
        match placed.row.address {
            Some(block) if placed.is_left_out => Ok(Function::Jmp(JumpTarget::Address(block))),
            _ => self.function(&placed.row).map_err(|message| fault(placed.row.at, message)),
        }
    }

    fn function(&self, row: &PcodeRow<'_>) -> Result<Function, String> {
        let number = |text: &str| {
            text.parse::<i64>().map_err(|_| "this number needs more than 64 bits".to_owned())
        };
        let argument = number(row.argument)?;
        let level = || match number(row.level)? {
            ..0 => Err("a level cannot be negative".to_owned()),
            level => u32::try_from(level).map_err(|_| format!("no program has {level} levels")),
        };
        let cell = || level().map(|level| StackCell::At { level, offset: argument });
        Ok(match NAMES.into_iter().find(|name| row.is(name)) {
            Some("LIT") => Function::Lit(argument),
            Some("OPR") => Function::Opr(self.operation(argument)?),
            Some("LOD") => Function::Lod(cell()?),
            Some("STO") => Function::Sto(cell()?),
            Some("CAL") => Function::Cal { level: level()?, to: self.target(argument)? },
            Some("INT") => Function::Int(argument),
            Some("JMP") => Function::Jmp(self.target(argument)?),
            Some("JPC") => Function::Jpc(self.target(argument)?),
            Some("RED") => Function::Red(cell()?),
            Some("WRT") => Function::Wrt,
            _ if row.is_named() => return Err(format!("there is no instruction `{}`", row.word)),
            _ => Function::Sys(self.system_call(row)?),
        })
    }

    fn operation(&self, number: i64) -> Result<StackOperation, String> {
        let look_up = |number: u32| {
            self.renumbered.get(&number).or(self.machine.operations().get(number as usize))
        };
        u32::try_from(number).ok().and_then(look_up).copied().ok_or_else(|| {
            format!(
                "`{}` has no operation {number}; `--machine` or `--opr` may say what it is",
                self.machine.name()
            )
        })
    }

    fn system_call(&self, row: &PcodeRow<'_>) -> Result<StackOperation, String> {
        let machine = self.machine.name();
        match row.opcode() {
            Some(9) if self.has_late_opcodes => Ok(StackOperation::Write),
            Some(10) if self.has_late_opcodes => Ok(StackOperation::Read),
            Some(11) if self.has_late_opcodes => Ok(StackOperation::Halt),
            Some(9) if self.machine.is_pm0() => {
                let found =
                    self.machine.system_calls().find(|&(number, _)| row.has_argument(number));
                found
                    .map(|(_, call)| call)
                    .ok_or_else(|| format!("`{machine}` has no system call {}", row.argument))
            }
            _ => Err(format!("`{machine}` has no opcode {}", row.word)),
        }
    }

    fn target(&self, target: i64) -> Result<JumpTarget, String> {
        let (first, end, stride) = (self.first, self.end, i64::from(self.machine.stride()));
        let is_instruction = (first..=end).contains(&target) && (target - first) % stride == 0;
        let stops = target == 0 && !self.machine.is_pm0();
        match u32::try_from(target) {
            Ok(target) if is_instruction || stops => Ok(JumpTarget::Address(target)),
            _ if stride == 3 => Err(format!(
                "there is no instruction at {target}; in `{}` targets go in threes, here from {first} to {end}",
                self.machine.name()
            )),
            _ => Err(format!(
                "there is no instruction at {target}; the code runs from {first} to {}",
                end - 1
            )),
        }
    }
}
