//! Runs one student's command on one program, and judges what it prints.

use std::fs::File;
use std::path::Path;
use std::time::Instant;

use plsc_passes::Extras;
use plsc_runtime::Fault;

use super::reference::{Demand, Reference, RunEnding};
use super::{Assignment, Grade, Mark};
use crate::library::brief_diff::brief_diff;
use crate::library::compilation::{Behaviour, Compilation, Runner, looks_like_machine_code};
use crate::library::error::Error;
use crate::library::files;
use crate::library::options::Options;
use crate::library::text::{decode, printable};
use crate::suite::output::{as_text, difference, ended};
use crate::suite::process::Timer;
use crate::suite::process::command::{CommandEnd, ShellCommand, Transcript};

/// What any command may print. A large program allows more.
const MAX_CODE: usize = 32 << 20;
/// How much more than the reference a student's code may print before it is stopped.
const SLACK: usize = 1 << 20;

impl Assignment {
    /// An error is the grader's own, and says nothing about the student.
    pub(super) fn judge(
        &self,
        student: &Path,
        reference: &Reference,
        timer: &Timer,
    ) -> Result<Mark, Error> {
        let started = Instant::now();
        let transcript = timer.restart_after(|| self.run_command(student, reference))?;
        let time = started.elapsed();
        let mark = match transcript {
            Ok(transcript) => self.judge_transcript(transcript, student, reference, timer)?,
            Err(error) => {
                Grade::Crashed.because(format!("the command cannot be started: {error}"), "")
            }
        };
        Ok(Mark { time, ..mark })
    }

    fn run_command(
        &self,
        student: &Path,
        reference: &Reference,
    ) -> Result<std::io::Result<Transcript>, Error> {
        let (given, refused) =
            (reference.given(), |error| Error::system("use a temporary file", error));
        let input = File::open(&given).map_err(refused)?;
        let max_output = MAX_CODE
            .max(200 * input.metadata().map_err(refused)?.len() as usize)
            .min(files::MAX_DUMP);
        // A pass may edit its dump in place, so each gets a copy.
        let copy = given.with_file_name(format!("dump-{}.json", std::process::id()));
        let takes_copy = self.given.is_some() && self.command.contains("{}");
        if takes_copy {
            std::fs::copy(&given, &copy).map_err(refused)?;
        }
        let file = if takes_copy { &copy } else { Path::new(&reference.program) };
        let transcript = ShellCommand {
            line: &self.command,
            folder: student,
            file,
            input,
            timeout: self.timeout,
            max_output,
        }
        .run();
        if takes_copy {
            _ = std::fs::remove_file(&copy);
        }
        Ok(transcript)
    }

    fn judge_transcript(
        &self,
        transcript: Transcript,
        student: &Path,
        reference: &Reference,
        timer: &Timer,
    ) -> Result<Mark, Error> {
        let Transcript { end, output, messages } = transcript;
        let messages = printable(&as_text(&messages)).into_owned();
        let status = match (end, &reference.demand) {
            (CommandEnd::Exited(status), _) => status,
            (CommandEnd::TimedOut, _) => {
                return Ok(Grade::Timeout.because(
                    format!("the command was still running after {:?}", self.timeout),
                    &messages,
                ));
            }
            (CommandEnd::Flooded, demand) => {
                let grade = match demand {
                    Demand::Refusal(_) => Grade::Crashed,
                    Demand::Listing => Grade::WrongOutput,
                    Demand::Behaviour { .. } => Grade::InvalidCode,
                };
                return Ok(grade.because(
                    format!("the command was stopped after printing {} MiB", output.len() >> 20),
                    &messages,
                ));
            }
        };
        Ok(match (status.code(), &reference.demand) {
            (Some(0), Demand::Refusal(error)) => Grade::AcceptedInvalid
                .because("the program has errors, but the command accepts it", error),
            (Some(0), Demand::Listing) => {
                compare_listings(&files::read(&reference.expected())?, &output)
            }
            (Some(0), &Demand::Behaviour { ending, is_from_file }) => {
                match self.load(output, student) {
                    Ok(code) => self.run_code(&code, reference, ending, is_from_file, timer)?,
                    Err(error) => Grade::InvalidCode.because("its code does not load", &error),
                }
            }
            (Some(1..=125), Demand::Refusal(_)) => Grade::Passed.because("", ""),
            (Some(code @ 1..=125), _) => Grade::Crashed.because(
                format!("the program is valid, but the command exits with status {code}"),
                &messages,
            ),
            (Some(126 | 127), _) => {
                Grade::Crashed.because("the command is not there, or cannot be run", &messages)
            }
            _ => Grade::Crashed.because(format!("the command crashed ({status})"), &messages),
        })
    }

    /// Takes any code that `plsc run` does, but no source program.
    fn load(&self, output: Vec<u8>, student: &Path) -> Result<Compilation, String> {
        let text = decode(output).map_err(|kind| format!("what it prints is {kind}"))?;
        if text.trim().is_empty() {
            return Err("it prints nothing".into());
        }
        let symbols = self.options.symbols.as_ref().map(|table| student.join(table));
        if let Some(table) = symbols.as_ref().filter(|table| !table.is_file()) {
            return Err(format!(
                "it has written no file `{}`",
                printable(&table.to_string_lossy())
            ));
        }
        let name = match symbols {
            Some(_) => "output",
            None if self.options.is_pcode || looks_like_machine_code(&text) => "output.pcode",
            None => "output.tac",
        };
        // The student's code is counted as it is.
        let (dialect, trace_stores) = (self.options.dialect.clone(), self.options.trace_stores);
        let options = Options { dialect, trace_stores, symbols, ..Options::default() };
        let code = Compilation::new(name, text, &options, Extras::default())
            .map_err(|error| error.to_string())?;
        code.program(code.plan().last()).map_err(|error| error.to_string())?;
        Ok(code)
    }

    fn run_code(
        &self,
        code: &Compilation,
        reference: &Reference,
        ending: RunEnding,
        is_from_file: bool,
        timer: &Timer,
    ) -> Result<Mark, Error> {
        let (input, expected) =
            (files::read(&reference.input())?, files::read(&reference.expected())?);
        let (program, limit) =
            (code.compiler.program(code.plan().last()), 3 * expected.len() + SLACK);
        let run = code.observe(
            &program,
            Runner::CountingVm,
            &mut &*input,
            limit,
            Some(timer.alarm.clone()),
        );
        let error = run
            .error
            .as_ref()
            .filter(|_| !run.is_truncated)
            .map(|error| format!("{error}\n"))
            .unwrap_or_default();
        let mark = match output_difference(&expected, &run, ending, is_from_file) {
            _ if run.fault() == Some(&Fault::Timeout) => {
                // How far it got depends on the host, so there is no count.
                return Ok(Grade::Timeout.because(
                    format!("its code was still running after {:?}", self.timeout),
                    &error,
                ));
            }
            Some((reason, diff)) => Grade::WrongOutput.because(reason, &(error + &diff)),
            None if RunEnding::of(&run) != ending => {
                let (found, wanted) = (RunEnding::of(&run).description(), ending.description());
                Grade::WrongOutput
                    .because(format!("its code ends {found}, and the reference {wanted}"), &error)
            }
            None => Grade::Passed.because("", ""),
        };
        Ok(Mark { instructions: Some(run.log.executed), ..mark })
    }
}

/// A reason and a diff, unless the output is right.
fn output_difference(
    expected: &[u8],
    run: &Behaviour,
    ending: RunEnding,
    is_from_file: bool,
) -> Option<(&'static str, String)> {
    let actual = &run.output[..];
    // Machines run out of stack at different depths.
    let is_as_far_as_it_got = ending == RunEnding::Exhaustion
        && (expected.starts_with(actual) || actual.starts_with(expected));
    if expected == actual || is_as_far_as_it_got {
        return None;
    }
    match difference(Path::new("expected output"), expected, actual) {
        Some(found) if run.is_truncated => {
            Some(("its output is far too long, or does not end", found.diff))
        }
        Some(found) => Some((found.summary, found.diff)),
        None if is_from_file => None,
        None => Some(("its output differs, but only in line ends", String::new())),
    }
}

fn compare_listings(expected: &[u8], actual: &[u8]) -> Mark {
    let trimmed =
        |bytes| ended(as_text(bytes).lines().flat_map(|line| [line.trim_end(), "\n"]).collect());
    match brief_diff(("expected listing", &trimmed(expected)), ("actual listing", &trimmed(actual)))
    {
        diff if diff.is_empty() => Grade::Passed.because("", ""),
        diff => Grade::WrongOutput.because("its listing differs", &diff),
    }
}
