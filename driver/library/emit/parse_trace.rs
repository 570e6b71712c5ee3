//! `--emit=parse-trace`: the parse tree, as a course's parser prints it or as a picture.

use plsc_ir::dot::{Picture, graphviz};
use plsc_ir::tokens::Tokens;
use plsc_ir::{Code, Language};
use plsc_passes::{Derivation, Plan};

use super::Emitted;
use crate::library::compilation::Compilation;
use crate::library::error::{Cause, Error};
use crate::library::options::DumpFormat;
use crate::library::report::Report;
use crate::library::text::printable;

/// Each line is indented by its depth, so a deep tree's trace is quadratic in size.
const MAX_BYTES: usize = 256 << 20;

pub(super) fn of(compilation: &Compilation, format: DumpFormat) -> Result<Emitted, Error> {
    if let Some(original) = compilation.original() {
        return of(&original, format);
    }
    let tokens =
        compilation.compiler.tokens().ok_or_else(|| compilation.too_late_for("a parse trace"))?;
    let mut report = compilation.report(Plan::PARSE);
    // Oberon-0's parser also looks up names.
    report.diagnostics.retain(|it| !it.is_error() || it.code.id() < Code::Undeclared.id());
    let first_error = report.diagnostics.iter().find(|it| it.is_error());
    let steps = plsc_passes::derive(tokens, first_error.map_or(u32::MAX, |it| it.at.start));
    let text = match format {
        DumpFormat::Text => trace(&steps, tokens).ok_or_else(|| {
            let message = "this program's parse trace is longer than the limit of 256 MiB".into();
            Cause::Rejected(Report::refusal(&tokens.source.name, Code::Limit, message))
        })?,
        DumpFormat::Dot => graphviz([("parse tree", picture(&steps, tokens))].into_iter()),
        DumpFormat::Ron | DumpFormat::Json => {
            return Err(Error::usage("a parse trace is `text` or `dot`"));
        }
    };
    Ok(Emitted { report, text: Some(text) })
}

fn trace(steps: &[Derivation], tokens: &Tokens) -> Option<String> {
    let (mut out, mut depth) = (String::new(), 0);
    for &step in steps {
        let (indent, words) = match step {
            Derivation::Enter(name) => {
                depth += 1;
                (depth - 1, ["--> Entering ", name])
            }
            Derivation::Exit(name) => {
                depth -= 1;
                (depth, ["<-- Exiting ", name])
            }
            // The PL22 course compares only the nonterminals.
            Derivation::Leaf(_) if tokens.source.language == Language::Pl22 => continue,
            Derivation::Leaf(token) => (depth, ["", tokens.text(token)]),
        };
        out.extend([&*" ".repeat(indent), words[0], &printable(words[1]), "\n"]);
        if out.len() > MAX_BYTES {
            return None;
        }
    }
    Some(out)
}

fn picture(steps: &[Derivation], tokens: &Tokens) -> Picture {
    let (mut picture, mut open) = (Picture::default(), Vec::new());
    for &step in steps {
        let label = match step {
            Derivation::Enter(name) => name.into(),
            Derivation::Leaf(token) => format!("'{}'", printable(tokens.text(token))),
            Derivation::Exit(_) => {
                open.pop();
                continue;
            }
        };
        let node = picture.node(label, None);
        if let Some(&parent) = open.last() {
            picture.edge(parent, node, "");
        }
        if matches!(step, Derivation::Enter(_)) {
            open.push(node);
        }
    }
    picture
}
