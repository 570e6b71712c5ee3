//! Three-address text: the `.tac` format, which `docs/formats.md` describes.
//!
//! It is linear code as [`Style::ThreeAddress`](crate::Style) prints it. This module reads it back.

mod bare;
mod body;
mod declarations;
mod line;
mod reentry;

use std::sync::Arc;

pub use reentry::before_cfg;

use super::ReadResult;
use crate::common::diagnostic::Diagnostic;
use crate::common::diagnostic_code::Code;
use crate::common::source::{Source, Span};
use crate::program::Program;
use crate::stored::dump::FORMAT_VERSION;

const HEADER: &str = "# plsc three-address code, format version ";

/// The line that three-address text starts with.
pub fn header() -> String {
    format!("{HEADER}{FORMAT_VERSION}")
}

pub fn has_header(text: &str) -> bool {
    text.trim_start().starts_with(HEADER)
}

/// Reads a program, which has yet to pass the verifier. Its origins point at its own lines.
pub fn read(source: Arc<Source>) -> ReadResult<Program> {
    let sections = if is_bare(&source) {
        bare::read(&source)?
    } else {
        check_version(&source.text)?;
        declarations::read(&source)?
    };
    let mut padding = (1 << 20) + source.text.len();
    let procedures =
        (0..sections.all.len()).map(|index| body::read(&sections, index, &mut padding));
    let procedures = procedures.collect::<ReadResult<_>>()?;
    Ok(Program::new(source, procedures))
}

/// Code with a heading is in full, and has only lost its version line.
fn is_bare(source: &Source) -> bool {
    let mut lines =
        source.filled_lines().map(|(_, text)| text).filter(|text| !text.starts_with('#'));
    !has_header(&source.text) && !lines.next().is_some_and(|first| first.starts_with("program P"))
}

fn check_version(text: &str) -> ReadResult<()> {
    let first_line = text.trim_start().lines().next().unwrap_or_default();
    let version = first_line.strip_prefix(HEADER).and_then(|rest| rest.split_whitespace().next());
    let Some(version) = version.and_then(|version| version.parse().ok()) else {
        let error = damaged(Span::default(), "the first line does not give the format version");
        return Err(Box::new(error.help(format!("start the file with `{}`", header()))));
    };
    Diagnostic::check_format_version(version, Span::default())
}

fn damaged(at: Span, message: impl Into<String>) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(Code::DamagedDump, at, message))
}
