//! What `plsc analyse` prints: text, JSON, or pictures for Graphviz.

mod dot;
mod text;

use plsc_ir::stored::dump::FORMAT_VERSION;
use plsc_ir::{Code, Diagnostic, Origin, Program};
use plsc_passes::on_show::{Analyser, Analysis, MAX_CELLS, Shown, TooManyMembers};
use serde::Serialize;

pub(crate) use text::block_lines;

use crate::library::compilation::{Compilation, Selection};
use crate::library::error::{Cause, Error};
use crate::library::options::DumpFormat;
use crate::library::report::Report;

pub(crate) struct AnalysisRequest {
    pub analysis: Analysis,
    pub pass: usize,
    pub with_steps: bool,
    pub format: DumpFormat,
}

#[derive(Serialize)]
struct AnalysisFile<'a> {
    plsc_format_version: u32,
    analysis: &'a str,
    pass: &'a str,
    procedures: &'a [Shown],
}

impl Compilation {
    /// Expects no errors up to the pass, whose IR must suit the analysis.
    pub(crate) fn analyse(
        &self,
        request: &AnalysisRequest,
        selection: &Selection,
    ) -> Result<String, Error> {
        let &AnalysisRequest { analysis, pass, with_steps, format } = request;
        let program = self.compiler.program(pass);
        let (analyser, mut procedures) = (Analyser::new(&program), Vec::new());
        for &index in &selection.0 {
            procedures.push(
                analyser
                    .show(analysis, index, with_steps)
                    .map_err(|TooManyMembers| too_large(&program, index))?,
            );
        }
        let irs = selection.0.iter().map(|&index| &program.procedures[index].ir);
        Ok(match format {
            DumpFormat::Text => irs
                .zip(&procedures)
                .map(|(ir, shown)| text::of(ir, shown))
                .collect::<Vec<_>>()
                .join("\n"),
            DumpFormat::Dot if analysis == Analysis::Interference => dot::interference(&procedures),
            DumpFormat::Dot => dot::flow_graphs(irs.zip(&procedures)),
            DumpFormat::Json | DumpFormat::Ron => {
                let (analysis, pass) = (analysis.name(), self.plan().passes[pass].name);
                let file = AnalysisFile {
                    plsc_format_version: FORMAT_VERSION,
                    analysis,
                    pass,
                    procedures: &procedures,
                };
                plsc_ir::stored::dump::json_text(&file, 5)
            }
        })
    }
}

fn too_large(program: &Program, procedure: usize) -> Error {
    let (path, limit) = (program.procedures[procedure].ir.path(), MAX_CELLS / 1_000_000);
    let message =
        format!("the sets of `{path}` could have more than the limit of {limit} million members");
    let error = Diagnostic::new(Code::Limit, program.span(procedure, Origin::NAME), message);
    let error = error.help("choose a smaller procedure with `--dump-proc`, or leave out `--steps`");
    Cause::Rejected(Report::new(program.source.clone(), vec![error])).into()
}
