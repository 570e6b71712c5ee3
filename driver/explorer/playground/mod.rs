//! plsc as WebAssembly. Each call of [`main`] answers one question from `worker.js`.

mod host;

use std::io::Write;
use std::process::ExitCode;

use plsc_engines::World;
use plsc_passes::Extras;
use plsc_runtime::Console;
use serde::{Deserialize, Serialize};

use super::source::{DiagnosticEntry, diagnostics};
use super::tables::TooLarge;
use super::{Data, OpenView, Request, gather};
use crate::library::compilation::{Compilation, Runner};
use crate::library::error::{Cause, Error};
use crate::library::options::{Engine, Options};

#[derive(Deserialize)]
struct Question {
    /// Its extension chooses the language.
    name: String,
    text: String,
    input: String,
    /// As in `-O0`, `-O` and `-O2`.
    level: u8,
    strict: bool,
    registers: Option<u8>,
    task: PageTask,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum PageTask {
    Show(Option<OpenView>),
    Run,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum PageReply {
    Data(Box<Data>),
    Finished,
    Failure { message: String, diagnostics: Vec<DiagnosticEntry> },
}

/// Reads a question from the page, and replies.
pub fn main() -> ExitCode {
    let question =
        serde_json::from_slice(&host::question()).map_err(|error| Error::usage(error.to_string()));
    let reply = question.and_then(answer).unwrap_or_else(|error| PageReply::Failure {
        message: error.to_string(),
        diagnostics: if let Cause::Rejected(report) = &*error.0 {
            diagnostics(report)
        } else {
            Vec::new()
        },
    });
    host::reply(&serde_json::to_vec(&reply).expect("a reply is all lists and records"));
    ExitCode::SUCCESS
}

fn answer(question: Question) -> Result<PageReply, Error> {
    let Question { name, text, input, level, strict, registers, task } = question;
    let options = Options {
        optimise: level > 0,
        optimise_more: level > 1,
        strict,
        registers,
        takes_tac_back: true,
        ..Options::default()
    };
    let compilation =
        Compilation::new(&name, text, &options, Extras { remarks: true, ..Extras::default() })?;
    match task {
        PageTask::Show(focus) => show(&compilation, input, focus),
        PageTask::Run => run(&compilation, &input, &mut host::Output),
    }
}

fn show(
    compilation: &Compilation,
    input: String,
    focus: Option<OpenView>,
) -> Result<PageReply, Error> {
    let report = compilation.report(compilation.plan().last());
    // Errors leave few passes, and perhaps not the one that is open.
    let focus = focus.filter(|_| !report.has_errors());
    let request = Request {
        report,
        selection: compilation.select(None)?,
        input: Some(input.into()),
        timeout: None,
        focus,
    };
    let data = gather(compilation, &request)
        .map_err(|TooLarge| Error::usage("this is too much code for a page"))?;
    Ok(PageReply::Data(Box::new(data)))
}

fn run(compilation: &Compilation, input: &str, output: &mut dyn Write) -> Result<PageReply, Error> {
    let (program, mut input) = (compilation.program(compilation.plan().last())?, input.as_bytes());
    let mut world = World::new(Console::new(&mut input, output, true), None);
    compilation.execute(&program, Runner::Engine(Engine::Vm), &mut world)?;
    Ok(PageReply::Finished)
}
