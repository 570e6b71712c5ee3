//! Moves arguments and results to the places that the LP64D calling convention gives them.
//!
//! Textbook names: calling sequence, ABI lowering.
//!
//! ```text
//!   invoke %2:s1, main.f(%1:t0, 7)            mv a0, t0
//!                                      ⇒      li a1, 7
//!                                             call main.f
//!                                             mv s1, a0
//! ```
//!
//! A check becomes a branch to a call of its error's routine, which lies out of the way, at the end.

use plsc_ir::riscv::Mnemonic::*;
use plsc_ir::riscv::{
    ArgumentPlace, Detail, LibraryRoutine, MachineInstruction, MachineOperand, MachineRegister,
    Mnemonic, RegisterClass, Riscv, SlotPurpose, StackSlot, argument_classes, argument_places,
};
use plsc_ir::{Name, Origin};
use rustc_hash::FxHashSet;

use crate::context::Context;
use crate::edits::parallel_copy::{self, Move};
use crate::wording::count;

struct CallWriter<'a> {
    riscv: &'a Riscv,
    code: Vec<MachineInstruction>,
    /// The most room that the arguments of one call take on the stack.
    outgoing_bytes: u64,
}

pub fn run(riscv: &mut Riscv, cx: &mut Context<'_>) {
    let mut fresh_label = riscv.fresh_labels();
    let old = std::mem::take(&mut riscv.code);
    let mut body = CallWriter { riscv, code: Vec::with_capacity(old.len()), outgoing_bytes: 0 };
    let mut failures = CallWriter { riscv, code: Vec::new(), outgoing_bytes: 0 };
    let arguments = old.iter().take_while(|it| it.op == Arg).count();
    body.receive(&old[..arguments]);

    for mut instruction in old.into_iter().skip(arguments) {
        let origin = instruction.origin;
        match (instruction.op, &instruction.with) {
            (Invoke, callee) => {
                let on_stack = body.call(callee.clone(), &instruction.from, origin);
                if on_stack > 0 {
                    cx.remark(origin, || {
                        format!(
                            "the registers run out, so the stack takes {}",
                            count(on_stack, "argument")
                        )
                    });
                }
                if let Some(result) = instruction.to {
                    body.copy_all(
                        &[Move { to: result, from: riscv.class_of(result).result().into() }],
                        origin,
                    );
                }
            }
            (Return, _) => {
                if let Some(&result) = instruction.from.first() {
                    body.copy_all(
                        &[Move { to: riscv.class_of(result).result().into(), from: result }],
                        origin,
                    );
                }
                body.code.push(MachineInstruction::new(Ret, origin));
            }
            (op, &Detail::Fail(check)) => {
                let (label, compared) = (fresh_label(), op.shape().sources.len());
                failures.code.push(MachineInstruction::label(label, origin));
                failures.call(
                    Detail::Routine(LibraryRoutine::Fail(check)),
                    &instruction.from[compared..],
                    origin,
                );
                instruction.from = instruction.from[..compared].into();
                body.code.push(instruction.with(Detail::Label(label)));
            }
            _ => body.code.push(instruction),
        }
    }

    let CallWriter { mut code, outgoing_bytes: bytes, .. } = body;
    code.append(&mut failures.code);
    riscv.code = code;
    if bytes > 0 {
        let (name, purpose) = (Name::new("$arguments"), SlotPurpose::OutgoingArguments);
        riscv.slots.alloc(StackSlot { name, purpose, bytes, offset: None });
    }
}

impl CallWriter<'_> {
    /// Replaces the `arg` instructions.
    fn receive(&mut self, arguments: &[MachineInstruction]) {
        let places = argument_places(argument_classes(&self.riscv.scope.signature()));
        let (mut moves, mut loads, mut taken) = (Vec::new(), Vec::new(), FxHashSet::default());
        for argument in arguments.iter().rev() {
            let (Some(to), &Detail::Immediate(number)) = (argument.to, &argument.with) else {
                continue;
            };
            // An argument that is never read may have been given the register of a later one.
            let to = self.riscv.assigned(to);
            if !taken.insert(to) {
                continue;
            }
            match places[number as usize] {
                ArgumentPlace::Register(from) => moves.push(Move { to, from: from.into() }),
                ArgumentPlace::Stack(offset) => {
                    let load = MachineInstruction::new(
                        Mnemonic::loading(self.riscv.class_of(to)),
                        argument.origin,
                    );
                    loads.push(
                        load.to(to).from(MachineRegister::FP).with(Detail::Immediate(offset)),
                    );
                }
            }
        }
        moves.reverse();
        self.copy_all(&moves, Origin::NAME);
        self.code.extend(loads.into_iter().rev());
    }

    /// Gives how many of the arguments go on the stack.
    fn call(&mut self, callee: Detail, arguments: &[MachineOperand], origin: Origin) -> usize {
        let takes_place = matches!(callee, Detail::Routine(routine) if routine.takes_place());
        let position = if takes_place { &[Detail::Line, Detail::Column][..] } else { &[] };
        let classes = arguments.iter().map(|&argument| self.riscv.class_of(argument));
        let places =
            argument_places(classes.chain(position.iter().map(|_| RegisterClass::Integer)));

        let mut moves = Vec::new();
        for (&from, &place) in arguments.iter().zip(&places) {
            match place {
                ArgumentPlace::Register(to) => moves.push(Move { to: to.into(), from }),
                ArgumentPlace::Stack(offset) => self.push(from, offset, origin),
            }
        }
        self.copy_all(&moves, origin);
        for (number, &place) in position.iter().zip(&places[arguments.len()..]) {
            if let ArgumentPlace::Register(to) = place {
                self.code.push(MachineInstruction::new(Li, origin).to(to).with(number.clone()));
            }
        }
        self.code.push(MachineInstruction::new(Call, origin).with(callee));
        arguments.len() - moves.len()
    }

    fn push(&mut self, mut argument: MachineOperand, offset: i64, origin: Origin) {
        let class = self.riscv.class_of(argument);
        if matches!(argument, MachineOperand::Constant(_)) {
            let scratch = class.scratch()[0].into();
            self.copy_all(&[Move { to: scratch, from: argument }], origin);
            argument = scratch;
        }
        let store = MachineInstruction::new(Mnemonic::storing(class), origin)
            .from(self.riscv.assigned(argument));
        self.code.push(store.from(MachineRegister::SP).with(Detail::Immediate(offset)));
        self.outgoing_bytes = self.outgoing_bytes.max(offset as u64 + 8);
    }

    /// Makes the moves as if all at once.
    fn copy_all(&mut self, moves: &[Move<MachineOperand>], origin: Origin) {
        let riscv = self.riscv;
        let moves: Vec<_> = moves
            .iter()
            .map(|it| Move { to: riscv.assigned(it.to), from: riscv.assigned(it.from) })
            .collect();
        for Move { to, from } in
            parallel_copy::sequence(&moves, |saved| riscv.class_of(saved).scratch()[1].into())
        {
            self.code.push(match from {
                MachineOperand::Constant(number) => MachineInstruction::new(Li, origin)
                    .to(to)
                    .with(Detail::Immediate(number.into())),
                _ => MachineInstruction::new(
                    Mnemonic::copying(riscv.class_of(to), riscv.class_of(from)),
                    origin,
                )
                .to(to)
                .from(from),
            });
        }
    }
}
