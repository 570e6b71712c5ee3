//! Runs a test's program, and compares what it prints with its `.out` file.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use plsc_runtime::{Fault, decode_line};

use super::{Suite, TestFiles, Verdict, failed};
use crate::library::brief_diff::brief_diff;
use crate::library::compilation::{Alarm, Compilation, Runner};
use crate::library::error::{Cause, Error};
use crate::library::files;
use crate::library::report::Report;
use crate::library::text::{decode, unix_lines};

/// How much more than it should a program may print before it is stopped.
const SLACK: usize = 1 << 20;

impl Suite {
    /// A run-time error joins `pinned`, the diagnostics for a snapshot. Without those it fails the test.
    pub(super) fn check_output(
        &self,
        test: &TestFiles,
        compilation: &Compilation,
        report: Report,
        alarm: Alarm,
        pinned: Option<&mut String>,
    ) -> Result<(), Verdict> {
        let Some(path) = test.output.as_deref().map(Path::new) else { return Ok(()) };
        let expected = files::read(path)?;
        if report.has_errors() {
            let errors = self.quote(&Cause::Rejected(report).into());
            return Err(failed("it should give output, but does not compile", &errors));
        }
        let program = compilation.compiler.program(compilation.plan().last());
        // A legacy encoding has one byte where UTF-8 has up to three.
        let (mut input, limit) = (open_input(test)?, 3 * expected.len() + SLACK);
        let run =
            compilation.observe(&program, Runner::GuardedNative, &mut input, limit, Some(alarm));

        let error = run.error.as_ref().map(|error| self.quote(error)).unwrap_or_default();
        let difference = difference(path, &expected, &run.output);
        let mut is_unexpected = false;
        match (run.fault(), pinned) {
            _ if run.is_truncated => {
                let diff = difference.map(|it| it.diff).unwrap_or_default();
                return Err(failed("its output is far too long, or does not end", &diff));
            }
            (None, _) => {}
            (Some(Fault::Timeout), _) => return Err(self.late(&error)),
            (Some(Fault::OutOfMemory), _) => return Err(failed("it ran out of memory", &error)),
            (Some(Fault::CheckRemoved { .. }), _) => {
                return Err(failed("plsc compiled it wrongly", &error));
            }
            (Some(Fault::System { message, .. }), _) => {
                return Err(Verdict::Broken(message.clone()));
            }
            (Some(fault), Some(pinned)) => *pinned += &format!("run-time error: {fault}\n"),
            (Some(_), None) => is_unexpected = true,
        }
        match difference {
            Some(Difference { summary, diff }) => Err(failed(summary, &(diff + &error))),
            None if is_unexpected => {
                Err(failed("it stops with a run-time error, which no snapshot pins", &error))
            }
            None => Ok(()),
        }
    }
}

/// The input is not read ahead, since it may have no end.
fn open_input(test: &TestFiles) -> Result<Box<dyn Read>, Error> {
    let Some(path) = test.input.as_deref().map(Path::new) else { return Ok(Box::new(io::empty())) };
    let file = File::open(path).map_err(|error| files::unreadable(path, error))?;
    Ok(Box::new(file))
}

pub(super) struct Difference {
    pub summary: &'static str,
    pub diff: String,
}

pub(super) fn difference(path: &Path, expected: &[u8], actual: &[u8]) -> Option<Difference> {
    let (expected_text, actual_text) = (ended(as_text(expected)), ended(as_text(actual)));
    // The guess at a legacy encoding may differ from how the program read the same text as input.
    let like_input = |bytes: &[u8]| {
        let lines = bytes.split_inclusive(|&byte| byte == b'\n');
        ended(unix_lines(&lines.map(|line| decode_line(line.into())).collect::<String>()))
    };
    if expected_text == actual_text || like_input(expected) == like_input(actual) {
        return None;
    }
    let [expected_marks, actual_marks] =
        [&expected_text, &actual_text].map(|text| text.chars().filter(|it| !it.is_whitespace()));
    let summary = if expected_marks.eq(actual_marks) {
        "its output differs, but only in blanks or line breaks"
    } else {
        "its output differs"
    };
    let diff =
        brief_diff((&path.to_string_lossy(), &expected_text), ("actual output", &actual_text));
    Some(Difference { summary, diff })
}

/// With one line end at its end, since editors add and drop those.
pub(super) fn ended(mut text: String) -> String {
    text.truncate(text.trim_end_matches('\n').len());
    if !text.is_empty() {
        text.push('\n');
    }
    text
}

/// Undoes what a checkout or an editor did to line ends. Output need not be text: a char variable
/// starts as a zero byte.
pub(super) fn as_text(bytes: &[u8]) -> String {
    let as_bytes = |_| bytes.iter().copied().map(char::from).collect();
    unix_lines(&decode(bytes.into()).unwrap_or_else(as_bytes))
}
