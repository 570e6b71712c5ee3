//! Runs the program a step at a time, and notes what each step changes.

mod frames;
mod stack;

use std::io::{self, Write};
use std::sync::mpsc;
use std::time::Instant;

use plsc_engines::{Failure, Stepper, World};
use plsc_ir::code::Operation;
use plsc_ir::linear::{ItemKind, Linear};
use plsc_ir::{Level, Program, Span, Style};
use plsc_passes::Branch;
use plsc_runtime::Console;
use serde::Serialize;

use super::Request;
use super::tables::{Tables, TooLarge};
use crate::library::compilation::Compilation;
use frames::{Change, Watcher};

const MAX_STEPS: usize = 10_000;
const MAX_OUTPUT: usize = 100_000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Runs {
    Recorded(Vec<Recording>),
    /// Why not.
    Missing(&'static str),
}

#[derive(Serialize)]
pub(super) struct Recording {
    pass: &'static str,
    steps: Vec<Moment>,
    /// As bytes, since a step may write part of a character.
    output: Vec<u8>,
    ending: RunEnd,
}

/// The moment before an instruction: its procedure, its line in the listing, the number of frames,
/// the bytes written so far, and what the instruction before it changed.
#[derive(Serialize)]
struct Moment(usize, usize, usize, usize, Vec<Change>);

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum RunEnd {
    Finished,
    Failed {
        message: String,
        span: Span,
    },
    /// The recording reached one of its bounds.
    Cut,
}

/// A run after each pass that gives linear code: as it is lowered, and as it is in the end. PL/0 has one of P-code too.
pub(super) fn all(
    compilation: &Compilation,
    request: &Request,
    tables: &mut Tables,
) -> Result<Runs, TooLarge> {
    let (compiler, plan) = (&compilation.compiler, compilation.plan());
    if request.report.has_errors() {
        return Ok(Runs::Missing("A program with errors cannot run."));
    }
    if request.selection.0.len() < compiler.given().procedures.len() {
        return Ok(Runs::Missing("A run needs every procedure, and `--dump-proc` left some out."));
    }
    if plan.branch().is_some() {
        return Ok(Runs::Missing("`plsc run --trace` shows each step of this code."));
    }
    let mut recordings = Vec::new();
    for index in plan.available().filter(|&it| plan.passes[it].levels().1 == Level::Linear) {
        if !request.wants_view("run") || !request.wants_pictures_of(plan.passes[index].name) {
            continue;
        }
        let (program, pass) = (compiler.program(index), &plan.passes[index]);
        if request.input.is_none() && reads(&program) {
            return Ok(Runs::Missing(
                "This program reads input. Give it some with `--input=FILE` to record a run.",
            ));
        }
        let recording = Recording::of(&program, pass, request, tables)?;
        recordings.push(tables.admit(recording)?);
    }
    if request.wants_view("run")
        && request.wants_pictures_of("pcode")
        && let Some(routed) = Branch::of("pcode").and_then(|branch| compilation.onto(branch).ok())
        && let Ok(program) = routed.program(routed.plan().last())
    {
        let recording = stack::recording(&program, request, tables)?;
        recordings.push(tables.admit(recording)?);
    }
    Ok(Runs::Recorded(recordings))
}

fn code(program: &Program, procedure: usize) -> &Linear {
    program.procedures[procedure].ir.as_linear().expect("only linear code is recorded")
}

fn reads(program: &Program) -> bool {
    let mut items = (0..program.procedures.len()).flat_map(|index| &code(program, index).items);
    items.any(|it| matches!(it.kind, ItemKind::Do(Operation::Input { .. } | Operation::SkipLine)))
}

impl Recording {
    fn of(
        program: &Program,
        pass: &plsc_passes::Pass,
        request: &Request,
        tables: &mut Tables,
    ) -> Result<Self, TooLarge> {
        let (sender, written) = mpsc::channel();
        let (mut input, mut output) = (request.input.as_deref().unwrap_or_default(), Pipe(sender));
        let mut world = World::new(Console::new(&mut input, &mut output, false), None);
        let lines: Vec<_> = (0..program.procedures.len())
            .map(|it| item_lines(code(program, it), pass.style))
            .collect();
        let (mut watcher, started) =
            (Watcher::new(program), request.timeout.map(|timeout| (Instant::now(), timeout)));
        let (mut steps, mut output) = (Vec::new(), Vec::new());

        let mut run = Stepper::new(program, &mut world);
        let ending = loop {
            let stepper = match &mut run {
                Ok(stepper) => stepper,
                Err(Failure { fault, at }) => {
                    break RunEnd::Failed { message: fault.to_string(), span: *at };
                }
            };
            let Some(&top) = stepper.stack().last() else { break RunEnd::Finished };
            let is_late = started.is_some_and(|(start, timeout)| start.elapsed() > timeout);
            if steps.len() == MAX_STEPS
                || output.len() > MAX_OUTPUT
                || watcher.is_spent()
                || is_late
            {
                break RunEnd::Cut;
            }
            let (procedure, item) = (top.procedure, top.next.index);
            if !matches!(code(program, procedure).items[item].kind, ItemKind::Label(_)) {
                let (line, changes) = (lines[procedure][item], watcher.changes(stepper, tables)?);
                steps.push(Moment(procedure, line, stepper.stack().len(), output.len(), changes));
            }
            if let Err(failure) = stepper.step().and_then(|_| stepper.flush()) {
                run = Err(failure);
            }
            output.extend(written.try_iter().flatten());
        };
        Ok(Self { pass: pass.name, steps, output, ending })
    }
}

/// The line of each item in a listing. For a call that takes several, it is the last.
fn item_lines(code: &Linear, style: Style) -> Vec<usize> {
    let mut lines = vec![0; code.items.len()];
    for (number, line) in code.listing(style).lines.iter().enumerate() {
        if let Some(anchor) = line.anchor {
            lines[anchor.index] = number;
        }
    }
    lines
}

/// Lets the output be read while the running program still holds the way to write it.
struct Pipe(mpsc::Sender<Vec<u8>>);

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.send(bytes.into()).map(|()| bytes.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
