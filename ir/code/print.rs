//! Prints instructions, and the declarations that head them.
//!
//! The verifier points into these listings, so an id out of range prints as `?7`.

use std::fmt::{self, Display};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    AccessPath, Address, Argument, Frame, Operand, Operation, Temp, TempId, Test, hops_to_link,
    link_chain,
};
use crate::common::arena::IdMap;
use crate::common::listing::{Line, Listing, Style, commas};
use crate::common::name::Path;
use crate::common::scope::{CalleeId, Finding, Scope, Variable, VariableId};
use crate::common::source::Origin;

/// Spells a frame's variables and temporaries, each differently.
///
/// Namesakes, such as the SSA versions of `i`, are `i.1`, `i.2` and so on in the order of their
/// creation. No pass renumbers, so what survives a pass keeps its name.
pub struct Spellings {
    frame: Frame,
    /// Each variable's name, without and with its number.
    variables: IdMap<Variable, (String, u32)>,
    temps: IdMap<Temp, u32>,
}

impl Spellings {
    pub fn new(frame: &Frame) -> Self {
        let all = &frame.scope.variables;
        let mut variables = all.table_of(|id| (spell(frame, &all[id].owner, &all[id].name), 0));
        let mut namesakes = FxHashMap::<&str, u32>::default();
        // Code that was loaded from text may have a variable that is called `i.1` already.
        let taken: FxHashSet<&str> = variables
            .iter()
            .map(|(name, _)| name.as_str())
            .filter(|name| name.contains('.'))
            .collect();
        let mut number = |id: VariableId| {
            let (name, _): &(String, u32) = variables.get(id)?;
            let count = namesakes.entry(name.as_str()).and_modify(|count| *count += 1).or_default();
            while *count > 0 && !taken.is_empty() && taken.contains(&*format!("{name}.{count}")) {
                *count += 1;
            }
            Some(*count)
        };
        let numbers = all.table_of(&mut number);
        let temps =
            frame.temps.table_of(|id| frame.temps[id].of.and_then(&mut number).unwrap_or(0));
        for id in all.ids() {
            variables[id].1 = numbers[id].unwrap_or(0);
        }
        Self { frame: frame.clone(), variables, temps }
    }

    pub fn variable(&self, id: VariableId) -> impl Display {
        fmt::from_fn(move |f| match self.access_path(id) {
            Some(AccessPath::InFrame { hops: hops @ 1.., .. }) => {
                write!(f, "{}->{}", link_chain(hops), self.name(id))
            }
            _ => self.name(id).fmt(f),
        })
    }

    fn access_path(&self, id: VariableId) -> Option<AccessPath> {
        self.frame.links.as_ref()?.get(&id).copied()
    }

    fn name(&self, id: VariableId) -> impl Display {
        fmt::from_fn(move |f| match self.variables.get(id) {
            Some((name, 0)) => f.write_str(name),
            Some((name, number)) => write!(f, "{name}.{number}"),
            None => write!(f, "?{id:?}"),
        })
    }

    pub fn operand(&self, operand: impl Into<Operand>) -> impl Display {
        let operand = operand.into();
        fmt::from_fn(move |f| match operand {
            Operand::Constant(constant) => constant.fmt(f),
            Operand::Variable(id) => self.variable(id).fmt(f),
            Operand::Temp(id) => {
                match self.frame.temps.get(id).and_then(|it| self.variables.get(it.of?)) {
                    Some((name, _)) => write!(f, "{name}.{}", self.temps[id]),
                    None => write!(f, "t{}", id.index() + 1),
                }
            }
        })
    }

    /// Where the variable that a temporary stands for is declared.
    pub(crate) fn declaration(&self, id: TempId) -> Option<Origin> {
        Some(self.frame.scope.variables.get(self.frame.temps.get(id)?.of?)?.origin)
    }

    pub fn procedure(&self, path: &Path) -> impl Display {
        fmt::from_fn(move |f| match (&self.frame.designators, path.parent()) {
            (Some(_), Some(parent)) => f.write_str(&spell(&self.frame, &parent, path.name())),
            _ => path.fmt(f),
        })
    }

    pub(crate) fn callee(&self, id: CalleeId) -> impl Display {
        fmt::from_fn(move |f| match self.frame.scope.callees.get(id) {
            Some(callee) => self.procedure(&callee.path).fmt(f),
            None => write!(f, "?{id:?}"),
        })
    }

    pub fn test(&self, test: &Test) -> impl Display {
        let (left, right) = (self.operand(test.left), self.operand(test.right));
        let relation = test.relation.symbol();
        fmt::from_fn(move |f| write!(f, "{left} {relation} {right}"))
    }

    pub(crate) fn argument(&self, argument: Argument) -> impl Display {
        fmt::from_fn(move |f| match argument {
            Argument::Value(operand) => self.operand(operand).fmt(f),
            Argument::Reference(Address { variable, offset }) => {
                write!(f, "&{}", self.variable(variable))?;
                offset.map_or(Ok(()), |offset| write!(f, "[{}]", self.operand(offset)))
            }
        })
    }

    pub fn operation(&self, operation: &Operation) -> impl Display {
        fmt::from_fn(move |f| {
            if let Some(to) = operation.destination() {
                write!(f, "{} := ", self.operand(to))?;
            }
            let show = |operand: Operand| self.operand(operand);
            match *operation {
                Operation::Copy { from, .. } => show(from).fmt(f),
                Operation::Unary { op, operand, .. } => {
                    write!(f, "{} {}", op.symbol(), show(operand))
                }
                Operation::Binary { op, left, right, .. } => {
                    write!(f, "{} {} {}", show(left), op.symbol(), show(right))
                }
                Operation::Load { array, offset, .. } => {
                    write!(f, "{}[{}]", self.variable(array), show(offset))
                }
                Operation::Store { array, offset, from } => {
                    write!(f, "{}[{}] := {}", self.variable(array), show(offset), show(from))
                }
                Operation::CopyCells { ref to, ref from, count } => {
                    let [to, from] = [to, from].map(|it| self.argument(Argument::Reference(**it)));
                    write!(f, "copy {to}, {from}, {count}")
                }
                Operation::Check { index, low, high } => {
                    write!(f, "check {} in {low}..{high}", show(index))
                }
                Operation::Call { callee, ref arguments, .. } => {
                    let arguments = commas(|| arguments.iter().map(|&it| self.argument(it)));
                    write!(f, "call {}({arguments})", self.callee(callee))?;
                    let Scope { path, callees, .. } = &self.frame.scope;
                    let callee = callees.get(callee).filter(|_| self.frame.links.is_some());
                    let hops = callee.and_then(|callee| hops_to_link(path, &callee.path));
                    hops.map_or(Ok(()), |hops| write!(f, " with {}", link_chain(hops)))
                }
                Operation::Input { input, .. } => f.write_str(input.symbol()),
                Operation::Output { value, format } => {
                    write!(f, "{} {}", format.symbol(), show(value))
                }
                Operation::Select { ref choice, .. } => {
                    write!(
                        f,
                        "select {}, {}, {}",
                        self.test(&choice.test),
                        show(choice.then),
                        show(choice.otherwise)
                    )
                }
                Operation::Vector => f.write_str("vector"),
                Operation::NewLine => f.write_str("new_line"),
                Operation::SkipLine => f.write_str("skip_line"),
            }
        })
    }

    /// The heading and the local variables.
    pub(crate) fn declarations(&self, style: Style, out: &mut Listing) {
        let scope = &self.frame.scope;
        let title = fmt::from_fn(|f| match self.frame.designators {
            None => scope.path.fmt(f),
            Some(_) if scope.path.is_main() => f.write_str(&spell(&self.frame, &scope.path, "")),
            Some(_) => {
                write!(
                    f,
                    "{} as {}",
                    self.procedure(&scope.path),
                    spell(&self.frame, &scope.path, "")
                )
            }
        });
        let heading = scope.heading(|id| self.variable(id));
        out.line(0, Line::from(Origin::NAME), format_args!("{} {title}{heading}", scope.keyword()));
        for (id, Variable { shape, origin, finding, .. }) in scope.locals() {
            let comment = match finding.filter(|_| style != Style::ThreeAddress) {
                Some(Finding::ReadUnassigned) => "  # read before this code assigns it",
                Some(Finding::Unused) => "  # not used in this code",
                None => "",
            };
            out.line(
                1,
                Line::from(*origin),
                format_args!("var {}: {shape}{comment}", self.variable(id)),
            );
        }
        for (&id, path) in self.frame.links.as_deref().into_iter().flatten() {
            let place = match *path {
                AccessPath::Global => "in static data".into(),
                AccessPath::InFrame { hops, offset } => {
                    format!("at {offset}({})", link_chain(hops))
                }
            };
            out.line(1, Line::default(), format_args!("# {} is {place}", self.name(id)));
        }
    }
}

/// A name as it is, or once there are designators as rule 4 has it: `P02ABCDEFG`.
fn spell(frame: &Frame, declarer: &Path, name: &str) -> String {
    frame.designators.as_ref().map_or_else(|| name.into(), |it| it.spell(declarer, name))
}
