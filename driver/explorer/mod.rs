//! The page that `plsc explore` writes, and that the playground keeps up to date.
//!
//! The Rust files here gather everything about one compilation into [`Data`]. The scripts in `page`
//! draw it, and `page/script/data.js` describes it as they see it.

mod analyses;
mod back_end;
mod html;
mod passes;
mod pictures;
#[cfg(target_family = "wasm")]
pub(crate) mod playground;
mod recording;
mod source;
mod tables;

use std::time::Duration;

use plsc_ir::{Code, Origin, Path, Span};
use serde::{Deserialize, Serialize};

use crate::library::compilation::{Compilation, Selection};
use crate::library::error::{Cause, Error};
use crate::library::report::Report;
use tables::{Tables, TooLarge};

/// What to put on a page.
pub(crate) struct Request {
    pub report: Report,
    pub selection: Selection,
    /// Without it, only a program that reads nothing is run.
    pub input: Option<Vec<u8>>,
    pub timeout: Option<Duration>,
    pub focus: Option<OpenView>,
}

/// The part of the page that is on show. After a keystroke, the playground asks for that first.
#[derive(Deserialize)]
pub(crate) struct OpenView {
    view: String,
    /// The pass, and those that it is compared with.
    passes: Vec<String>,
}

impl Request {
    /// A trace is of every pass.
    fn wants_listings_of(&self, name: &str) -> bool {
        self.wants_view("trace") || self.wants_pictures_of(name)
    }

    fn wants_pictures_of(&self, name: &str) -> bool {
        self.focus.as_ref().is_none_or(|focus| focus.passes.iter().any(|it| it == name))
    }

    fn wants_view(&self, name: &str) -> bool {
        self.focus.as_ref().is_none_or(|focus| focus.view == name)
    }

    /// The program on each branch that can take it.
    fn branches<'a>(
        &self,
        compilation: &'a Compilation,
    ) -> impl Iterator<Item = Compilation> + use<'a> {
        let is_on_branch = |name: &String| plsc_passes::Branch::of(name).is_some();
        let is_wanted = self.wants_view("trace")
            || self.focus.iter().flat_map(|focus| &focus.passes).any(is_on_branch);
        is_wanted.then(|| compilation.on_branches()).into_iter().flatten()
    }
}

#[derive(Serialize)]
struct Data {
    file: String,
    language: String,
    procedures: Vec<ProcedureEntry>,
    passes: Vec<passes::PassEntry>,
    /// Whether there was room for the analyses and for RISC-V.
    #[serde(rename = "isInFull")]
    is_in_full: bool,
    /// Whether it holds only one view.
    #[serde(rename = "isPartial")]
    is_partial: bool,
    runs: recording::Runs,
    source: source::SourceText,
    diagnostics: Vec<source::DiagnosticEntry>,
    notes: Vec<String>,
    tables: Tables,
}

#[derive(Serialize)]
struct ProcedureEntry {
    path: Path,
    span: Span,
}

/// One self-contained HTML page. The compilation must have kept its remarks.
pub(crate) fn page(compilation: &Compilation, request: &Request) -> Result<String, Error> {
    let data = gather(compilation, request).map_err(|TooLarge| {
        let message = format!(
            "this is too much code for a page, whose limit is {} MB; \
             choose one smaller procedure with `--dump-proc=NAME`",
            tables::MAX_BYTES / 1_000_000
        );
        Cause::Rejected(Report::refusal(&compilation.source().name, Code::Limit, message))
    })?;
    Ok(html::assemble(&serde_json::to_string(&data).expect("the data is all lists and records")))
}

fn gather(compilation: &Compilation, request: &Request) -> Result<Data, TooLarge> {
    let (given, mut tables) = (compilation.compiler.given(), Tables::default());
    let source = source::SourceMap::new(compilation, &request.selection);
    let passes = passes::all(compilation, request, &source, &mut tables)?;
    let runs = recording::all(compilation, request, &mut tables)?;
    let procedures = request.selection.0.iter().map(|&index| ProcedureEntry {
        path: given.procedures[index].ir.path().clone(),
        span: given.span(index, Origin::WHOLE),
    });
    Ok(Data {
        file: compilation.source().name.clone(),
        language: source.language(),
        procedures: procedures.collect(),
        passes,
        is_in_full: passes::is_shown_in_full(compilation, &request.selection.0),
        is_partial: request.focus.is_some(),
        runs,
        source: source.text(&request.report, &mut tables)?,
        diagnostics: source::diagnostics(&request.report),
        notes: request.report.notes(),
        tables,
    })
}
