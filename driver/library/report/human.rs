//! Diagnostics for people: the source line with labels, the rule, and a suggestion.

use annotate_snippets::{AnnotationKind, Group, Level, Patch, Renderer, Snippet};
use plsc_ir::{Diagnostic, Source, Span};

use super::Report;
use crate::library::text::printable;

/// How many bytes of a very long line to keep on each side of a label.
const CONTEXT: usize = 400;

impl Report {
    /// With colours, which the stream strips if they are not wanted.
    pub fn human(&self) -> String {
        let mut out = String::new();
        for diagnostic in self.shown() {
            out += &render(diagnostic, &self.source);
            out += "\n\n";
        }
        let first_error = self.diagnostics.iter().find(|it| it.is_error());
        let hint = first_error.map(|it| format!("`plsc explain {}` has an example", it.code.id()));
        for note in self.notes().into_iter().chain(hint) {
            out +=
                &Renderer::styled().render(&[Group::with_title(Level::NOTE.secondary_title(note))]);
            out += "\n";
        }
        out
    }
}

fn render(diagnostic: &Diagnostic, source: &Source) -> String {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let (message, file) = (printable(&diagnostic.message), printable(&source.name));
    let mut group = Group::with_title(level.primary_title(message).id(diagnostic.code.id()));

    let primary = (diagnostic.at, AnnotationKind::Primary, diagnostic.label.as_deref());
    let related =
        diagnostic.related.iter().map(|(at, label)| (*at, AnnotationKind::Context, Some(&**label)));
    let mut labels: Vec<_> = std::iter::once(primary).chain(related).collect();
    while let Some(&(at, ..)) = labels.first().filter(|_| !source.text.is_empty()) {
        let spans: Vec<Span> = labels.iter().map(|label| label.0).collect();
        let excerpt = Excerpt::new(source, at, &spans);
        let inside = labels
            .extract_if(.., |label| excerpt.span.touches(label.0.start as usize) || label.0 == at);
        let annotations = inside.map(|(at, kind, label)| kind.span(excerpt.range(at)).label(label));
        let snippet =
            Snippet::source(excerpt.text.clone()).line_start(excerpt.line).path(file.clone());
        group = group.element(snippet.annotations(annotations));
    }
    if source.text.is_empty() {
        group = group.element(annotate_snippets::Origin::path(file.clone()));
    }
    let mut groups =
        vec![group.element(Level::NOTE.with_name("rule").message(diagnostic.code.rule()))];

    let help = printable(diagnostic.help.as_deref().unwrap_or_default());
    match &diagnostic.fix {
        Some(fix) if source.position(fix.at.start).line == source.position(fix.at.end).line => {
            let excerpt = Excerpt::new(source, fix.at, &[]);
            let patch = Patch::new(excerpt.range(fix.at), printable(&fix.replacement));
            groups.push(
                Level::HELP
                    .secondary_title(help)
                    .element(Snippet::source(excerpt.text).line_start(excerpt.line).patch(patch)),
            );
        }
        _ if help.is_empty() => {}
        _ => {
            groups = groups
                .into_iter()
                .map(|group| group.element(Level::HELP.message(help.clone())))
                .collect()
        }
    }
    // An excerpt of a long line starts in the middle of it, which would shift the column.
    let (rendered, at) = (Renderer::styled().render(&groups), source.position(diagnostic.at.start));
    let place = format!("{file}:{}:", at.line);
    match rendered.split_once(&place) {
        Some((before, after)) => format!(
            "{before}{place}{}{}",
            at.column,
            after.trim_start_matches(|it: char| it.is_ascii_digit())
        ),
        None => rendered,
    }
}

/// A few lines of the source, safe to print.
struct Excerpt<'a> {
    source: &'a Source,
    span: Span,
    line: usize,
    text: String,
}

impl<'a> Excerpt<'a> {
    /// The line on which `at` starts, and any near it on which the `others` do.
    fn new(source: &'a Source, at: Span, others: &[Span]) -> Self {
        let near = || {
            others
                .iter()
                .chain([&at])
                .filter(|it| it.start.abs_diff(at.start) as usize <= CONTEXT)
                .map(|it| it.start)
        };
        let (first, last) = (near().min().unwrap_or(at.start), near().max().unwrap_or(at.start));
        let (line, last_line) = (source.position(first).line, source.position(last).line);
        let start = source
            .text
            .floor_char_boundary((first as usize).saturating_sub(CONTEXT))
            .max(source.line(line).start as usize);
        let end = source
            .text
            .floor_char_boundary(last as usize + CONTEXT)
            .min(source.line(last_line).end as usize);
        let span = Span::new(start, end.max(start));
        Self { source, span, line: line as usize, text: clean(&source.text[span.range()]) }
    }

    /// Where a span of the source lies in the text, cut off at the end of its first line.
    fn range(&self, span: Span) -> std::ops::Range<usize> {
        let line_end = self.source.line(self.source.position(span.start).line).end;
        let offset = |at: u32| {
            clean(
                &self.source.text
                    [self.span.start as usize..at.clamp(self.span.start, self.span.end) as usize],
            )
            .len()
        };
        offset(span.start)..offset(span.end.min(line_end).max(span.start))
    }
}

/// One character for each, so that columns stay right.
fn clean(text: &str) -> String {
    let visible = |character: char| match character {
        '\n' | '\t' => character,
        '\x0b' | '\x0c' => ' ',
        '\0'..' ' => char::from_u32('␀' as u32 + character as u32).unwrap_or('\u{fffd}'),
        _ if character.is_control() => '\u{fffd}',
        _ => character,
    };
    crate::library::text::unix_lines(text).chars().map(visible).collect()
}
