//! Chooses RISC-V instructions for each three-address instruction, with no limit on registers.
//!
//! Textbook names: instruction selection, macro expansion.
//!
//! ```text
//!   t1 := i -% 1                       lla %3, global.a-8
//!   t2 := a[t1]                        slli %4, %i, 3
//!   if t2 > 0 goto L1         ⇒        add %5, %3, %4
//!                                      ld %2, 0(%5)
//!                                      blt zero, %2, L1
//! ```
//!
//! A small constant becomes an immediate or part of an address, and a comparison part of its branch.
//! A check is a branch to the name of its error. Calls stay whole until `convention`.

mod arithmetic;
mod compare;
mod storage;
mod zeros;

use plsc_ir::code::{Argument, Frame, Operand, Operation, Place, Spellings, Temp, hops_to_link};
use plsc_ir::linear::{Item, ItemKind, Linear};
use plsc_ir::riscv::Mnemonic::*;
use plsc_ir::riscv::{
    Detail, FailedCheck, LibraryRoutine, MachineInstruction, MachineOperand, MachineRegister,
    Mnemonic, RegisterClass, Riscv, ValueId, VirtualRegister,
};
use plsc_ir::{Arena, BinaryOp, Constant, IdMap, Name, Origin, StringId, Type, Variable};

use crate::context::Context;
use storage::VariableStorage;

const ZERO: MachineOperand = MachineOperand::Register(MachineRegister::ZERO);

struct Selector<'a> {
    frame: &'a Frame,
    names: Spellings,
    out: Riscv,
    variables: IdMap<Variable, Option<VariableStorage>>,
    temps: IdMap<Temp, Option<ValueId>>,
    static_link: Option<ValueId>,
    /// Whether to check every offset, since the code was loaded and its own checks may be gone.
    guards_offsets: bool,
    /// Of the item at hand.
    origin: Origin,
}

pub fn run(linear: &Linear, cx: &mut Context<'_>) -> Riscv {
    let frame = &linear.frame;
    let mut selector = Selector {
        frame,
        names: Spellings::new(&Frame { designators: None, links: None, ..frame.clone() }),
        out: Riscv {
            scope: frame.scope.clone(),
            inlined: frame.inlined.clone(),
            globals: Vec::new(),
            slots: Arena::default(),
            frame_bytes: None,
            values: Arena::default(),
            code: Vec::with_capacity(2 * linear.items.len()),
        },
        variables: frame.scope.variables.table(None),
        temps: frame.temps.table(None),
        static_link: None,
        guards_offsets: cx.distrusts_checks,
        origin: Origin::NAME,
    };
    selector.place_variables(linear, cx);
    selector.enter();
    selector.items(&linear.items, cx);
    zeros::insert(&mut selector.out);
    selector.out
}

impl Selector<'_> {
    fn items(&mut self, items: &[Item], cx: &mut Context<'_>) {
        let mut uses = self.frame.temps.table(0_u32);
        for item in items {
            item.kind.for_each_operand(|operand| {
                if let Operand::Temp(temp) = operand {
                    uses[temp] += 1;
                }
            });
        }
        let mut rest = items;
        while let [item, following @ ..] = rest {
            rest = following;
            if let [next, following @ ..] = rest
                && let Some((access, shift)) = displaced_access(&item.kind, &next.kind, &uses)
                && !self.guards_offsets
            {
                cx.remark(next.origin, || {
                    format!("the {shift:+} of this offset is part of the address")
                });
                (self.origin, rest) = (next.origin, following);
                self.operation(&access, shift);
            } else {
                self.origin = item.origin;
                self.item(&item.kind);
            }
        }
    }

    fn item(&mut self, kind: &ItemKind) {
        match *kind {
            ItemKind::Label(label) => self.emit(Label, None, &[], Detail::Label(label)),
            ItemKind::Goto(label) => self.emit(J, None, &[], Detail::Label(label)),
            ItemKind::Branch { test, when, target } => self.branch(test, when, target),
            ItemKind::Do(ref operation) => self.operation(operation, 0),
            ItemKind::Return(value) => {
                let result = value.map(|value| self.argument(value));
                self.emit(Return, None, result.as_slice(), Detail::None);
            }
            ItemKind::NoResult => self.emit(J, None, &[], Detail::Fail(FailedCheck::NoResult)),
        }
    }

    /// `shift` is added to the offset of a load or a store.
    fn operation(&mut self, operation: &Operation, shift: i64) {
        match *operation {
            Operation::Copy { to, from } => match self.register_of(to) {
                Some(value) => self.copy(value, from),
                None => {
                    let from = self.register(from);
                    self.assign(to, from);
                }
            },
            Operation::Unary { to, op, operand } => {
                self.compute(to, |this, result| this.unary(result, op, operand))
            }
            Operation::Binary { to, op, left, right } => {
                // The message of an overflow shows both operands, so the result may not replace one.
                let may_overflow = op.checks_overflow() && self.frame.type_of(to) == Type::Integer;
                if may_overflow && [left, right].contains(&to.into()) {
                    let result = self.fresh(RegisterClass::Integer);
                    self.binary(result, op, left, right);
                    self.assign(to, result.into());
                } else {
                    self.compute(to, |this, result| this.binary(result, op, left, right));
                }
            }
            Operation::Load { to, array, offset } => {
                let cell = self.cells(array, Some(offset), shift, 1);
                self.compute(to, |this, result| this.load(result, this.frame.type_of(to), cell));
            }
            Operation::Store { array, offset, from } => {
                let (cell, value) =
                    (self.cells(array, Some(offset), shift, 1), self.register(from));
                self.store(value, self.frame.type_of(from), cell);
            }
            Operation::CopyCells { ref to, ref from, count } => {
                let size = self.frame.scope.variables[to.variable].shape.element.bytes();
                let [to, from] = [to, from].map(|cells| self.address(**cells, count.into()));
                let bytes = self.number(i64::from(count) * size as i64);
                self.routine(None, LibraryRoutine::Copy, &[to, from, bytes]);
            }
            Operation::Check { index, low, high } => {
                self.check_subscript(index, low.into(), high.into())
            }
            Operation::Call { to, callee, ref arguments } => {
                let signature = &self.frame.scope.callees[callee];
                let mut passed = Vec::new();
                for (&argument, parameter) in arguments.iter().zip(signature.parameters.iter()) {
                    passed.push(match argument {
                        Argument::Value(operand) => self.argument(operand),
                        Argument::Reference(address) => {
                            self.address(address, parameter.shape.cells())
                        }
                    });
                }
                if let Some(hops) = hops_to_link(&self.frame.scope.path, &signature.path) {
                    passed.push(self.follow_links(hops));
                }
                let callee = Detail::Procedure(callee);
                match to {
                    Some(to) => self.compute(to, |this, result| {
                        this.emit(Invoke, Some(result), &passed, callee)
                    }),
                    None => self.emit(Invoke, None, &passed, callee),
                }
            }
            Operation::Input { to, input } => {
                self.compute(to, |this, result| {
                    this.routine(Some(result), LibraryRoutine::Read(input), &[])
                });
            }
            Operation::Output { value, format } => {
                let (ty, value) = (self.frame.type_of(value), self.argument(value));
                self.routine(None, LibraryRoutine::Write(format, ty), &[value]);
            }
            Operation::Select { to, ref choice } => {
                self.compute(to, |this, result| this.choose(result, choice))
            }
            // RV64IMD has no vectors, so the lanes run in turn.
            Operation::Vector => {}
            Operation::NewLine => self.routine(None, LibraryRoutine::NewLine, &[]),
            Operation::SkipLine => self.routine(None, LibraryRoutine::SkipLine, &[]),
        }
    }

    /// Has `work` put a result in the place's own register, or else in one that is then stored.
    fn compute(&mut self, to: Place, work: impl FnOnce(&mut Self, ValueId)) {
        if let Some(value) = self.register_of(to) {
            return work(self, value);
        }
        let result = self.fresh(RegisterClass::of(self.frame.type_of(to)));
        work(self, result);
        self.assign(to, result.into());
    }

    fn copy(&mut self, to: ValueId, from: Operand) {
        let from = match from {
            Operand::Constant(constant) => return self.load_constant(to, constant),
            Operand::Variable(id) if self.register_of(Place::Variable(id)).is_none() => {
                let cell = self.cells(id, None, 0, 1);
                return self.load(to, self.frame.type_of(from), cell);
            }
            _ => self.register(from),
        };
        self.assign_value(to, from);
    }

    fn assign_value(&mut self, to: ValueId, from: MachineOperand) {
        let class = self.out.values[to].class;
        self.emit(Mnemonic::copying(class, class), Some(to), &[from], Detail::None);
    }

    fn load_constant(&mut self, to: ValueId, constant: Constant) {
        match (as_number(constant), constant) {
            (Some(number), _) => self.emit(Li, Some(to), &[], Detail::Immediate(number)),
            (_, Constant::String(text)) => self.emit(Lla, Some(to), &[], Detail::Text(text)),
            (_, Constant::Real(real)) if real.get().to_bits() != 0 => {
                self.emit(Fld, Some(to), &[], Detail::Real(real))
            }
            _ => self.emit(FmvDX, Some(to), &[ZERO], Detail::None),
        }
    }

    /// An operand in a register.
    fn register(&mut self, operand: Operand) -> MachineOperand {
        let own = match operand {
            Operand::Constant(constant) if as_number(constant) == Some(0) => return ZERO,
            Operand::Constant(_) => None,
            Operand::Temp(id) => self.register_of(Place::Temp(id)),
            Operand::Variable(id) => self.register_of(Place::Variable(id)),
        };
        let value = own.unwrap_or_else(|| {
            let value = self.fresh(RegisterClass::of(self.frame.type_of(operand)));
            self.copy(value, operand);
            value
        });
        value.into()
    }

    /// An operand to pass or to return, where a small constant needs no register.
    fn argument(&mut self, operand: Operand) -> MachineOperand {
        match number_in(operand).map(i32::try_from) {
            Some(Ok(number)) => MachineOperand::Constant(number),
            _ => self.register(operand),
        }
    }

    fn number(&mut self, number: i64) -> MachineOperand {
        self.argument(Operand::integer(number))
    }

    fn fresh(&mut self, class: RegisterClass) -> ValueId {
        self.out.values.alloc(VirtualRegister { class, name: None, home: None })
    }

    fn named(&mut self, class: RegisterClass, name: &str) -> ValueId {
        self.out.values.alloc(VirtualRegister { class, name: Some(Name::new(name)), home: None })
    }

    fn routine(
        &mut self,
        to: Option<ValueId>,
        routine: LibraryRoutine,
        arguments: &[MachineOperand],
    ) {
        self.emit(Invoke, to, arguments, Detail::Routine(routine));
    }

    /// An instruction whose result goes to a new value.
    fn value(&mut self, op: Mnemonic, from: &[MachineOperand], with: Detail) -> MachineOperand {
        let value = self.fresh(op.shape().result.unwrap_or(RegisterClass::Integer));
        self.emit(op, Some(value), from, with);
        value.into()
    }

    fn emit(&mut self, op: Mnemonic, to: Option<ValueId>, from: &[MachineOperand], with: Detail) {
        let to = to.map(MachineOperand::Value);
        self.out.code.push(MachineInstruction {
            op,
            to,
            from: from.into(),
            with,
            origin: self.origin,
        });
    }
}

/// Two instructions that one addressing mode covers: `t := i + 4` and `a[t]`, where nothing else
/// reads `t`. Gives the access as `a[i]`, and the 4.
fn displaced_access(
    first: &ItemKind,
    second: &ItemKind,
    uses: &IdMap<Temp, u32>,
) -> Option<(Operation, i64)> {
    let &ItemKind::Do(Operation::Binary { to: Place::Temp(sum), op, left, right }) = first else {
        return None;
    };
    let constant = i64::from(i16::try_from(right.as_integer()?).ok()?);
    let shift = match op {
        BinaryOp::WrappingAdd => constant,
        BinaryOp::WrappingSubtract => -constant,
        _ => return None,
    };
    let ItemKind::Do(access @ (Operation::Load { offset, .. } | Operation::Store { offset, .. })) =
        second
    else {
        return None;
    };
    if *offset != Operand::Temp(sum) || uses[sum] != 1 {
        return None;
    }
    let mut access = access.clone();
    access.for_each_operand_mut(|operand| {
        if *operand == Operand::Temp(sum) {
            *operand = left;
        }
    });
    Some((access, shift))
}

/// A constant as an integer register holds it, unless it is static data. The empty string is 0.
fn as_number(constant: Constant) -> Option<i64> {
    match constant {
        Constant::Integer(number) => Some(number),
        Constant::Char(byte) => Some(byte.into()),
        Constant::Boolean(truth) => Some(truth.into()),
        Constant::String(StringId::EMPTY) => Some(0),
        Constant::String(_) | Constant::Real(_) => None,
    }
}

fn number_in(operand: Operand) -> Option<i64> {
    as_number(operand.as_constant()?)
}
