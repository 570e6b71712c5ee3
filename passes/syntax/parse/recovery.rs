//! Finds the way again after a syntax error, so that one mistake gives one message.
//!
//! The parser *stumbles* at each token that does not fit. An error soon after a stumble is most
//! likely its echo, and is not reported.

use plsc_ir::tokens::TokenKind::{self, *};
use plsc_ir::{Code, Diagnostic, Span};
use rustc_hash::FxHashSet;

use super::slips::Survey;
use super::{Kinds, Parser};

#[derive(Default)]
pub(super) struct Recovery {
    /// How often the parser has stumbled. A construct is faulty if this grew while it was parsed.
    pub(super) stumbles: usize,
    /// The token at which it last did.
    last_stumble: Option<usize>,
    /// Whether it cannot tell declarations from statements, until a procedure or a `begin` comes.
    pub(super) is_lost: bool,
    /// Whether `begin` and `end` have got out of step, so that scopes are not what was meant.
    pub(super) is_derailed: bool,
    /// The index of a name that is a keyword in small letters, and that keyword.
    pub(super) taken_for_keyword: Option<(usize, TokenKind)>,
    /// Made when it is first needed.
    pub(super) survey: Option<Survey>,
    /// How often it was consulted. A construct depends on the whole file if this grew.
    pub(super) surveys: usize,
    /// The keys of the functions so far, in a language that has none.
    pub(super) foreign_functions: FxHashSet<plsc_ir::Name>,
}

impl Parser<'_> {
    pub(super) fn stumble(&mut self) {
        self.recovery.stumbles += 1;
        self.recovery.last_stumble = Some(self.at);
    }

    /// Whether an error at a token is unlikely to be an echo. That takes two signs of three.
    pub(super) fn has_recovered_at(&self, token: usize) -> bool {
        let Some(last) = self.recovery.last_stumble else { return true };
        let since = self.tokens.list.get(last..token).unwrap_or_default();
        let signs = [
            self.line_of(last) < self.line_of(token.saturating_sub(1)),
            since.iter().take(100).any(|it| it.kind == Semicolon),
            since.len() > 3,
        ];
        !self.recovery.is_lost && signs.into_iter().filter(|&sign| sign).count() >= 2
    }

    /// Reports a mistake that leaves the parser in no doubt about what was meant.
    pub(super) fn report(&mut self, diagnostic: impl FnOnce(&Self) -> Diagnostic) {
        if self.has_recovered_at(self.at) {
            self.diagnostics.push(diagnostic(self));
        }
    }

    /// Reports any other mistake.
    pub(super) fn error(&mut self, error: impl FnOnce(&Self) -> Diagnostic) {
        self.report(error);
        self.stumble();
    }

    pub(super) fn expected(&mut self, what: &str) {
        self.error(|parser| parser.unexpected(what));
    }

    /// Reports that a block does not close as it should, unless any earlier mistake may be why.
    pub(super) fn derail(&mut self, error: impl FnOnce(&Self) -> Diagnostic) {
        if self.recovery.stumbles == 0 {
            self.report(error);
        }
        self.lose_the_way();
    }

    pub(super) fn lose_the_way(&mut self) {
        self.stumble();
        (self.recovery.is_lost, self.recovery.is_derailed) = (true, true);
    }

    /// Under `--strict`, refuses what is not in the published language.
    pub(super) fn extension(&mut self, at: Span, what: &str) {
        if self.options.strict {
            let message = format!("{what} is an extension of {}", self.language());
            self.diagnostics.push(Diagnostic::new(Code::Extension, at, message));
        }
    }

    /// Takes a token of this kind. If there is none, goes on as if there were.
    pub(super) fn expect(&mut self, kind: TokenKind) {
        if !self.eat(kind) {
            self.error(|parser| parser.missing(kind));
            self.make_up_for(kind);
        }
    }

    /// Passes over one token that stands in the way of the wanted one, or in its place.
    pub(super) fn make_up_for(&mut self, wanted: TokenKind) {
        if self.second_is(wanted) && !self.is_at(Semicolon | End | Begin) {
            self.bump();
            self.bump();
        } else if let Some(slip) = self.slip_for(wanted) {
            while self.span().start < slip.end && !self.is_at(EndOfFile) {
                self.bump();
            }
        }
    }

    pub(super) fn skip(&mut self) {
        self.stumble();
        self.bump();
    }

    /// Passes over tokens until one of these comes, or a token that gives the file its structure.
    pub(super) fn skip_to(&mut self, kinds: impl Into<Kinds>) {
        let stops = kinds.into() | Begin | End | Procedure | Function | EndOfFile;
        while !self.is_at(stops) {
            self.bump();
            self.stumble();
        }
    }

    /// Passes over the rest of a faulty declaration, and so perhaps over names that it declares.
    pub(super) fn skip_declaration(&mut self) {
        self.draft.scope.incomplete = true;
        let follows_semicolon = |parser: &Self| parser.tokens.list[parser.last].kind == Semicolon;
        while !(self.is_at(EndOfFile)
            || self.is_at_landmark()
            || (self.is_at(Begin) || self.is_at_procedure()) && follows_semicolon(self))
        {
            self.skip();
        }
    }

    /// Whether a line starts here with what is plainly a declaration or a statement.
    pub(super) fn is_at_landmark(&self) -> bool {
        let is_plain = self.is_at(Var | Const | Type | Label | Procedure | Function)
            || self.is_at_function_word()
            || self.language() == plsc_ir::Language::Oberon0
                && (self.is_at(Begin)
                    || self.is_at(End) && self.second_is(Name)
                    || self.is_at(Name) && self.second_is(Equal))
            || self.is_at_group()
            || self.is_at_plain_statement();
        is_plain && self.starts_line()
    }

    /// Whether a statement starts here with more to show for it than a name.
    pub(super) fn is_at_plain_statement(&self) -> bool {
        self.is_at(self.grammar.statement_starts)
            || self.is_at_name() && self.second_is(Becomes | LeftBracket | LeftParen)
    }
}
