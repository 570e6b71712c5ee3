//! Errors and warnings, as values.

use crate::common::diagnostic_code::{Code, Severity};
use crate::common::name::{Name, Path};
use crate::common::source::{Origin, Span};

/// A message about a program.
///
/// Passes point with a [`Site`], which no edit of blanks can change. It becomes a [`Span`] only
/// when the message is about to be shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic<At = Span> {
    pub code: Code,
    pub severity: Severity,
    pub message: String,
    pub at: At,
    /// A few words to stand under the source.
    pub label: Option<String>,
    pub related: Vec<(At, String)>,
    pub help: Option<String>,
    pub fix: Option<Fix<At>>,
    /// What must hold in the other procedures for this to be true.
    pub only_if: Option<Elsewhere>,
}

/// An edit that a tool can apply. The diagnostic's `help` describes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix<At = Span> {
    pub at: At,
    pub replacement: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    /// A node of the procedure at hand.
    Node(Origin),
    /// The declaration of a name in some procedure.
    Declaration(Path, Name),
    /// The name in the heading of some procedure.
    Heading(Path),
}

/// A condition on the bodies of other procedures, which a pass cannot see.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Elsewhere {
    NotMentioned(Name),
    NotAssigned(Name),
    ReadButNotAssigned(Name),
    NotCalled,
}

impl From<Origin> for Site {
    fn from(origin: Origin) -> Self {
        Self::Node(origin)
    }
}

impl<At> Diagnostic<At> {
    pub fn new(code: Code, at: impl Into<At>, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.severity(),
            message: message.into(),
            at: at.into(),
            label: None,
            related: Vec::new(),
            help: None,
            fix: None,
            only_if: None,
        }
    }

    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    pub fn related(mut self, at: impl Into<At>, label: impl Into<String>) -> Self {
        self.related.push((at.into(), label.into()));
        self
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn fix(self, help: impl Into<String>, at: impl Into<At>, replacement: &str) -> Self {
        Self {
            fix: Some(Fix { at: at.into(), replacement: replacement.into() }),
            ..self.help(help)
        }
    }

    pub fn only_if(self, condition: Elsewhere) -> Self {
        Self { only_if: Some(condition), ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn located(self, locate: impl Fn(At) -> Span) -> Diagnostic {
        Diagnostic {
            code: self.code,
            severity: self.severity,
            message: self.message,
            at: locate(self.at),
            label: self.label,
            related: self.related.into_iter().map(|(at, label)| (locate(at), label)).collect(),
            help: self.help,
            fix: self.fix.map(|Fix { at, replacement }| Fix { at: locate(at), replacement }),
            only_if: None,
        }
    }
}
