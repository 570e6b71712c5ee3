//! Prints one procedure's P-code.

use std::fmt::{self, Display};

use super::{
    Function, JumpTarget, Pcode, StackCell, StackInstruction, StackMachine, StackOperation,
};
use crate::common::listing::{Anchor, Line, Listing};
use crate::common::source::Origin;

impl Pcode {
    pub fn listing(&self) -> Listing {
        let mut out = Listing::default();
        let heading = format!("{} {}", self.scope.keyword(), self.scope.path);
        out.line(0, Line::from(Origin::NAME), heading);
        for (index, instruction) in self.code.iter().enumerate() {
            let line = Line::anchored(instruction.origin, Anchor::item(index));
            let text = self.spell(instruction).to_string();
            match instruction.function {
                Function::Label(_) => out.line(0, line, text),
                Function::Opr(operation) => {
                    out.line(1, line, format_args!("{text:14} # {operation}"))
                }
                _ => out.line(1, line, text),
            }
        }
        out.line(0, Line::default(), "end");
        out
    }

    /// `ADDRESS NAME L A`, with names where there are no numbers yet.
    pub fn spell(&self, instruction: &StackInstruction) -> impl Display {
        fmt::from_fn(move |f| {
            if let Some(address) = instruction.address {
                write!(f, "{address} ")?;
            }
            match instruction.function {
                Function::Label(label) => write!(f, "L{label}:"),
                Function::Lit(value) => write!(f, "LIT 0 {value}"),
                Function::Opr(operation) => match self.number_of(operation) {
                    Some(number) => write!(f, "OPR 0 {number}"),
                    None => f.write_str("OPR 0 ?"),
                },
                Function::Lod(cell) => write!(f, "LOD {}", self.cell(cell)),
                Function::Sto(cell) => write!(f, "STO {}", self.cell(cell)),
                Function::Cal { level, to } => write!(f, "CAL {level} {}", self.target(to)),
                Function::Int(cells) => write!(f, "INT 0 {cells}"),
                Function::Jmp(to) => write!(f, "JMP 0 {}", self.target(to)),
                Function::Jpc(to) => write!(f, "JPC 0 {}", self.target(to)),
                Function::Red(cell) => write!(f, "RED {}", self.cell(cell)),
                Function::Wrt => f.write_str("WRT 0 0"),
                Function::Sys(operation) => {
                    let name = if self.machine == StackMachine::Pm2016 { "SIO" } else { "SYS" };
                    match self.machine.system_calls().find(|&(_, call)| call == operation) {
                        Some((number, _)) => write!(f, "{name} 0 {number}"),
                        None => write!(f, "{name} 0 ?"),
                    }
                }
            }
        })
    }

    pub(crate) fn number_of(&self, operation: StackOperation) -> Option<u32> {
        let own = self.renumbered.iter().map(|(&number, &it)| (number, it));
        let usual = (0..).zip(self.machine.operations().iter().copied());
        own.chain(usual).find(|&(_, it)| it == operation).map(|(number, _)| number)
    }

    fn cell(&self, cell: StackCell) -> impl Display {
        fmt::from_fn(move |f| match cell {
            StackCell::At { level, offset } => write!(f, "{level} {offset}"),
            StackCell::Variable(id) => match self.scope.variables.get(id) {
                // Each `for` loop has a hidden variable of the same name.
                Some(variable) if variable.name.is_hidden() => {
                    write!(f, "{}.{id:?}", variable.name)
                }
                Some(variable) => variable.name.fmt(f),
                None => write!(f, "?{id:?}"),
            },
        })
    }

    fn target(&self, target: JumpTarget) -> impl Display {
        fmt::from_fn(move |f| match target {
            JumpTarget::Label(label) => write!(f, "L{label}"),
            JumpTarget::Address(address) => address.fmt(f),
            JumpTarget::Procedure(id) => match self.scope.callees.get(id) {
                Some(callee) => callee.path.fmt(f),
                None => write!(f, "?{id:?}"),
            },
        })
    }
}
