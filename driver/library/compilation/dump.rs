//! The IR after a pass, as text, RON, JSON or dot.

use plsc_ir::stored::dump::{Header, Notation};
use plsc_ir::{Ir, Level, Listing, PARALLEL_FROM, Procedure, Program, Style};
use plsc_passes::{Branch, Plan};
use rayon::prelude::*;

use super::Compilation;
use crate::library::error::{Cause, Error};
use crate::library::options::{DumpFormat, pass_named};

/// The indices of the procedures to show.
pub(crate) struct Selection(pub Vec<usize>);

impl Compilation {
    /// The IR after a pass. With `"tac"` and [`DumpFormat::Text`] this is the compiled program.
    ///
    /// A pass of a branch, such as `"pcode"`, takes the program along that branch.
    /// Up to `coerce`, a program with errors still has dumps, with the faulty parts marked.
    ///
    /// ```
    /// let program = plsc::Compilation::from_text("a.pl0", "! 1 + 2 * 3.", &Default::default())?;
    /// assert!(program.dump("parse", plsc::DumpFormat::Text)?.contains("1 + (2 * 3)"));
    /// # Ok::<(), plsc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the pass is not among the [`passes`](Self::passes), the program's errors keep it from
    /// running, or its IR has no such format.
    pub fn dump(&self, pass: &str, format: DumpFormat) -> Result<String, Error> {
        if let Some(branch) =
            Branch::of(pass_named(pass)?.name).filter(|_| self.plan().branch().is_none())
        {
            return self.onto(branch)?.dump(pass, format);
        }
        let pass = self.pass(pass)?;
        let report = self.report(pass);
        if pass > self.reach(&report) {
            return Err(Cause::Rejected(report).into());
        }
        self.render(pass, format, &self.select(None)?)
    }

    /// The procedures that a name stands for: a path, or the end of one, in any letter case.
    pub(crate) fn select(&self, name: Option<&str>) -> Result<Selection, Error> {
        let paths = || self.compiler.given().procedures.iter().map(|it| it.ir.path());
        let Some(name) = name else { return Ok(Selection((0..paths().len()).collect())) };
        let matching = |is_match: &dyn Fn(&str) -> bool| {
            let found =
                paths().enumerate().filter(|(_, path)| is_match(&path.as_str().to_lowercase()));
            Some(found.map(|it| it.0).collect::<Vec<_>>()).filter(|it| !it.is_empty())
        };
        let (whole, end) = (name.to_lowercase(), format!(".{}", name.to_lowercase()));
        let is_program = || {
            self.text()
                .get(self.compiler.given().span(0, plsc_ir::Origin::NAME).range())
                .is_some_and(|it| it.eq_ignore_ascii_case(name))
        };
        let found =
            matching(&|path| path == whole).or_else(|| matching(&|path| path.ends_with(&end)));
        found.or_else(|| is_program().then(|| vec![0])).map(Selection).ok_or_else(|| {
            let hint = plsc_passes::nearest(name, paths().map(|it| it.name()))
                .map(|it| format!("; did you mean `{it}`?"));
            Error::usage(format!("there is no procedure `{name}`{}", hint.unwrap_or_default()))
        })
    }

    pub(crate) fn has_format(&self, pass: usize, format: DumpFormat) -> bool {
        format != DumpFormat::Dot
            || matches!(self.plan().passes[pass].levels().1, Level::Tree | Level::Graph)
    }

    /// A dump after a pass that is within [reach](Self::reach).
    pub(crate) fn render(
        &self,
        pass: usize,
        format: DumpFormat,
        selection: &Selection,
    ) -> Result<String, Error> {
        let row = &self.plan().passes[pass];
        if !self.has_format(pass, format) {
            let level = row.levels().1.name();
            return Err(Error::usage(format!(
                "`{}` gives {level}, and `dot` draws only trees and flow graphs",
                row.name
            )));
        }
        let header = || Header { pass: row.name.into(), options: self.plan().options.clone() };
        let notation = if format == DumpFormat::Ron { Notation::Ron } else { Notation::Json };
        if let Some(tokens) = self.compiler.tokens().filter(|_| pass == Plan::LEX) {
            return Ok(if format == DumpFormat::Text {
                tokens.listing().text
            } else {
                notation.write_tokens(header(), tokens)
            });
        }
        let program = self.compiler.program(pass);
        let chosen: Vec<&Procedure> =
            selection.0.iter().map(|&index| &program.procedures[index]).collect();
        Ok(match format {
            DumpFormat::Text => listing_text(&program, row.style, selection),
            DumpFormat::Ron | DumpFormat::Json => {
                notation.write_procedures(header(), self.source(), &chosen)
            }
            DumpFormat::Dot => {
                plsc_ir::dot::graphviz(chosen.iter().filter_map(|it| match &it.ir {
                    Ir::Tree(tree) => Some((it.ir.path().as_str(), tree.picture(row.style))),
                    Ir::Graph(graph) => {
                        Some((it.ir.path().as_str(), plsc_passes::pictures::flow_graph(graph)))
                    }
                    _ => None,
                }))
            }
        })
    }

    pub(crate) fn text_dump(&self, pass: usize) -> String {
        let everything = Selection((0..self.compiler.given().procedures.len()).collect());
        self.render(pass, DumpFormat::Text, &everything).expect("every IR has a text dump")
    }
}

/// The procedures' listings, with a blank line between each two.
pub(crate) fn listing_text(program: &Program, style: Style, selection: &Selection) -> String {
    let text = |&index: &usize| {
        let Listing { text, .. } = program.procedures[index].ir.listing(style);
        text
    };
    let mut parts: Vec<String> = match selection.0.len() {
        ..PARALLEL_FROM => selection.0.iter().map(text).collect(),
        _ => selection.0.par_iter().map(text).collect(),
    };
    if style == Style::ThreeAddress {
        parts.insert(0, plsc_ir::stored::tac::header() + "\n");
    }
    parts.join("\n")
}
