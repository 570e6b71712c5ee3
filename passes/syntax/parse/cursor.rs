//! Moves through the tokens.

use plsc_ir::tokens::{Flaw, TokenKind};
use plsc_ir::{Code, Diagnostic, Language, Name, Span};

use super::{Kinds, Parser};

/// What counts toward the limit on nesting. Each is counted by itself.
#[derive(Clone, Copy)]
pub(super) enum Nesting {
    Brackets,
    Operators,
    Types,
    Statements,
}

pub(super) const MAX_NESTING: usize = 1000;

impl<'a> Parser<'a> {
    pub(super) fn kind(&self) -> TokenKind {
        match self.recovery.taken_for_keyword {
            Some((token, keyword)) if token == self.at => keyword,
            _ => self.tokens.list[self.at].kind,
        }
    }

    pub(super) fn span(&self) -> Span {
        self.tokens.list[self.at].span
    }

    pub(super) fn text(&self) -> &'a str {
        self.tokens.lexeme(self.at)
    }

    pub(super) fn last_span(&self) -> Span {
        self.tokens.list[self.last].span
    }

    /// From `start` to the last token taken.
    pub(super) fn since(&self, start: Span) -> Span {
        Span { end: self.last_span().end.max(start.start), ..start }
    }

    pub(super) fn language(&self) -> Language {
        self.tokens.source.language
    }

    /// The kinds of the tokens after the next one.
    pub(super) fn ahead(&self) -> impl Iterator<Item = TokenKind> + use<'a> {
        self.tokens.list[self.at + 1..]
            .iter()
            .map(|it| it.kind)
            .filter(|&it| it != TokenKind::Comment)
    }

    /// The index of the token after the next one.
    pub(super) fn second(&self) -> usize {
        let mut later = self.at + 1..self.tokens.list.len();
        later.find(|&it| self.tokens.list[it].kind != TokenKind::Comment).unwrap_or(self.at)
    }

    pub(super) fn is_at(&self, kinds: impl Into<Kinds>) -> bool {
        kinds.into().contains(self.kind())
    }

    pub(super) fn second_is(&self, kinds: impl Into<Kinds>) -> bool {
        self.ahead().next().is_some_and(|kind| kinds.into().contains(kind))
    }

    pub(super) fn is_at_name(&self) -> bool {
        self.is_at(self.grammar.names)
    }

    pub(super) fn starts_line(&self) -> bool {
        self.line_of(self.last) != self.line_of(self.at)
    }

    pub(super) fn line_of(&self, token: usize) -> u32 {
        self.tokens.source.position(self.tokens.list[token].span.start).line
    }

    /// Takes the next token, whatever it is.
    pub(super) fn bump(&mut self) -> Span {
        let token = self.tokens.list[self.at];
        // The lexer has reported a flaw, but what it does to the grammar must not be reported too.
        if token.flaw.is_some_and(|flaw| flaw != Flaw::TooLong) {
            self.stumble();
        }
        if token.kind != TokenKind::EndOfFile {
            (self.last, self.at) = (self.at, self.at + 1);
            self.skip_comments();
        }
        token.span
    }

    /// Stray characters are passed over too.
    pub(super) fn skip_comments(&mut self) {
        while self.is_at(TokenKind::Comment | TokenKind::Stray) {
            let swallows_rest = self.tokens.list[self.at].flaw.is_some()
                && self.tokens.list[self.at + 1].kind == TokenKind::EndOfFile;
            // To PL22 a comment that is never closed is only a warning, so what it hides is the error.
            if self.is_at(TokenKind::Stray) || swallows_rest && self.language() != Language::Pl22 {
                self.stumble();
            } else if self.language() == Language::Pl0 {
                self.extension(self.span(), "a comment");
            }
            self.at += 1;
        }
        if self.is_at(TokenKind::Name) && self.language() == Language::Oberon0 {
            self.notice_small_letters();
        }
    }

    pub(super) fn eat(&mut self, kinds: impl Into<Kinds>) -> bool {
        let found = self.is_at(kinds);
        if found {
            self.bump();
        }
        found
    }

    /// Takes a name, or reports that `what` is missing.
    pub(super) fn name(&mut self, what: &str) -> Option<(Name, Span)> {
        if !self.is_at_name() {
            self.expected(what);
            return None;
        }
        if self.options.strict && self.language() == Language::Oberon0 && self.text().contains('_')
        {
            self.extension(self.span(), "`_` in a name");
        }
        Some((self.draft.name(self.text()), self.bump()))
    }

    /// `item { "," item }`, in a place where `close` comes next.
    pub(super) fn commas<T, C: Default + Extend<T>>(
        &mut self,
        close: TokenKind,
        mut item: impl FnMut(&mut Self) -> T,
    ) -> C {
        let mut items = C::default();
        loop {
            let first = self.at;
            items.extend([item(self)]);
            if !self.eat_comma(first, close) {
                return items;
            }
        }
    }

    /// Parses something one level deeper.
    pub(super) fn nested<T>(&mut self, nesting: Nesting, parse: impl FnOnce(&mut Self) -> T) -> T {
        self.depths[nesting as usize] += 1;
        if self.depths[nesting as usize] > MAX_NESTING {
            let what =
                ["brackets", "prefix operators", "array types", "statements"][nesting as usize];
            self.give_up(format!("{what} are nested deeper than the limit of 1,000"));
        }
        let parsed = plsc_ir::recurse(|| parse(self));
        self.depths[nesting as usize] -= 1;
        parsed
    }

    /// Reports a limit and skips the rest of the file.
    pub(super) fn give_up(&mut self, message: String) {
        if !self.is_at(TokenKind::EndOfFile) {
            self.diagnostics.push(Diagnostic::new(Code::Limit, self.span(), message));
        }
        self.end = self.end.min(self.span().start);
        self.at = self.tokens.list.len() - 1;
        self.recovery.is_derailed = true;
        self.stumble();
    }
}
