//! Shows diagnostics: for people, one to a line, or as JSON.

mod human;
mod public;

use std::fmt::Write;
use std::sync::Arc;

use plsc_ir::{Code, Language, Position, Source, Span};
use serde_json::json;

pub use public::{Diagnostic, Fix, Location, Severity};

use crate::library::text::printable;

/// The most diagnostics that are shown for one file.
pub(crate) const MAX_SHOWN: usize = 100;

/// The diagnostics of one file.
#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub source: Arc<Source>,
    pub diagnostics: Vec<plsc_ir::Diagnostic>,
    /// Whether the language was a guess, which may be the real cause of the errors.
    pub is_guessed: bool,
}

impl Report {
    /// For a file whose language is known.
    pub fn new(source: Arc<Source>, diagnostics: Vec<plsc_ir::Diagnostic>) -> Self {
        Self { source, diagnostics, is_guessed: false }
    }

    /// One error in a text that is no source program, or in none.
    pub fn single(name: &str, text: &str, error: plsc_ir::Diagnostic) -> Self {
        Self::new(Arc::new(Source::new(name, text, Language::Pls)), vec![error])
    }

    /// An error about a file as a whole.
    pub fn refusal(name: &str, code: Code, message: String) -> Self {
        Self::single(name, "", plsc_ir::Diagnostic::new(code, Span::default(), message))
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(plsc_ir::Diagnostic::is_error)
    }

    /// The first hundred in source order, except that no warning crowds out an error.
    pub fn shown(&self) -> impl Iterator<Item = &plsc_ir::Diagnostic> {
        let errors = self.diagnostics.iter().filter(|it| it.is_error()).count();
        let mut warnings = 0..MAX_SHOWN.saturating_sub(errors);
        self.diagnostics
            .iter()
            .filter(move |it| it.is_error() || warnings.next().is_some())
            .take(MAX_SHOWN)
    }

    /// What is left to say after the diagnostics.
    pub fn notes(&self) -> Vec<String> {
        let hidden = self.diagnostics.len().saturating_sub(MAX_SHOWN);
        let count = (hidden > 0)
            .then(|| format!("{hidden} more not shown, of {} in all", self.diagnostics.len()));
        let guess = (self.is_guessed && self.has_errors()).then(|| {
            format!("assumed to be {}; `--lang` chooses another language", self.source.language)
        });
        count.into_iter().chain(guess).collect()
    }

    pub fn short(&self) -> String {
        let (mut out, file) = (String::new(), printable(&self.source.name));
        // Writing to a string cannot fail.
        for diagnostic in self.shown() {
            let at = self.source.position(diagnostic.at.start);
            _ = writeln!(out, "{file}:{}:{}: {}", at.line, at.column, headline(diagnostic));
        }
        for note in self.notes() {
            _ = writeln!(out, "{file}: note: {note}");
        }
        out
    }

    /// One object a line. The notes go with the last.
    pub fn json(&self) -> String {
        let place = |span: Span| {
            let (start, end) = (self.source.position(span.start), self.source.position(span.end));
            json!({ "line": start.line, "column": start.column, "end_line": end.line, "end_column": end.column })
        };
        let with = |mut object: serde_json::Value, span: Span| {
            object
                .as_object_mut()
                .into_iter()
                .zip(place(span).as_object_mut())
                .for_each(|(object, place)| object.append(place));
            object
        };
        let last = self.shown().count().saturating_sub(1);
        let objects = self.shown().enumerate().map(|(index, it)| {
            let object = json!({
                "file": self.source.name,
                "severity": it.severity.name(),
                "code": it.code.id(),
                "message": it.message,
                "label": it.label,
                "rule": it.code.rule(),
                "help": it.help,
                "related": it.related.iter().map(|(at, label)| with(json!({ "label": label }), *at)).collect::<Vec<_>>(),
                "fix": it.fix.as_ref().map(|fix| with(json!({ "replacement": fix.replacement }), fix.at)),
                "notes": if index == last { self.notes() } else { Vec::new() },
            });
            escape_controls(&with(object, it.at).to_string()) + "\n"
        });
        objects.collect()
    }
}

/// A message that is no diagnostic, such as a run-time error, as a line of JSON with the same keys.
pub(crate) fn json_line(severity: &str, message: &str, place: Option<(&str, Position)>) -> String {
    let (line, column) = place.map(|(_, at)| (at.line, at.column)).unzip();
    let object = json!({
        "file": place.map(|(file, _)| file),
        "line": line,
        "column": column,
        "end_line": line,
        "end_column": column,
        "severity": severity,
        "code": null,
        "message": message,
        "label": null,
        "rule": null,
        "help": null,
        "related": [],
        "fix": null,
        "notes": [],
    });
    escape_controls(&object.to_string()) + "\n"
}

/// JSON may hold the control characters from U+007F up as they are, but a terminal obeys them.
fn escape_controls(json: &str) -> String {
    let escape =
        |it: char| if it.is_control() { format!("\\u{:04x}", it as u32) } else { it.into() };
    json.chars().map(escape).collect()
}

/// `error[E0301]: message`, on one line.
pub(crate) fn headline(diagnostic: &plsc_ir::Diagnostic) -> String {
    let message = printable(&diagnostic.message).replace('\n', " ");
    format!("{}[{}]: {message}", diagnostic.severity.name(), diagnostic.code.id())
}
