//! The one error type of the library.

use std::{fmt, io};

use crate::library::report::{Report, json_line};
use crate::library::text::printable;

/// Why something could not be done. Its `Display` is a message for the user.
#[derive(Debug)]
pub struct Error(pub(crate) Box<Cause>);

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The program has errors, or the file is not one that plsc can take.
    Input,
    /// The request makes no sense, such as a dump after a pass that does not exist.
    Usage,
    /// The operating system refused.
    System,
    /// The program stopped with a run-time error, or ran out of time.
    RunTime,
}

#[derive(Debug)]
pub(crate) enum Cause {
    Rejected(Report),
    Usage(String),
    System {
        action: String,
        error: io::Error,
    },
    Stopped {
        fault: plsc_runtime::Fault,
        file: String,
        at: plsc_ir::Position,
        /// Which instruction that is, in a file of P-code or quads.
        instruction: Option<String>,
    },
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        match &*self.0 {
            Cause::Rejected(_) => ErrorKind::Input,
            Cause::Usage(_) => ErrorKind::Usage,
            Cause::System { .. }
            | Cause::Stopped { fault: plsc_runtime::Fault::System { .. }, .. } => ErrorKind::System,
            Cause::Stopped { .. } => ErrorKind::RunTime,
        }
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Cause::Usage(message.into()).into()
    }

    /// `action` completes "cannot …".
    pub(crate) fn system(action: impl Into<String>, error: io::Error) -> Self {
        Cause::System { action: action.into(), error }.into()
    }

    pub(crate) fn stopped(
        failure: plsc_engines::Failure,
        source: &plsc_ir::Source,
        instruction: Option<String>,
    ) -> Self {
        Cause::Stopped {
            fault: failure.fault,
            file: source.name.clone(),
            at: source.position(failure.at.start),
            instruction,
        }
        .into()
    }

    /// A time limit that passed with no engine to say where the program was.
    pub(crate) fn timeout(file: &str) -> Self {
        let (fault, at) = (plsc_runtime::Fault::Timeout, plsc_ir::Position { line: 1, column: 1 });
        Cause::Stopped { fault, file: file.into(), at, instruction: None }.into()
    }

    /// The message as `--message-format=json` shows it.
    pub(crate) fn json(&self) -> String {
        match &*self.0 {
            Cause::Rejected(report) => report.json(),
            Cause::Stopped { fault, file, at, instruction } => json_line(
                fault.severity(),
                &format!("{fault}{}", naming(instruction)),
                Some((file, *at)),
            ),
            Cause::Usage(_) | Cause::System { .. } => json_line("error", &self.to_string(), None),
        }
    }

    pub(crate) fn fault(&self) -> Option<&plsc_runtime::Fault> {
        if let Cause::Stopped { fault, .. } = &*self.0 { Some(fault) } else { None }
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self(Box::new(cause))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.0 {
            Cause::Rejected(report) => f.write_str(report.short().trim_end()),
            Cause::Usage(message) => f.write_str(&printable(message)),
            Cause::System { action, error } => write!(f, "cannot {}: {error}", printable(action)),
            Cause::Stopped { fault, file, at, instruction } => {
                let place = format!("{}:{}:{}", printable(file), at.line, at.column);
                write!(f, "{}{}", fault.report(&place), naming(instruction))
            }
        }
    }
}

fn naming(instruction: &Option<String>) -> String {
    instruction.as_ref().map(|it| format!(", at `{it}`")).unwrap_or_default()
}

impl std::error::Error for Error {}
