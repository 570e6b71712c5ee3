//! The dump and diff options, which `plsc FILE` and `plsc watch` share.

use std::path::PathBuf;

use clap::Args;
use plsc_passes::{Extras, Grain, Plan};

use super::common::{FileArgument, one_of};
use super::shell::{Needs, Shell};
use crate::library::compilation::Compilation;
use crate::library::error::Error;
use crate::library::files;
use crate::library::options::DumpFormat;

/// Which stages to show, and how.
#[derive(Args, Default, PartialEq)]
pub(super) struct View {
    /// Print the IR after these passes, or after all
    #[arg(long, value_name = "PASS,…", value_delimiter = ',')]
    dump_after: Vec<String>,
    /// Print what these passes changed, with their remarks
    #[arg(long, value_name = "PASS,…", value_delimiter = ',', conflicts_with_all = ["dump_after", "dump_format"])]
    diff_after: Vec<String>,
    /// The form of the dumps [default: text]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(FORMATS))]
    dump_format: Option<DumpFormat>,
    /// Write one numbered file for each pass into this folder
    #[arg(long, value_name = "DIR")]
    pub dump_dir: Option<PathBuf>,
    /// Show only this procedure, by name or by a path such as main.outer.inner
    #[arg(long, value_name = "NAME")]
    pub dump_proc: Option<String>,
}

const FORMATS: &[(&str, DumpFormat)] = &[
    ("text", DumpFormat::Text),
    ("ron", DumpFormat::Ron),
    ("json", DumpFormat::Json),
    ("dot", DumpFormat::Dot),
];

/// A pass's name, and its dump or its diff.
pub(super) type PassView = (&'static str, String);

impl View {
    pub fn is_diff(&self) -> bool {
        !self.diff_after.is_empty()
    }

    fn names(&self) -> &[String] {
        if self.is_diff() { &self.diff_after } else { &self.dump_after }
    }

    /// Whether any pass is asked for.
    pub fn has_passes(&self) -> bool {
        !self.names().is_empty() || self.dump_dir.is_some()
    }

    pub fn format(&self) -> DumpFormat {
        self.dump_format.unwrap_or(DumpFormat::Text)
    }

    fn is_all(&self) -> bool {
        self.names().iter().any(|name| name == "all")
            || self.names().is_empty() && self.dump_dir.is_some()
    }

    pub fn needs(&self) -> Needs<'_> {
        let shows_one = !self.is_diff() && !self.is_all() && self.names().len() <= 1;
        Needs {
            passes: self.names(),
            extras: Extras {
                remarks: self.is_diff(),
                executions: false,
                grain: if shows_one { Grain::OneShot } else { Grain::Pass },
            },
            ..Needs::default()
        }
    }

    /// Shows the diagnostics. Gives the sections that the errors leave possible, and whether all is well.
    pub fn render(
        &self,
        compilation: &Compilation,
        shell: &Shell,
    ) -> Result<(Vec<PassView>, bool), Error> {
        let (passes, selection) =
            (self.passes(compilation)?, compilation.select(self.dump_proc.as_deref()));
        let report = compilation.report(passes.last().copied().unwrap_or(Plan::LEX));
        let (reach, has_errors) = (compilation.reach(&report), report.has_errors());
        let is_well = shell.show(report);
        // A denied warning leaves no compiled program, just as an error would not.
        let is_possible =
            |&pass: &usize| pass <= reach && (is_well || !self.names().is_empty() || self.is_all());
        let selection = match selection {
            Err(_) if has_errors => return Ok((Vec::new(), false)),
            selection => selection?,
        };
        let sections = passes.into_iter().filter(is_possible).map(|pass| {
            let text = match self.is_diff() {
                true => compilation.diff_after(pass, &selection),
                false => compilation.render(pass, self.format(), &selection)?,
            };
            Ok((compilation.plan().passes[pass].name, text))
        });
        Ok((sections.collect::<Result<_, Error>>()?, is_well))
    }

    /// The passes to show, in order.
    pub fn passes(&self, compilation: &Compilation) -> Result<Vec<usize>, Error> {
        let plan = compilation.plan();
        let is_given = |pass: usize| self.is_diff() && Some(pass) == plan.resumed_after;
        let mut passes: Vec<usize> = match self.names() {
            _ if self.is_all() => plan
                .available()
                .filter(|&it| compilation.has_format(it, self.format()) && !is_given(it))
                .collect(),
            [] => vec![plan.last()],
            names => names.iter().map(|name| compilation.pass(name)).collect::<Result<_, _>>()?,
        };
        passes.sort_unstable();
        passes.dedup();
        if passes.iter().copied().any(is_given) {
            return Err(Error::usage(
                "this file was made after that pass, so there is nothing from before it to compare",
            ));
        }
        if passes.len() > 1 && self.format() != DumpFormat::Text && self.dump_dir.is_none() {
            return Err(Error::usage("several RON, JSON or dot dumps need `--dump-dir`"));
        }
        Ok(passes)
    }

    /// Puts several dumps under headings. Diffs have their own.
    pub fn join(&self, mut sections: Vec<PassView>) -> String {
        let has_headings = !self.is_diff()
            && self.format() == DumpFormat::Text
            && (self.is_all() || self.names().len() > 1);
        if has_headings {
            return sections
                .iter()
                .map(|(pass, text)| format!("=== after {pass} ===\n{text}"))
                .collect::<Vec<_>>()
                .join("\n");
        }
        if sections.len() == 1 {
            sections.remove(0).1
        } else {
            sections.into_iter().map(|it| it.1).collect()
        }
    }

    /// A pass's file has the same name whichever others run.
    pub fn write_files(&self, sections: &[PassView], input: &FileArgument) -> Result<(), Error> {
        let Some(folder) = &self.dump_dir else { return Ok(()) };
        let extension = if self.is_diff() { "diff" } else { self.format().extension() };
        let path_of = |name| folder.join(format!("{}.{extension}", plsc_passes::file_stem(name)));
        sections
            .iter()
            .try_for_each(|(name, _)| files::protect(&path_of(*name), &[input.path()]))?;
        std::fs::create_dir_all(folder).map_err(|error| {
            Error::system(format!("make the folder `{}`", folder.display()), error)
        })?;
        sections.iter().try_for_each(|(name, text)| match self.is_diff() {
            true => files::write(
                &path_of(*name),
                anstream::adapter::strip_str(text).to_string().as_bytes(),
            ),
            false => files::write(&path_of(*name), text.as_bytes()),
        })
    }
}
