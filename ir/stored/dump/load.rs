//! Reads a dump back. What comes out has yet to pass the verifier.

use std::sync::Arc;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::{Dump, DumpedToken, FORMAT_VERSION, Header, Notation};
use crate::common::diagnostic::Diagnostic;
use crate::common::diagnostic_code::Code;
use crate::common::language::Language;
use crate::common::source::{Positions, Source, Span};
use crate::program::{Ir, Level, Procedure, Program};
use crate::stored::ReadResult;

pub enum Loaded {
    Tokens(Arc<Source>, Vec<DumpedToken>),
    Program(Program),
}

/// Reads what a dump says about itself. Errors point into its text.
pub fn read_header(text: &str, notation: Notation) -> ReadResult<Header> {
    #[derive(Deserialize)]
    struct Version {
        plsc_format_version: u64,
    }
    // The rest of a newer dump may be past reading, so look no further than its first number.
    let after_key = text.split_once("plsc_format_version").map_or("", |(_, rest)| rest);
    let digits =
        after_key.trim_start_matches(['"', ':', ' ']).split(|c: char| !c.is_ascii_digit()).next();
    let version = match digits.and_then(|digits| digits.parse().ok()) {
        Some(version) => version,
        None => parse::<Version>(text, notation)?.plsc_format_version,
    };
    Diagnostic::check_format_version(version, Span::default())?;
    parse(text, notation)
}

/// Reads a dump whose pass gives IR of this level.
pub fn load(text: &str, notation: Notation, level: Level) -> ReadResult<Loaded> {
    match level {
        Level::Text | Level::Tokens => {
            let Dump::<()> { name, source, language, mut tokens, .. } = parse(text, notation)?;
            let source = Source::new(name, source, language);
            for (index, token) in tokens.iter_mut().enumerate() {
                token.span = source.aligned(token.span).ok_or_else(|| {
                    damaged(format!("the span of token {index} is not in the source"))
                })?;
            }
            Ok(Loaded::Tokens(Arc::new(source), tokens))
        }
        Level::Tree => program(parse(text, notation)?, Ir::Tree),
        Level::Linear => program(parse(text, notation)?, Ir::Linear),
        Level::Graph => program(parse(text, notation)?, Ir::Graph),
        Level::Pcode => program(parse(text, notation)?, Ir::Pcode),
        Level::Quads => program(parse(text, notation)?, Ir::Quads),
        Level::Riscv => program(parse(text, notation)?, Ir::Riscv),
    }
}

fn program<T>(dump: Dump<T>, wrap: fn(T) -> Ir) -> ReadResult<Loaded> {
    if dump.procedures.is_empty() {
        return Err(damaged("it has no procedures".into()));
    }
    let source = Source::new(dump.name, dump.source, dump.language);
    let span = |text: &str| {
        let (start, end) = text.split_once("..")?;
        source.aligned(Span { start: start.parse().ok()?, end: end.parse().ok()? })
    };
    let procedures = dump.procedures.into_iter().map(wrap).map(|ir| {
        let spans = dump.positions.get(ir.path()).map_or("", String::as_str).split_whitespace();
        match spans.map(span).collect::<Option<Vec<_>>>() {
            Some(spans) => {
                Ok(Procedure { ir, positions: Positions::new(spans), strings: Arc::default() })
            }
            None => Err(damaged(format!("a position of `{}` is not in the source", ir.path()))),
        }
    });
    let procedures = procedures.collect::<ReadResult<_>>()?;
    Ok(Loaded::Program(Program::new(Arc::new(source), procedures)))
}

fn parse<T: DeserializeOwned>(text: &str, notation: Notation) -> ReadResult<T> {
    let (line, column, cause) = match notation {
        Notation::Ron => match ron::from_str(text) {
            Ok(value) => return Ok(value),
            Err(error) => (error.span.end.line, error.span.end.col, error.code.to_string()),
        },
        Notation::Json => match serde_json::from_str(text) {
            Ok(value) => return Ok(value),
            Err(error) => {
                let message = error.to_string();
                let cause = message.rsplit_once(" at line ").map_or(&*message, |it| it.0);
                (error.line(), error.column(), cause.into())
            }
        },
    };
    let line = Source::new("", text, Language::Pls).line(line.max(1) as u32).range();
    let offset = text.floor_char_boundary((line.start + column.saturating_sub(1)).min(line.end));
    Err(Box::new(Diagnostic { at: Span::new(offset, offset), ..*damaged(cause) }))
}

fn damaged(cause: String) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(
        Code::DamagedDump,
        Span::default(),
        format!("this dump is damaged: {cause}"),
    ))
}

impl Diagnostic {
    /// Refuses a stored file whose format this release does not know.
    pub fn check_format_version(version: u64, at: Span) -> ReadResult<()> {
        let error = match version {
            0 => Self::new(Code::DamagedDump, at, "there is no format version 0"),
            _ if version <= FORMAT_VERSION.into() => return Ok(()),
            _ => {
                let message = format!(
                    "this file has format version {version}, which is newer than version \
                     {FORMAT_VERSION} that this plsc reads"
                );
                Self::new(Code::NewerFormat, at, message).help("use a newer plsc")
            }
        };
        Err(Box::new(error))
    }
}
