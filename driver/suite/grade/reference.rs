//! Works out, once for each program, what a student's command is given and what must come of it.
//!
//! The files are copied, so a command that writes beside a program cannot change another's result.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use plsc_passes::Extras;
use plsc_runtime::Fault;
use serde::{Deserialize, Serialize};

use super::Assignment;
use crate::library::compilation::{Behaviour, Compilation, Runner, read_text};
use crate::library::emit::{Emit, Emitted, token_listing};
use crate::library::error::{Cause, Error, ErrorKind};
use crate::library::files;
use crate::library::options::{DumpFormat, Options};
use crate::suite::TestFiles;
use crate::suite::process::Timer;

pub(super) const TOO_SLOW: &str = "it does not end within the time limit; `--timeout` sets another";
const MAX_OUTPUT: usize = 64 << 20;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Reference {
    pub program: OsString,
    folder: OsString,
    pub demand: Demand,
    pub instructions: Option<u64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Demand {
    /// The program has errors, of which this is the first.
    Refusal(String),
    Listing,
    /// `is_from_file` says that the output is the teacher's, saved by any editor.
    Behaviour {
        ending: RunEnding,
        is_from_file: bool,
    },
}

/// How a run ends, in the terms that all right compilers agree on.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum RunEnding {
    Normal,
    Overflow,
    DivisionByZero,
    Subscript,
    Input,
    NoResult,
    Exhaustion,
    /// Only faulty code ends so.
    Breakdown,
}

impl RunEnding {
    pub fn of(run: &Behaviour) -> Self {
        match run.fault() {
            None => Self::Normal,
            Some(Fault::Overflow { .. } | Fault::NegationOverflow | Fault::RealTooLarge(_)) => {
                Self::Overflow
            }
            Some(Fault::DivisionByZero { .. } | Fault::RealDivisionByZero { .. }) => {
                Self::DivisionByZero
            }
            Some(Fault::Subscript { .. } | Fault::Offset { .. }) => Self::Subscript,
            Some(Fault::BadInput { .. } | Fault::MissingInput { .. }) => Self::Input,
            Some(Fault::NoResult) => Self::NoResult,
            Some(Fault::RunawayRecursion | Fault::OutOfMemory) => Self::Exhaustion,
            Some(_) => Self::Breakdown,
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Normal => "normally",
            Self::Overflow => "with an overflow",
            Self::DivisionByZero => "with a division by zero",
            Self::Subscript => "with a subscript out of range",
            Self::Input => "with bad or missing input",
            Self::NoResult => "in a function that gives no value",
            Self::Exhaustion => "by running out of stack or memory",
            Self::Breakdown => "by breaking a rule of its machine",
        }
    }
}

impl Reference {
    /// The program or its dump, for the command's standard input.
    pub fn given(&self) -> PathBuf {
        Path::new(&self.folder).join("given")
    }

    pub fn input(&self) -> PathBuf {
        Path::new(&self.folder).join("input")
    }

    /// The output or the listing.
    pub fn expected(&self) -> PathBuf {
        Path::new(&self.folder).join("expected")
    }
}

fn save(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    std::fs::write(path, bytes).map_err(|error| Error::system("write a temporary file", error))
}

impl Assignment {
    /// `None` if the program's errors leave no dump to give.
    pub(super) fn refer(
        &self,
        test: &TestFiles,
        folder: &Path,
        timer: &Timer,
    ) -> Result<Option<Reference>, Error> {
        let path = Path::new(&test.program);
        let program =
            std::path::absolute(path).map_err(|error| files::unreadable(path, error))?.into();
        std::fs::create_dir(folder)
            .map_err(|error| Error::system("make a temporary folder", error))?;
        let mut reference = Reference {
            program,
            folder: folder.into(),
            demand: Demand::Listing,
            instructions: None,
        };
        let given = match self.given {
            None => files::read_program(Some(path))?,
            Some(pass) => match self
                .open(path, self.options.optimise)
                .and_then(|it| it.dump(pass, DumpFormat::Json))
            {
                Ok(dump) => dump.into_bytes(),
                Err(error) if error.kind() == ErrorKind::Input => return Ok(None),
                Err(error) => return Err(error),
            },
        };
        save(&reference.given(), &given)?;
        let outcome = match self.expected {
            Some(emit) => self
                .listing(path, emit)
                .and_then(|text| save(&reference.expected(), text.as_bytes())),
            None => self.behaviour(test, &mut reference, timer),
        };
        match outcome {
            Err(error) if error.kind() == ErrorKind::Input => {
                let errors = error.to_string();
                let first =
                    errors.lines().find(|line| line.contains(": error[")).unwrap_or(&errors);
                reference.demand = Demand::Refusal(first.into());
            }
            outcome => outcome?,
        }
        Ok(Some(reference))
    }

    fn open(&self, program: &Path, optimise: bool) -> Result<Compilation, Error> {
        // What is said of P-code and quads is for the students' files.
        let options = Options { optimise, symbols: None, is_pcode: false, ..self.options.clone() };
        Compilation::read(Some(program), &options, Extras::default())
    }

    fn listing(&self, program: &Path, emit: Emit) -> Result<String, Error> {
        let Emitted { report, text } = match emit {
            Emit::Tokens => {
                read_text(Some(program)).map(|(name, text)| token_listing(&name, &text))?
            }
            _ => self.open(program, self.options.optimise)?.bound_for(emit)?.emit(
                emit,
                DumpFormat::Text,
                None,
            )?,
        };
        text.filter(|_| !report.has_errors()).ok_or_else(|| Cause::Rejected(report).into())
    }

    fn behaviour(
        &self,
        test: &TestFiles,
        reference: &mut Reference,
        timer: &Timer,
    ) -> Result<(), Error> {
        let read = |path: &Option<OsString>| {
            path.as_ref().map(|path| files::read(path.as_ref())).transpose()
        };
        let (input, teachers_output) =
            (read(&test.input)?.unwrap_or_default(), read(&test.output)?);
        save(&reference.input(), &input)?;
        let run = self.open(test.program.as_ref(), false).and_then(|compilation| {
            let program = compilation.program(compilation.plan().last())?;
            let run = compilation.observe(
                &program,
                Runner::CountingVm,
                &mut &*input,
                MAX_OUTPUT,
                Some(timer.alarm.clone()),
            );
            let reason = match run.fault() {
                _ if run.is_truncated => "it prints more than the limit of 64 MiB",
                Some(Fault::Timeout) => TOO_SLOW,
                _ => return Ok(run),
            };
            Err(Error::system("run it", io::Error::other(reason)))
        });
        let (ending, output) = match (run, &teachers_output) {
            (Ok(run), _) => {
                reference.instructions = Some(run.log.executed);
                (RunEnding::of(&run), run.output)
            }
            // The teacher's output stands even for a program that plsc cannot take.
            (Err(_), Some(_)) => (RunEnding::Normal, Vec::new()),
            (Err(error), None) => return Err(error),
        };
        reference.demand = Demand::Behaviour { ending, is_from_file: teachers_output.is_some() };
        save(&reference.expected(), &teachers_output.unwrap_or(output))
    }
}
