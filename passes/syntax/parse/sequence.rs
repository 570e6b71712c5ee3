//! Statements in a row, between `begin` and `end` or `repeat` and `until`.

use plsc_ir::tokens::TokenKind::{self, *};
use plsc_ir::tree::{StmtId, StmtKind};
use plsc_ir::{Code, Diagnostic, Language, Span};
use thin_vec::ThinVec;

use super::Parser;
use super::cursor::Nesting;

impl Parser<'_> {
    /// `"begin" statement { ";" statement } "end"`
    pub(super) fn compound(&mut self) -> StmtKind {
        StmtKind::Sequence(self.nested(Nesting::Statements, |parser| parser.sequence(End)))
    }

    /// The `begin` and `end` of a procedure, which do not count as nesting.
    pub(super) fn compound_body(&mut self) -> StmtId {
        let start = self.span();
        let parts = if self.is_at(Begin) {
            self.sequence(End)
        } else {
            self.missing_begin();
            self.statements(start, End)
        };
        self.stmt(start, StmtKind::Sequence(parts))
    }

    fn missing_begin(&mut self) {
        let (error, place) = (self.missing(Begin), (self.last, self.at));
        if self.is_at(Name) && self.may_declare_variable() {
            // The name could start one more declaration, so only the token after it is wrong.
            self.bump();
            self.report(|it| Diagnostic {
                help: error.help,
                fix: error.fix,
                ..it.unexpected("`:`")
            });
            (self.last, self.at) = place;
        } else {
            self.report(|_| error);
        }
        self.lose_the_way();
    }

    /// The opening word that comes next, some statements, and `close`.
    pub(super) fn sequence(&mut self, close: TokenKind) -> ThinVec<StmtId> {
        self.recovery.is_lost = false;
        let opening = self.bump();
        if close == Until {
            self.check_body();
        }
        self.statements(opening, close)
    }

    fn statements(&mut self, opening: Span, close: TokenKind) -> ThinVec<StmtId> {
        let mut parts = ThinVec::new();
        loop {
            if close == End && self.eat_misspelled_end() {
                return parts;
            }
            let (first, statement) = (self.at, self.statement());
            parts.push(statement);
            if self.eat(Semicolon) {
                if !self.is_at(End) || self.language() != Language::Pl22 {
                    continue;
                }
                self.semicolon_before_end();
            }
            if self.eat(close) || close == End && self.eat_misspelled_end() {
                return parts;
            }
            if self.is_past_statements() {
                self.derail(|parser| {
                    let what = format!("`{}`", parser.spelling(close));
                    parser.unexpected(&what).related(opening, format!("this has no {what}"))
                });
                return parts;
            }
            let is_sound = self.draft.stmts[statement.index()].kind != StmtKind::Error;
            match self.at > first {
                true if is_sound && self.is_at_plain_statement() && self.starts_line() => {
                    self.report(|parser| parser.missing(Semicolon))
                }
                after_statement => self.resume_statements(after_statement, close),
            }
        }
    }

    fn is_past_statements(&self) -> bool {
        self.is_at(End | EndOfFile)
            || self.is_at(Dot) && self.second_is(EndOfFile)
            || self.is_at(Procedure | Function) && self.starts_line() && self.second_is(Name)
    }

    /// Goes on from a token that neither separates statements nor ends them.
    fn resume_statements(&mut self, after_statement: bool, close: TokenKind) {
        let starts = self.grammar.statement_starts;
        match self.kind() {
            Else if !self.second_is(Becomes) => return self.stray_else(),
            Var | Const | Label if self.starts_line() => {
                return self.misplaced_sections("a statement");
            }
            // An earlier mistake may have swallowed its `repeat`.
            Until if self.recovery.stumbles > 0 => self.skip(),
            _ if !after_statement => {
                self.expected("a statement");
                self.skip();
            }
            _ if self.is_at(starts)
                || self.is_at_name() && (self.starts_line() || self.second_is(Becomes)) =>
            {
                return self.error(|parser| parser.missing(Semicolon));
            }
            _ => {
                self.expected(&format!("`;` or `{}`", self.spelling(close)));
                self.skip();
            }
        }
        self.stumble();
        self.skip_to(starts | Semicolon | close);
        // A type here means that these statements are really declarations.
        if (Integer | Real | Char | Float | String).contains(self.tokens.list[self.last].kind) {
            self.lose_the_way();
        }
    }

    fn stray_else(&mut self) {
        // An earlier mistake may have swallowed its `if`.
        if self.recovery.stumbles == 0 {
            let [otherwise, test, begin, end] = [Else, If, Begin, End].map(|it| self.spelling(it));
            let message = format!("this `{otherwise}` has no `{test}`");
            let help = format!("a branch of several statements needs both `{begin}` and `{end}`");
            self.report(|it| Diagnostic::new(Code::UnexpectedToken, it.span(), message).help(help));
        }
        self.skip();
    }

    fn semicolon_before_end(&mut self) {
        let at = self.last_span();
        if self.options.strict {
            return self.extension(self.span(), "`;` before `END`");
        }
        let message = "no statement follows this `;`";
        self.report(|_| {
            Diagnostic::new(Code::SemicolonBeforeEnd, at, message).fix("remove it", at, "")
        });
    }
}
