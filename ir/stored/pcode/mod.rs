//! Reads P-code as students' compilers write it. See `docs/pcode.md`.

mod addresses;
mod decode;
mod rows;

use std::sync::Arc;

use crate::common::diagnostic::Diagnostic;
use crate::common::diagnostic_code::Code;
use crate::common::name::Path;
use crate::common::scope::Scope;
use crate::common::source::{Origin, Positions, Source, Span};
use crate::pcode::{Function, Numbering, Pcode, StackInstruction, StackMachine, StackOperation};
use crate::program::{Ir, Procedure, Program};
use crate::stored::{FIRST_ROW, ReadResult};
use decode::Decoder;
pub use rows::looks_like_pcode;

/// What the user has said about a file.
#[derive(Clone, Debug, Default)]
pub struct PcodeDialect {
    pub machine: Option<StackMachine>,
    pub renumbered: Numbering,
}

pub struct PcodeFile {
    pub program: Program,
    pub warning: Option<Diagnostic>,
    /// The machine, if another was just as likely.
    pub guess: Option<StackMachine>,
}

/// Reads a file, or says what is wrong with the first line that is at fault.
pub fn read(
    source: Arc<Source>,
    dialect: &PcodeDialect,
    traces_stores: Option<bool>,
) -> ReadResult<PcodeFile> {
    let mut faults = Vec::new();
    let rows = rows::instruction_rows(&source, &mut faults)?;
    let machine = dialect.machine.unwrap_or_else(|| decode::guess_machine(&rows));
    let guess = (dialect.machine.is_none() && machine.is_pm0()).then_some(machine);
    let placed = addresses::arrange(rows, machine, &mut faults);
    let decoder = Decoder::new(&placed, machine, &dialect.renumbered);
    let (mut code, mut spans) = (Vec::new(), vec![placed[0].row.at; FIRST_ROW]);
    for instruction in &placed {
        match decoder.decode(instruction) {
            Ok(function) => {
                let origin = Origin(spans.len() as u32);
                code.push(StackInstruction {
                    address: Some(instruction.address),
                    function,
                    origin,
                });
                spans.push(instruction.row.at);
            }
            Err(fault) => faults.push(*fault),
        }
    }
    if let Some(first) = faults.into_iter().min_by_key(|fault| fault.at.start) {
        return Err(Box::new(first));
    }
    let warning = misnumbered(&code).map(|(origin, message)| {
        Diagnostic::new(Code::OperationNumbers, spans[origin.0 as usize], message)
    });
    let writes = |it: &StackInstruction| {
        matches!(it.function.operation(), Some(StackOperation::Write | StackOperation::Newline))
    };
    let traces_stores = traces_stores.unwrap_or(!machine.is_pm0() && !code.iter().any(writes));
    let (scope, renumbered) = (Scope::new(Path::main()), dialect.renumbered.clone());
    let ir = Ir::Pcode(Arc::new(Pcode { scope, machine, renumbered, traces_stores, code }));
    let main = Procedure { ir, positions: Positions::new(spans), strings: Arc::default() };
    Ok(PcodeFile { program: Program::new(source, vec![main]), warning, guess })
}

/// PL/0 has a `JPC` after each test and nowhere else. If a file seems not to, its numbers mean other things.
fn misnumbered(code: &[StackInstruction]) -> Option<(Origin, String)> {
    let advice = "if this file numbers its operations otherwise, say how with `--opr`";
    for pair in code.windows(2) {
        let test = pair[0].function.operation().filter(|operation| operation.is_test());
        match (test, matches!(pair[1].function, Function::Jpc(_))) {
            (Some(test), false) => {
                return Some((
                    pair[0].origin,
                    format!("no `JPC` follows this test, `{test}`; {advice}"),
                ));
            }
            (None, true) => {
                return Some((pair[1].origin, format!("this `JPC` follows no test; {advice}")));
            }
            _ => {}
        }
    }
    None
}

fn fault(at: Span, message: impl Into<String>) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(Code::FaultyListing, at, message))
}
