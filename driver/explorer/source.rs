//! The source as the page shows it: its lines in coloured pieces, its tokens and its diagnostics.

use std::borrow::Cow;
use std::collections::BTreeSet;

use plsc_ir::tokens::{Token, TokenKind, Tokens};
use plsc_ir::{Origin, Source, Span};
use serde::Serialize;

use super::tables::{self, Tables, TooLarge};
use crate::library::compilation::{Compilation, Selection};
use crate::library::report::Report;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct SourceText {
    /// Three-address text comes in one piece a line, and the page colours it as it does listings.
    is_code: bool,
    lines: Vec<SourceLine>,
}

#[derive(Serialize)]
struct SourceLine {
    number: u32,
    start: u32,
    /// Each with the name of its colour.
    pieces: Vec<(String, &'static str)>,
}

#[derive(Serialize)]
pub(super) struct DiagnosticEntry {
    severity: &'static str,
    code: &'static str,
    message: String,
    span: Span,
    label: Option<String>,
    related: Vec<(Span, String)>,
    rule: &'static str,
    help: Option<String>,
}

pub(super) struct SourceMap<'a> {
    source: &'a Source,
    /// What it is, if it is no program.
    kind_of_code: &'static str,
    /// Three-address text has none.
    tokens: Option<Cow<'a, Tokens>>,
    /// For each token, where the innermost procedure around it is in the selection.
    owners: Vec<Option<usize>>,
    /// The text of each selected procedure, unless all are selected.
    excerpts: Option<Vec<Span>>,
}

impl<'a> SourceMap<'a> {
    pub fn new(compilation: &'a Compilation, selection: &Selection) -> Self {
        let (compiler, source) = (&compilation.compiler, compilation.source());
        let lexed = || Cow::Owned(plsc_passes::lex(compiler.source().clone()));
        let tokens = (compiler.tokens().map(Cow::Borrowed))
            .or_else(|| compilation.has_program_text().then(lexed));

        let (given, list) = (compiler.given(), tokens.as_ref().map_or(&[][..], |it| &it.list));
        let whole = |index| given.span(index, Origin::WHOLE);
        let place = |index| selection.0.binary_search(&index).ok();
        let token_at = |offset| list.partition_point(|token| token.span.start < offset);
        let mut owners = vec![place(0); list.len()];
        for index in 1..given.procedures.len() {
            let Span { start, end } = whole(index);
            owners[token_at(start)..token_at(end.max(start))].fill(place(index));
        }
        let is_partial = selection.0.len() < given.procedures.len();
        let excerpts = is_partial.then(|| selection.0.iter().copied().map(whole).collect());
        let last = &compilation.plan().passes[compilation.plan().last()];
        let kind_of_code = if compilation.machine_file.is_some() {
            last.levels().1.name()
        } else {
            "three-address code"
        };
        Self { source, kind_of_code, tokens, owners, excerpts }
    }

    pub fn language(&self) -> String {
        let of_tokens = self.tokens.as_ref().map(|_| self.source.language.to_string());
        of_tokens.unwrap_or(self.kind_of_code.into())
    }

    /// The listing after `lex`, shared out among the selected procedures.
    pub fn token_lines(
        &self,
        procedures: usize,
        tables: &mut Tables,
    ) -> Result<Vec<Vec<tables::SpannedText>>, TooLarge> {
        let mut shares = vec![Vec::new(); procedures];
        if let Some(tokens) = &self.tokens {
            for ((index, token), text) in tokens.significant().zip(tokens.listing().text.lines()) {
                if let Some(owner) = self.owners[index] {
                    shares[owner].push(tables.line(text, token.span)?);
                }
            }
        }
        Ok(shares)
    }

    /// Call this last, when the tables know all that the page points at.
    pub fn text(&self, report: &Report, tables: &mut Tables) -> Result<SourceText, TooLarge> {
        let numbers = match &self.excerpts {
            None => self.numbers(Span::new(0, self.source.text.len())).collect(),
            Some(excerpts) => self.wanted_lines(excerpts, report, tables),
        };
        let lines = numbers.into_iter().map(|number| tables.admit(self.line(number)));
        Ok(SourceText { is_code: self.tokens.is_none(), lines: lines.collect::<Result<_, _>>()? })
    }

    /// The selected procedures' own lines, with those of inlined code and of diagnostics.
    fn wanted_lines(&self, excerpts: &[Span], report: &Report, tables: &Tables) -> BTreeSet<u32> {
        let own: Vec<Span> = match &self.tokens {
            None => excerpts.into(),
            Some(tokens) => {
                let owned = tokens.list.iter().zip(&self.owners).filter(|it| it.1.is_some());
                owned.map(|(token, _)| token.span).collect()
            }
        };
        let pointed_at = tables.spans().chain(report.shown().map(|it| it.at));
        let first_lines = pointed_at.map(|span| self.source.position(span.start).line);
        own.into_iter().flat_map(|span| self.numbers(span)).chain(first_lines).collect()
    }

    fn numbers(&self, span: Span) -> impl Iterator<Item = u32> + use<> {
        let last = span.end.saturating_sub(1).max(span.start) as usize;
        let last = self.source.text.floor_char_boundary(last) as u32;
        self.source.position(span.start).line..=self.source.position(last).line
    }

    fn line(&self, number: u32) -> SourceLine {
        let (line, mut pieces) = (self.source.line(number), Vec::new());
        let mut done = line.start;
        let mut cut = |end: u32, colour| {
            let end = end.clamp(done, line.end);
            if let Some(text) = self.source.text.get(done as usize..end as usize)
                && !text.is_empty()
            {
                pieces.push((text.into(), colour));
                done = end;
            }
        };
        let tokens = self.tokens.as_ref().map_or(&[][..], |tokens| &tokens.list);
        let rest = &tokens[tokens.partition_point(|token| token.span.end <= line.start)..];
        for token in rest.iter().take_while(|token| token.span.start < line.end) {
            cut(token.span.start, "");
            cut(token.span.end, colour(token));
        }
        cut(line.end, "");
        SourceLine { number, start: line.start, pieces }
    }
}

fn colour(token: &Token) -> &'static str {
    match token.kind {
        TokenKind::IntegerLiteral | TokenKind::RealLiteral => "number",
        TokenKind::CharLiteral | TokenKind::StringLiteral => "string",
        TokenKind::Comment => "comment",
        kind if kind.is_keyword() => "keyword",
        _ => "",
    }
}

pub(super) fn diagnostics(report: &Report) -> Vec<DiagnosticEntry> {
    let shown = report.shown().cloned().map(|it| DiagnosticEntry {
        severity: it.severity.name(),
        code: it.code.id(),
        message: it.message,
        span: it.at,
        label: it.label,
        related: it.related,
        rule: it.code.rule(),
        help: it.help,
    });
    shown.collect()
}
