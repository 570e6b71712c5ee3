//! Prints RISC-V code: for dumps, and for the GNU assembler.

use std::fmt::{self, Display};

use super::{
    Detail, MachineInstruction, MachineOperand, Mnemonic, Riscv, StackSlot, Takes, ValueHome,
    ValueId,
};
use crate::common::listing::{Anchor, Line, Listing, commas};
use crate::common::name::Path;
use crate::common::source::{Origin, Position, Source};
use crate::common::value::Quoted;

/// What the assembler needs to know of an instruction, and a dump leaves out.
#[derive(Clone, Copy)]
struct Placement {
    /// Labels have the number of their procedure, and constants that of their instruction too.
    procedure: usize,
    instruction: usize,
    position: Position,
}

impl Riscv {
    pub fn listing(&self) -> Listing {
        let mut out = Listing::default();
        out.line(
            0,
            Line::from(Origin::NAME),
            format_args!("{} {}", self.scope.keyword(), self.scope.path),
        );
        for global in &self.globals {
            out.line(
                1,
                Line::default(),
                format_args!("# {}: {} bytes of static data", global.symbol, global.bytes),
            );
        }
        self.print_slots(&mut out);
        for (index, instruction) in self.code.iter().enumerate() {
            let indent = usize::from(instruction.op != Mnemonic::Label);
            out.line(
                indent,
                Line::anchored(instruction.origin, Anchor::item(index)),
                self.spell(instruction),
            );
        }
        out.line(0, Line::default(), "end");
        out
    }

    /// The final code of the procedure with this number, with the source lines as comments.
    pub fn assembly(
        &self,
        procedure: usize,
        source: &Source,
        locate: impl Fn(Origin) -> Position,
    ) -> Listing {
        let (mut out, mut constants, mut last_line) = (Listing::default(), Vec::new(), 0);
        out.line(0, Line::from(Origin::NAME), format_args!("{}:", symbol(&self.scope.path)));
        self.print_slots(&mut out);
        for (index, instruction) in self.code.iter().enumerate() {
            let (line, position) = (Line::from(instruction.origin), locate(instruction.origin));
            let is_label = instruction.op == Mnemonic::Label;
            if !is_label && std::mem::replace(&mut last_line, position.line) != position.line {
                out.line(1, line, format_args!("# {}", source.comment_on(position.line)));
            }
            let placement = Placement { procedure, instruction: index, position };
            out.line(usize::from(!is_label), line, self.spell_at(instruction, Some(placement)));
            match instruction.with {
                Detail::Real(real) => {
                    constants.push((
                        index,
                        format!(".dword {:#018x}  # {:?}", real.get().to_bits(), real.get()),
                    ));
                }
                Detail::Text(text) => constants.push((index, counted_string(&text.text()))),
                _ => {}
            }
        }
        if !constants.is_empty() {
            out.line(1, Line::default(), ".section .rodata");
            for (index, data) in constants {
                out.line(1, Line::default(), ".balign 8");
                out.line(
                    0,
                    Line::from(self.code[index].origin),
                    format_args!(".LC{procedure}_{index}: {data}"),
                );
            }
            out.line(1, Line::default(), ".text");
        }
        for global in &self.globals {
            let (symbol, bytes) = (mangled(&global.symbol), global.bytes);
            out.line(
                1,
                Line::default(),
                format_args!(".local {symbol}; .comm {symbol}, {bytes}, 8"),
            );
        }
        out
    }

    /// The activation record as a table, from the top down.
    fn print_slots(&self, out: &mut Listing) {
        if let Some(bytes) = self.frame_bytes {
            out.line(1, Line::default(), format_args!("# activation record of {bytes} bytes"));
        }
        let mut slots: Vec<&StackSlot> = self.slots.values().collect();
        slots.sort_by_key(|slot| std::cmp::Reverse(slot.offset));
        for StackSlot { name, purpose, bytes, offset } in slots {
            let place = offset.map_or("slot".into(), |offset| format!("fp{offset:+}"));
            let size = if *bytes == 8 { String::new() } else { format!(" of {bytes} bytes") };
            out.line(
                1,
                Line::default(),
                format_args!("# {place:7} {name}: {}{size}", purpose.description()),
            );
        }
    }

    /// `%count`, or `%7` for a value with no name.
    pub fn value_name(&self, id: ValueId) -> impl Display {
        fmt::from_fn(move |f| match self.values.get(id).and_then(|value| value.name.as_ref()) {
            Some(name) => write!(f, "%{name}"),
            None => write!(f, "%{id:?}"),
        })
    }

    pub fn spell(&self, instruction: &MachineInstruction) -> impl Display {
        self.spell_at(instruction, None)
    }

    /// The verifier points into listings, so this copes with any operands.
    fn spell_at(&self, instruction: &MachineInstruction, at: Option<Placement>) -> impl Display {
        fmt::from_fn(move |f| {
            let MachineInstruction { op, to, from, with, .. } = instruction;
            let (shape, detail) = (op.shape(), self.detail(with, at));
            if *op == Mnemonic::Label {
                return write!(f, "{detail}:");
            }
            let is_indexed = shape.takes == Takes::Address
                && *op != Mnemonic::Addi
                && matches!(with, Detail::Immediate(_));
            let is_call = *op == Mnemonic::Invoke || matches!(with, Detail::Fail(_));
            let plain = if is_indexed || is_call {
                shape.sources.len().min(from.len())
            } else {
                from.len()
            };

            f.write_str(op.name())?;
            let mut separator = " ";
            for &operand in to.iter().chain(&from[..plain]) {
                write!(f, "{}{}", std::mem::replace(&mut separator, ", "), self.operand(operand))?;
            }
            if *with != Detail::None {
                write!(f, "{separator}{detail}")?;
            }
            if is_indexed || is_call {
                write!(
                    f,
                    "({})",
                    commas(|| from[plain..].iter().map(|&operand| self.operand(operand)))
                )?;
            }
            // The assembler needs an integer register in which to work out a symbol's address.
            let has_symbol = matches!(with, Detail::Global { .. } | Detail::Real(_));
            match op {
                Mnemonic::Fld | Mnemonic::Fsd | Mnemonic::Sd | Mnemonic::Sb if has_symbol => {
                    f.write_str(", t6")
                }
                Mnemonic::Jump => f.write_str(", t6"),
                Mnemonic::FcvtLD => f.write_str(", rtz"),
                _ => Ok(()),
            }
        })
    }

    /// After `allocate`, a value is followed by its home: `%count:s1`.
    fn operand(&self, operand: MachineOperand) -> impl Display {
        fmt::from_fn(move |f| match operand {
            MachineOperand::Register(register) => register.fmt(f),
            MachineOperand::Constant(number) => number.fmt(f),
            MachineOperand::Value(id) => match self.values.get(id).and_then(|value| value.home) {
                None => self.value_name(id).fmt(f),
                Some(ValueHome::Register(register)) => {
                    write!(f, "{}:{register}", self.value_name(id))
                }
                Some(ValueHome::Stack) => write!(f, "{}:stack", self.value_name(id)),
            },
        })
    }

    fn detail(&self, detail: &Detail, at: Option<Placement>) -> impl Display {
        let plus = |offset: i64| {
            fmt::from_fn(move |f| if offset == 0 { Ok(()) } else { write!(f, "{offset:+}") })
        };
        fmt::from_fn(move |f| match (detail, at) {
            (Detail::None, _) => Ok(()),
            (Detail::Immediate(number), _) => number.fmt(f),
            (Detail::Line, None) => f.write_str("<line>"),
            (Detail::Line, Some(at)) => at.position.line.fmt(f),
            (Detail::Column, None) => f.write_str("<column>"),
            (Detail::Column, Some(at)) => at.position.column.fmt(f),
            (&Detail::Slot { slot, offset }, _) => {
                write!(
                    f,
                    "[{}]{}",
                    self.slots.get(slot).map_or("?", |slot| &slot.name),
                    plus(offset)
                )
            }
            (Detail::Global { symbol, offset }, None) => {
                write!(f, "{}{}", symbol.escape_debug(), plus(*offset))
            }
            (Detail::Global { symbol, offset }, Some(_)) => {
                write!(f, "{}{}", mangled(symbol), plus(*offset))
            }
            (Detail::StackLimit, _) => f.write_str("plsc_stack_limit"),
            (Detail::Real(real), None) => write!(f, "={:?}", real.get()),
            (Detail::Text(text), None) => write!(f, "={}", Quoted(&text.text())),
            (Detail::Real(_) | Detail::Text(_), Some(at)) => {
                write!(f, ".LC{}_{}", at.procedure, at.instruction)
            }
            (Detail::Label(label), None) => label.fmt(f),
            (Detail::Label(label), Some(at)) => write!(f, ".L{}_{}", at.procedure, label.0),
            (Detail::Fail(check), _) => f.write_str(check.name()),
            (Detail::Routine(routine), _) => routine.fmt(f),
            (&Detail::Procedure(id), _) => match self.scope.callees.get(id) {
                Some(callee) if at.is_some() => f.write_str(&symbol(&callee.path)),
                Some(callee) => callee.path.fmt(f),
                None => write!(f, "?{id:?}"),
            },
        })
    }
}

/// The C library has a `main` of its own.
fn symbol(path: &Path) -> String {
    if path.is_main() { "plsc_main".into() } else { mangled(path.as_str()) }
}

/// A name may hold `|`, and a symbol may not.
fn mangled(name: &str) -> String {
    name.replace('$', "$$").replace('|', "$_")
}

/// A string is its length and then its bytes.
pub fn counted_string(text: &str) -> String {
    let mut data = format!(".dword {}; .ascii \"", text.len());
    for byte in text.bytes() {
        if matches!(byte, b' '..=b'~') && !b"\"\\".contains(&byte) {
            data.push(byte.into());
        } else {
            data += &format!("\\{byte:03o}");
        }
    }
    data + "\""
}
