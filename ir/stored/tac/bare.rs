//! *Bare* three-address code, as a textbook prints it: no version line, no heading, no declarations.
//!
//! This stands in for the first reading. It finds the labels, and declares each name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::{Section, Sections, numbered};
use super::line::TacLine;
use super::{ReadResult, damaged};
use crate::common::name::{Name, Path};
use crate::common::operator::{Format, Input, Relation, UnaryOp};
use crate::common::scope::{Scope, Variable};
use crate::common::source::{Origin, Source, Span};
use crate::common::value::{Shape, Type};

const ARRAY_CELLS: u32 = 65_536;
const KEYWORDS: [&str; 12] = [
    "goto",
    "if",
    "ifFalse",
    "return",
    "check",
    "in",
    "param",
    "call",
    "copy",
    "new_line",
    "skip_line",
    "no_result",
];

/// What the lines so far have shown of a name.
struct BareName {
    first_met: Span,
    is_array: bool,
    /// Of the first value that it is given.
    ty: Option<Type>,
}

pub(super) fn read(source: &Source) -> ReadResult<Sections<'_>> {
    let body = labels_and_instructions(source);
    let Some(first) = body.first() else {
        return Err(damaged(Span::default(), "this three-address code has no instructions"));
    };
    let mut names = FxHashMap::default();
    for &line in body.iter().filter(|line| { **line }.label().is_none()) {
        meet_names(line, &mut names);
    }
    let mut names: Vec<(&str, BareName)> = names.into_iter().collect();
    names.sort_by_key(|(_, name)| name.first_met);

    let (variables, temps) = Default::default();
    let spans = vec![first.span(), first.span(), body[body.len() - 1].span()];
    let mut section = Section { scope: Scope::new(Path::main()), variables, temps, body, spans };
    for (name, BareName { first_met, is_array, ty }) in names {
        let ty = ty.unwrap_or(Type::Integer);
        if !is_array && numbered('t', name).is_some() {
            section.temps.push((name, ty));
            continue;
        }
        let shape = if is_array { Shape::flat(ty, ARRAY_CELLS) } else { Shape::scalar(ty) };
        let variable = Variable::local(
            Name::new(name),
            Path::main(),
            shape,
            Origin(section.spans.len() as u32),
        );
        section.spans.push(first_met);
        section.variables.insert(name, section.scope.variables.alloc(variable));
    }
    let has_small_letters =
        section.variables.keys().any(|name| name.bytes().any(|it| it.is_ascii_lowercase()));
    let numbers = [(Path::main(), 1)].into_iter().collect();
    Ok(Sections { all: vec![section], numbers, has_small_letters, ..Sections::default() })
}

/// Each label and each instruction as a line of its own. A line's number is a label only where a
/// basic block starts anyway: at the target of a jump, or just after one.
fn labels_and_instructions(source: &Source) -> Vec<TacLine<'_>> {
    let mut all = Vec::new();
    for number in 1..=source.line_count() {
        let mut line = TacLine::new(&source.text, source.line(number)).as_bare();
        let mut start = line;
        while line.label().is_some() {
            all.push(std::mem::replace(&mut start, line).up_to(&line));
        }
        all.extend(Some(line).filter(|line| !line.is_done()));
    }

    let targets: FxHashSet<&str> =
        all.iter().filter_map(|line| line.jump_target()?.target().ok()).collect();
    let line_number = |line: &TacLine<'_>| { *line }.label()?.parse::<u32>().ok();
    // A book leaves a loop at the end of its code by a jump to the line after the last.
    let past_end = all.iter().filter_map(line_number).max().and_then(|last| last.checked_add(1));
    let exit = all
        .iter()
        .filter_map(TacLine::jump_target)
        .find(|it| past_end.is_some() && line_number(it) == past_end);
    let mut follows_jump = false;
    all.retain(|line| {
        let is_target = { *line }.label().is_some_and(|it| targets.contains(it));
        std::mem::replace(&mut follows_jump, line.jump_target().is_some())
            || is_target
            || line_number(line).is_none()
    });
    all.extend(exit);
    all
}

fn meet_names<'a>(mut line: TacLine<'a>, names: &mut FxHashMap<&'a str, BareName>) {
    let target = line.is_assignment().then(|| line.peek_word());
    let (mut given, mut is_value, mut brackets) = (None, false, 0);
    while !line.is_done() {
        let (at, word) = (line.span(), line.peek_word());
        let is_name = names.contains_key(word) || Some(word) == target;
        let mut ty = None;
        if !is_name && line.eat("goto") {
            break;
        } else if !is_value && brackets == 0 && target.is_some() && line.eat_assignment() {
            is_value = true;
        } else if line.relation().is_some() {
            given = Some(Type::Boolean);
        } else if !is_name && let Some(result) = keyword_result(&mut line) {
            given = given.or(result);
        } else if !is_name && let Ok(Some(constant)) = line.constant() {
            ty = Some(constant.ty());
        } else if Name::new(word).is_well_formed() && line.eat(word) {
            let name =
                names.entry(word).or_insert(BareName { first_met: at, is_array: false, ty: None });
            name.is_array |= { line }.eat("[");
            ty = name.ty;
        } else if line.eat("[") {
            brackets += 1;
        } else if line.eat("]") {
            brackets -= 1;
        } else {
            line.skip_character();
        }
        if is_value && brackets == 0 {
            given = given.or(ty.filter(|&ty| ty != Type::Integer));
        }
    }
    if let Some(name) = target.and_then(|target| names.get_mut(target)) {
        name.ty.get_or_insert(given.unwrap_or(Type::Integer));
    }
}

/// Takes a keyword, if one comes next, and gives the type of its result if the keyword decides that.
fn keyword_result(line: &mut TacLine<'_>) -> Option<Option<Type>> {
    if let Some(input) = line.choose(Input::ALL, Input::symbol) {
        return Some(Some(input.result()));
    }
    match line.choose(UnaryOp::ALL, UnaryOp::symbol) {
        Some(UnaryOp::Widen) => Some(Some(Type::Real)),
        Some(UnaryOp::Cut) => Some(Some(Type::Integer)),
        Some(UnaryOp::Negate) => Some(None),
        None => line
            .choose(KEYWORDS.into_iter().chain(Format::ALL.map(Format::symbol)), |word| word)
            .map(|_| None),
    }
}

/// The spellings that only bare code has.
impl<'a> TacLine<'a> {
    /// Reads `NAME:`, or a line's number as `7)` or `(7)`, if that is what comes next.
    pub(super) fn label(&mut self) -> Option<&'a str> {
        let mut ahead = *self;
        let has_bracket = self.is_bare && ahead.eat("(");
        let name = ahead.word().ok()?;
        let is_number = self.is_bare && name.bytes().all(|byte| byte.is_ascii_digit());
        let is_label =
            is_number && ahead.eat(")") || !has_bracket && !ahead.eat(":=") && ahead.eat(":");
        is_label.then(|| {
            *self = ahead;
            name
        })
    }

    /// Reads what follows `goto`.
    pub(super) fn target(&mut self) -> ReadResult<&'a str> {
        if self.is_bare && { *self }.eat("(") {
            self.label().map_or_else(|| self.expected("a line's number"), Ok)
        } else {
            self.word()
        }
    }

    /// The rest of the line after any `goto`.
    fn jump_target(&self) -> Option<Self> {
        let mut rest = *self;
        while !rest.is_done() {
            match rest.word() {
                Ok("goto") => return Some(rest),
                Ok(_) => {}
                Err(_) => rest.skip_character(),
            }
        }
        None
    }

    /// Whether a name is assigned here, even one that is also a keyword.
    pub(super) fn is_assignment(&self) -> bool {
        let mut ahead = *self;
        self.is_bare && ahead.word().is_ok() && (ahead.eat("[") || ahead.eat_assignment())
    }

    pub(super) fn expect_assignment(&mut self) -> ReadResult<()> {
        if self.eat_assignment() {
            Ok(())
        } else {
            self.expected(if self.is_bare { "`=`" } else { "`:=`" })
        }
    }

    fn eat_assignment(&mut self) -> bool {
        self.eat(":=") || self.is_bare && self.eat("=")
    }

    pub(super) fn relation(&mut self) -> Option<Relation> {
        if self.is_bare && self.eat("==") {
            Some(Relation::Equal)
        } else if self.is_bare && self.eat("!=") {
            Some(Relation::NotEqual)
        } else {
            self.choose(Relation::ALL, Relation::symbol)
        }
    }
}
