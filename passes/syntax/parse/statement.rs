//! The statements that the languages share.

use enumset::enum_set;
use plsc_ir::tokens::TokenKind::{self, *};
use plsc_ir::tree::{ExprId, ExprKind, Step, StmtId, StmtKind};
use plsc_ir::{Code, Diagnostic, Language};

use super::cursor::Nesting;
use super::expression::ARITHMETIC;
use super::{Kinds, Parser};

pub(super) const ASSIGNMENTS: Kinds =
    enum_set!(Becomes | PlusBecomes | MinusBecomes | StarBecomes | SlashBecomes);

impl Parser<'_> {
    pub(super) fn statement(&mut self) -> StmtId {
        let (start, first, stumbles) = (self.span(), self.at, self.recovery.stumbles);
        let kind = plsc_ir::recurse(|| (self.grammar.statement)(self));
        let is_simple = !matches!(kind, StmtKind::Sequence(_)) && kind.children().is_empty();
        let is_faulty = is_simple && (self.recovery.stumbles > stumbles || self.is_fragment(first));
        self.stmt(start, if is_faulty { StmtKind::Error } else { kind })
    }

    /// Whether the statement from `first` to here is only part of something with a syntax error.
    ///
    /// `whille x` parses as a call and then junk, and only the junk should be reported.
    fn is_fragment(&self, first: usize) -> bool {
        let is_one_word = first == self.last;
        let is_cut_short = match self.kind() {
            Semicolon => self.second_is(ARITHMETIC | Becomes | LeftBracket | LeftParen | Comma),
            End | Else | Elsif | Bar | Until | Dot | DotDot | EndOfFile => false,
            _ => is_one_word || !self.is_at_landmark(),
        };
        let shares_line = || self.line_of(first.saturating_sub(1)) == self.line_of(first);
        is_cut_short || !self.has_recovered_at(first) && (is_one_word || shares_line())
    }

    /// The statement that an `if` or a loop governs. Its `begin` is no further level of nesting.
    pub(super) fn governed(&mut self) -> StmtId {
        self.check_body();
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
            let mut rest = self.ahead().take(40).take_while(|&it| it != Semicolon);
            if !self.is_at(kind | Then | Do) && !self.starts_line() && rest.any(|it| it == kind) {
                self.error(|parser| parser.missing(kind));
                self.skip_to(kind);
            }
            self.expect(kind);
        }
        if self.recovery.stumbles > stumbles { self.expr(start, ExprKind::Error) } else { expr }
    }

    /// Whether an assignment comes next. If so its first word is a name, even PL/0's `write`.
    pub(super) fn is_at_assignment(&self) -> bool {
        self.is_at_name() && self.second_is(ASSIGNMENTS | LeftBracket)
    }

    pub(super) fn is_at_semicolon_before_else(&self) -> bool {
        // In PL/0, `else := 1` is an assignment.
        self.is_at(Semicolon)
            && self.second_is(Else)
            && !self.ahead().nth(1).is_some_and(|kind| ASSIGNMENTS.contains(kind))
    }

    /// `variable ":=" expr`
    pub(super) fn assignment(&mut self) -> StmtKind {
        let target = self.target();
        self.expect(Becomes);
        StmtKind::Assign { target, value: self.expression() }
    }

    /// `"if" condition "then" statement [ "else" statement ]`
    pub(super) fn if_statement(&mut self, condition: fn(&mut Self) -> ExprId) -> StmtKind {
        self.bump();
        let condition = self.head(condition, Some(Then));
        let then = self.governed();
        if self.is_at_semicolon_before_else() {
            let semicolon = self.bump();
            self.report(|parser| {
                Diagnostic::new(Code::SemicolonBeforeElse, parser.span(), "this `else` has no `if`")
                    .related(semicolon, "this `;` ends the `if`")
                    .fix("remove the `;`", semicolon, "")
            });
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

    /// `"for" variable ":=" expr step expr "do" statement`, where each language has its own `step`.
    pub(super) fn for_statement(&mut self, step: fn(&mut Self) -> Step) -> StmtKind {
        let (keyword, stumbles) = (self.bump(), self.recovery.stumbles);
        let counter = self.head(Self::target, Some(Becomes));
        let (start, step, limit) = (self.simple(), step(self), self.head(Self::simple, Some(Do)));
        if self.recovery.stumbles > stumbles {
            let head = self.stmt(keyword, StmtKind::Error);
            return StmtKind::Sequence([head, self.governed()].into());
        }
        StmtKind::For { counter, start, step, limit, body: self.governed() }
    }
}
