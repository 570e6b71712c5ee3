//! The options that all commands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, ValueEnum};
use plsc_ir::pcode::{Numbering, StackMachine, StackOperation};
use plsc_ir::{Code, Severity};

use crate::library::options::{Language, WriteStyle};

#[derive(Args)]
#[command(next_help_heading = "Options for every command")]
pub(super) struct Common {
    /// Optimise; -O0 does not, and -O2 also copies loops to make them faster. On by default for run, build, verify and explore
    #[arg(short = 'O', global = true, overrides_with = "no_optimise")]
    pub optimise: bool,
    // To the parser, `-O0` is `-O -0`.
    #[arg(short = '0', global = true, hide = true, overrides_with_all = ["optimise", "optimise_more"])]
    pub no_optimise: bool,
    #[arg(short = '2', global = true, hide = true, overrides_with = "no_optimise")]
    pub optimise_more: bool,
    /// Leave out optional passes
    #[arg(long, global = true, value_name = "PASS,…", value_delimiter = ',')]
    pub skip: Vec<String>,
    /// Of the optimisers, run just these and what they cannot do without
    #[arg(long, global = true, value_name = "PASS,…", value_delimiter = ',')]
    pub only: Vec<String>,
    /// The source language, whatever the file's extension or text says
    #[arg(long, global = true, ignore_case = true, value_parser = one_of(LANGUAGES))]
    pub lang: Option<FileKind>,
    /// Accept only the language as it was published
    #[arg(long, global = true)]
    pub strict: bool,
    /// Whether a PL/0 or Oberon-0 program prints each value that it stores
    #[arg(long, global = true, value_name = "WHEN", value_parser = one_of(&[("on", true), ("off", false)]))]
    pub trace_stores: Option<bool>,
    /// Whether PL/0's write puts each item on a line of its own, or stays on its line
    #[arg(long, global = true, value_name = "STYLE", value_parser = one_of(&[("lines", WriteStyle::Lines), ("pascal", WriteStyle::Pascal)]))]
    pub write: Option<WriteStyle>,
    /// The machine for P-code [default: wirth, or for a file of P-code a guess]
    #[arg(long, global = true, value_name = "NAME", ignore_case = true, value_parser = machine())]
    pub machine: Option<StackMachine>,
    /// How a file of P-code numbers its operations, as in 7:eq,ne,lt,ge,gt,le
    #[arg(long, global = true, value_name = "[N:]NAME,…", value_parser = numbering)]
    pub opr: Option<Numbering>,
    /// The symbol table that goes with a quad table
    #[arg(long, global = true, value_name = "TABLE")]
    pub symbols: Option<PathBuf>,
    /// Let the RISC-V allocator use only this many registers of each class
    #[arg(long, global = true, value_name = "N", value_parser = registers)]
    pub registers: Option<u8>,
    /// How to show diagnostics
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    pub message_format: MessageFormat,
    /// Silence one warning
    #[arg(short = 'A', global = true, value_name = "CODE", value_parser = warning)]
    pub allow: Vec<Code>,
    /// Make warnings errors
    #[arg(long, global = true)]
    pub deny_warnings: bool,
    /// Print each pass's time and query count on standard error
    #[arg(long, global = true)]
    pub timings: bool,
    /// How many threads to use [default: one a core]
    #[arg(short = 'j', global = true, value_name = "N", value_parser = threads)]
    pub jobs: Option<NonZeroUsize>,
    /// When to use colour; auto honours NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
    /// Stop a program that runs longer [default: none, but 10 for test and grade]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

/// What `--lang` can say.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FileKind {
    Source(Language),
    Pcode,
}

const LANGUAGES: &[(&str, FileKind)] = &[
    ("pls", FileKind::Source(Language::Pls)),
    ("pl0", FileKind::Source(Language::Pl0)),
    ("pl22", FileKind::Source(Language::Pl22)),
    ("oberon0", FileKind::Source(Language::Oberon0)),
    ("pcode", FileKind::Pcode),
];

impl Common {
    /// For each program of a suite, none of which may hold up the rest.
    pub fn job_timeout(&self) -> Duration {
        self.timeout.unwrap_or(Duration::from_secs(10))
    }

    pub fn language(&self) -> Option<Language> {
        if let Some(FileKind::Source(language)) = self.lang { Some(language) } else { None }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum MessageFormat {
    Human,
    Short,
    Json,
}

/// The one file that most commands take.
#[derive(Args, Default, PartialEq)]
pub(super) struct FileArgument {
    /// A program, a RON or JSON dump, three-address text, P-code or quads; - or nothing for standard input
    #[arg(id = "file", value_name = "FILE")]
    pub given: Option<PathBuf>,
}

impl FileArgument {
    /// `None` is standard input.
    pub fn path(&self) -> Option<&Path> {
        self.given.as_deref().and_then(unless_dash)
    }
}

pub(super) fn unless_dash(path: &Path) -> Option<&Path> {
    Some(path).filter(|&path| path != Path::new("-"))
}

/// Parses one of a few words, so that the library's types need not know about the command line.
pub(super) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|word| {
        choices
            .iter()
            .find(|choice| choice.0.eq_ignore_ascii_case(&word))
            .map(|choice| choice.1)
            .ok_or("not a choice")
    })
}

fn machine() -> impl TypedValueParser<Value = StackMachine> {
    PossibleValuesParser::new(StackMachine::ALL.map(StackMachine::name))
        .try_map(|word| StackMachine::named(&word).ok_or("not a machine"))
}

/// Numbers count upward from each one that is given, and from 0 before that.
fn numbering(text: &str) -> Result<Numbering, String> {
    let (mut numbering, mut next) = (Numbering::new(), 0_u32);
    for item in text.split(',') {
        let (number, name) =
            item.split_once(':').map_or((None, item), |(number, name)| (Some(number), name));
        if let Some(number) = number {
            next = number
                .trim()
                .parse()
                .map_err(|_| format!("`{number}` is not the number of an operation"))?;
        }
        let names = StackOperation::ALL.map(|operation| operation.to_string());
        let found = names.iter().position(|it| it.eq_ignore_ascii_case(name.trim()));
        let found = found.ok_or_else(|| {
            format!("there is no operation `{name}`; the names are {}", names.join(" "))
        })?;
        numbering.insert(next, StackOperation::ALL[found]);
        next = next.saturating_add(1);
    }
    Ok(numbering)
}

fn warning(id: &str) -> Result<Code, &'static str> {
    match Code::from_id(id) {
        Some(code) if code.severity() == Severity::Warning => Ok(code),
        Some(_) => Err("only a warning can be silenced"),
        None => Err("there is no such code; a warning shows its own, as in `warning[W0401]`"),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|it| !it.is_zero()).ok_or("expected a number of seconds above zero")
}

/// No class has more than 32.
fn registers(text: &str) -> Result<u8, &'static str> {
    let count = text.parse::<u64>().ok().filter(|&count| count >= 3);
    count.map(|count| count.min(32) as u8).ok_or("expected a whole number, 3 or more")
}

fn threads(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a whole number, 1 or more")
}
