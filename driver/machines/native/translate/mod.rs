//! Translates one procedure from three-address code to Cranelift's IR.

mod arithmetic;
mod frame;
mod library;
mod marks;
mod registers;
mod vectors;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{
    Block, FuncRef, Function, GlobalValue, InstBuilder, UserFuncName, Value,
};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use plsc_ir::code::{Argument, Frame, Operation};
use plsc_ir::linear::{Item, ItemKind, Label};
use plsc_ir::{CalleeId, Format, Input, Origin, Type};
use rustc_hash::FxHashMap;

use crate::support::Routine;
use crate::unit::Unit;
use frame::OwnArea;
pub(crate) use marks::ListingMark;
use registers::Variables;

struct Translator<'a> {
    unit: &'a Unit<'a>,
    procedure: usize,
    frame: &'a Frame,
    builder: FunctionBuilder<'a>,
    registers: Variables,
    area: OwnArea,
    /// The program's static memory.
    memory: GlobalValue,
    /// By their ids in the module.
    functions: FxHashMap<usize, FuncRef>,
    /// Of the item at hand.
    origin: Origin,
    /// The vector that each pair of values are the lanes of.
    vectors: FxHashMap<[Value; 2], Value>,
    /// The source line that a listing was last told of.
    marked_line: Option<u32>,
}

pub(crate) fn translate(
    unit: &Unit<'_>,
    procedure: usize,
    function: &mut Function,
    scratch: &mut FunctionBuilderContext,
) {
    let body = unit.bodies[procedure];
    (function.name, function.signature) =
        (UserFuncName::user(0, procedure as u32), unit.signature(&body.frame.scope));
    let memory = library::declare_memory(function, unit.target);
    let mut builder = FunctionBuilder::new(function, scratch);
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    builder.seal_block(entry);
    let (registers, area) = (
        Variables::new(body, &unit.storage.procedures[procedure], &mut builder),
        OwnArea::default(),
    );
    let (frame, functions) = (&body.frame, FxHashMap::default());
    let mut translator = Translator {
        unit,
        procedure,
        frame,
        builder,
        registers,
        area,
        memory,
        functions,
        origin: Origin::NAME,
        vectors: FxHashMap::default(),
        marked_line: None,
    };
    translator.prologue(entry);
    translator.body(&body.items);
    translator.builder.seal_all_blocks();
    translator.builder.finalize(unit.isa.frontend_config());
}

impl Translator<'_> {
    fn body(&mut self, items: &[Item]) {
        // Each label's block, and whether a jump goes back to it.
        let mut blocks = FxHashMap::<Label, (Block, bool)>::default();
        for item in items {
            if let ItemKind::Label(label) = item.kind {
                blocks.insert(label, (self.builder.create_block(), false));
            } else if let Some(passed) =
                item.kind.target().and_then(|target| blocks.get_mut(&target))
            {
                passed.1 = true;
            }
        }
        let mut is_open = true;
        let mut rest = items;
        while let [Item { kind, origin }, following @ ..] = rest {
            rest = following;
            self.origin = *origin;
            if is_open && !matches!(kind, ItemKind::Label(_)) {
                self.mark(kind);
            }
            match *kind {
                ItemKind::Label(label) => {
                    let (block, starts_loop) = blocks[&label];
                    if is_open {
                        self.builder.ins().jump(block, &[]);
                    }
                    self.builder.switch_to_block(block);
                    self.mark(kind);
                    if starts_loop { self.check_time() } else { self.builder.seal_block(block) }
                }
                _ if !is_open => continue,
                ItemKind::Do(Operation::Vector) => {
                    if let [
                        Item { kind: ItemKind::Do(first), .. },
                        Item { kind: ItemKind::Do(second), .. },
                        following @ ..,
                    ] = rest
                        && self.vector(first, second)
                    {
                        rest = following;
                    }
                }
                ItemKind::Do(ref operation) => self.operation(operation),
                ItemKind::Goto(target) => _ = self.builder.ins().jump(blocks[&target].0, &[]),
                ItemKind::Branch { test, when, target } => {
                    let (holds, next) = (
                        self.compare(test.relation, test.left, test.right),
                        self.builder.create_block(),
                    );
                    let (then, otherwise) =
                        if when { (blocks[&target].0, next) } else { (next, blocks[&target].0) };
                    self.builder.ins().brif(holds, then, &[], otherwise, &[]);
                    self.continue_in(next);
                }
                ItemKind::Return(value) => {
                    let value = value.map(|value| self.value(value));
                    self.epilogue();
                    self.builder.ins().return_(value.as_slice());
                }
                ItemKind::NoResult => self.fail(Routine::NoResult, &[]),
            }
            is_open = kind.falls_through();
        }
    }

    fn operation(&mut self, operation: &Operation) {
        let result = match *operation {
            Operation::Copy { from, .. } => Some(self.value(from)),
            Operation::Unary { op, operand, .. } => Some(self.unary(op, operand)),
            Operation::Binary { op, left, right, .. } => Some(self.binary(op, left, right)),
            Operation::Load { array, offset, .. } => {
                let cell = self.cells(array, Some(offset), 1);
                Some(self.load(cell, self.frame.scope.variables[array].shape.element))
            }
            Operation::Store { array, offset, from } => {
                let (cell, value) = (self.cells(array, Some(offset), 1), self.value(from));
                return self.store(cell, value, self.frame.type_of(from));
            }
            Operation::CopyCells { ref to, ref from, count } => {
                let bytes = u64::from(count)
                    * self.frame.scope.variables[to.variable].shape.element.bytes();
                let [to, from] =
                    [to, from].map(|it| self.cells(it.variable, it.offset, count.into()));
                let bytes = self.integer(bytes as i64);
                return self.builder.call_memmove(self.unit.isa.frontend_config(), to, from, bytes);
            }
            Operation::Check { index, low, high } => {
                let index = self.value(index);
                let distance = self.builder.ins().iadd_imm_s(index, -i64::from(low));
                let is_outside = self.builder.ins().icmp_imm_s(
                    IntCC::UnsignedGreaterThanOrEqual,
                    distance,
                    i64::from(high) - i64::from(low) + 1,
                );
                return self.fail_if(is_outside, Routine::BadSubscript, |this| {
                    vec![index, this.integer(i64::from(low) << 32 | i64::from(high))]
                });
            }
            Operation::Call { callee, ref arguments, .. } => self.call(callee, arguments),
            Operation::Input { input, .. } => {
                let bits = self.routine(reader(input), &[]);
                Some(self.of_bits(bits, input.result()))
            }
            Operation::Output { value, format } => {
                let (routine, value) =
                    (writer(format, self.frame.type_of(value)), self.value(value));
                Some(self.routine(routine, &[value]))
            }
            Operation::Select { ref choice, .. } => {
                let holds = self.compare(choice.test.relation, choice.test.left, choice.test.right);
                let (then, otherwise) = (self.value(choice.then), self.value(choice.otherwise));
                Some(self.builder.ins().select(holds, then, otherwise))
            }
            Operation::Vector => None,
            Operation::NewLine => Some(self.routine(Routine::NewLine, &[])),
            Operation::SkipLine => Some(self.routine(Routine::SkipLine, &[])),
        };
        if let Some((to, value)) = operation.destination().zip(result) {
            self.assign(to, value);
        }
    }

    fn call(&mut self, callee: CalleeId, arguments: &[Argument]) -> Option<Value> {
        let callee = &self.frame.scope.callees[callee];
        let values =
            arguments.iter().zip(callee.parameters.iter()).map(|(&argument, parameter)| {
                match argument {
                    Argument::Value(operand) => self.value(operand),
                    Argument::Reference(address) => {
                        self.cells(address.variable, address.offset, parameter.shape.cells())
                    }
                }
            });
        let values: Vec<Value> = values.collect();
        let id =
            self.unit.program.index_of(&callee.path).expect("the verifier has found every callee");
        let function = self.function(id, |unit| unit.signature(&unit.bodies[id].frame.scope));
        let call = self.builder.ins().call(function, &values);
        self.builder.inst_results(call).first().copied()
    }

    /// Goes on in a new block whose one predecessor has just been finished.
    fn continue_in(&mut self, block: Block) {
        self.builder.switch_to_block(block);
        self.builder.seal_block(block);
    }

    fn integer(&mut self, value: i64) -> Value {
        self.builder.ins().iconst(cranelift_codegen::ir::types::I64, value)
    }
}

fn reader(input: Input) -> Routine {
    match input {
        Input::Integer => Routine::ReadInteger,
        Input::Real => Routine::ReadReal,
        Input::Char => Routine::ReadChar,
        Input::String => Routine::ReadString,
        Input::Eof => Routine::Eof,
        Input::Eoln => Routine::Eoln,
        Input::Eot => Routine::Eot,
        Input::SkipMark => Routine::SkipMark,
    }
}

fn writer(format: Format, ty: Type) -> Routine {
    match (format, ty) {
        (Format::Scientific, _) => Routine::WriteScientific,
        (Format::Padded, _) => Routine::WritePadded,
        (Format::Spaced, _) => Routine::WriteSpaced,
        (Format::Hex, _) => Routine::WriteHex,
        (Format::Ascii, _) => Routine::WriteAscii,
        (Format::Width, _) => Routine::SetWidth,
        (Format::Field, _) => Routine::WriteField,
        (_, Type::Real) => Routine::WriteReal,
        (_, Type::Char) => Routine::WriteChar,
        (_, Type::Boolean) => Routine::WriteBoolean,
        (_, Type::String) => Routine::WriteString,
        _ => Routine::WriteInteger,
    }
}
