//! The RISC-V simulator. It runs the code after any pass of the branch, and itself does whatever a
//! later pass has yet to spell out: it keeps virtual registers, passes arguments and makes records.

mod address_space;
mod calls;
mod image;
mod library;

use plsc_ir::Program;
use plsc_ir::riscv::Mnemonic::*;
use plsc_ir::riscv::{Detail, MachineRegister};
use plsc_runtime::{Fault, Outcome, Strings};

use crate::{Failure, World};
use address_space::AddressSpace;
use calls::ImplicitCall;
use image::{Decoded, LinkedImage, RegisterNumber, STACK_TOP};

const SP: RegisterNumber = RegisterNumber::of(MachineRegister::SP);

struct Simulator<'a, 'w> {
    image: &'a LinkedImage<'a>,
    world: &'a mut World<'w>,
    memory: AddressSpace,
    strings: Strings,
    registers: [u64; MachineRegister::COUNT],
    /// The values that have no register, of every call in progress.
    values: Vec<u64>,
    /// Where those of the running procedure start.
    first_value: usize,
    /// Before `convention`, the arguments of the latest call.
    arguments: Vec<u64>,
    /// Before `frames`, the calls in progress.
    calls: Vec<ImplicitCall>,
    /// The index of the next instruction. Past the last, the program has ended.
    next: usize,
}

pub(crate) fn run(program: &Program, world: &mut World<'_>) -> Result<(), Failure> {
    let mut strings = Strings::default();
    let image = LinkedImage::new(program, &mut strings);
    let failure = |fault: Box<Fault>, at: usize| {
        let Decoded { procedure, instruction, .. } = image.code[at];
        Failure { fault: *fault, at: program.span(procedure, instruction.origin) }
    };
    let mut simulator = Simulator {
        image: &image,
        world,
        memory: AddressSpace::new(&image).map_err(|fault| failure(fault, 0))?,
        strings,
        registers: [0; MachineRegister::COUNT],
        values: Vec::new(),
        first_value: 0,
        arguments: Vec::new(),
        calls: Vec::new(),
        next: image.code.len(),
    };
    simulator.set(SP, STACK_TOP);
    simulator.enter(0, RegisterNumber::NOWHERE).map_err(|fault| failure(fault, 0))?;
    while let Some(decoded) = image.code.get(simulator.next) {
        let at = simulator.next;
        simulator.next += 1;
        if let Err(fault) = simulator.step(decoded) {
            let mut failure = failure(fault, at);
            // As in the other engines, a call with no room fails at the heading of its callee.
            if let Detail::Procedure(_) = decoded.instruction.with {
                failure.at = program.span(decoded.number as usize, plsc_ir::Origin::NAME);
            }
            return Err(failure);
        }
    }
    Ok(())
}

impl Simulator<'_, '_> {
    #[inline]
    fn step(&mut self, decoded: &Decoded<'_>) -> Outcome {
        self.world.log.executed += 1;
        let (a, b, number) = (self.get(decoded.first), self.get(decoded.second), decoded.number);
        let (signed_a, signed_b) = (a as i64, b as i64);
        let (real_a, real_b) = (f64::from_bits(a), f64::from_bits(b));
        let result = match decoded.op {
            Add => a.wrapping_add(b),
            Sub => a.wrapping_sub(b),
            Mul => a.wrapping_mul(b),
            Mulh => ((i128::from(signed_a) * i128::from(signed_b)) >> 64) as u64,
            Div if b == 0 => u64::MAX,
            Div => signed_a.wrapping_div(signed_b) as u64,
            Rem if b == 0 => a,
            Rem => signed_a.wrapping_rem(signed_b) as u64,
            And => a & b,
            Or => a | b,
            Xor => a ^ b,
            Slt => (signed_a < signed_b).into(),
            Sltu => (a < b).into(),
            Addi => a.wrapping_add(number),
            Xori => a ^ number,
            Slti => (signed_a < number as i64).into(),
            Sltiu => (a < number).into(),
            Slli => a << number,
            Srli => a >> number,
            Srai => (signed_a >> number) as u64,
            Mv | FmvD | FmvXD | FmvDX => a,
            Li | Lla => number,

            Ld | Fld => u64::from_le_bytes(*self.bytes_at(a.wrapping_add(number))?),
            Lbu => u8::from_le_bytes(*self.bytes_at(a.wrapping_add(number))?).into(),
            Sd | Fsd => {
                return self.bytes_at(b.wrapping_add(number)).map(|cell| *cell = a.to_le_bytes());
            }
            Sb => return self.bytes_at(b.wrapping_add(number)).map(|cell| *cell = [a as u8]),

            FaddD => (real_a + real_b).to_bits(),
            FsubD => (real_a - real_b).to_bits(),
            FmulD => (real_a * real_b).to_bits(),
            FdivD => (real_a / real_b).to_bits(),
            FnegD => (-real_a).to_bits(),
            FeqD => (real_a == real_b).into(),
            FltD => (real_a < real_b).into(),
            FleD => (real_a <= real_b).into(),
            FcvtLD if real_a.is_nan() => i64::MAX as u64,
            FcvtLD => real_a as i64 as u64,
            FcvtDL => (signed_a as f64).to_bits(),

            Beq => return self.branch(decoded, a == b),
            Bne => return self.branch(decoded, a != b),
            Blt => return self.branch(decoded, signed_a < signed_b),
            Bge => return self.branch(decoded, signed_a >= signed_b),
            Bltu => return self.branch(decoded, a < b),
            Bgeu => return self.branch(decoded, a >= b),
            J | Jump => return self.branch(decoded, true),
            Call | Invoke => return self.call(decoded),
            Ret | Return => return self.leave(decoded),
            Arg => self.arguments.get(number as usize).copied().unwrap_or(0),
            Label => unreachable!("the image has no labels"),
        };
        self.set(decoded.to, result);
        Ok(())
    }

    #[inline]
    fn branch(&mut self, decoded: &Decoded<'_>, is_taken: bool) -> Outcome {
        if !is_taken {
            return Ok(());
        }
        if let Detail::Fail(check) = decoded.instruction.with {
            let shown = self.passed(decoded, decoded.op.shape().sources.len());
            return Err(library::fault(check, &shown).into());
        }
        self.next = decoded.number as usize;
        self.world.check_time()
    }

    #[inline]
    fn bytes_at<const N: usize>(&mut self, address: u64) -> Outcome<&mut [u8; N]> {
        let bytes = self.memory.range(address, N as u64, self.get(SP))?;
        Ok(bytes.try_into().expect("the range has this length"))
    }

    #[inline]
    fn get(&self, RegisterNumber(number): RegisterNumber) -> u64 {
        match self.registers.get(number) {
            Some(&bits) => bits,
            None => self.values[self.first_value + number - MachineRegister::COUNT],
        }
    }

    #[inline]
    fn set(&mut self, RegisterNumber(number): RegisterNumber, bits: u64) {
        match self.registers.get_mut(number) {
            Some(register) => *register = bits,
            None => self.values[self.first_value + number - MachineRegister::COUNT] = bits,
        }
        self.registers[MachineRegister::ZERO.index()] = 0;
    }
}

/// No compiled program breaks a rule of the machine, but an edited one may.
fn broken<T>(message: String) -> Outcome<T> {
    crate::stop(Fault::Machine(message))
}
