//! `plsc passes` and `plsc explain`.

use plsc_ir::{Code, Forms};
use plsc_passes::{BRANCHES, Branch, Pass, Stage, all_passes, route_to};

use super::Success;
use super::shell::Shell;
use crate::library::diff::BOLD;
use crate::library::error::Error;
use crate::library::options::suggestion;

/// A section for each code, under the heading `### E0301: title`.
const CATALOGUE: &str = include_str!("../../docs/diagnostics.md");

/// A section for each term, under the heading `### term, another name for it`.
const GLOSSARY: &str = include_str!("../../docs/glossary.md");

pub(super) fn passes(names_only: bool, branch: Option<String>, shell: &Shell) -> Success {
    let route = route_to(branch.as_deref().unwrap_or("tac"));
    if names_only {
        return shell
            .print(&route.iter().map(|pass| format!("{}\n", pass.name)).collect::<String>())
            .map(|()| true);
    }
    let mut text = String::new();
    let main_line: Vec<Pass> =
        route.into_iter().filter(|pass| Branch::of(pass.name).is_none()).collect();
    for stage in main_line.chunk_by(|a, b| a.stage == b.stage) {
        let condition = if stage[0].stage == Stage::Optimise { " (with -O)" } else { "" };
        text += &format!("{BOLD}{}{BOLD:#}{condition}\n", stage[0].stage.name());
        text += &rows(stage);
    }
    for branch in BRANCHES.iter().filter(|it| branch.as_ref().is_none_or(|name| name == it.name)) {
        text +=
            &format!("{BOLD}{}{BOLD:#} (a branch, after `{}`)\n", branch.name, branch.leaves_after);
        text += &rows(branch.passes);
    }
    shell
        .print_styled(
            &(text + "\n* --skip can leave it out. `plsc explain PASS` shows an example.\n"),
        )
        .map(|()| true)
}

fn rows(passes: &[Pass]) -> String {
    let row = |pass: &Pass| {
        let name = format!("{}{}", pass.name, if pass.is_optional() { " *" } else { "" });
        let level = if pass.needs_o2() { "(-O2) " } else { "" };
        format!("  {name:17} {:26} {level}{}\n", levels(pass), pass.purpose())
    };
    passes.iter().map(row).collect()
}

pub(super) fn topic(topic: &str, shell: &Shell) -> Success {
    let text = if let Some(code) = Code::from_id(topic) {
        diagnostic(code)
    } else if let Some(found) = plsc_passes::find(topic) {
        pass(found)
    } else if let Some(definition) = term(topic) {
        definition
    } else {
        return Err(unknown(topic));
    };
    shell.print_styled(&text).map(|()| true)
}

fn unknown(topic: &str) -> Error {
    if topic.ends_with(|it: char| it.is_ascii_digit()) {
        return Error::usage(format!(
            "there is no diagnostic `{topic}`; a message shows its code, as in `error[E0301]`"
        ));
    }
    let terms: Vec<_> =
        glossary().flat_map(|(names, _)| names.split(", ")).map(hyphenated).collect();
    let topics = all_passes().map(|pass| pass.name).chain(terms.iter().map(String::as_str));
    let hint = suggestion(topic, topics);
    Error::usage(format!("there is no pass `{topic}`, and no such term; {hint}"))
}

/// Each entry's names, and its definition.
fn glossary() -> impl Iterator<Item = (&'static str, &'static str)> {
    GLOSSARY.split("\n### ").skip(1).filter_map(|entry| entry.split_once('\n'))
}

fn hyphenated(term: &str) -> String {
    term.to_lowercase().replace(' ', "-")
}

fn term(topic: &str) -> Option<String> {
    let topic = hyphenated(topic);
    let is_meant =
        |name| [Some(&*topic), topic.strip_suffix('s')].contains(&Some(&hyphenated(name)));
    let (names, definition) = glossary().find(|(names, _)| names.split(", ").any(is_meant))?;
    Some(format!("{BOLD}{names}{BOLD:#}\n\n{}", without_fences(definition.trim())))
}

fn diagnostic(code: Code) -> String {
    let section = CATALOGUE
        .split("\n##")
        .map(|it| it.trim_start_matches(['#', ' ']))
        .find(|it| it.starts_with(code.id()));
    let (title, body) = section.and_then(|it| it.split_once('\n')).unwrap_or((code.id(), ""));
    format!("{BOLD}{title}{BOLD:#}\n\nRule: {}.\n\n{}", code.rule(), without_fences(body.trim()))
}

fn pass(pass: &Pass) -> String {
    let list = |verb: &str, forms: Forms| match forms
        .iter()
        .map(|form| form.description())
        .collect::<Vec<_>>()
    {
        forms if forms.is_empty() => String::new(),
        forms => format!("{verb}: {}\n", forms.join("; ")),
    };
    let optional = if pass.is_optional() { ", optional" } else { "" };
    let heading = format!("{BOLD}{}{BOLD:#} ({}{optional})", pass.name, levels(pass));
    let forms = list("Removes", pass.removes) + &list("Introduces", pass.introduces);
    format!("{heading}\n\n{}\n{forms}", without_fences(&pass.documentation())).trim_end().to_owned()
        + "\n"
}

fn levels(pass: &Pass) -> String {
    format!("{} -> {}", pass.levels().0.name(), pass.levels().1.name())
}

/// Markdown with its code blocks indented rather than fenced.
fn without_fences(markdown: &str) -> String {
    let mut is_code = false;
    let lines = markdown.lines().filter_map(|line| {
        is_code ^= line.starts_with("```");
        (!line.starts_with("```")).then(|| format!("{}{line}\n", if is_code { "    " } else { "" }))
    });
    lines.collect()
}
