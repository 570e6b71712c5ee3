//! The statements that the three languages share.

use plsc_ir::tokens::TokenKind::{self, *};
use plsc_ir::tree::{ExprId, ExprKind, StmtId, StmtKind};
use plsc_ir::{Code, Diagnostic, Language};
use thin_vec::ThinVec;

use super::Parser;
use super::cursor::Nesting;

impl Parser<'_> {
    pub(super) fn statement(&mut self) -> StmtId {
        let (start, stumbles) = (self.span(), self.recovery.stumbles);
        let mut kind = plsc_ir::recurse(|| (self.grammar.statement)(self));
        // `whille x` parses as a call and then junk, and only the junk should be reported.
        let runs_on =
            || !self.is_at(Semicolon | End | Else | Until | Dot | EndOfFile) && !self.starts_line();
        let is_simple = !matches!(kind, StmtKind::Sequence(_)) && kind.children().is_empty();
        let is_doubtful =
            || matches!(kind, StmtKind::Call(_)) && self.is_at_name() && self.last_span() == start;
        if is_simple && (self.recovery.stumbles > stumbles || runs_on() || is_doubtful()) {
            kind = StmtKind::Error;
        }
        self.stmt(start, kind)
    }

    /// The statement that an `if` or a loop governs. Its `begin` is no further level of nesting.
    pub(super) fn governed(&mut self) -> StmtId {
        if self.is_at(Begin) {
            self.statement()
        } else {
            self.nested(Nesting::Statements, Self::statement)
        }
    }

    /// An expression in the head of an `if` or a loop, and the word that follows it.
    pub(super) fn head(
        &mut self,
        parse: impl FnOnce(&mut Self) -> ExprId,
        then: Option<TokenKind>,
    ) -> ExprId {
        let (start, stumbles) = (self.span(), self.recovery.stumbles);
        let expr = parse(self);
        if let Some(kind) = then {
            let is_near =
                self.ahead().take(40).take_while(|&it| it != Semicolon).any(|it| it == kind);
            if !self.is_at(kind) && !self.is_at(Then | Do) && is_near && !self.starts_line() {
                self.error(|parser| parser.missing(kind));
                self.skip_to(kind);
            }
            self.expect(kind);
        }
        if self.recovery.stumbles > stumbles { self.expr(start, ExprKind::Error) } else { expr }
    }

    /// `variable ":=" expr`
    pub(super) fn assignment(&mut self) -> StmtKind {
        let target = self.variable();
        self.expect(Becomes);
        StmtKind::Assign { target, value: self.expression() }
    }

    /// `"if" condition "then" statement [ "else" statement ]`
    pub(super) fn if_statement(&mut self, condition: fn(&mut Self) -> ExprId) -> StmtKind {
        self.bump();
        let condition = self.head(condition, Some(Then));
        let then = self.governed();
        // In PL/0, `else := 1` is an assignment.
        let becomes = Becomes | PlusBecomes | MinusBecomes | StarBecomes | SlashBecomes;
        let is_stray = self.is_at(Semicolon) && self.second_is(Else);
        if is_stray && !self.ahead().nth(1).is_some_and(|kind| becomes.contains(kind)) {
            let semicolon = self.bump();
            self.report(
                Diagnostic::new(Code::SemicolonBeforeElse, self.span(), "this `else` has no `if`")
                    .related(semicolon, "this `;` ends the `if`")
                    .fix("remove the `;`", semicolon, ""),
            );
        }
        if self.is_at(Else) && self.language() == Language::Pl0 {
            self.extension(self.span(), "`else`");
        }
        // A chain of `else if` is not nesting.
        let otherwise =
            self.eat(Else).then(|| if self.is_at(If) { self.statement() } else { self.governed() });
        StmtKind::If { condition, then, otherwise }
    }

    /// `"repeat" statement { ";" statement } "until" condition`
    pub(super) fn repeat_statement(&mut self, condition: fn(&mut Self) -> ExprId) -> StmtKind {
        let start = self.span();
        let parts = self.nested(Nesting::Statements, |parser| parser.sequence(Until));
        if parts.len() > 1 && self.language() == Language::Pl22 {
            self.extension(start, "`REPEAT` with several statements");
        }
        let body = self.stmt(start, StmtKind::Sequence(parts));
        let condition = match self.tokens.list[self.last].kind {
            Until => self.head(condition, None),
            _ => self.expr(start, ExprKind::Error),
        };
        StmtKind::Repeat { body, condition }
    }

    /// `"begin" statement { ";" statement } "end"`
    pub(super) fn compound(&mut self) -> StmtKind {
        StmtKind::Sequence(self.nested(Nesting::Statements, |parser| parser.sequence(End)))
    }

    /// The `begin` and `end` of a procedure, which do not count as nesting.
    pub(super) fn compound_body(&mut self) -> StmtId {
        let start = self.span();
        let parts = match self.is_at(Begin) {
            true => self.sequence(End),
            false => {
                self.expect(Begin);
                self.recovery.is_derailed = true;
                self.statements(start, End)
            }
        };
        self.stmt(start, StmtKind::Sequence(parts))
    }

    /// The opening word that comes next, some statements, and `close`.
    fn sequence(&mut self, close: TokenKind) -> ThinVec<StmtId> {
        let opening = self.bump();
        self.statements(opening, close)
    }

    fn statements(&mut self, opening: plsc_ir::Span, close: TokenKind) -> ThinVec<StmtId> {
        let mut parts = ThinVec::new();
        loop {
            let (before, stumbles) = (self.at, self.recovery.stumbles);
            parts.push(self.statement());
            if self.eat(Semicolon) {
                if !self.is_at(End) || self.language() != Language::Pl22 {
                    continue;
                }
                self.semicolon_before_end();
            }
            if self.eat(close) {
                return parts;
            }
            let is_final_dot = self.is_at(Dot) && self.second_is(EndOfFile);
            let starts_procedure =
                self.is_at(Procedure | Function) && self.starts_line() && self.second_is(Name);
            if is_final_dot || starts_procedure || self.is_at(End | EndOfFile) {
                self.derail(|parser| {
                    let what = format!("`{}`", parser.spelling(close));
                    parser.unexpected(&what).related(opening, format!("this has no {what}"))
                });
                return parts;
            }
            self.resume_statements(self.at > before, self.recovery.stumbles > stumbles, close);
        }
    }

    /// Goes on from a token that neither separates statements nor ends them.
    fn resume_statements(&mut self, after_statement: bool, after_error: bool, close: TokenKind) {
        let starts = self.grammar.statement_starts;
        let starts_statement = self.is_at(starts)
            || self.is_at_name() && (self.starts_line() || self.second_is(Becomes));
        if after_statement && starts_statement {
            // An `else` may be what is missing, and after an error anything may be.
            return if after_error {
                self.stumble()
            } else {
                self.error(|it| it.missing(Semicolon))
            };
        }
        match after_statement {
            true => self.expected(&format!("`;` or `{}`", self.spelling(close))),
            false if self.is_at(Else) && self.recovery.stumbles > 0 => self.stumble(),
            false => self.expected("a statement"),
        }
        if !after_statement || self.is_at(Procedure | Function) {
            self.bump();
        }
        self.skip_to(starts | Semicolon | close);
    }

    fn semicolon_before_end(&mut self) {
        let at = self.last_span();
        if self.strict {
            return self.extension(self.span(), "`;` before `END`");
        }
        let warning =
            Diagnostic::new(Code::SemicolonBeforeEnd, at, "no statement follows this `;`");
        self.report(warning.fix("remove it", at, ""));
    }
}
