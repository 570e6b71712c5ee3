//! The second reading of three-address text: the instructions of one procedure.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::{Section, Sections, numbered, split_designator};
use super::line::TacLine;
use super::{ReadResult, damaged};
use crate::code::{
    Address, Argument, Choice, Designators, Frame, Operand, Operation, Place, TempId, Test,
};
use crate::common::operator::{BinaryOp, Format, Input, Relation, UnaryOp};
use crate::common::scope::{CalleeId, VariableId};
use crate::common::source::{Origin, Positions};
use crate::common::value::{Constant, Type};
use crate::linear::{Item, ItemKind, Label, Linear};
use crate::program::{Ir, Procedure};

/// `padding` is how many unused temporaries may still be made so that `t900` keeps its number.
pub(super) fn read(
    sections: &Sections<'_>,
    index: usize,
    padding: &mut usize,
) -> ReadResult<Procedure> {
    let Section { scope, variables, temps, body, spans } = &sections.all[index];
    let mut reader = Reader {
        sections,
        frame: Frame::new(scope.clone()),
        variables: variables.clone(),
        temps: FxHashMap::default(),
        taken: FxHashSet::default(),
        padding,
        callees: FxHashMap::default(),
        labels: FxHashMap::default(),
        arguments: Vec::new(),
    };
    reader.number_labels(body);
    for &(name, ty) in temps {
        reader.new_temp(name, ty);
    }
    let (mut items, mut spans) = (Vec::new(), spans.clone());
    for &line in body {
        let Some(mut kind) = reader.line(&mut { line })? else { continue };
        let origin = Origin(spans.len() as u32);
        spans.push(line.span());
        if line.is_bare {
            widen_constants(&mut kind, &reader.frame);
            // Bare code is a main program, which has no caller to give a value to.
            if let ItemKind::Return(value) = &mut kind
                && let Some(value) = value.take()
            {
                let written =
                    [Operation::Output { value, format: Format::Plain }, Operation::NewLine];
                items.extend(
                    written.map(|operation| Item { kind: ItemKind::Do(operation), origin }),
                );
            }
        }
        items.push(Item { kind, origin });
    }
    if !reader.arguments.is_empty() {
        return Err(damaged(spans[Origin::END.0 as usize], "a `param` has no `call` after it"));
    }
    if items.last().is_none_or(|last| last.kind.falls_through()) {
        let kind = if scope.result.is_some() { ItemKind::NoResult } else { ItemKind::Return(None) };
        items.push(Item { kind, origin: Origin::END });
    }
    let mut frame = reader.frame;
    let numbers = frame
        .declarers()
        .into_iter()
        .filter_map(|it| Some((it.clone(), *sections.numbers.get(&it)?)));
    let keeps_case = sections.has_small_letters;
    frame.designators =
        Some(Designators { numbers: numbers.collect(), significant: None, keeps_case });
    Ok(Procedure {
        ir: Ir::Linear(Arc::new(Linear { frame, items })),
        positions: Positions::new(spans),
        strings: Arc::default(),
    })
}

struct Reader<'a, 's> {
    sections: &'s Sections<'a>,
    frame: Frame,
    variables: FxHashMap<&'a str, VariableId>,
    temps: FxHashMap<&'a str, TempId>,
    taken: FxHashSet<usize>,
    padding: &'s mut usize,
    callees: FxHashMap<&'a str, CalleeId>,
    labels: FxHashMap<&'a str, Label>,
    /// What the `param` lines since the last instruction pass.
    arguments: Vec<Argument>,
}

impl<'a> Reader<'a, '_> {
    /// `L7` and `(7)` keep their number, and a label with any other name takes a free one.
    fn number_labels(&mut self, body: &[TacLine<'a>]) {
        let names: Vec<&str> = body.iter().filter_map(|line| { *line }.label()).collect();
        let is_in_range = |number: &u32| (1..u32::MAX / 2).contains(number);
        let taken: FxHashSet<u32> = names.iter().filter_map(|name| numbered('L', name)).collect();
        let of_line = |name: &str| {
            name.parse().ok().filter(|it| !name.starts_with('0') && !taken.contains(it))
        };
        let number = |name: &str| numbered('L', name).or_else(|| of_line(name)).filter(is_in_range);
        let mut free = names.iter().filter_map(|name| number(name)).max().unwrap_or(0) + 1..;
        for name in names {
            self.labels.insert(name, Label(number(name).or_else(|| free.next()).unwrap_or(0)));
        }
    }

    fn new_temp(&mut self, name: &'a str, ty: Type) -> TempId {
        let next = self.frame.temps.len();
        let is_free = |index: &usize| *index <= next + *self.padding && !self.taken.contains(index);
        let index = numbered('t', name).map(|it| it as usize - 1).filter(is_free).unwrap_or(next);
        *self.padding -= index.saturating_sub(next);
        self.taken.insert(index);
        while self.frame.temps.len() <= index {
            self.frame.temp(ty);
        }
        self.frame.temps[TempId::new(index)].ty = ty;
        self.temps.insert(name, TempId::new(index));
        TempId::new(index)
    }

    /// The item on a line. A `param` gives none, as it is part of the call that follows.
    fn line(&mut self, line: &mut TacLine<'a>) -> ReadResult<Option<ItemKind>> {
        let start = *line;
        if !line.is_assignment() && line.eat("param") {
            let argument = self.argument(line)?;
            self.arguments.push(argument);
            return line.finish().map(|()| None);
        }
        let kind = self.item(line)?;
        if !self.arguments.is_empty() {
            return start.expected("a `call` or a `copy` after the `param` lines");
        }
        line.finish().map(|()| Some(kind))
    }

    fn item(&mut self, line: &mut TacLine<'a>) -> ReadResult<ItemKind> {
        let start = *line;
        if let Some(name) = line.label() {
            return Ok(ItemKind::Label(self.labels[name]));
        }
        if line.is_assignment() {
            return self.assignment(line).map(ItemKind::Do);
        }
        if let Some(format) = line.choose(Format::ALL, Format::symbol) {
            return Ok(ItemKind::Do(Operation::Output { value: self.operand(line)?, format }));
        }
        let operation = match line.word().or_else(|_| start.expected("an instruction"))? {
            "goto" => return self.label(line).map(ItemKind::Goto),
            "no_result" => return Ok(ItemKind::NoResult),
            "return" if line.is_done() => return Ok(ItemKind::Return(None)),
            "return" => return Ok(ItemKind::Return(Some(self.operand(line)?))),
            keyword @ ("if" | "ifFalse") => {
                let test = self.test(line)?;
                line.expect("goto")?;
                return Ok(ItemKind::Branch {
                    test,
                    when: keyword == "if",
                    target: self.label(line)?,
                });
            }
            "vector" => Operation::Vector,
            "new_line" => Operation::NewLine,
            "skip_line" => Operation::SkipLine,
            "call" => self.call(line)?.0,
            "check" => {
                let index = self.operand(line)?;
                let low = line.expect("in").and_then(|()| line.count())?;
                Operation::Check {
                    index,
                    low,
                    high: line.expect("..").and_then(|()| line.count())?,
                }
            }
            "copy" => match std::mem::take(&mut self.arguments)[..] {
                [Argument::Reference(to), Argument::Reference(from)] => {
                    Operation::CopyCells { to: to.into(), from: from.into(), count: line.count()? }
                }
                _ => return start.expected("two `param &…` lines before this `copy`"),
            },
            _ => {
                *line = start;
                self.assignment(line)?
            }
        };
        Ok(ItemKind::Do(operation))
    }

    fn test(&mut self, line: &mut TacLine<'a>) -> ReadResult<Test> {
        let left = self.operand(line)?;
        match line.relation() {
            Some(relation) => Ok(Test { left, relation, right: self.operand(line)? }),
            None if line.is_bare && line.peek_word() == "goto" => {
                let zero = Operand::Constant(Constant::zero(self.frame.type_of(left)));
                Ok(Test { left, relation: Relation::NotEqual, right: zero })
            }
            None => line.expected("a comparison"),
        }
    }

    fn assignment(&mut self, line: &mut TacLine<'a>) -> ReadResult<Operation> {
        let mut target = *line;
        line.word()?;
        if line.eat("[") {
            let (array, offset) = (self.variable(&mut target)?, self.operand(line)?);
            line.expect("]")?;
            line.expect_assignment()?;
            return Ok(Operation::Store { array, offset, from: self.operand(line)? });
        }
        line.expect_assignment()?;
        let (mut operation, ty) = self.computation(line)?;
        let name = target.peek_word();
        let place = match (self.temps.get(name), numbered('t', name)) {
            (Some(&temp), _) => Place::Temp(temp),
            // If the operands are ill typed, the verifier will say so.
            (None, Some(_)) => Place::Temp(
                self.new_temp(name, ty.filter(|it| it.is_scalar()).unwrap_or(Type::Integer)),
            ),
            (None, None) => Place::Variable(self.variable(&mut target)?),
        };
        match &mut operation {
            Operation::Call { to, .. } => *to = Some(place),
            other => {
                if let Some(to) = other.destination_mut() {
                    *to = place;
                }
            }
        }
        Ok(operation)
    }

    /// What stands after `:=`, with its type. Its destination is still to be filled in.
    fn computation(&mut self, line: &mut TacLine<'a>) -> ReadResult<(Operation, Option<Type>)> {
        let (to, mut start) = (Place::Temp(TempId::new(0)), *line);
        let is_keyword = !self.variables.contains_key(line.peek_word());
        if is_keyword && line.eat("select") {
            let test = self.test(line)?;
            let then = line.expect(",").and_then(|()| self.operand(line))?;
            let otherwise = line.expect(",").and_then(|()| self.operand(line))?;
            let choice = Box::new(Choice { test, then, otherwise });
            return Ok((Operation::Select { to, choice }, Some(self.frame.type_of(then))));
        }
        if is_keyword && line.eat("call") {
            return self.call(line);
        }
        if is_keyword && let Some(input) = line.choose(Input::ALL, Input::symbol) {
            return Ok((Operation::Input { to, input }, Some(input.result())));
        }
        let is_negated = line.is_bare && { *line }.constant().is_err() && line.eat("-");
        if is_keyword
            && let Some(op) = is_negated
                .then_some(UnaryOp::Negate)
                .or_else(|| line.choose(UnaryOp::ALL, UnaryOp::symbol))
        {
            let operand = self.operand(line)?;
            return Ok((
                Operation::Unary { to, op, operand },
                op.result(self.frame.type_of(operand)),
            ));
        }
        let left = self.operand(line)?;
        let ty = self.frame.type_of(left);
        if line.eat("[") {
            let (array, offset) = (self.variable(&mut start)?, self.operand(line)?);
            let element = self.frame.scope.variables[array].shape.element;
            return line
                .expect("]")
                .map(|()| (Operation::Load { to, array, offset }, Some(element)));
        }
        Ok(
            match line
                .relation()
                .map(BinaryOp::Compare)
                .or_else(|| line.choose(BinaryOp::all(), BinaryOp::symbol))
            {
                Some(op) => {
                    (Operation::Binary { to, op, left, right: self.operand(line)? }, op.result(ty))
                }
                None => (Operation::Copy { to, from: left }, Some(ty)),
            },
        )
    }

    fn call(&mut self, line: &mut TacLine<'a>) -> ReadResult<(Operation, Option<Type>)> {
        let start = *line;
        let name = line.word()?;
        let Some(&index) = self.sections.by_name.get(name) else {
            return Err(damaged(start.span(), format!("there is no procedure `{name}`")));
        };
        let (callees, scope) = (&mut self.frame.scope.callees, &self.sections.all[index].scope);
        let callee = *self.callees.entry(name).or_insert_with(|| callees.alloc(scope.signature()));
        let count = line.expect(",").and_then(|()| line.count())?;
        if count as usize != self.arguments.len() {
            return start.expected(&format!("{count} `param` lines before this call"));
        }
        let arguments = self.arguments.drain(..).collect();
        Ok((Operation::Call { to: None, callee, arguments }, scope.result))
    }

    fn argument(&mut self, line: &mut TacLine<'a>) -> ReadResult<Argument> {
        if !line.eat("&") {
            return self.operand(line).map(Argument::Value);
        }
        let variable = self.variable(line)?;
        let offset = line.eat("[").then(|| self.operand(line)).transpose()?;
        offset.map_or(Ok(()), |_| line.expect("]"))?;
        Ok(Argument::Reference(Address { variable, offset }))
    }

    fn operand(&mut self, line: &mut TacLine<'a>) -> ReadResult<Operand> {
        if !self.variables.contains_key(line.peek_word())
            && let Some(constant) = line.constant()?
        {
            return Ok(Operand::Constant(constant));
        }
        match self.temps.get(line.peek_word()) {
            Some(&temp) => line.word().map(|_| Operand::Temp(temp)),
            None => self.variable(line).map(Operand::Variable),
        }
    }

    fn variable(&mut self, line: &mut TacLine<'a>) -> ReadResult<VariableId> {
        let at = line.span();
        let name = line.word()?;
        if let Some(&known) = self.variables.get(name) {
            return Ok(known);
        }
        if self.temps.contains_key(name) {
            return Err(damaged(
                at,
                format!("`{name}` is a temporary, which has no address and no cells"),
            ));
        }
        let owner = split_designator(name).and_then(|it| self.sections.by_designator.get(&it.0));
        let declared = owner.map(|&index| &self.sections.all[index]).and_then(|section| {
            Some(section.scope.variables[*section.variables.get(name)?].seen_from_inside())
        });
        let in_scope = declared.filter(|variable| variable.owner.encloses(&self.frame.scope.path));
        let unknown = || damaged(at, format!("`{name}` is neither declared nor assigned above"));
        let id = self.frame.scope.variables.alloc(in_scope.ok_or_else(unknown)?);
        self.variables.insert(name, id);
        Ok(id)
    }

    fn label(&self, line: &mut TacLine<'a>) -> ReadResult<Label> {
        let (at, name) = (line.span(), line.target()?);
        let unknown = || damaged(at, format!("the label `{name}` is never placed"));
        self.labels.get(name).copied().ok_or_else(unknown)
    }
}

/// A book writes `x * 2` for a real `x`.
fn widen_constants(kind: &mut ItemKind, frame: &Frame) {
    let (beside, operands) = match kind {
        ItemKind::Branch { test: Test { left, right, .. }, .. }
        | ItemKind::Do(Operation::Binary { left, right, .. }) => (
            frame.type_of(if left.as_integer().is_some() { *right } else { *left }),
            vec![left, right],
        ),
        ItemKind::Do(Operation::Copy { to, from }) => (frame.type_of(*to), vec![from]),
        ItemKind::Do(Operation::Store { array, from, .. }) => {
            (frame.scope.variables[*array].shape.element, vec![from])
        }
        _ => return,
    };
    for operand in operands {
        if let (Type::Real, Some(number)) = (beside, operand.as_integer()) {
            *operand = Operand::Constant(Constant::real(number as f64));
        }
    }
}
