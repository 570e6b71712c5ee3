//! The choices that the library and the command line offer.

use std::path::PathBuf;
use std::time::Duration;

use plsc_ir::stored::dump;
use plsc_ir::stored::pcode::PcodeDialect;
use plsc_passes::{Pass, Stage, all_passes};

use crate::library::error::Error;

/// How to compile. The default is what `plsc FILE` does.
///
/// ```
/// let mut options = plsc::Options::default();
/// options.language = Some(plsc::Language::Pl0);
/// options.strict = true;
/// let program = plsc::Compilation::from_text("lab1.txt", "int x; x := 1.", &options)?;
/// assert_eq!(program.diagnostics()[0].message, "`int` is an extension of PL/0");
/// # Ok::<(), plsc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The source language. With `None` the file's extension decides, or else its text.
    pub language: Option<Language>,
    /// Accept only the language as it was published.
    pub strict: bool,
    /// Whether a PL/0 program prints each value that it stores. With `None` it does if it has no
    /// output statement.
    pub trace_stores: Option<bool>,
    /// Whether PL/0's `write` ends its line. With `None` it does, and a program that seems to
    /// expect otherwise gets a warning.
    pub write: Option<WriteStyle>,
    /// Run the optimising passes.
    pub optimise: bool,
    /// With `optimise`, also run the passes that make code larger to make it faster, as `-O2` does.
    pub optimise_more: bool,
    /// The names of optional passes to leave out.
    pub skip: Vec<String>,
    pub(crate) dialect: PcodeDialect,
    /// The symbol table that makes a file a quad table.
    pub(crate) symbols: Option<PathBuf>,
    /// Whether the file is P-code, whatever its name.
    pub(crate) is_pcode: bool,
    pub(crate) registers: Option<u8>,
    /// Whether three-address text goes back in at `cfg`, rather than being final.
    pub(crate) takes_tac_back: bool,
}

/// A source language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// PLS, a small Pascal.
    Pls,
    /// Wirth's PL/0.
    Pl0,
    /// PL22.
    Pl22,
    /// Wirth's Oberon-0.
    Oberon0,
}

/// How a PL/0 program lays out what it writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WriteStyle {
    /// Each item on a line of its own.
    Lines,
    /// Items are written bare, and only `writeln` and `!` end a line.
    Pascal,
}

/// The form of a dump.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DumpFormat {
    /// For people.
    Text,
    /// Complete, and loads back.
    Ron,
    /// Complete, and loads back.
    Json,
    /// For Graphviz. Only trees and flow graphs have it.
    Dot,
}

/// How to run a program.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// What runs it.
    pub engine: Engine,
    /// How long it may run.
    pub timeout: Option<Duration>,
}

/// What runs a program. All give the same output and the same errors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Machine code, or the virtual machine on a processor that plsc has no code generator for.
    #[default]
    Native,
    /// The virtual machine.
    Vm,
    /// The RISC-V back end, and its simulator.
    Riscv,
}

/// How much to optimise: as `-O0`, `-O` or `-O2` does.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum OptimisationLevel {
    #[default]
    O0,
    O1,
    O2,
}

impl OptimisationLevel {
    pub fn new(optimise: bool, optimise_more: bool) -> Self {
        match (optimise, optimise_more) {
            (false, _) => Self::O0,
            (true, false) => Self::O1,
            (true, true) => Self::O2,
        }
    }

    /// This level, or a higher one if that is what it takes to run these passes.
    pub fn raised_for<'a>(self, passes: impl IntoIterator<Item = &'a Pass>) -> Self {
        let least = |pass: &Pass| Self::new(pass.stage == Stage::Optimise, pass.needs_o2());
        passes.into_iter().map(least).fold(self, Self::max)
    }
}

impl Options {
    pub(crate) fn level(&self) -> OptimisationLevel {
        OptimisationLevel::new(self.optimise, self.optimise_more)
    }

    pub(crate) fn at(self, level: OptimisationLevel) -> Self {
        let optimise = level >= OptimisationLevel::O1;
        Self { optimise, optimise_more: level == OptimisationLevel::O2, ..self }
    }

    /// The options as the pipeline takes them and as dumps record them.
    pub(crate) fn for_pipeline(&self) -> Result<dump::DumpOptions, Error> {
        let mut skipped = Vec::new();
        for name in &self.skip {
            let pass = pass_named(name)?;
            if !pass.is_optional() {
                return Err(Error::usage(format!(
                    "the pass `{name}` cannot be skipped; `plsc passes` marks those that can"
                )));
            }
            skipped.push(pass.name);
        }
        // A pass's plain name stands for all its rows.
        let is_skipped =
            |pass: &&Pass| skipped.contains(&pass.name) || skipped.contains(&pass.plain_name());
        let skip = all_passes().filter(is_skipped).map(|pass| pass.name.into());
        Ok(dump::DumpOptions {
            optimise: self.optimise,
            optimise_more: self.optimise && self.optimise_more,
            skip: skip.collect(),
            strict: self.strict,
            trace_stores: self.trace_stores,
            write: self.write.map(WriteStyle::stored),
            machine: self.dialect.machine,
            registers: self.registers,
        })
    }
}

pub(crate) fn pass_named(name: &str) -> Result<&'static Pass, Error> {
    plsc_passes::find(name).ok_or_else(|| {
        let hint = suggestion(name, all_passes().map(|pass| pass.name));
        Error::usage(format!("there is no pass `{name}`; {hint}"))
    })
}

/// What to try in place of a name that is none of the known ones.
pub(crate) fn suggestion<'a>(
    name: &str,
    mut known: impl Iterator<Item = &'a str> + Clone,
) -> String {
    let is_begun = |it: &&str| name.len() > 1 && (it.starts_with(name) || name.starts_with(it));
    match plsc_passes::nearest(name, known.clone()).or_else(|| known.find(is_begun)) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => "`plsc passes` lists the passes".into(),
    }
}

impl Language {
    pub(crate) fn internal(self) -> plsc_ir::Language {
        match self {
            Self::Pls => plsc_ir::Language::Pls,
            Self::Pl0 => plsc_ir::Language::Pl0,
            Self::Pl22 => plsc_ir::Language::Pl22,
            Self::Oberon0 => plsc_ir::Language::Oberon0,
        }
    }
}

impl WriteStyle {
    fn stored(self) -> dump::WriteStyle {
        if self == Self::Lines { dump::WriteStyle::Lines } else { dump::WriteStyle::Pascal }
    }

    pub(crate) fn of_stored(style: dump::WriteStyle) -> Self {
        if style == dump::WriteStyle::Lines { Self::Lines } else { Self::Pascal }
    }
}

impl DumpFormat {
    pub(crate) fn extension(self) -> &'static str {
        ["txt", "ron", "json", "dot"][self as usize]
    }
}
