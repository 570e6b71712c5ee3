//! Unified diffs of dumps, in colour.

use std::fmt::Write;
use std::time::Duration;

use anstyle::{AnsiColor, Style};
use plsc_ir::Program;
use plsc_passes::Plan;
use similar::{Algorithm, ChangeTag, TextDiff};

use crate::library::compilation::{Compilation, Selection, listing_text};
use crate::library::text::{printable, unix_lines};

pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const RED: Style = AnsiColor::Red.on_default();
pub(crate) const GREEN: Style = AnsiColor::Green.on_default();
pub(crate) const CYAN: Style = AnsiColor::Cyan.on_default();

/// The difference between two named texts, which is empty if they are equal.
pub(crate) fn unified((old_name, old): (&str, &str), (new_name, new): (&str, &str)) -> String {
    if old == new {
        return String::new();
    }
    // Writing to a string cannot fail.
    let mut out = format!(
        "{BOLD}--- {}{BOLD:#}\n{BOLD}+++ {}{BOLD:#}\n",
        printable(old_name),
        printable(new_name)
    );
    // Past the time limit the diff is still true, only longer than it need be.
    let diff = TextDiff::configure()
        .algorithm(Algorithm::Myers)
        .timeout(Duration::from_secs(2))
        .diff_lines(old, new);
    let is_heading =
        |line: &&str| ["program ", "procedure ", "function "].iter().any(|it| line.starts_with(it));
    let headings: Vec<(usize, &str)> =
        new.lines().enumerate().filter(|it| is_heading(&it.1)).collect();
    for hunk in diff.unified_diff().iter_hunks() {
        let start = hunk.ops()[0].new_range().start;
        let heading = headings[..headings.partition_point(|it| it.0 < start)].last();
        let heading = heading
            .map(|it| format!(" {}", it.1.split('(').next().unwrap_or_default()))
            .unwrap_or_default();
        _ = writeln!(out, "{CYAN}{}{CYAN:#}{}", hunk.header(), printable(&heading));
        for change in hunk.iter_changes() {
            let style = match change.tag() {
                ChangeTag::Equal => Style::new(),
                ChangeTag::Delete => RED,
                ChangeTag::Insert => GREEN,
            };
            _ = writeln!(
                out,
                "{style}{}{}{style:#}",
                change.tag(),
                printable(change.value().trim_end_matches('\n'))
            );
            if change.missing_newline() {
                out += "\\ No newline at end of file\n";
            }
        }
    }
    out
}

impl Compilation {
    /// What a pass changed, with its remarks.
    pub(crate) fn diff_after(&self, pass: usize, selection: &Selection) -> String {
        let (plan, name) = (self.plan(), self.plan().passes[pass].name);
        // Both sides in one style, so that only the pass's own work shows.
        let text = |program: &Program| listing_text(program, plan.passes[pass].style, selection);
        let (before_name, before, after) = match pass {
            Plan::LEX => ("source".into(), unix_lines(self.text()), self.text_dump(pass)),
            _ => {
                let before = if pass == Plan::PARSE {
                    self.text_dump(Plan::LEX)
                } else {
                    text(&self.compiler.program(pass - 1))
                };
                (
                    format!("after {}", plan.passes[pass - 1].name),
                    before,
                    text(&self.compiler.program(pass)),
                )
            }
        };
        let mut out = if before == after {
            format!("{name}: no change\n")
        } else {
            unified((&before_name, &before), (&format!("after {name}"), &after))
        };
        let program = self.compiler.program(pass);
        for &procedure in &selection.0 {
            for remark in self.compiler.remarks(pass, procedure) {
                let at = self.source().position(program.span(procedure, remark.origin).start);
                _ = writeln!(
                    out,
                    "{CYAN}remark{CYAN:#} at {}:{}: {}",
                    at.line,
                    at.column,
                    printable(&remark.text)
                );
            }
        }
        out
    }
}
