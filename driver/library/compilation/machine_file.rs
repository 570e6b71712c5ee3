//! Opens the files that students' compilers write: P-code, and quads with their symbol table.

use std::path::Path;
use std::sync::Arc;

use plsc_ir::pcode::StackMachine;
use plsc_ir::stored::{pcode, quads};
use plsc_ir::{Diagnostic, Ir, Language, Program, Source, Span};
use plsc_passes::{Compiler, Extras, Plan, Start};

use super::read_text;
use crate::library::error::{Cause, Error};
use crate::library::options::Options;
use crate::library::report::Report;

/// What reading such a file has left to say.
#[derive(Clone, Default)]
pub(crate) struct MachineFile {
    pub warning: Option<Diagnostic>,
    /// The machine that it was taken for, if that is only a guess.
    pub guess: Option<StackMachine>,
}

/// Whether a text that is no valid program is meant for one of the two machines.
pub(crate) fn looks_like_machine_code(text: &str) -> bool {
    let source = Source::new("", text, Language::Pl0);
    pcode::looks_like_pcode(&source) || quads::looks_like_quads(&source)
}

pub(super) fn open_pcode(
    name: &str,
    text: String,
    options: &Options,
    extras: Extras,
) -> Result<(Compiler, MachineFile), Error> {
    let source = Arc::new(Source::new(name, text, Language::Pl0));
    let file = pcode::read(source.clone(), &options.dialect, options.trace_stores)
        .map_err(|error| rejected(source, *error))?;
    Ok((
        at_end_of("pcode", file.program, extras),
        MachineFile { warning: file.warning, guess: file.guess },
    ))
}

pub(super) fn open_quads(
    name: &str,
    text: String,
    symbols: &Path,
    extras: Extras,
) -> Result<(Compiler, MachineFile), Error> {
    let (table_name, table_text) = read_text(Some(symbols))?;
    let table = Arc::new(Source::new(table_name, table_text, Language::Pl22));
    let symbols = quads::read_symbols(&table).map_err(|error| rejected(table, *error))?;
    let source = Arc::new(Source::new(name, text, Language::Pl22));
    let program = quads::read(source.clone(), symbols).map_err(|error| rejected(source, *error))?;
    Ok((at_end_of("quads", program, extras), MachineFile::default()))
}

fn rejected(source: Arc<Source>, error: Diagnostic) -> Error {
    Cause::Rejected(Report::new(source, vec![error])).into()
}

fn at_end_of(branch: &str, program: Program, extras: Extras) -> Compiler {
    let plan = Plan::resumed(branch, &Default::default(), Default::default());
    Compiler::new(
        Start::Program(program),
        plan.expect("a branch ends in a pass of its name"),
        extras,
    )
}

/// The instruction on a line of such a file, as its trace shows it.
pub(super) fn instruction_at(program: &Program, line: Span) -> Option<String> {
    let is_there = |origin| program.span(0, origin) == line;
    match &program.procedures[0].ir {
        Ir::Pcode(pcode) => {
            Some(pcode.spell(pcode.code.iter().rfind(|it| is_there(it.origin))?).to_string())
        }
        Ir::Quads(quads) => {
            let index = quads.code.iter().position(|quad| is_there(quad.origin))?;
            let (opcode, [a, b, c]) = (quads.code[index].opcode, quads.code[index].operands);
            Some(format!("{index}: {opcode} {a}, {b}, {c}"))
        }
        _ => None,
    }
}
