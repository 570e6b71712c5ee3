//! Prints linear code, and with [`Style::ThreeAddress`] the `.tac` format.

use std::fmt::{self, Display};

use super::{Item, ItemKind, Linear};
use crate::code::{Argument, Operand, Operation, Spellings};
use crate::common::listing::{Anchor, Line, Listing, Style};

impl Linear {
    pub fn listing(&self, style: Style) -> Listing {
        let (names, mut out) = (Spellings::new(&self.frame), Listing::default());
        names.declarations(style, &mut out);
        if style == Style::ThreeAddress {
            self.declare_temps(&names, &mut out);
        }
        for (index, Item { kind, origin }) in self.items.iter().enumerate() {
            let line = Line::anchored(*origin, Anchor::item(index));
            let mut pass = |arguments: &[Argument]| {
                for &argument in arguments {
                    out.line(1, line, format_args!("param {}", names.argument(argument)));
                }
            };
            // With an argument a line, no instruction has more than three addresses.
            match (style, kind) {
                (Style::ThreeAddress, ItemKind::Do(Operation::Call { to, callee, arguments })) => {
                    pass(arguments);
                    let to = to.map(|to| format!("{} := ", names.operand(to))).unwrap_or_default();
                    let (callee, count) = (names.callee(*callee), arguments.len());
                    out.line(1, line, format_args!("{to}call {callee}, {count}"));
                }
                (Style::ThreeAddress, ItemKind::Do(Operation::CopyCells { to, from, count })) => {
                    pass(&[Argument::Reference(**to), Argument::Reference(**from)]);
                    out.line(1, line, format_args!("copy {count}"));
                }
                (_, ItemKind::Label(_)) => out.line(0, line, item(&names, kind)),
                _ => out.line(1, line, item(&names, kind)),
            }
        }
        out.line(0, Line::default(), "end");
        out
    }

    /// A reader takes the type of `t1` from its first assignment. This declares the rest: the
    /// temporaries named after variables, and those that are read above any assignment.
    fn declare_temps(&self, names: &Spellings, out: &mut Listing) {
        let temps = &self.frame.temps;
        let mut declared = temps.table(None);
        let mut meet = |operand: Operand, is_read: bool| {
            if let Some(id) = operand.as_temp().filter(|&id| temps.get(id).is_some()) {
                declared[id].get_or_insert(is_read || temps[id].of.is_some());
            }
        };
        for Item { kind, .. } in &self.items {
            kind.for_each_operand(|operand| meet(operand, true));
            if let ItemKind::Do(operation) = kind
                && let Some(to) = operation.destination()
            {
                meet(to.into(), false);
            }
        }
        // Named ones come first, since they read back as variables.
        for named in [true, false] {
            for (id, temp) in temps.iter().filter(|&(id, _)| declared[id] == Some(true)) {
                if temp.of.is_some() == named {
                    let name = names.operand(Operand::Temp(id));
                    out.line(1, Line::default(), format_args!("var {name}: {}", temp.ty));
                }
            }
        }
    }
}

fn item(names: &Spellings, kind: &ItemKind) -> impl Display {
    fmt::from_fn(move |f| match kind {
        ItemKind::Label(label) => write!(f, "{label}:"),
        ItemKind::Do(operation) => names.operation(operation).fmt(f),
        ItemKind::Goto(target) => write!(f, "goto {target}"),
        ItemKind::Branch { test, when, target } => {
            write!(f, "{} {} goto {target}", if *when { "if" } else { "ifFalse" }, names.test(test))
        }
        ItemKind::Return(None) => f.write_str("return"),
        ItemKind::Return(Some(value)) => write!(f, "return {}", names.operand(*value)),
        ItemKind::NoResult => f.write_str("no_result"),
    })
}
