//! The first reading of three-address text: headings and variables, so that a call may come
//! before its procedure.

use rustc_hash::FxHashMap;

use super::line::TacLine;
use super::{ReadResult, damaged};
use crate::common::name::{Name, Path};
use crate::common::scope::{Scope, Variable, VariableId};
use crate::common::source::{Origin, Source, Span};
use crate::common::value::{Shape, Type};

#[derive(Default)]
pub(super) struct Sections<'a> {
    pub(super) all: Vec<Section<'a>>,
    /// The index of the procedure that each designator stands for.
    pub(super) by_designator: FxHashMap<u32, usize>,
    pub(super) by_name: FxHashMap<&'a str, usize>,
    pub(super) numbers: FxHashMap<Path, u32>,
    /// Whether any name has, as those from Oberon-0 may.
    pub(super) has_small_letters: bool,
}

/// One procedure, with its body still unread.
pub(super) struct Section<'a> {
    pub(super) scope: Scope,
    pub(super) variables: FxHashMap<&'a str, VariableId>,
    pub(super) temps: Vec<(&'a str, Type)>,
    pub(super) body: Vec<TacLine<'a>>,
    pub(super) spans: Vec<Span>,
}

/// A variable whose owner, which inlining can make a later procedure, is still a designator.
struct Pending {
    section: usize,
    variable: VariableId,
    designator: u32,
}

pub(super) fn read(source: &Source) -> ReadResult<Sections<'_>> {
    let (mut sections, mut pending) = (Sections::default(), Vec::new());
    let all_lines = (1..=source.line_count()).map(|it| TacLine::new(&source.text, source.line(it)));
    let mut lines = all_lines.filter(|line| !line.is_done());
    while let Some(heading) = lines.next() {
        let mut section = sections.heading(heading, &mut pending)?;
        loop {
            let Some(mut line) = lines.next() else {
                return heading.expected("an `end` to go with this heading");
            };
            if { line }.eat("end") {
                section.spans[Origin::END.0 as usize] = line.span();
                break line.expect("end").and_then(|()| line.finish())?;
            } else if line.eat("var") {
                section.declare(&mut line, false, sections.all.len(), &mut pending)?;
                line.finish()?;
            } else {
                section.body.push(line);
            }
        }
        let mut names = section
            .variables
            .keys()
            .copied()
            .chain(section.scope.path.parent().map(|_| section.scope.path.name()));
        sections.has_small_letters |=
            names.any(|name| name.bytes().any(|it| it.is_ascii_lowercase()));
        sections.all.push(section);
    }
    if sections.all.is_empty() {
        return Err(damaged(Span::default(), "this three-address code has no `program`"));
    }
    for Pending { section, variable, designator } in pending {
        let owner =
            sections.by_designator.get(&designator).map(|&it| sections.all[it].scope.path.clone());
        let Section { scope, spans, .. } = &mut sections.all[section];
        let at = spans[scope.variables[variable].origin.0 as usize];
        scope.variables[variable].owner =
            owner.ok_or_else(|| unknown_designator(at, designator))?;
    }
    Ok(sections)
}

impl<'a> Sections<'a> {
    fn heading(
        &mut self,
        mut line: TacLine<'a>,
        pending: &mut Vec<Pending>,
    ) -> ReadResult<Section<'a>> {
        let (at, index) = (line.span(), self.all.len());
        let path = if index == 0 {
            line.expect("program").map(|()| Path::main())?
        } else if line.eat("procedure") || line.eat("function") {
            let (word, parent, name) = designated_name(&mut line)?;
            let parent =
                self.by_designator.get(&parent).ok_or_else(|| unknown_designator(at, parent))?;
            let parent = self.all[*parent].scope.path.clone();
            if parent.depth() == Path::MAX_DEPTH {
                return Err(damaged(at, "procedures nest past the limit of 255"));
            }
            self.by_name.insert(word, index);
            line.expect("as").map(|()| parent.child(name, 0))?
        } else {
            return line.expected("`procedure` or `function`");
        };
        let Some((designator, "")) = split_designator(line.peek_word()) else {
            return line.expected("a designator, such as `P01`,");
        };
        line.word()?;
        if self.by_designator.insert(designator, index).is_some() {
            return Err(damaged(at, format!("the designator P{designator:02} is used twice")));
        }
        self.numbers.insert(path.clone(), designator);
        let (variables, temps, body) = Default::default();
        let mut section =
            Section { scope: Scope::new(path), variables, temps, body, spans: vec![at; 3] };
        if line.eat("(") && !line.eat(")") {
            loop {
                let by_reference = line.eat("var");
                section.declare(&mut line, by_reference, index, pending)?;
                if !line.eat(",") {
                    break line.expect(")")?;
                }
            }
        }
        if !section.temps.is_empty() {
            return Err(damaged(at, "a temporary cannot be a parameter"));
        }
        section.scope.parameters = section.scope.variables.ids().collect();
        section.scope.result = line.eat(":").then(|| line.scalar_type()).transpose()?;
        line.finish().map(|()| section)
    }
}

impl<'a> Section<'a> {
    fn declare(
        &mut self,
        line: &mut TacLine<'a>,
        by_reference: bool,
        section: usize,
        pending: &mut Vec<Pending>,
    ) -> ReadResult<()> {
        let at = line.span();
        if numbered('t', line.peek_word()).is_some() {
            let name = line.word()?;
            self.temps.push((name, line.expect(":").and_then(|()| line.scalar_type())?));
            return Ok(());
        }
        let (word, designator, name) = designated_name(line)?;
        let shape: Shape = line.expect(":").and_then(|()| line.shape())?;
        let origin = Origin(self.spans.len() as u32);
        self.spans.push(at);
        let local = Variable::local(Name::new(name), self.scope.path.clone(), shape, origin);
        let variable = self.scope.variables.alloc(Variable { by_reference, ..local });
        pending.push(Pending { section, variable, designator });
        match self.variables.insert(word, variable) {
            Some(_) => Err(damaged(at, format!("`{word}` is declared twice"))),
            None => Ok(()),
        }
    }
}

/// Reads `P02NAME`, and gives it whole and in its two parts.
fn designated_name<'a>(line: &mut TacLine<'a>) -> ReadResult<(&'a str, u32, &'a str)> {
    match split_designator(line.peek_word()) {
        Some((designator, name)) if !name.is_empty() => Ok((line.word()?, designator, name)),
        _ => line.expected("a designator and a name, such as `P01COUNT`,"),
    }
}

pub(super) fn split_designator(word: &str) -> Option<(u32, &str)> {
    let rest = word.strip_prefix('P')?;
    let (digits, name) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    Some((digits.parse().ok()?, name))
}

/// The number in a word such as `t7` or `L7`.
pub(super) fn numbered(letter: char, word: &str) -> Option<u32> {
    word.strip_prefix(letter).filter(|digits| !digits.starts_with('0'))?.parse().ok()
}

fn unknown_designator(at: Span, designator: u32) -> Box<crate::common::diagnostic::Diagnostic> {
    damaged(at, format!("no procedure here has the designator P{designator:02}"))
}
