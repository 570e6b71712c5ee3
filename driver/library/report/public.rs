//! Diagnostics as the library gives them.

use std::ops::Range;

use plsc_ir::{Source, Span};

/// An error or a warning about a program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it stops the compilation.
    pub severity: Severity,
    /// Such as `E0301`, which `plsc explain` describes.
    pub code: &'static str,
    /// What is wrong. Its wording may improve from release to release.
    pub message: String,
    /// Where.
    pub location: Location,
    /// What to do about it.
    pub help: Option<String>,
    /// The edit that `help` describes, if it is one that a tool can make.
    pub fix: Option<Fix>,
}

/// How grave a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The program cannot be compiled.
    Error,
    /// The program compiles, but may not do what was meant.
    Warning,
}

/// A part of the program's text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// In bytes of [`Compilation::text`](crate::Compilation::text).
    pub range: Range<usize>,
    /// Where it starts, counted from 1.
    pub line: usize,
    /// Where it starts, in characters counted from 1.
    pub column: usize,
}

/// A suggested edit, ready for [`Compilation::edit`](crate::Compilation::edit).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// The bytes to replace.
    pub range: Range<usize>,
    /// What to put there.
    pub replacement: String,
}

impl Diagnostic {
    pub(crate) fn new(internal: plsc_ir::Diagnostic, source: &Source) -> Self {
        Self {
            severity: if internal.is_error() { Severity::Error } else { Severity::Warning },
            code: internal.code.id(),
            message: internal.message,
            location: Location::new(internal.at, source),
            help: internal.help,
            fix: internal
                .fix
                .map(|fix| Fix { range: fix.at.range(), replacement: fix.replacement }),
        }
    }
}

impl Location {
    fn new(span: Span, source: &Source) -> Self {
        let start = source.position(span.start);
        Self { range: span.range(), line: start.line as usize, column: start.column as usize }
    }
}
